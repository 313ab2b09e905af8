"""Comparing spectra, marking a reference, and taking sweeps together."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.models.base.wording import counted
from eisbreaker.models.study.states.states import by_file, with_repeats


def open_comparison(window: QWidget, document: Document) -> None:
    from eisbreaker.app.gui.actions.exporting import export_project
    from eisbreaker.app.gui.dialogs.comparison_dialog import ComparisonDialog  # Loads pyqtgraph.

    ComparisonDialog(window, document, export_project).open()


def open_reference(window: QWidget, document: Document) -> None:
    from eisbreaker.app.gui.dialogs.reference_dialog import ReferenceDialog  # Loads SciPy.

    ReferenceDialog(window, document).open()


def toggle_repeats(document: Document, fitter: Fitter) -> None:
    """Joins the selection, or the current sweep's file. Parts those that are joined already."""
    project, chosen = document.project, {entry.key for entry in document.selected}
    groupings, lead = project.groupings, document.selected[0]
    if chosen <= set(joined := groupings.repeats_of(lead.key)):
        document.edit("parting of sweeps", replace(project, groupings=groupings.parting(joined)))
        document.announced.emit("These sweeps are no longer taken together.", "finding")
        return
    entries = [entry for entry in project.entries if entry.key in chosen]
    if not entries[1:]:
        entries = next(group for group in by_file(project.entries) if lead in group)
    grouped = with_repeats(project, entries, across_files=True)
    keys = {entry.key for entry in entries}
    own = (group for group in grouped.groupings.repeats if keys.issuperset(group))
    if not (states := [[grouped.by_key[key] for key in group] for group in own]):
        document.complain("Select two or more sweeps that were measured at the same settings.")
        return
    document.edit("taking of sweeps together", grouped)
    sweeps = [entry for state in states for entry in state]
    groups = f", in {len(states)} groups by their conditions" if len(states) > 1 else ""
    document.announced.emit(f"Took {counted(len(sweeps), 'sweep')} together{groups}.", "finding")
    document.select(grouped.groupings.repeats_of(lead.key) or [each.key for each in states[0]])
    document.view_wanted.emit("Spectrum")
    if any(map(fitter.is_pending, sweeps)):
        fitter.fit(sweeps)
