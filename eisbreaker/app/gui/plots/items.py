"""The pyqtgraph items that draw a Chart. They are reused, which keeps a drag smooth."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QTransform
from PySide6.QtWidgets import QGraphicsPathItem

from eisbreaker.app.gui.widgets import theme
from eisbreaker.io.display.chart import (
    BAR_WIDTH,
    Bar,
    Chart,
    Trace,
    even_ticks,
    log_ticks,
    on_axis,
    thinned,
)
from eisbreaker.io.display.palette import GREY, RAMP, text_colour_on
from eisbreaker.models.base.arrays import Floats

# Longer traces are thinned to the pixels on screen.
LONG_TRACE = 20_000


@lru_cache(maxsize=512)
def pen(colour: str, width: float = 1.0, dashed: bool = False) -> Any:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return pg.mkPen(colour, width=width, style=style)


def tick_places(low: float, high: float, pixels: float, log: bool, flat: bool) -> dict[float, str]:
    """Where the ticks of an axis stand, with their texts."""
    room = max(pixels / (48 if flat else 26), 2)
    if log:
        return dict(log_ticks(low, high, int(room)))
    places = even_ticks(low, high, min(max(room, 3), 9))
    return {place: f"{place:.6g}".replace("-", "−") for place in places}


class ChartAxis(pg.AxisItem):
    """Plots hold log10 of the data themselves, since several items ignore pyqtgraph's log mode."""

    def __init__(self, orientation: str) -> None:
        super().__init__(orientation, maxTickLength=-3)
        self.is_log = False
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, hideOverlappingLabels=30)
        self.setZValue(-1000)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        self._names = tick_places(low, high, size, self.is_log, self.orientation == "bottom")
        return [(1.0, list(self._names))]

    def tickStrings(self, values: list[float], _scale: float, _spacing: float) -> list[str]:
        return [self._names.get(value, "") for value in values]


class _Decorations(pg.GraphicsObject):
    """Grid, bands, bars and labels, painted in pixels so that text never scales."""

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: object) -> None:
        if (chart := self.chart) is None:
            return
        to_pixels, view, colours = painter.transform(), self.boundingRect(), theme.current()
        painter.setTransform(QTransform())
        frame = to_pixels.mapRect(view)
        painter.setPen(QColor(colours.hover))
        if chart.x.ticks is None and chart.map is None:
            for x in tick_places(view.left(), view.right(), frame.width(), chart.x.log, True):
                x = round(to_pixels.map(QPointF(x, view.top())).x())
                painter.drawLine(QPointF(x, frame.top()), QPointF(x, frame.bottom()))
        if chart.y.ticks is None and chart.map is None:
            for y in tick_places(view.top(), view.bottom(), frame.height(), chart.y.log, False):
                y = round(to_pixels.map(QPointF(view.left(), y)).y())
                painter.drawLine(QPointF(frame.left(), y), QPointF(frame.right(), y))
        shade = QColor(GREY)
        shade.setAlpha(44)
        for band in chart.bands:
            low, high = np.clip(on_axis(np.array(band), chart.x), view.left(), view.right())
            painter.fillRect(
                to_pixels.mapRect(QRectF(low, view.top(), high - low, view.height())), shade
            )
        for bar in chart.bars:
            self._paint_bar(painter, to_pixels.mapRect(bar_area(chart, bar)), bar)
        for number, bar in enumerate(chart.bars):
            box = to_pixels.mapRect(bar_area(chart, bar))
            self._paint_range(painter, box, bar, chart.horizontal, number)
        for strip in chart.strips:
            box = to_pixels.mapRect(QRectF(strip.start, 0, strip.length, 0))
            box = box.adjusted(0, -4, 0, 4).intersected(frame)
            self._paint_bar(painter, box, replace(strip, text=""))
        painter.setPen(QColor(colours.muted))
        for note in chart.notes:
            x, y = on_axis(np.array([note.x]), chart.x)[0], on_axis(np.array([note.y]), chart.y)[0]
            width = painter.fontMetrics().horizontalAdvance(note.text)
            box = QRectF(0, 0, width + 4, 20)
            offset = QPointF(note.direction.real * (width / 2 + 9), -note.direction.imag * 15)
            box.moveCenter(to_pixels.map(QPointF(x, y)) + offset)
            if frame.contains(box):
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, note.text)

    @staticmethod
    def _paint_bar(painter: QPainter, box: QRectF, bar: Bar) -> None:
        colours, colour = theme.current(), theme.on_screen(bar.colour)
        style = Qt.BrushStyle.BDiagPattern if bar.hatched else Qt.BrushStyle.SolidPattern
        is_faint = bar.hatched and bar.colour == GREY
        painter.setBrush(QBrush(QColor(colours.border if is_faint else colour), style))
        outlined = min(box.width(), box.height()) > 3
        edge = QColor(colour if bar.hatched else colours.surface)
        painter.setPen(QPen(edge) if outlined else QPen(Qt.PenStyle.NoPen))
        painter.drawRect(box)
        metrics = painter.fontMetrics()
        if (
            box.height() >= metrics.height() - 2
            and box.width() > metrics.horizontalAdvance(bar.text) + 4
        ):
            painter.setPen(QColor(colours.text if bar.hatched else text_colour_on(colour)))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, bar.text)

    @staticmethod
    def _paint_range(
        painter: QPainter, box: QRectF, bar: Bar, horizontal: bool, number: int
    ) -> None:
        if not bar.length:
            return
        pixels = (box.width() if horizontal else -box.height()) / abs(bar.length)
        ends = [(end - min(bar.start, bar.start + bar.length)) * pixels for end in bar.whisker]
        if abs(ends[1] - ends[0]) < 2:
            return
        if horizontal:
            # Neighbours take turns at the top and the bottom, so that their ranges can overlap.
            level = box.bottom() - 4 if number % 2 else box.top() + 4
            tips, cap = [QPointF(box.left() + end, level) for end in ends], QPointF(0, 3)
        else:
            level = box.right() - box.width() / 7 * (1 + number % 2)
            tips, cap = [QPointF(level, box.bottom() + end) for end in ends], QPointF(3, 0)
        painter.setPen(QColor(theme.current().text))
        painter.drawLine(*tips)
        for tip in tips:
            painter.drawLine(tip - cap, tip + cap)


