"""All that lies inside a chart's axes, as one item: one for each trace would slow a drag."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen, QTransform

from eisbreaker.app.gui.plots.axes import ticks_of
from eisbreaker.app.gui.plots.strokes import draw_line, draw_markers, draw_strokes, pen, polygon
from eisbreaker.app.gui.widgets import theme
from eisbreaker.io.display.plain.chart import BAR_WIDTH, Axis, Bar, Chart, Trace, on_axis, thinned
from eisbreaker.io.display.plain.labelling import placed_notes
from eisbreaker.io.display.plain.palette import GREY, text_colour_on
from eisbreaker.models.base.arrays import Complexes, Floats

# Longer traces are thinned to the pixels on screen.
LONG_TRACE = 20_000
# A chart with more points is kept as a picture, so that pointing at it does not paint it anew.
_HEAVY = 3000
_SMOOTH = QPainter.RenderHint.Antialiasing


class Marks(pg.GraphicsObject):
    def __init__(self) -> None:
        super().__init__()
        self._chart: Chart | None = None
        self._rising: dict[int, tuple[Floats, Floats]] = {}
        self._frame = QRectF()

    def show_chart(self, chart: Chart) -> None:
        self._chart = chart
        self._rising = {
            k: (on_axis(trace.x, chart.x), on_axis(trace.y, chart.y))
            for k, trace in enumerate(chart.traces)
            if trace.x.size > LONG_TRACE and trace.style == "line" and (np.diff(trace.x) >= 0).all()
        }
        is_heavy = sum(trace.x.size for trace in chart.traces) + 10 * len(chart.bars) > _HEAVY
        modes = self.CacheMode
        self.setCacheMode(modes.DeviceCoordinateCache if is_heavy else modes.NoCache)
        self.update()

    def follow(self, box: pg.ViewBox) -> None:
        """It lies in the box's own pixels, so that text and markers never scale."""
        self._box = box
        self.setParentItem(box)
        self.setZValue(-200)
        box.sigResized.connect(self._resize)
        box.sigRangeChanged.connect(self._repaint)

    def _resize(self) -> None:
        self.prepareGeometryChange()
        self._frame = self._box.rect()

    def _repaint(self) -> None:
        self.update()

    def boundingRect(self) -> QRectF:
        return self._frame

    def paint(self, painter: QPainter, *_: object) -> None:
        if self._chart is not None and not self._frame.isEmpty():
            _Painting(painter, self._chart, self._frame, *self._box.viewRange()).paint(self._rising)


