"""Cell voltage: all losses, stacked against capacity."""

from dataclasses import replace

from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Latest
from eisbreaker.app.gui.widgets.basics import Choice, Notices, column, label, pair, row
from eisbreaker.app.gui.widgets.fields import Spec, inline_field
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.voltage.gitt_views import stack_chart, stack_table
from eisbreaker.models.study.analysis.cell_voltage import project_stack
from eisbreaker.models.voltage.stack.loss_stack import LossStack


class StackPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.stack: LossStack | None = None
        self.current = inline_field(
            Spec("Current", "mA", "Empty takes the GITT log's own."),
            self._set_current,
            document.complain,
        )
        self.way = Choice(
            {-1: "discharge", 1: "charge"},
            lambda _: self._set_current(self._size()),
            "The direction of the current.",
        )
        self.log = Choice(
            {}, self._set_log, "The GITT log for this stack and for the open-circuit model."
        )
        self.findings, self.notes, self._lane = Notices(), Notices(), Latest(self)
        self.plot = ChartView(document, titled=False, min_height=300, min_width=260)
        self.table = TableView(whole=True)
        controls = row(label("At"), self.current, label("mA of"), self.way, None, self.log)
        results = pair((self.plot, 1), (column(self.table, self.notes, None), 1))
        self.fill(column(controls, self.findings, (results, 1), margin=10, gap=8))
        self.explain("")

    def refresh(self) -> None:
        project = self.document.project
        logs = {entry.key: entry.name for entry in project.logs if entry.use == "gitt"}
        self.log.offer(logs)
        self.log.show_key(project.stack_key)
        self.log.setVisible(len(logs) > 1)
        self.current.show_value(abs(project.stack_current_ma or 0) or None)
        self._lane.request(project, lambda _: project_stack(project), self._show, self._refuse)

    def _show(self, stack: LossStack) -> None:
        self.stack = stack
        self.current.setPlaceholderText(f"{abs(stack.current_ma):.4g}")
        self.way.show_key(1 if stack.current_ma > 0 else -1)
        self.findings.show_all(finding=[stack.headline], warning=stack.missing)
        self.plot.show_chart(replace(stack_chart(stack), has_legend=False))
        self.table.show_table(stack_table(stack))
        self.notes.show_all(muted=stack.notes)

    def _refuse(self, reason: str) -> None:
        self.stack = None
        self.findings.show_all(finding=[reason])
        for part in (self.plot, self.table, self.notes):
            part.hide()

    def _size(self) -> float | None:
        return self.stack.current_ma if self.stack else self.document.project.stack_current_ma

    def _set_current(self, size: float | None) -> None:
        current = self.way.key * abs(size) if size else None
        self.document.edit(
            "change of the current", replace(self.document.project, stack_current_ma=current)
        )

    def _set_log(self, key: str) -> None:
        self.document.edit("choice of the GITT log", replace(self.document.project, stack_key=key))
