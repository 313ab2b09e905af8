"""The Spectrum tab: linked plots, on which the mask is edited."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QMenu

from eisbreaker.app.gui.panels.answer_card import AnswerCard
from eisbreaker.app.gui.panels.blank_strip import BlankStrip
from eisbreaker.app.gui.panels.mask_bar import MaskBar
from eisbreaker.app.gui.panels.standing_panel import StandingPanel
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.plots.edges import Edges
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.storage import recall, remember
from eisbreaker.app.gui.widgets.basics import Notices, column, row, tip
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.io.display.spectrum.spectrum_views import MOST_OVERLAID, Scale, spectrum_charts
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.base.units import format_value
from eisbreaker.models.split.auto.points import left_out
from eisbreaker.models.study.results.analysis import Analysis
from eisbreaker.models.study.work.refitting import mask_in_force

_HINT = (
    "Drag the blue edges, or click or box points, to mask them. "
    "Wheel zooms, right drag pans, double click shows all."
)


class SpectrumPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.mask_bar, self.notices = MaskBar(document), Notices()
        self.blank = BlankStrip(document)
        self.answer, self.nyquist = AnswerCard(document), ChartView(document, min_height=150)
        self.modulus, self.phase, self.residuals = self.bode = [
            ChartView(document, titled=titled, min_height=70) for titled in (True, False, True)
        ]
        self.plots = [self.nyquist, *self.bode]
        self._with_arcs: bool = recall("arcs", True)
        self.nyquist.extend_menu = self._offer_arcs
        document.stepped.connect(self._follow)
        document.pointed_at.connect(self._light_up)
        self.edges = [Edges(view, "Drag to mask the points beyond") for view in self.bode]
        for edges in self.edges:
            edges.dragged.connect(self._drag_edge)
            edges.released.connect(document.end_gesture)
        for view in self.plots:
            view.draws_boxes, view.describe = True, self._describe
            view.hovered.connect(self._mark)
            view.clicked.connect(lambda point: self._toggle([point]))
            view.boxed.connect(self._toggle)
        for view in self.bode:
            view.link_x(self.bode)
        right = column((self.modulus, 10), (self.phase, 9), (self.residuals, 11), gap=0)
        plots = row((self.nyquist, 11), (right, 9))
        self.mask_bar.setToolTip(tip(_HINT))
        self.standing = StandingPanel(document)
        self.fill(
            column(
                self.answer,
                self.standing,
                self.notices,
                self.blank,
                (plots, 1),
                self.mask_bar,
                margin=8,
            )
        )

    def refresh(self) -> None:
        selected = self.document.selected
        self.explain("" if selected else "Drop an impedance export here to see its spectrum.")
        if not selected:
            return
        shown = [self.document.analysis(entry) for entry in selected[:MOST_OVERLAID]]
        entry, per_area = selected[0], self.document.per_area
        steady = not self.document.mask_moves
        charts = spectrum_charts(shown, per_area, self._with_arcs, with_labels=steady)
        nyquist, modulus, phase, residuals = charts
        self.modulus.alone, self.phase.alone = modulus, phase
        bare = replace(modulus.x, label="")
        modulus, phase = replace(modulus, x=bare, title="Bode plot"), replace(phase, x=bare)
        subject = tuple(analysis.entry.key for analysis in shown)
        for view, chart in zip(self.plots, (nyquist, modulus, phase, residuals), strict=True):
            view.show_chart(chart, subject, reframe=steady)
        for edges in self.edges:
            edges.place(_edges_of(shown[0]))
        if not steady:
            return
        self.blank.refresh()
        scale = Scale.suiting(shown[0], per_area)
        drawn = sum(scale.factor(analysis) is not None for analysis in shown)
        self.notices.show_all(
            warning=entry.spectrum.source.notes,
            muted=[f"{drawn} of the {len(selected)} selected are drawn."] * (drawn < len(selected)),
        )

    def _offer_arcs(self, menu: QMenu) -> None:
        def toggle() -> None:
            self._with_arcs = not self._with_arcs
            remember("arcs", self._with_arcs)
            self.refresh()

        action = menu.addAction("Show the arcs", toggle)
        action.setCheckable(True)
        action.setChecked(self._with_arcs)

    def _describe(self, point: int) -> str:
        entry = self.document.selected[0]
        spectrum, used = entry.spectrum, self.document.analysis(entry).used[point]
        scale = Scale.suiting(self.document.analysis(entry), self.document.per_area)
        z = spectrum.z[point] * (scale.factor(self.document.analysis(entry)) or 1)
        by_auto = left_out(spectrum, entry.mask) if entry.model and entry.model.is_auto else []
        why = "".join(f"{each.sentence}\n" for each in by_auto if point in each.points)
        return (
            f"{format_value(spectrum.frequency[point], 'Hz')}\n"
            f"Re {z.real:.4g}, −Im {-z.imag:.4g} {scale.unit}\n"
            f"{why}Click to {'mask' if used else 'use'} this point"
        )

    def _mark(self, point: int) -> None:
        for view in self.plots:
            view.mark(point)

    def _light_up(self, frequencies: list[float]) -> None:
        if self.isVisible() and (entry := self.document.current):
            for view in self.plots:
                view.mark(*np.flatnonzero(np.isin(entry.spectrum.frequency, frequencies)).tolist())

    def _toggle(self, points: list[int]) -> None:
        entry = self.document.selected[0]
        if mask_in_force(entry).used(entry.spectrum)[points].any():
            mask = entry.mask.hiding(points)
        else:
            mask = entry.mask.showing(entry.spectrum, points)
            if entry.model is not None and entry.model.is_auto:
                mask = replace(mask, kept=mask.kept.union(points))
        project = self.document.project.replacing({entry.key: replace(entry, mask=mask)})
        self.document.edit("change of the mask", project)

    def _drag_edge(self, side: int, frequency: float) -> None:
        entry = self.document.selected[0]
        mask: Mask = entry.mask.with_edge(entry.spectrum, bool(side), frequency)
        if side and mask.fmax is None and entry.model is not None and entry.model.is_auto:
            # With no upper limit of the user's own, Auto would cut the cables off again.
            mask = mask.with_range(mask.fmin, float(entry.spectrum.frequency.max()))
        if (mask.fmin, mask.fmax) != (entry.mask.fmin, entry.mask.fmax):
            self.document.drag_mask()
            self.mask_bar.set_range(mask.fmin, mask.fmax, gesture="edge")


def _edges_of(analysis: Analysis) -> tuple[float, float]:
    """An edge that cuts nothing off rests just outside the data."""
    frequency, mask = analysis.entry.spectrum.frequency, analysis.mask
    low, high = frequency.min() / 1.3, frequency.max() * 1.3
    fmin, fmax = np.clip([mask.fmin or low, mask.fmax or high], low, high)
    return float(fmin), float(fmax)
