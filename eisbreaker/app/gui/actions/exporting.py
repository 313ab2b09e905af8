"""Exporting a report from the window."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QDialog, QWidget

from eisbreaker.app.gui.actions.project_files import EXPORTING
from eisbreaker.app.gui.dialogs.export_dialog import FIGURE, SHORT, ExportDialog
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.file_dialogs import ask_target
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.spectrum.named_plots import named_plot
from eisbreaker.io.display.spectrum.side_by_side import BREAKDOWNS
from eisbreaker.io.reports.report import FORMATS, write_report
from eisbreaker.models.base.progress import Progress, part_of
from eisbreaker.models.base.wording import counted
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.project.sparing import sparing


def export_report(window: QWidget, document: Document, everything: bool) -> None:
    entries = _with_results(document.project.entries) if everything else document.selected
    export_project(window, document, document.project, entries)


def export_project(
    window: QWidget, document: Document, project: Project, entries: Sequence[Entry]
) -> QDialog:
    title = f"Export a report on {counted(len(entries), 'spectrum', 'spectra')}"

    def export(kind: str) -> None:
        if kind == FIGURE:
            _draw_side_by_side(window, document, project, entries)
        else:
            _write(window, document, project, entries, kind)

    dialog = ExportDialog(window, title if entries else "Export a report", len(entries) > 1, export)
    dialog.open()
    return dialog


def _draw_side_by_side(
    window: QWidget, document: Document, project: Project, entries: Sequence[Entry]
) -> None:
    from eisbreaker.app.gui.dialogs.figure_dialog import FigureDialog  # Loads typst.

    keys = [entry.key for entry in entries]

    def draw(progress: Progress) -> tuple[dict[str, Chart], list[str]]:
        fresh = up_to_date(project, keys, progress)

        def charts(kept: Sequence[Entry]) -> dict[str, Chart]:
            shown, repeats = [analyse(fresh, entry) for entry in kept], fresh.groupings.repeats
            return {
                f"By {by}": named_plot("split", shown, True, by, repeats)[0] for by in BREAKDOWNS
            }

        return sparing([fresh.by_key[key] for key in keys], charts)

    def show(result: tuple[dict[str, Chart], list[str]]) -> None:
        views, lost = result
        document.announced.emit(" ".join(lost), "warning")
        FigureDialog(owner, document, next(iter(views.values())), [], views).open()

    # The dialog that asked is gone by the time the charts are ready.
    owner = window
    while (parent := owner.parentWidget()) is not None:
        owner = parent
    document.tasks.run(EXPORTING, draw, show)


def _write(
    window: QWidget, document: Document, project: Project, entries: Sequence[Entry], kind: str
) -> None:
    stem = entries[0].name if len(entries) == 1 else project.details.sample or "eisbreaker"
    suffix = ".pdf" if kind == SHORT else kind
    # A name that is typed with another ending still gets that format.
    formats = {suffix: FORMATS[suffix]} | FORMATS
    name = f"{stem} {'full report' if kind == '.pdf' else 'report'}"
    if (path := ask_target(window, "Save the report", name, formats)) is None:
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
            short=kind != ".pdf",
        )

    document.tasks.run(EXPORTING, write, partial(document.saved.emit, path))


def _with_results(entries: Sequence[Entry]) -> list[Entry]:
    """All of them if none has any, so that their data can still be reported."""
    return [entry for entry in entries if entry.model or entry.rows_from_peaks] or list(entries)
