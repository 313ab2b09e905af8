"""Writing a report in the format that its name asks for."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from eisbreaker.io.disk.files import cause_of, write_bytes
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.series.series_views import Series, series_table
from eisbreaker.io.display.spectrum.arc_views import arcs_table
from eisbreaker.io.display.spectrum.breakdown_views import breakdown_table, electrode_table
from eisbreaker.io.display.spectrum.fit_views import (
    Facts,
    cell_facts,
    data_table,
    method_facts,
    parameter_numbers,
    source_facts,
)
from eisbreaker.io.display.spectrum.split_views import split_numbers
from eisbreaker.io.reports.comparison_pages import comparison_sections, mean_sections
from eisbreaker.io.reports.content import FactList, Section, Text
from eisbreaker.io.reports.load_comparison_pages import load_comparison_sections
from eisbreaker.io.reports.series_pages import check_texts, series_sections, trend_section
from eisbreaker.io.reports.spectrum_pages import answer, findings, spectrum_blocks
from eisbreaker.io.reports.spreadsheets import csv_of
from eisbreaker.io.reports.voltage_pages import voltage_sections
from eisbreaker.io.reports.workbook import workbook_of
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress, part_of, reporting
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.study.results.analysis import Analysis, analyse
from eisbreaker.models.study.results.series import NUMBER
from eisbreaker.models.study.work.pairing import has_spectra_under_load
from eisbreaker.models.study.work.project import Entry, Project
from eisbreaker.models.study.work.sparing import sparing
from eisbreaker.models.study.work.states import CLOCKS
from eisbreaker.version import __version__

FORMATS = {".pdf": "PDF report", ".xlsx": "Excel workbook", ".csv": "CSV table"}
# In a longer series each spectrum has its verdict, but not the plots behind it.
_MOST_WITH_DIAGNOSTICS = 5


def check_report_name(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name}: a report's name must end in .pdf, .xlsx or .csv.")


def write_report(
    project: Project,
    entries: Sequence[Entry],
    path: Path,
    progress: Progress = no_progress,
    *,
    decimal_comma: bool = False,
) -> list[str]:
    """Returns a sentence on each spectrum that a fault kept out. The report's notes say so too."""
    check_report_name(path)
    voltage = list(voltage_sections(project, lambda _: progress(0.0)))

    def made(kept: Sequence[Entry], whole: Project = project) -> tuple[bytes, Sequence[Entry]]:
        # The cover is written into the first section, so each attempt needs its own.
        own = [replace(section, blocks=[*section.blocks]) for section in voltage]
        return _content(whole, kept, own, path, progress, decimal_comma), kept

    (content, kept), lost = sparing(entries, made)
    if lost:
        notes = "\n".join(filter(None, [project.details.notes, *lost]))
        content, _ = made(kept, replace(project, details=replace(project.details, notes=notes)))
    progress(1.0)
    write_bytes(path, content, project.source_files)
    return lost


def _content(
    project: Project,
    entries: Sequence[Entry],
    voltage: list[Section],
    path: Path,
    progress: Progress,
    decimal_comma: bool,
) -> bytes:
    analyses = []
    for entry in reporting(entries, part_of(progress, 0, 10)):
        analyses.append(analyse(project, entry))
        verdict_on(entry.spectrum)
    if not analyses and not voltage:
        raise InputError("There is nothing to report yet.")
    series = Series.of(project, analyses)
    if path.suffix.lower() == ".pdf":
        from eisbreaker.io.reports.pdf import pdf_of  # Loads typst.

        content = pdf_of(_sections(project, series, voltage), progress)
    else:
        tables = _tables(project, series, voltage)
        try:
            is_csv = path.suffix.lower() == ".csv"
            content = csv_of(tables, decimal_comma) if is_csv else workbook_of(tables, progress)
        except OSError as error:
            raise InputError(f"{path} cannot be prepared: {cause_of(error)}.") from None
    return content


