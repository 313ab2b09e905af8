"""Writing a report in the format that its name asks for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain, starmap
from pathlib import Path

from eisbreaker.io.disk.files import cause_of, write_bytes
from eisbreaker.io.display.series.series_views import Series
from eisbreaker.io.display.spectrum.fit_views import Facts
from eisbreaker.io.display.spectrum.side_by_side import CellAnswer, cell_answers
from eisbreaker.io.reports.comparison_pages import comparison_sections, mean_sections
from eisbreaker.io.reports.content import FactList, Section, is_text
from eisbreaker.io.reports.letterhead import stored_letterhead
from eisbreaker.io.reports.series_pages import check_texts, series_sections
from eisbreaker.io.reports.short_pages import (
    MOST_PAGES,
    cell_section,
    opening_of,
    series_section,
    short_pages,
)
from eisbreaker.io.reports.spectrum_pages import spectrum_blocks
from eisbreaker.io.reports.spreadsheets import csv_of, tables_of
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

    def made(kept: Sequence[Entry], lost: Sequence[str] = ()) -> bytes:
        notes = "\n".join(filter(None, [project.details.notes, *lost]))
        noted = replace(project, details=replace(project.details, notes=notes))
        return _content(noted, kept, voltage, path, progress, decimal_comma, short)

    content, lost = sparing(entries, made, again=made)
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
    changes, cover = list(comparison_sections(project, analyses)), _cover_facts(project, series)
    if path.suffix.lower() == ".pdf":
        from eisbreaker.io.reports.pdf import pdf_of  # Loads typst.

        if short:
            answers, _, cells = _answers(project, series, changes, voltage)
            most = MOST_PAGES if answers[1:] or len(cells) != 1 else 1
            pages = short_pages([*_covered(cover, answers)], most)
            return pdf_of(pages, stored_letterhead(), short=True)
        sections = _sections(project, series, changes, voltage, progress)
        return pdf_of(_covered(cover, sections), stored_letterhead())
    tables = tables_of(project, series, cover, changes, voltage)
    if path.suffix.lower() == ".csv":
        return csv_of(tables, decimal_comma)
    from eisbreaker.io.reports.workbook import workbook_of  # Loads XlsxWriter.

    summary = summary_of(cover, *_answers(project, series, changes, voltage))
    try:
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
    is_loaded = (has_spectra_under_load(project, curve) for curve in project.logs)
    return len(series.analyses) > 1 and any(is_loaded)


def _has_answer(sections: list[Section]) -> bool:
    return any(is_text(block, "answer") for section in sections for block in section.blocks)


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
        predictions = what_if_blocks(project, analyses, cells[0].analysis)
        spectra = [cell_section(series, cells[0], predictions)]
    elif series.analyses:
        spectra = [series_section(series, cells)]
    cases = [
        Section(each.entry.name, blocks)
        for each in analyses
        if each.entry.cases and analyses[1:] and (cells[1:] or each is not analyses[0])
        if (blocks := what_if_blocks(project, analyses, each))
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
        levers = what_if_blocks(project, analyses, analysis) if few or analysis.entry.cases else []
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
