"""The base of the pages that show one DC log."""

from dataclasses import replace

from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Latest
from eisbreaker.app.gui.widgets.basics import Notices, OneLine, button, column, row
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.voltage.polarization_views import log_charts
from eisbreaker.models.study.analysis.cell_voltage import log_for
from eisbreaker.models.voltage.logs.record import DcEntry, Use
from eisbreaker.models.voltage.logs.steps import Steps

_USE_TITLES: dict[Use, str] = {"polarization": "a polarization curve", "gitt": "GITT"}


class LogPage(Page):
    def __init__(self, document: Document, use: Use) -> None:
        super().__init__(document)
        self.use, self.notices, self.lane = use, Notices(), Latest(self)
        self._other: Use = "gitt" if use == "polarization" else "polarization"
        self.switch = button(
            f"Treat as {_USE_TITLES[self._other]}",
            self._switch,
            "If the program took this log for the wrong kind.",
        )
        self.name = OneLine(role="heading")
        self.title_row = row((self.name, 1), self.switch)
        self._raw_shown: object = None
        self.raw = [ChartView(document, min_height=130) for _ in range(2)]
        self.raw_plots = column(*self.raw, gap=0)
        for view in self.raw:
            view.link_x(self.raw)

    @property
    def entry(self) -> DcEntry | None:
        return log_for(self.document.project, self.use, self.document.log_key)

    def refresh(self) -> None:
        """Has the list highlight the log on show, which is the one that Remove takes."""
        if (entry := self.entry) is not None and self.document.log_key != entry.key:
            self.document.log_key = entry.key
            self.document.notify()

    def show_raw(self, entry: DcEntry, steps: Steps | None = None) -> None:
        self.name.show_text(entry.name, "heading")
        if self._raw_shown == (entry.log, steps):
            return
        self._raw_shown = (entry.log, steps)
        charts: tuple[Chart | None, ...] = log_charts(entry.log, steps) or (None, None)
        for view, chart in zip(self.raw, charts, strict=True):
            view.show_chart(chart, entry.key)

    def _switch(self) -> None:
        if self.entry is not None:
            changed, project = replace(self.entry, use=self._other), self.document.project
            slope_key = None if project.slope_key == changed.key else project.slope_key
            self.document.edit(
                "change of the log's kind",
                replace(project.replacing_log(changed), slope_key=slope_key),
            )
            self.document.show_log(changed)