class _Painting:
    def __init__(
        self, painter: QPainter, chart: Chart, frame: QRectF, x: list[float], y: list[float]
    ) -> None:
        self.painter, self.chart, self.frame, self.x, self.y = painter, chart, frame, x, y
        self.across, self.up = frame.width() / (x[1] - x[0]), -frame.height() / (y[1] - y[0])
        self.to_pixels = QTransform(
            self.across, 0, 0, self.up, -x[0] * self.across, -y[1] * self.up
        )
        self.colours = theme.current()

    def at(self, x: Floats, y: Floats) -> Complexes:
        """From coordinates on the axes to pixels."""
        points = np.empty(x.size, complex)
        points.real, points.imag = (x - self.x[0]) * self.across, (y - self.y[1]) * self.up
        return points

    def place(self, x: Floats, y: Floats) -> Complexes:
        return self.at(on_axis(x, self.chart.x), on_axis(y, self.chart.y))

    def paint(self, rising: dict[int, tuple[Floats, Floats]]) -> None:
        painter, chart = self.painter, self.chart
        painter.setRenderHint(_SMOOTH, False)
        self._paint_ground()
        self._paint_shapes()
        self._paint_bars()
        for number, trace in enumerate(chart.traces):
            if number in rising:
                self._paint_long_line(*rising[number], trace.colour)
            elif trace.x.size:
                self._paint_trace(trace)
        for shape in chart.shapes:
            if shape.top is not None:
                top = self.to_pixels.map(QPointF(*shape.top))
                painter.setPen(pen(theme.on_screen(shape.colour), 2.0))
                painter.drawLine(top, top + QPointF(0, 8 if shape.top[1] > 0 else -8))
        self._paint_notes()

    def _paint_ground(self) -> None:
        painter, chart, frame = self.painter, self.chart, self.frame
        wide, high, lines = frame.width(), frame.height(), list[QLineF]()
        if chart.map is not None:
            pixels = np.ascontiguousarray(chart.map.colours[::-1])
            rows, columns, _ = pixels.shape
            image = QImage(pixels.data, columns, rows, 3 * columns, QImage.Format.Format_RGB888)
            area = QRectF(0, 0, chart.map.width, chart.map.height)
            painter.drawImage(self.to_pixels.mapRect(area), image)
            return
        if chart.x.ticks is None:
            lines += _grid(chart.x.log, *self.x, wide, high, True)
        if chart.y.ticks is None:
            lines += _grid(chart.y.log, *self.y, high, wide, False)
        painter.setPen(QColor(self.colours.hover))
        painter.drawLines(lines)
        for band in chart.bands:
            left, right = ((on_axis(np.array(band), chart.x) - self.x[0]) * self.across).tolist()
            painter.fillRect(QRectF(left, 0, right - left, high) & frame, _faint(GREY))

    def _paint_shapes(self) -> None:
        painter = self.painter
        for shape in self.chart.shapes:
            outline, colour = self.place(*shape.outline), theme.on_screen(shape.colour)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(_faint(colour))
            painter.drawPolygon(polygon(outline[np.isfinite(outline)]))
            painter.setRenderHint(_SMOOTH, True)
            draw_line(painter, outline[1:-1], colour)
            painter.setRenderHint(_SMOOTH, False)

    def _paint_bars(self) -> None:
        painter, chart = self.painter, self.chart
        boxes = [self.to_pixels.mapRect(bar_area(chart, bar)) for bar in chart.bars]
        for bar, box in zip(chart.bars, boxes, strict=True):
            _paint_bar(painter, box, bar)
        for number, (bar, box) in enumerate(zip(chart.bars, boxes, strict=True)):
            _paint_range(painter, box, bar, chart.horizontal, number)
        for strip in chart.strips:
            box = self.to_pixels.mapRect(QRectF(strip.start, 0, strip.length, 0))
            _paint_bar(painter, box.adjusted(0, -4, 0, 4) & self.frame, replace(strip, text=""))

    def _paint_long_line(self, x: Floats, y: Floats, colour: str) -> None:
        first, last = np.searchsorted(x, self.x)
        part = slice(max(first - 1, 0), last + 1)
        self.painter.setRenderHint(_SMOOTH, False)
        draw_line(self.painter, self.at(*thinned(x[part], y[part], 1200)), theme.on_screen(colour))

    def _paint_trace(self, trace: Trace) -> None:
        painter, points, count = self.painter, self.place(trace.x, trace.y), trace.x.size
        colour = theme.on_screen(trace.colour)
        if trace.style == "area":
            base = np.zeros(count) if trace.base is None else trace.base
            outline = np.r_[points, self.place(trace.x, base)[::-1]]
            painter.setRenderHint(_SMOOTH, count < 500)
            # The outline closes the seam that smoothing leaves between neighbours.
            painter.setPen(pen(colour, 0.5))
            painter.setBrush(QColor(colour))
            painter.drawPolygon(polygon(outline[np.isfinite(outline)]))
            return
        if trace.style in ("line", "dashed", "joined"):
            few = count < 1000 and sum(t.style == "line" for t in self.chart.traces[:40]) <= 8
            painter.setRenderHint(_SMOOTH, count < 4000)
            bold = trace.style == "line" and few and trace.colour != GREY
            draw_line(painter, points, colour, bold, trace.style == "dashed")
        painter.setRenderHint(_SMOOTH, False)
        if trace.ends is not None:
            low, high = (self.place(trace.x, end) for end in trace.ends)
            draw_strokes(painter, low, high, colour)
        if trace.style in ("points", "hollow", "joined"):
            fill = self.colours.surface if trace.style == "hollow" else colour
            size = (5 if trace.square else 6) if count < 400 else 3
            draw_markers(painter, points, colour, fill, size, trace.square)

    def _paint_notes(self) -> None:
        painter, metrics = self.painter, self.painter.fontMetrics()
        size = complex(self.frame.width(), self.frame.height())
        painter.setPen(QColor(self.colours.muted))
        for centre, lines in placed_notes(
            self.chart, self.place, size, metrics.horizontalAdvance, metrics.height()
        ):
            room = QRectF(centre.real - 200, centre.imag - 50, 400, 100)
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, "\n".join(lines))


def bar_area(chart: Chart, bar: Bar) -> QRectF:
    if chart.horizontal:
        return QRectF(bar.start, bar.place - BAR_WIDTH / 2, bar.length, BAR_WIDTH).normalized()
    return QRectF(bar.place - BAR_WIDTH / 2, bar.start, BAR_WIDTH, bar.length).normalized()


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


def _paint_range(painter: QPainter, box: QRectF, bar: Bar, horizontal: bool, number: int) -> None:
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


@lru_cache(maxsize=32)
def _grid(
    log: bool, low: float, high: float, length: float, across: float, flat: bool
) -> list[QLineF]:
    ticks = ticks_of(Axis(log=log), low, high, length, flat)
    places = [length * (tick - low) / (high - low) for tick in ticks]
    if flat:
        return [QLineF(x, 0, x, across) for x in places]
    return [QLineF(0, length - y, across, length - y) for y in places]


@lru_cache(maxsize=32)
def _faint(colour: str) -> QColor:
    faint = QColor(colour)
    faint.setAlpha(44)
    return faint
