"""The Diagnostics tab: what can be said about a spectrum without a model."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Latest
from eisbreaker.app.gui.widgets.basics import (
    Notices,
    button,
    check_box,
    column,
    holder,
    label,
    pair,
    row,
    tip,
)
from eisbreaker.app.gui.widgets.fields import LogSlider
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.spectrum.diagnostic_views import (
    cut_chart,
    drt_chart,
    kramers_kronig_chart,
    overlaid_drt_chart,
    peak_table,
    zhit_chart,
)
from eisbreaker.io.display.spectrum.spectrum_views import MOST_OVERLAID
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.diagnostics.cut_scan import scan_cut
from eisbreaker.models.diagnostics.drt import SMOOTHING_RANGE, Drt, drt_of
from eisbreaker.models.diagnostics.kramers_kronig import known_verdict

_HELP = (
    "Kramers–Kronig residuals that scatter about zero are noise; a smooth run of them is drift. "
    "Z-HIT rebuilds |Z| from the phase, and a gap beyond about 3% shows where |Z| moved."
)


class DiagnosticsPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.verdict, self.drt_notes, self.cut_notes = Notices(), Notices(), Notices()
        self.residuals, self.zhit, self.distribution, self.cut = (
            ChartView(document, min_height=175) for _ in range(4)
        )
        self.distribution.setMinimumWidth(235)
        self.peaks = TableView(whole=True)
        self.drt: Drt | None = None
        self.smoothing = LogSlider(
            "Smoothing", SMOOTHING_RANGE, 30, partial(self._set_smoothing, gesture="smoothing")
        )
        self.smoothing.setToolTip(tip("More smoothing merges peaks; less can invent them."))
        self.smoothing.sliderReleased.connect(document.end_gesture)
        self.automatic = check_box(
            "Automatic", self._set_automatic, "As much as the noise in the data allows."
        )
        self.as_rows = check_box(
            "Use the peaks as the breakdown",
            lambda on: document.edit_selected(
                "choice of rows", lambda e: replace(e, rows_from_peaks=on)
            ),
            "A breakdown that needs no model.",
        )
        self.make_circuit = button(
            "Make a circuit from these peaks", self._make_circuit, "One arc for each peak, fitted."
        )
        controls = row(label("Smoothing"), (self.smoothing, 1), self.automatic)
        self._drt_tools = holder(
            column(self.peaks, controls, self.make_circuit, self.as_rows, None)
        )
        self._drt_lane, self._cut_lane = Latest(self), Latest(self)
        tests = row(self.residuals, self.zhit)
        times = pair((self.distribution, 1), (self._drt_tools, 1))
        parts = (
            self.verdict,
            (tests, 1),
            (times, 1),
            self.drt_notes,
            (self.cut, 1),
            self.cut_notes,
        )
        self.fill(column(*parts, margin=10, gap=8))

    def refresh(self) -> None:
        entry = self.document.current
        verdict = known_verdict(entry.spectrum) if entry else None
        if entry is None or verdict is None:
            self.explain("Testing the spectrum…" if entry else "Open a spectrum to have it tested.")
            return
        if verdict.residuals is None:
            self.explain(verdict.sentence)
            return
        self.explain("")
        spectrum = entry.spectrum
        self.verdict.show_all(
            **{"finding" if verdict.valid else "warning": [verdict.sentence]}, muted=[_HELP]
        )
        self.residuals.show_chart(kramers_kronig_chart(spectrum, verdict), entry.key)
        self.zhit.show_chart(zhit_chart(spectrum), entry.key)
        self.automatic.setChecked(entry.smoothing is None)
        self.as_rows.setChecked(entry.rows_from_peaks)
        self._request_drt()
        fit = self.document.analysis(entry).fit
        if fit is None:
            self._cut_lane.drop()
            self.cut.hide()
            self.cut_notes.show_all(
                muted=["Pick a model to see how its values move with the low-frequency cut."]
            )
        else:
            self._cut_lane.request(
                fit, partial(scan_cut, fit), lambda scan: self.cut.show_chart(cut_chart(scan), fit)
            )
            self.cut_notes.show_all(muted=["A cut is safe where the curves are flat."])

    def _request_drt(self) -> None:
        document, per_area = self.document, self.document.per_area
        shown = [document.analysis(entry) for entry in document.selected[:MOST_OVERLAID]]
        inputs = [(a.entry.spectrum, a.mask, a.entry.smoothing) for a in shown]
        looks = (
            [(a.entry.name, a.area_cm2, a.answer) for a in shown],
            per_area,
            len(document.selected),
        )

        def work(progress: Progress) -> tuple[Drt, Chart]:
            drt = drt_of(*inputs[0])
            for each in reporting(inputs[1:], progress):
                with suppress(InputError):
                    drt_of(*each)
            overlay = overlaid_drt_chart(shown, per_area) if shown[1:] else None
            return drt, overlay or drt_chart(drt)

        self._drt_lane.request(
            (inputs, looks), work, lambda made: self._show_drt(*made), self._show_no_drt
        )

    def _show_drt(self, drt: Drt, chart: Chart) -> None:
        self.drt, selected = drt, self.document.selected
        split = self.document.analysis(selected[0]).answer if selected else None
        self._drt_tools.show()
        self.distribution.show_chart(chart, drt)
        self.peaks.show_table(peak_table(drt, split))
        hint = "Select several spectra to overlay their relaxation times."
        if selected[1:]:
            drawn = sum(trace.style == "line" for trace in chart.traces)
            hint = f"The table is of {selected[0].name}. Dashed is slower than the points in use."
            if drawn < len(selected):
                hint += f" {drawn} of the {len(selected)} selected are drawn."
        several = len(self.document.project.entries) > 1
        self.drt_notes.show_all(warning=drt.warnings, muted=[hint] if several else [])
        self.smoothing.show_value(drt.smoothing)

    def _show_no_drt(self, reason: str) -> None:
        self._drt_tools.setVisible(self.as_rows.isChecked())
        self.distribution.hide()
        self.drt_notes.show_all(warning=[reason])

    def _set_smoothing(self, value: float | None, gesture: str = "") -> None:
        self.document.edit_selected(
            "change of the smoothing", lambda e: replace(e, smoothing=value), gesture
        )

    def _set_automatic(self, on: bool) -> None:
        self._set_smoothing(None if on or self.drt is None else self.drt.smoothing)

    def _make_circuit(self) -> None:
        if self.drt is not None:
            model = self.drt.as_model()
            self.document.edit_selected("circuit from the peaks", lambda e: replace(e, model=model))
            self.document.view_wanted.emit("Spectrum")