def bar_area(chart: Chart, bar: Bar) -> QRectF:
    if chart.horizontal:
        return QRectF(bar.start, bar.place - BAR_WIDTH / 2, bar.length, BAR_WIDTH).normalized()
    return QRectF(bar.place - BAR_WIDTH / 2, bar.start, BAR_WIDTH, bar.length).normalized()


class _LongLine(pg.PlotCurveItem):
    """Holds only what the pixels in view can show of a line with rising x."""

    def show_line(self, x: Floats, y: Floats, colour: str) -> None:
        self._whole = x, y
        self.setPen(pen(colour))
        self.viewRangeChanged()

    def viewRangeChanged(self, *_: object) -> None:
        if hasattr(self, "_whole") and (box := self.getViewBox()) is not None:
            x, y = self._whole
            first, last = np.searchsorted(x, box.viewRange()[0])
            part = slice(max(first - 1, 0), last + 1)
            self.setData(*thinned(x[part], y[part], 1200))


class _Area(QGraphicsPathItem):
    def paint(self, painter: QPainter, *details: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, self.path().elementCount() < 1000)
        super().paint(painter, *details)


class Items:
    def __init__(self, box: Any) -> None:
        self._box = box
        self._pools: dict[Callable[[], Any], list[Any]] = defaultdict(list)
        self._taken: dict[Callable[[], Any], int] = {}

    def draw(self, chart: Chart) -> None:
        self._taken = dict.fromkeys(self._pools, 0)
        if chart.map is not None:
            image = self._take(pg.ImageItem, -20)
            image.setImage(chart.map.values, axisOrder="row-major", levels=chart.map.levels)
            image.setColorMap(pg.ColorMap(None, list(RAMP)))
            image.setRect(QRectF(0, 0, chart.map.width, chart.map.height))
        decorations = self._take(_Decorations, -10)
        decorations.chart = chart
        decorations.update()
        for depth, trace in enumerate(chart.traces):
            if trace.x.size:
                self._draw_trace(chart, trace, depth)
        for kind, pool in self._pools.items():
            for item in pool[self._taken[kind] :]:
                item.hide()

    def _take(self, kind: Callable[[], Any], depth: int) -> Any:
        number = self._taken.get(kind, 0)
        self._taken[kind] = number + 1
        if number == len(self._pools[kind]):
            self._pools[kind].append(kind())
            self._box.addItem(self._pools[kind][-1], ignoreBounds=True)
        item = self._pools[kind][number]
        item.setZValue(depth)
        item.show()
        return item

    def _draw_trace(self, chart: Chart, trace: Trace, depth: int) -> None:
        x, y = on_axis(trace.x, chart.x), on_axis(trace.y, chart.y)
        colour = theme.on_screen(trace.colour)
        if trace.style == "area":
            base = np.zeros_like(y) if trace.base is None else trace.base
            outline = {"x": np.r_[x, x[::-1]], "y": np.r_[y, base[::-1]]}
            area = self._take(_Area, depth)
            area.setPath(pg.arrayToQPath(**outline))
            # The outline closes the seam that smoothing leaves between neighbours.
            area.setPen(pen(colour, 0.5))
            area.setBrush(_brush(colour))
            return
        if x.size > LONG_TRACE and trace.style == "line" and (np.diff(x) >= 0).all():
            self._take(_LongLine, depth).show_line(x, y, colour)
        elif trace.style in ("line", "dashed", "joined"):
            # A wide line takes ten times as long to paint as a thin one.
            few = x.size < 1000 and len(chart.traces) <= 12
            width = 1.7 if trace.style == "line" and few and trace.colour != GREY else 1.0
            stroke = pen(colour, width, trace.style == "dashed")
            curve = self._take(pg.PlotCurveItem, depth)
            curve.setData(x, y, pen=stroke, connect="finite", antialias=x.size < 4000)
        if trace.ends is not None:
            ends = np.column_stack(trace.ends).ravel()
            bars = self._take(pg.PlotCurveItem, depth)
            bars.setData(
                x.repeat(2),
                on_axis(ends, chart.y),
                pen=pen(colour),
                connect="pairs",
                antialias=False,
            )
        if trace.style in ("points", "hollow", "joined"):
            fill = theme.current().surface if trace.style == "hollow" else colour
            shown = np.isfinite(x) & np.isfinite(y)
            look = {
                "pen": pen(colour),
                "brush": _brush(fill),
                "symbol": "s" if trace.square else "o",
            }
            size = (5 if trace.square else 6) if x.size < 400 else 3
            self._take(pg.ScatterPlotItem, depth).setData(
                x[shown], y[shown], size=size, antialias=True, **look
            )


@lru_cache(maxsize=256)
def _brush(colour: str) -> Any:
    return pg.mkBrush(colour)
