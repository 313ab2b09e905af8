"""Cell voltage: the polarization curve, and where its voltage goes."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from eisbreaker.app.gui.actions.grouping import open_comparison
from eisbreaker.app.gui.pages.log_page import LogPage
from eisbreaker.app.gui.panels.area_panel import AreaPanel
from eisbreaker.app.gui.panels.load_panel import LoadPanel
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.plots.edges import Edges
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import MOST_LIVE
from eisbreaker.app.gui.widgets.basics import (
    button,
    column,
    holder,
    label,
    pair,
    row,
    set_role,
)
from eisbreaker.app.gui.widgets.fields import Spec, inline_field
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.voltage.polarization_views import (
    electrode_chart,
    polarization_table,
    power_chart,
    shown_region,
    voltage_chart,
)
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.study.analysis.load_run import LoadRun, cell_of_curve, load_run
from eisbreaker.models.study.states.pairing import has_two_curves, paired
from eisbreaker.models.study.states.tolerance import current_under_load
from eisbreaker.models.voltage.load.wording import headline
from eisbreaker.models.voltage.logs.polarization import (
    Polarization,
    as_currents,
    polarization_of,
    supply_limit,
)
from eisbreaker.models.voltage.logs.record import DcEntry


class PolarizationPage(LogPage):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "polarization")
        self.curve: Polarization | None = None
        self.answer, self.load = label(role="answer", wrap=True), LoadPanel(document)
        self.grade = label(role="good")
        self.grade.setContentsMargins(9, 2, 9, 2)
        self.area = AreaPanel(document, asks=True)
        self._asking = self.area.in_page()
        self.compare = button(
            "Compare…",
            lambda: open_comparison(self.window(), document),
            "What changed from another run to this one. (Ctrl+D)",
        )
        self.title_row.insertWidget(1, self.compare)
        self.voltage, self.power, self.electrodes = (
            ChartView(document, min_height=h) for h in (235, 170, 170)
        )
        self.edges = Edges(self.voltage, "Drag to choose the linear region")
        self.table = TableView(whole=True)
        self.edges.dragged.connect(self._drag)
        self.edges.released.connect(document.end_gesture)
        self.limits = [
            inline_field(
                Spec(f"Linear region, {end}", "mA/cm²"),
                partial(self._move, k),
                document.complain,
                10,
            )
            for k, end in enumerate(("from", "to"))
        ]
        self.automatic = button(
            "Find it", lambda: self._set_region(None), "Search for the linear region again."
        )
        self._region_bar = holder(
            row(
                label("Linear region"),
                self.limits[0],
                label("to"),
                self.limits[1],
                label("mA/cm²"),
                self.automatic,
            )
        )
        self._beside = holder(column(self.power, self.electrodes))
        lower = pair((self._beside, 1), (column(self.table, None), 1))
        self._results = holder(column(self.voltage, lower))
        self.fill(
            column(
                self.title_row,
                row((self.answer, 1), column(self.grade, None)),
                self._asking,
                self.notices,
                self.load,
                row(self._region_bar, None),
                self._results,
                (self.raw_plots, 1),
                margin=10,
            )
        )
        document.tasks.busy_changed.connect(self._follow_tasks)

    def _follow_tasks(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        super().refresh()
        entry, project = self.entry, self.document.project
        self.compare.setVisible(has_two_curves(project))
        self.explain(
            ""
            if entry
            else "Drop a log of current or voltage steps here, or a table of current "
            "against voltage."
        )
        if entry is not None:
            self.automatic.setEnabled(entry.region_a is not None)
            lacks_area = cell_of_curve(project, entry).area_cm2 is None
            # A curve in A/cm² needs none itself, but spectra in ohms need it to find their steps.
            is_needed = not entry.log.per_area
            is_wanted = is_needed or any(map(current_under_load, project.entries))
            self._asking.setVisible(lacks_area and is_wanted)
            if lacks_area and is_needed:
                self._wait(entry, "Confirm the electrode's area to see where the voltage goes.")
                return
            if self._is_fitting(entry):
                self._wait(entry, "Working it out…")
                return
            self.lane.request(
                (entry, project),
                lambda _: load_run(project, entry),
                self._show,
                partial(self._refuse, entry),
            )

    def _is_fitting(self, entry: DcEntry) -> bool:
        """While its spectra are being fitted, a curve shows no answer that would soon change."""
        document, project = self.document, self.document.project
        due = [e for e, _ in paired(project, entry) if e.model and not (e.fit or e.failure)]
        is_live = document.tasks.busy or len(project.entries) <= MOST_LIVE
        return bool(due) and is_live

    def _wait(self, entry: DcEntry, sentence: str) -> None:
        self.lane.drop()
        self._refuse(entry, "")
        self._say(sentence)

    def _say(self, answer: str, grade: str = "") -> None:
        self.answer.setText(answer)
        self.answer.setVisible(bool(answer))
        self.grade.setVisible(bool(grade))
        self.grade.setText(grade.capitalize())
        set_role(self.grade, grade or "good")

    def _show(self, run: LoadRun) -> None:
        entry, curve, losses = run.entry, run.curve, run.losses
        self.curve = curve
        self._say(*((headline(losses), run.grade) if losses else ("", "")))
        self.load.show()
        self.load.show_run(run)
        self._results.show()
        self._region_bar.show()
        self.notices.show_all(warning=[*run.warnings, *entry.log.source.notes])
        self.voltage.show_chart(voltage_chart(curve), entry.key)
        self._beside.setVisible(not curve.is_driven or curve.steps.counter is not None)
        self.switch.setVisible(not (losses and losses.spectra))
        self.power.show_chart(power_chart(curve), entry.key)
        self.electrodes.show_chart(electrode_chart(curve), entry.key)
        self.table.show_table(polarization_table(curve, supply_limit(run.cell), losses is None))
        low, high = (1e3 * edge for edge in shown_region(curve))
        self.edges.place((low, high))
        for field, edge in zip(self.limits, (low, high), strict=True):
            field.show_value(float(f"{edge:.4g}"))
        self.show_raw(entry, curve.steps)

    def _refuse(self, entry: DcEntry, reason: str) -> None:
        self.curve = None
        self._results.hide()
        self._region_bar.setVisible(entry.region_a is not None)
        self.load.hide()
        self.switch.show()
        self._say("")
        self.notices.show_all(warning=[reason])
        self.show_raw(entry)

    def _set_region(self, region: tuple[float, float] | None, gesture: str = "") -> None:
        if (entry := self.entry) is not None:
            area = cell_of_curve(self.document.project, entry).area_cm2
            currents = as_currents(region, entry.log, area)
            polarization_of(entry.log, area, currents)
            self.document.edit_log(
                "change of the linear region", replace(entry, region_a=currents), gesture
            )

    def _move(self, side: int, ma_cm2: float | None, gesture: str = "") -> None:
        if ma_cm2 is None or self.curve is None:
            self._set_region(None)
            return
        kept, sign = shown_region(self.curve)[1 - side], self.curve.shown_sign
        self._set_region((sign * kept, sign * ma_cm2 / 1e3), gesture)

    def _drag(self, side: int, ma_cm2: float) -> None:
        # Too narrow a region is simply not taken.
        with suppress(InputError):
            self._move(side, ma_cm2, "region")
