"""Cell voltage: the channel models over the measured curve."""

from dataclasses import replace

from PySide6.QtWidgets import QGridLayout

from eisbreaker.app.gui.panels.channel_inputs import ChannelInputs, edit_settings
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import (
    Choice,
    Notices,
    button,
    column,
    digits_wide,
    row,
    scrolling,
)
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.voltage import channel_views
from eisbreaker.models.base.errors import CancelledError
from eisbreaker.models.base.progress import Progress
from eisbreaker.models.channel.boundary_layer import BoundaryLayer
from eisbreaker.models.channel.nernst_planck import Solution
from eisbreaker.models.channel.prediction import (
    REFERENCE_CHANNEL,
    PredictedCurve,
    boundary_layer_curve,
    nernst_planck_curve,
    nernst_planck_model,
    solution_at,
)
from eisbreaker.models.study.analysis.cell_voltage import added_asr, measured_curve

_INTRO = (
    "For a membraneless hydrogen–bromine cell: predict the polarization curve from the channel's "
    "size, flow and concentrations, and try what a change would do."
)
_DETAILS = {
    "layers": "Boundary layer: along the channel",
    "along": "Nernst–Planck: along the channel",
    "maps": "Nernst–Planck: concentration maps",
}


class PredictionPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.start = button("Describe the channel", self._start, role="primary")
        self.offers.addWidget(self.start)
        self.inputs, self.notices, self.remarks = ChannelInputs(document), Notices(), Notices()
        self.solve = button(
            "Solve Nernst–Planck",
            self._ask_to_solve,
            "Adds migration, kinetics and complexation. Takes a few seconds.",
            "primary",
        )
        self.plot, self.table = ChartView(document, min_height=240), TableView()
        self.detail = Choice(_DETAILS, lambda _: self.refresh(), "What the plots below show.")
        self.details, grid = [ChartView(document, min_height=170) for _ in range(4)], QGridLayout()
        for number, view in enumerate(self.details):
            grid.addWidget(view, *divmod(number, 2))
        self._asked: object = None
        self._solved: tuple[object, PredictedCurve, Solution | None] | None = None
        results = column(
            self.notices,
            (self.plot, 1),
            self.table,
            self.detail,
            self.remarks,
            (grid, 1),
            margin=10,
        )
        side = scrolling(column(self.inputs, self.solve, None, margin=10))
        side.setFixedWidth(digits_wide(self, 45))
        self.fill(row((scrolling(results, "surface"), 1), side, gap=0))

    def refresh(self) -> None:
        project = self.document.project
        cell, settings = project.cell, project.prediction
        self.explain("" if cell.channel and settings.shown else _INTRO)
        if cell.channel is None or not settings.shown:
            return
        self.inputs.refresh()
        wanted = (cell.channel, cell.temperature_k, settings.complexation, settings.voltage)
        solved = (
            self._solved if settings.solved and self._solved and self._solved[0] == wanted else None
        )
        if settings.solved and not solved and wanted != self._asked and not self.document.dragging:
            self._solve(wanted)
        self.solve.setEnabled(solved is None)
        model = BoundaryLayer(cell.channel, cell.temperature_k)
        (added, warnings) = added_asr(project)
        curves = [boundary_layer_curve(cell), *(solved[1:2] if solved else ())]
        self.plot.show_chart(channel_views.prediction_chart(curves, added, measured_curve(project)))
        self.table.show_table(channel_views.prediction_table(model, curves, added))
        self.notices.show_all(
            warning=dict.fromkeys([*(w for c in curves for w in c.warnings), *warnings])
        )
        charts: list[Chart] = []
        if self.detail.key == "layers":
            charts = channel_views.boundary_layer_charts(model, curves[0], settings.voltage, added)
            remark = ""
        elif solved and solved[2]:
            draw = (
                channel_views.concentration_maps
                if self.detail.key == "maps"
                else channel_views.solution_charts
            )
            charts, remark = draw(solved[2]), channel_views.crossover_sentence(solved[2])
        else:
            remark = (
                f"The solver did not converge at {settings.voltage:g} V."
                if solved
                else "Press “Solve Nernst–Planck” to see this."
            )
        self.remarks.show_all(muted=[remark])
        for view, chart in zip(self.details, [*charts, None, None, None, None], strict=False):
            view.show_chart(chart)

    def _start(self) -> None:
        project = self.document.project
        cell = (
            project.cell
            if project.cell.channel
            else project.cell.changed(channel=REFERENCE_CHANNEL)
        )
        self.document.edit(
            "start of a prediction",
            replace(project, cell=cell, prediction=replace(project.prediction, shown=True)),
        )

    def _ask_to_solve(self) -> None:
        self._asked = None
        edit_settings(self.document, replace(self.document.project.prediction, solved=True))

    def _solve(self, inputs: object) -> None:
        self._asked = inputs
        cell = self.document.project.cell
        settings = self.document.project.prediction

        def work(progress: Progress) -> tuple[object, PredictedCurve, Solution | None]:
            def unless_outdated(share: float) -> None:
                if self._asked != inputs:
                    raise CancelledError
                progress(share)

            curve = nernst_planck_curve(cell, settings.complexation, progress=unless_outdated)
            return (
                inputs,
                curve,
                solution_at(nernst_planck_model(cell, settings.complexation), settings.voltage),
            )

        def done(result: tuple[object, PredictedCurve, Solution | None]) -> None:
            self._solved = result
            self.document.notify()

        self.document.tasks.run("Solving Nernst–Planck", work, done)
