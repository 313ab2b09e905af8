"""The Spectrum tab: linked plots, on which the mask is edited."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QButtonGroup, QMenu, QWidget

from eisbreaker.app.gui.panels.answer_card import AnswerCard, StandingPanel
from eisbreaker.app.gui.panels.mask_bar import MaskBar
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.plots.edges import Edges
from eisbreaker.app.gui.state.answer import selected_answer, selected_repeats
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.storage import recall, remember
from eisbreaker.app.gui.widgets.basics import Notices, OneLine, button, column, row, tip, toggle
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.spectrum.immittance_views import IMMITTANCES
from eisbreaker.io.display.spectrum.spectrum_views import (
    MOST_OVERLAID,
    Scale,
    SpectrumCurves,
    impedance_charts,
)
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.base.units import format_value
from eisbreaker.models.diagnostics.points import left_out
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.changes.refitting import mask_in_force
from eisbreaker.models.study.changes.subtraction import blank_findings, restored
from eisbreaker.models.study.project.project import Entry

_HINT = (
    "Drag the blue edges, or click or box points, to mask them. "
    "Wheel zooms, right drag pans, double click shows all."
)
_FORMS = {
    "nyquist": "The impedance Z, with its Bode plot.",
    "admittance": "Y = 1/Z, which opens up the fast end.",
    "capacitance": "C = 1/(jωZ) = C′ − jC″, for an electrode that stores charge.",
}


class BlankStrip(QWidget):
    """Says above the plots that a blank has been subtracted, and takes that back."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.sentence = OneLine()
        self.restore = button(
            "Restore",
            lambda: document.edit_selected("restoring of the measured points", restored),
            "Brings back the selected spectra as they were measured.",
        )
        self.setLayout(row((self.sentence, 1), self.restore))
        self.hide()

    def refresh(self) -> None:
        found = blank_findings(entry) if (entry := self.document.current) else []
        self.sentence.show_text(found[0].sentence if found else "", "muted")
        self.setVisible(bool(found))


class SpectrumPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.mask_bar, self.notices = MaskBar(document), Notices()
        self.blank = BlankStrip(document)
        self.answer = AnswerCard(document)
        self.area = self.answer.area
        self.nyquist = ChartView(document, titled=False, min_height=150)
        self.modulus, self.phase, self.residuals = self.bode = [
            ChartView(document, titled=titled, min_height=80) for titled in (True, False, True)
        ]
        self.plots = [self.nyquist, *self.bode]
        self._with_arcs: bool = recall("arcs", True)
        # After masking by hand the axes and their unit stay, until the setting changes otherwise.
        self._held: object = None
        self._scale: Scale | None = None
        self._form, forms = "nyquist", QButtonGroup(self)
        for form, hint in _FORMS.items():
            choice = toggle(form.capitalize(), partial(self._show_form, form), hint, "form")
            choice.setChecked(form == self._form)
            forms.addButton(choice)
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
        left = column(row(*forms.buttons(), None, gap=2), (self.nyquist, 1), gap=2)
        right = column((self.modulus, 10), (self.phase, 9), (self.residuals, 11), gap=0)
        plots = row((left, 11), (right, 9))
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
        document, repeats = self.document, selected_repeats(self.document)
        analyses = [document.analysis(entry) for entry in selected[:MOST_OVERLAID]]
        shown = analyses[:1] if repeats else analyses
        entry, steady = selected[0], not document.mask_moves
        if self._scale is None or self._held != self._setting():
            self._held, self._scale = None, Scale.suiting(shown[0], document.per_area)
        curves = SpectrumCurves(shown, self._scale, analyses[len(shown) :])
        subject = tuple(analysis.entry.key for analysis in analyses)
        for view, chart in zip(self.plots, self._charts(curves), strict=True):
            view.show_chart(chart, subject, reframe=self._held is None)
        for edges in self.edges:
            edges.place(_edges_of(shown[0]))
        if not steady:
            return
        self.blank.refresh()
        drawn = sum(curves.scale.factor(analysis) is not None for analysis in analyses)
        hint = f"{drawn} of the {len(selected)} selected are drawn."
        muted = [hint] if drawn < len(selected) else []
        self.notices.show_all(warning=entry.spectrum.source.notes, muted=muted)

    def _charts(self, curves: SpectrumCurves) -> tuple[Chart, ...]:
        if self._form in IMMITTANCES:
            plane, upper, lower = IMMITTANCES[self._form](curves)
        else:
            mean, steady = selected_answer(self.document).mean, not self.document.mask_moves
            plane, upper, lower = impedance_charts(
                curves, self._with_arcs, steady, mean.split if mean else None
            )
        self.nyquist.alone, self.modulus.alone, self.phase.alone = plane, upper, lower
        bare = replace(upper.x, label="")
        return (
            # The bar above already names their colours.
            replace(plane, strips=tuple(replace(strip, label="") for strip in plane.strips)),
            replace(upper, x=bare, title=upper.title.partition(",")[0]),
            replace(lower, x=bare),
            curves.residuals(),
        )

    def _setting(self) -> object:
        """All that the user has decided about these plots."""
        document = self.document
        own = [(id(e.spectrum), e.mask, e.model) for e in document.selected[:MOST_OVERLAID]]
        return own, document.per_area, document.cell

    def _show_form(self, form: str) -> None:
        self._form = form
        self.refresh()

    def _offer_arcs(self, menu: QMenu) -> None:
        if self._form in IMMITTANCES:
            return

        def switch() -> None:
            self._with_arcs = not self._with_arcs
            remember("arcs", self._with_arcs)
            self.refresh()

        action = menu.addAction("Show the arcs", switch)
        action.setCheckable(True)
        action.setChecked(self._with_arcs)

    def _describe(self, point: int) -> str:
        entry = self.document.selected[0]
        spectrum, used = entry.spectrum, self.document.analysis(entry).used[point]
        plane = self.nyquist.chart
        values = "".join(
            f"{axis.label}: {value:.4g}\n"
            for trace in plane.traces
            if trace.ids is not None
            for k in np.flatnonzero(trace.ids == point)
            for axis, value in ((plane.x, trace.x[k]), (plane.y, trace.y[k]))
        )
        by_auto = left_out(spectrum, entry.mask) if entry.model and entry.model.is_auto else []
        why = "".join(f"{each.sentence}\n" for each in by_auto if point in each.points)
        return (
            f"{format_value(spectrum.frequency[point], 'Hz')}\n"
            f"{values}{why}Click to {'mask' if used else 'use'} this point"
        )

    def _mark(self, point: int) -> None:
        for view in self.plots:
            view.mark(point)

    def _light_up(self, frequencies: list[float]) -> None:
        if self.isVisible() and (entry := self.document.current):
            for view in self.plots:
                view.mark(*np.flatnonzero(np.isin(entry.spectrum.frequency, frequencies)).tolist())

    def _toggle(self, points: list[int]) -> None:
        """In every one of selected repeats, since the answer on show is their mean."""
        document, lead = self.document, self.document.selected[0]
        hides = mask_in_force(lead).used(lead.spectrum)[points].any()

        def toggled(entry: Entry) -> Entry:
            own = points if entry is lead else _points_near(entry, lead.spectrum.frequency[points])
            if not own:
                return entry
            if hides:
                return replace(entry, mask=entry.mask.hiding(own))
            mask = entry.mask.showing(entry.spectrum, own)
            is_auto = entry.model is not None and entry.model.is_auto
            return replace(
                entry, mask=replace(mask, kept=mask.kept.union(own)) if is_auto else mask
            )

        keys = [entry.key for entry in selected_repeats(document) or [lead]]
        document.edit("change of the mask", document.project.changing(keys, toggled))
        self._held = self._setting()

    def _drag_edge(self, side: int, frequency: float) -> None:
        entry = self.document.selected[0]
        mask: Mask = entry.mask.with_edge(entry.spectrum, bool(side), frequency)
        if side and mask.fmax is None and entry.model is not None and entry.model.is_auto:
            # With no upper limit of the user's own, Auto would cut the cables off again.
            mask = mask.with_range(mask.fmin, float(entry.spectrum.frequency.max()))
        if (mask.fmin, mask.fmax) != (entry.mask.fmin, entry.mask.fmax):
            self.document.drag_mask()
            self.mask_bar.set_range(mask.fmin, mask.fmax, gesture="edge")
            self._held = self._setting()


def _points_near(entry: Entry, frequencies: Floats) -> list[int]:
    """Repeats may give one frequency with other last digits."""
    near = np.isclose(entry.spectrum.frequency[:, None], frequencies, rtol=1e-3, atol=0)
    return np.flatnonzero(near.any(axis=1)).tolist()


def _edges_of(analysis: Analysis) -> tuple[float, float]:
    """An edge that cuts nothing off rests just outside the data."""
    frequency, mask = analysis.entry.spectrum.frequency, analysis.mask
    low, high = frequency.min() / 1.3, frequency.max() * 1.3
    fmin, fmax = np.clip([mask.fmin or low, mask.fmax or high], low, high)
    return float(fmin), float(fmax)
