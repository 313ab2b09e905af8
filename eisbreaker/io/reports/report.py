"""Writing a report in the format that its name asks for."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from eisbreaker import __version__
from eisbreaker.io.display.breakdown_views import breakdown_table, electrode_table
from eisbreaker.io.display.fit_tables import (
    Facts,
    cell_facts,
    data_table,
    method_facts,
    parameter_table,
    source_facts,
)
from eisbreaker.io.display.table import Table
from eisbreaker.io.files import write_bytes
from eisbreaker.io.reports.content import FactList, Section
from eisbreaker.io.reports.spectrum_pages import findings, spectrum_blocks
from eisbreaker.io.reports.spreadsheets import csv_of, workbook_of
from eisbreaker.models.analysis import Analysis, analyse
from eisbreaker.models.errors import InputError
from eisbreaker.models.progress import Progress, no_progress
from eisbreaker.models.project import Entry, Project

FORMATS = {".pdf": "PDF report", ".xlsx": "Excel workbook", ".csv": "CSV table"}


def check_report_name(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name}: a report's name must end in .pdf, .xlsx or .csv.")


def write_report(
    project: Project, entries: Sequence[Entry], path: Path, progress: Progress = no_progress
) -> None:
    check_report_name(path)
    analyses = [analyse(project, entry) for entry in entries]
    if path.suffix.lower() == ".pdf":
        from eisbreaker.io.reports.pdf import pdf_of  # Loads matplotlib.

        content = pdf_of(_sections(project, analyses), progress)
    else:
        tables = _tables(project, analyses)
        content = csv_of(tables) if path.suffix.lower() == ".csv" else workbook_of(tables, progress)
    progress(1.0)
    write_bytes(path, content, project.source_files)


def _cover_facts(project: Project) -> Facts:
    details = project.details
    facts = [("Sample", details.sample), ("Operator", details.operator), ("Notes", details.notes)]
    made = f"{datetime.now():%Y-%m-%d %H:%M}, with eisbreaker {__version__}"
    return [*(fact for fact in facts if fact[1]), ("Report made", made)]


def _sections(project: Project, analyses: list[Analysis]) -> list[Section]:
    sections = [Section(analysis.entry.name, spectrum_blocks(analysis)) for analysis in analyses]
    if not sections:
        raise InputError("There is nothing to report yet.")
    sections[0].blocks.insert(0, FactList(_cover_facts(project)))
    return sections


def _tables(project: Project, analyses: list[Analysis]) -> list[Table]:
    """With several spectra, tables of one kind are joined under a column that names each."""
    tables = [Table("Report", ("Item", "Value"), _cover_facts(project))]
    by_title: dict[tuple[str, ...], list[tuple[str, Table]]] = {}
    for analysis in analyses:
        for table in _spectrum_tables(analysis):
            by_title.setdefault((table.title, *table.columns), []).append(
                (analysis.entry.name, table)
            )
    for (title, *columns), parts in by_title.items():
        rows = [(name, *row) for name, table in parts for row in table.rows]
        tables.append(Table(title, ("Spectrum", *columns), rows) if analyses[1:] else parts[0][1])
    return tables


def _spectrum_tables(analysis: Analysis) -> list[Table]:
    facts = [(text.kind.capitalize(), text.text) for text in findings(analysis)]
    facts += [*method_facts(analysis), *cell_facts(analysis), *source_facts(analysis.entry)]
    tables = (
        analysis.fit and parameter_table(analysis.fit, with_names=True),
        analysis.breakdown and breakdown_table(analysis.breakdown),
        electrode_table(analysis),
        Table("Method and source", ("Item", "Value"), facts),
        data_table(analysis),
    )
    return [table for table in tables if table is not None]
