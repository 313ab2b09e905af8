"""Writing a report in the format that its name asks for."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import chain, starmap
from pathlib import Path

from eisbreaker.io.disk.files import cause_of, write_bytes
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.series.lever_laws import scope_in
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
from eisbreaker.io.display.spectrum.side_by_side import CellAnswer, cell_answers
from eisbreaker.io.display.spectrum.split_views import split_numbers
from eisbreaker.io.reports.comparison_pages import (
    comparison_sections,
    mean_sections,
)
from eisbreaker.io.reports.content import Block, FactList, Section, Text, without_bar_numbers
from eisbreaker.io.reports.letterhead import stored_letterhead
from eisbreaker.io.reports.series_pages import check_texts, series_sections, trend_section
from eisbreaker.io.reports.short_pages import (
    MOST_PAGES,
    cell_section,
    opening_of,
    series_section,
    short_pages,
)
from eisbreaker.io.reports.spectrum_pages import answer, findings, spectrum_blocks
from eisbreaker.io.reports.spreadsheets import csv_of
from eisbreaker.io.reports.summary import summary_of
from eisbreaker.io.reports.voltage_pages import voltage_sections
from eisbreaker.io.reports.what_if_pages import what_if_blocks
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress, part_of, reporting
from eisbreaker.models.cell.types import type_named
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.series.quantities import NUMBER
from eisbreaker.models.series.runs import marked_curves
from eisbreaker.models.study.analysis.analysis import Analysis, analyse
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.project.sparing import sparing
from eisbreaker.models.study.states.pairing import has_spectra_under_load, paired
from eisbreaker.models.study.states.tolerance import CLOCKS
from eisbreaker.version import __version__

FORMATS = {".pdf": "PDF report", ".xlsx": "Excel workbook", ".csv": "CSV table"}
# In a longer series each spectrum has its verdict, but not the plots behind it or its levers.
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
    short: bool = False,
) -> list[str]:
    """Returns a sentence on each spectrum that a fault kept out. The report's notes say so too.

    Only a PDF has a `short` form.
    """
    check_report_name(path)
    voltage = list(voltage_sections(project, lambda _: progress(0.0)))

    def made(kept: Sequence[Entry], whole: Project = project) -> tuple[bytes, Sequence[Entry]]:
        return _content(whole, kept, voltage, path, progress, decimal_comma, short), kept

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
    short: bool,
) -> bytes:
    analyses = []
    for entry in reporting(entries, part_of(progress, 0, 10)):
        analyses.append(analyse(project, entry))
        verdict_on(entry.spectrum)
    if not analyses and not voltage:
        raise InputError("There is nothing to report yet.")
    series = Series.of(project, analyses)
    changes = list(comparison_sections(project, analyses))
    if path.suffix.lower() == ".pdf":
        from eisbreaker.io.reports.pdf import pdf_of  # Loads typst.

        changes = [
            replace(each, blocks=[*map(without_bar_numbers, each.blocks)]) for each in changes
        ]
        if short:
            answers, _, cells = _answers(project, series, changes, voltage)
            most = MOST_PAGES if answers[1:] or len(cells) != 1 else 1
            pages = short_pages([*_covered(_cover_facts(project, series), answers)], most)
            return pdf_of(pages, stored_letterhead(), short=True)
        sections = _sections(project, series, changes, voltage, progress)
        return pdf_of(_covered(_cover_facts(project, series), sections), stored_letterhead())
    tables = _tables(project, series, changes, voltage)
    try:
        if path.suffix.lower() == ".csv":
            return csv_of(tables, decimal_comma)
        from eisbreaker.io.reports.workbook import workbook_of  # Loads XlsxWriter.

        summary = summary_of(
            _cover_facts(project, series), *_answers(project, series, changes, voltage)
        )
        return workbook_of(tables, progress, summary, stored_letterhead())
    except OSError as error:
        raise InputError(f"{path} cannot be prepared: {cause_of(error)}.") from None


def _cover_facts(project: Project, series: Series) -> Facts:
    details = project.details
    facts = [("Sample", details.sample), ("Operator", details.operator), ("Notes", details.notes)]
    cells = [*(each.cell for each in series.analyses), *map(project.cell_of, project.logs)]
    types = dict.fromkeys(type_named(cell.type).title for cell in cells if cell.type)
    facts.append(("Type of cell", "; ".join(types)))
    made = f"{datetime.now():%Y-%m-%d %H:%M}, with eisbreaker {__version__}"
    return [*(fact for fact in facts if fact[1]), ("Report made", made)]


def _covered(facts: Facts, sections: Iterable[Section]) -> Iterator[Section]:
    for number, section in enumerate(sections):
        cover = [] if number else [FactList(facts)]
        yield replace(section, blocks=[*cover, *section.blocks])


def _is_run_under_load(project: Project, series: Series) -> bool:
    """Then the spectra are the evidence for the curve's answer."""
    paired = (has_spectra_under_load(project, curve) for curve in project.logs)
    return len(series.analyses) > 1 and any(paired)


def _has_answer(sections: list[Section]) -> bool:
    blocks = (block for section in sections for block in section.blocks)
    return any(isinstance(block, Text) and block.kind == "answer" for block in blocks)


def _predictions(project: Project, series: Series, analysis: Analysis) -> list[Block]:
    known = {each.entry.key: each for each in series.analyses}
    with suppress(InputError):
        scope = scope_in(
            project, analysis.entry, lambda e: known.get(e.key) or analyse(project, e), analysis
        )
        return what_if_blocks(scope)
    return []


