"""What the comparison dialog adds for two runs under load: their curves, and a current."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import holder, label, row
from eisbreaker.app.gui.widgets.fields import Spec, inline_field
from eisbreaker.io.display.series import load_comparison_views as views
from eisbreaker.models.series.load_changes import LoadChanges

_CURRENT = Spec("Common current", "mA/cm²", "Empty takes the highest that both runs reach.")
_CHARTS = views.curves_chart, views.overlaid_stacks_chart, views.changes_chart


class LoadComparisonPanel(QWidget):
    """Takes no room unless the sides are runs. `at` goes beside the answer."""

    def __init__(self, document: Document, changed: Callable[[], None]) -> None:
        super().__init__()
        self.at_ma_cm2, self._changed = document.project.groupings.compared_at_ma_cm2, changed
        self.current = inline_field(_CURRENT, self._set_current, document.complain)
        self.current.show_value(self.at_ma_cm2)
        self.plots = [ChartView(document, min_height=250) for _ in _CHARTS]
        self.at = holder(row(label("At"), self.current, label(_CURRENT.unit)))
        self.setLayout(row(*((plot, 1) for plot in self.plots)))

    def _set_current(self, ma_cm2: float | None) -> None:
        self.at_ma_cm2 = ma_cm2
        self._changed()

    def show_changes(self, changes: LoadChanges | None, subject: object) -> None:
        self.at.setVisible(changes is not None or self.at_ma_cm2 is not None)
        self.setVisible(changes is not None)
        if changes is not None:
            self.current.setPlaceholderText(f"{1e3 * changes.density[-1]:.4g}")
            for view, chart in zip(self.plots, _CHARTS, strict=True):
                view.show_chart(chart(changes), subject)
