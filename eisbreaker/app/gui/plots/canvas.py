"""The pyqtgraph widget behind a chart: its axes, its look and its mouse."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, Signal

from eisbreaker.app.gui.plots.axes import RIGHT_MARGIN, ChartAxis
from eisbreaker.app.gui.plots.marks import Marks
from eisbreaker.app.gui.plots.strokes import pen
from eisbreaker.app.gui.widgets import theme
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.models.base.arrays import Floats


class _Box(pg.ViewBox):
    """Left drag pans, or draws a box where that is wanted. Right and middle drag always pan."""

    boxed = Signal(QRectF)

    def __init__(self, draws_boxes: bool) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self._draws_boxes = draws_boxes
        self.disableAutoRange()

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        if self._draws_boxes and axis is None and event.button() == Qt.MouseButton.LeftButton:
            self.updateScaleBox(event.buttonDownPos(), event.pos())
            if event.isFinish():
                self.rbScaleBox.hide()
                corners = (self.mapToView(event.buttonDownPos()), self.mapToView(event.pos()))
                self.boxed.emit(QRectF(*corners).normalized())
            return
        self.translateBy(self.mapToView(event.lastPos()) - self.mapToView(event.pos()))
        self.sigRangeChangedManually.emit([True, True])


class Canvas(pg.PlotWidget):
    def __init__(self, draws_boxes: bool) -> None:
        box, axes = _Box(draws_boxes), {side: ChartAxis(side) for side in ("left", "bottom")}
        super().__init__(viewBox=box, axisItems=axes, enableMenu=False)
        self.box, self._marks, self._look = box, Marks(), object()
        self._marks.follow(box)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.hideButtons()
        for unused in ("top", "right"):
            self.getAxis(unused).unlinkFromView()
        self.getPlotItem().layout.setContentsMargins(2, 7, RIGHT_MARGIN, 2)
        self.ring = pg.ScatterPlotItem(size=14, brush=None)
        self.ring.setZValue(900)
        self.ring.hide()
        box.addItem(self.ring, ignoreBounds=True)

    def draw(self, chart: Chart) -> bool:
        """Returns whether the axes are new."""
        look = (
            theme.current(),
            chart.equal,
            *((a.label, a.log, a.ticks) for a in (chart.x, chart.y)),
        )
        if is_new := look != self._look:
            self._look = look
            self._dress(chart)
        self._marks.show_chart(chart)
        return is_new

    def ring_points(self, x: Floats, y: Floats) -> None:
        if x.size or self.ring.data.size:
            self.ring.setVisible(bool(x.size))
            self.ring.setData(x, y, pen=pen(theme.current().text, 1.5), antialias=True)

    def _dress(self, chart: Chart) -> None:
        colours = theme.current()
        self.setBackground(colours.surface)
        self.box.setAspectLocked(chart.equal)
        self.box.rbScaleBox.setPen(pen(colours.accent))
        self.box.rbScaleBox.setBrush(pg.mkBrush(colours.accent + "30"))
        for side, axis in (("bottom", chart.x), ("left", chart.y)):
            item = self.getAxis(side)
            item.axis = axis
            item.update()
            item.setLabel(html.escape(axis.label), color=colours.text)
            item.showLabel(bool(axis.label))
            item.resizeEvent()
        line = self.fontMetrics().height()
        tick_lines = 2 if any("\n" in text for _, text in chart.x.ticks or ()) else 1
        title_lines = 1.3 if chart.x.label else 0
        self.getAxis("left").setWidth(6 if chart.y.ticks == () else 4.2 * line)
        self.getAxis("bottom").setHeight(line * (0.3 + tick_lines + title_lines))