def _cover_facts(project: Project) -> Facts:
    details = project.details
    facts = [("Sample", details.sample), ("Operator", details.operator), ("Notes", details.notes)]
    made = f"{datetime.now():%Y-%m-%d %H:%M}, with eisbreaker {__version__}"
    return [*(fact for fact in facts if fact[1]), ("Report made", made)]


def _sections(project: Project, series: Series, voltage: list[Section]) -> list[Section]:
    few = len(series.analyses) <= _MOST_WITH_DIAGNOSTICS
    pages = [
        Section(a.entry.name, [*check_texts(series, k), *spectrum_blocks(a, with_diagnostics=few)])
        for k, a in enumerate(series.analyses)
    ]
    means = list(mean_sections(project, series.analyses))
    # The mean's page already tells how its sweeps differ.
    group = project.groupings.repeats_of(series.analyses[0].entry.key) if means else ()
    summary = series_sections(series, with_trend=len(group) != len(pages)) if pages[1:] else []
    # Where a setting varies, the answer is what the parts do with it, and no one mean.
    is_run = bool(means) and series.likely_condition not in (NUMBER, *CLOCKS)
    opening = [*summary, *means] if is_run else [*means, *summary]
    sections = [*opening, *voltage, *pages] if pages[1:] else [*pages, *voltage]
    if pages[1:] and any(has_spectra_under_load(project, curve) for curve in project.logs):
        # The spectra of a run under load are the evidence for its answer.
        sections.sort(key=lambda section: not any(section is each for each in voltage))
    changes = *load_comparison_sections(project), *comparison_sections(project, series.analyses)
    sections = [*changes, *sections]
    sections[0].blocks.insert(0, FactList(_cover_facts(project)))
    return sections


def _tables(project: Project, series: Series, voltage: list[Section]) -> list[Table]:
    """With several spectra, tables of one kind are joined under a column that names each."""
    several = len(series.analyses) > 1
    tables = [series_table(series, full=True)] if several else []
    by_title: dict[tuple[str, ...], list[tuple[str, Table]]] = {}
    for analysis in series.analyses:
        for table in _spectrum_tables(analysis):
            by_title.setdefault((table.title, *table.columns), []).append(
                (analysis.entry.name, table)
            )
    for (title, *columns), parts in by_title.items():
        rows = [(name, *row) for name, table in parts for row in table.rows]
        tables.append(Table(title, ("Spectrum", *columns), rows) if several else parts[0][1])
    remarks = _cover_facts(project)
    remarks += [("Check", text.text) for text in check_texts(series, 0) if not several]
    for section in (
        *load_comparison_sections(project),
        *comparison_sections(project, series.analyses),
        *mean_sections(project, series.analyses),
        *[trend_section(series)] * several,
    ):
        tables += section.data
        remarks += [
            (section.title, block.text) for block in section.blocks if isinstance(block, Text)
        ]
        remarks += [
            fact for block in section.blocks if isinstance(block, FactList) for fact in block.facts
        ]
    for section in voltage:
        tables += [block for block in (*section.blocks, *section.data) if isinstance(block, Table)]
        for block in section.blocks:
            if isinstance(block, Text) and block.kind != "heading":
                remarks.append((section.title, block.text))
            elif isinstance(block, FactList):
                remarks += [(f"{section.title}, {name}", value) for name, value in block.facts]
    return [*tables, Table("Report", ("Item", "Value"), remarks)]


def _spectrum_tables(analysis: Analysis) -> list[Table]:
    facts = [("Answer", sentence)] if (sentence := answer(analysis)) else []
    facts += [(text.kind.capitalize(), text.text) for text in findings(analysis)]
    split = analysis.split if analysis.grade != "unusable" else None
    facts += [*method_facts(analysis), *cell_facts(analysis), *source_facts(analysis.entry)]
    tables = (
        split_numbers(split) if split else None,
        arcs_table(analysis),
        parameter_numbers(analysis.fit) if analysis.fit else None,
        breakdown_table(analysis.breakdown) if analysis.breakdown else None,
        electrode_table(analysis),
        Table("Method and source", ("Item", "Value"), facts),
        data_table(analysis),
    )
    return [table for table in tables if table is not None]