def _answers(
    project: Project, series: Series, changes: list[Section], voltage: list[Section]
) -> tuple[list[Section], Series, list[CellAnswer]]:
    """What a short report and a workbook's summary tell, and the spectra that stand by themselves.

    A comparison and a run under load answer for their spectra, whose values are not given twice.
    """
    analyses = series.analyses
    told = {key for side in project.groupings.compared or () for key in side if changes}
    for curve in project.logs if analyses[1:] else ():
        if has_spectra_under_load(project, curve):
            told |= {entry.key for entry, _ in paired(project, curve)}
    is_told = _has_answer([*changes, *voltage]) and all(each.entry.key in told for each in analyses)
    series = Series([]) if is_told and not series.judgements else series
    cells, spectra = cell_answers(series.analyses, project.groupings.repeats), []
    if len(cells) == 1 and not series.judgements[1:]:
        predictions = _predictions(project, series, cells[0].analysis)
        spectra = [cell_section(series, cells[0], predictions)]
    elif series.analyses:
        spectra = [series_section(series, cells)]
    cases = [
        Section(each.entry.name, blocks)
        for each in analyses
        if each.entry.cases and analyses[1:] and (cells[1:] or each is not analyses[0])
        if (blocks := _predictions(project, Series(analyses), each))
    ]
    has_two_runs = all(marked_curves(project)) and len(project.logs) == 2 and _has_answer(changes)
    openings = [] if has_two_runs else [*map(opening_of, voltage)]
    rest = [*openings, *spectra] if _is_run_under_load(project, series) else [*spectra, *openings]
    return [*changes, *rest, *cases], series, cells


def _sections(
    project: Project,
    series: Series,
    changes: list[Section],
    voltage: list[Section],
    progress: Progress,
) -> Iterator[Section]:
    """The spectra's own pages are made as they are needed, since there may be thousands."""
    analyses = series.analyses
    few = len(analyses) <= _MOST_WITH_DIAGNOSTICS

    def page(place: int, analysis: Analysis) -> Section:
        levers = _predictions(project, series, analysis) if few or analysis.entry.cases else []
        blocks = spectrum_blocks(analysis, levers, with_diagnostics=few)
        return Section(analysis.entry.name, [*check_texts(series, place), *blocks])

    pages = starmap(page, enumerate(reporting(analyses, lambda done: progress(0.1 + 0.85 * done))))
    means = list(mean_sections(project, analyses))
    if not analyses[1:]:
        return chain(changes, pages, voltage)
    # The mean's page already tells how its sweeps differ.
    group = project.groupings.repeats_of(analyses[0].entry.key) if means else ()
    cells = cell_answers(analyses, project.groupings.repeats)
    summary = series_sections(series, cells, with_trend=len(group) != len(analyses))
    # Where a setting varies, the answer is what the parts do with it, and no one mean.
    is_run = bool(means) and series.likely_condition not in (NUMBER, *CLOCKS)
    opening = [*summary, *means] if is_run else [*means, *summary]
    if _is_run_under_load(project, series):
        return chain(changes, voltage, opening, pages)
    return chain(changes, opening, voltage, pages)


def _tables(
    project: Project, series: Series, changes: list[Section], voltage: list[Section]
) -> list[Table]:
    several = len(series.analyses) > 1
    tables = [series_table(series, full=True)] if several else []
    tables += _joined(((a, t) for a in series.analyses for t in _spectrum_tables(a)), several)
    remarks = _cover_facts(project, series)
    remarks += [("Check", text.text) for text in check_texts(series, 0) if not several]
    for section in (
        *changes,
        *mean_sections(project, series.analyses),
        *([trend_section(series)] if several else []),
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
    predicted = (
        (analysis, block)
        for analysis in series.analyses
        if analysis.entry.cases
        for block in _predictions(project, series, analysis)
        if isinstance(block, Table)
    )
    rows = [
        (each.entry.name, own.title, own.amount.value, own.amount.low, own.amount.high, own.unit)
        for each in series.analyses
        for own in each.quantities.values()
    ]
    headings = ("Spectrum", "Quantity", "Value", "95% low", "95% high", "Unit")
    # Sheets that are new come last, since scripts find the others by their place.
    newer = [Table("Quantities", headings, rows)] if rows else []
    return [
        *tables,
        Table("Report", ("Item", "Value"), remarks),
        *newer,
        *_joined(predicted, several),
    ]


def _joined(tables: Iterable[tuple[Analysis, Table]], several: bool) -> Iterator[Table]:
    """With several spectra, tables of one kind are joined under a column that names each."""
    by_title: dict[tuple[str, ...], list[tuple[str, Table]]] = {}
    for analysis, table in tables:
        by_title.setdefault((table.title, *table.columns), []).append((analysis.entry.name, table))
    for (title, *columns), parts in by_title.items():
        rows = [(name, *row) for name, table in parts for row in table.rows]
        yield Table(title, ("Spectrum", *columns), rows) if several else parts[0][1]


def _spectrum_tables(analysis: Analysis) -> list[Table]:
    facts = [("Answer", sentence)] if (sentence := answer(analysis)) else []
    facts += [(text.kind.capitalize(), text.text) for text in findings(analysis)]
    split = analysis.split if analysis.is_usable else None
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
