"""The suggested mask, shown before it is accepted."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, Notices, row
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.base.wording import counted
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.changes.batch import with_suggested_masks
from eisbreaker.models.study.project.project import Entry


def suggest_masks(parent: QWidget, document: Document) -> None:
    """Each selected spectrum is judged whole, whatever its mask is now."""
    project = document.project
    entries = [replace(entry, mask=Mask()) for entry in document.selected]

    def propose(proposals: dict[str, Entry]) -> None:
        if any(entry.mask.reasons for entry in proposals.values()):
            MaskProposal(parent, document, proposals).open()
        else:
            document.announced.emit(
                "There is nothing to suggest: no tail, inductive end, drift or stray point "
                "can be cut off.",
                "finding",
            )

    document.tasks.run(
        "Looking for points to mask", lambda p: with_suggested_masks(project, entries, p), propose
    )


class MaskProposal(Dialog):
    def __init__(self, parent: QWidget, document: Document, proposals: dict[str, Entry]) -> None:
        several = len(proposals) > 1
        accept = (
            f"Use for {counted(len(proposals), 'spectrum', 'spectra')}"
            if several
            else "Use this mask"
        )
        super().__init__(parent, "Suggested mask", accept)
        self._document, self._proposals = document, proposals
        which = Choice({key: entry.name for key, entry in proposals.items()}, self._show)
        self.reasons = Notices()
        self._plots = [ChartView(document, min_height=280) for _ in range(2)]
        self.fill(which, self.reasons, (row(*self._plots), 1))
        which.setVisible(several)
        self.ok.setFocus()
        self.resize_within_screen(820, 480)
        self._show(which.key)

    def commit(self) -> None:
        project, masks = self._document.project, self._proposals
        keys = [key for key in masks if key in project.by_key]
        self._document.edit(
            "suggested mask", project.changing(keys, lambda e: replace(e, mask=masks[e.key].mask))
        )

    def _show(self, key: str) -> None:
        entry = self._proposals[key]
        analysis = Analysis(entry, self._document.project.cell_of(entry))
        nyquist, _, phase, _ = spectrum_charts([analysis], self._document.per_area)
        for view, chart in zip(self._plots, (nyquist, phase), strict=True):
            view.show_chart(chart, key)
        uses = f"The fit would use {entry.mask.describe(entry.spectrum)}."
        self.reasons.show_all(finding=entry.mask.reasons, muted=[uses])
