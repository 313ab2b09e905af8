"""Exporting a report from the window."""

from collections.abc import Sequence

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.actions.project_files import EXPORTING
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.file_dialogs import ask_target
from eisbreaker.io.reports.report import FORMATS, write_report
from eisbreaker.models.base.progress import Progress, part_of
from eisbreaker.models.base.wording import counted
from eisbreaker.models.study.work.batch import up_to_date
from eisbreaker.models.study.work.project import Entry, Project


def export_report(window: QWidget, document: Document, everything: bool) -> None:
    entries = _with_results(document.project.entries) if everything else document.selected
    export_project(window, document, document.project, entries)


def export_project(
    window: QWidget, document: Document, project: Project, entries: Sequence[Entry]
) -> None:
    several = len(entries) != 1
    title = f"Export a report on {counted(len(entries), 'spectrum', 'spectra')}"
    stem = (document.project.details.sample or "eisbreaker") if several else entries[0].name
    path = ask_target(window, title if entries else "Export a report", f"{stem} report", FORMATS)
    if path is None:
        return
    keys = [entry.key for entry in entries]
    # Excel reads a CSV file by the system's regional settings.
    comma = QLocale.system().decimalPoint() == ","

    def write(progress: Progress) -> list[str]:
        # A report never holds a fit that is out of date or provisional.
        fresh = up_to_date(project, {*keys, *project.groupings.keys}, part_of(progress, 0, 2))
        return write_report(
            fresh,
            [fresh.by_key[key] for key in keys],
            path,
            part_of(progress, 1, 2),
            decimal_comma=comma,
        )

    def done(lost: list[str]) -> None:
        document.announced.emit(
            " ".join([f"Saved {path}.", *lost]), "warning" if lost else "finding"
        )

    document.tasks.run(EXPORTING, write, done)


def _with_results(entries: Sequence[Entry]) -> list[Entry]:
    """All of them if none has any, so that their data can still be reported."""
    return [entry for entry in entries if entry.model or entry.rows_from_peaks] or list(entries)
