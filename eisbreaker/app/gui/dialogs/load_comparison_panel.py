"""Two runs under load, in the comparison dialog."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Notices, column, holder, label, row, tip
from eisbreaker.app.gui.widgets.fields import Spec, inline_field
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.voltage import load_comparison_views as views
from eisbreaker.models.study.voltage.load_comparison import LoadComparison

_CURRENT = Spec("Common current", "mA/cm²", "Empty takes the highest that both runs reach.")
_CHARTS = views.stacks_chart, views.curves_chart, views.overlaid_stacks_chart, views.changes_chart


class LoadComparisonPanel(QWidget):
    """Takes no room unless the sides are runs, or a current has been typed."""

    def __init__(self, document: Document, changed: Callable[[], None]) -> None:
        super().__init__()
        self.comparison: LoadComparison | None = None
        self.at_ma_cm2, self._changed = document.project.groupings.compared_at_ma_cm2, changed
        self.current = inline_field(_CURRENT, self._set_current, document.complain)
        self.current.show_value(self.at_ma_cm2)
        self.sentence, self.notices = label(role="answer", wrap=True), Notices()
        self.table = TableView(whole=True)
        self.bars = ChartView(document, titled=False, min_height=130)
        self.bars.setToolTip(tip(views.CANCELS_NOTE))
        self.plots = [ChartView(document, min_height=250) for _ in _CHARTS[1:]]
        top = row((self.bars, 1), column(self.table, None), gap=12)
        self._evidence = holder(column(top, self.notices, row(*((p, 1) for p in self.plots))))
        at = row(label("At"), self.current, label(_CURRENT.unit))
        self.setLayout(column(row((self.sentence, 1), column(at, None), gap=18), self._evidence))

    def _set_current(self, ma_cm2: float | None) -> None:
        self.at_ma_cm2 = ma_cm2
        self._changed()

    def show_comparison(self, comparison: LoadComparison | None) -> None:
        self.comparison = comparison
        self.setVisible(comparison is not None or self.at_ma_cm2 is not None)
        self._evidence.setVisible(comparison is not None)
        self.sentence.setText(comparison.changes.sentence if comparison else "")
        if comparison is None:
            return
        self.current.setPlaceholderText(f"{1e3 * comparison.changes.density[-1]:.4g}")
        for view, chart in zip((self.bars, *self.plots), _CHARTS, strict=True):
            view.show_chart(chart(comparison), comparison.names)
        self.table.show_table(views.load_change_table(comparison.changes))
        self.notices.show_all(
            warning=[each.text for each in comparison.findings if each.matters],
            muted=[each.text for each in comparison.findings if not each.matters],
        )
