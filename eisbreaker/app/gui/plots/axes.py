"""A chart's axis on screen. It paints itself, in a fraction of the time that pyqtgraph's takes."""

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from eisbreaker.app.gui.widgets import theme
from eisbreaker.io.display.plain.chart import Axis

_TICK, _OVERHANG, RIGHT_MARGIN = 3, 30, 12
_TITLE_OVERHANG = 10


def ticks_of(axis: Axis, low: float, high: float, pixels: float, flat: bool) -> dict[float, str]:
    return axis.tick_places(low, high, max(pixels / (48 if flat else 26), 2))


class ChartAxis(pg.AxisItem):
    """Plots hold log10 of the data themselves, since several items ignore pyqtgraph's log mode."""

    def __init__(self, orientation: str) -> None:
        self.axis, self._is_flat = Axis(), orientation == "bottom"
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)
        self.setZValue(-1000)
        # It touches the plot, and would be painted again with it.
        self.setCacheMode(self.CacheMode.DeviceCoordinateCache)

    def setRange(self, low: float, high: float) -> None:
        if [low, high] != getattr(self, "range", None):
            self.range = [low, high]
            self.update()

    def resizeEvent(self, event: object = None) -> None:
        """Beside a low plot, the title is set smaller rather than cut."""
        super().resizeEvent(event)
        if not self._is_flat and self.label is not None:
            length, height = self.label.boundingRect().width(), self.size().height()
            scale = min((height + 2 * _TITLE_OVERHANG) / max(length, 1), 1.0)
            self.label.setScale(scale)
            self.label.setY((height + scale * length) / 2)

    def boundingRect(self) -> QRectF:
        box: QRectF = self.rect()
        return (
            box.adjusted(-_OVERHANG, -1, _OVERHANG, 0)
            if self._is_flat
            else box.adjusted(0, -9, 1, 9)
        )

    def paint(self, painter: QPainter, *_: object) -> None:
        box, colours, (low, high) = self.rect(), theme.current(), self.range
        flat, metrics, flag = self._is_flat, painter.fontMetrics(), Qt.AlignmentFlag
        length = box.width() if flat else box.height()
        ticks = ticks_of(self.axis, low, high, length, flat)
        along = [length * (place - low) / (high - low) for place in ticks]
        if flat:
            lines = [QLineF(0, 0, length, 0), *(QLineF(x, 0, x, _TICK) for x in along)]
        else:
            edge, along = box.width() - 1, [length - y for y in along]
            lines = [
                QLineF(edge, 0, edge, length),
                *(QLineF(edge - _TICK, y, edge, y) for y in along),
            ]
        painter.setPen(QColor(colours.border))
        painter.drawLines(lines)
        painter.setPen(QColor(colours.muted))
        last = QRectF()
        for at, text in zip(along, ticks.values(), strict=True):
            rows = text.split("\n")
            wide, tall = max(map(metrics.horizontalAdvance, rows)) + 4, metrics.height() * len(rows)
            if flat:
                room = QRectF(at - wide / 2, _TICK, wide, tall)
                room.moveRight(min(room.right(), length + RIGHT_MARGIN))
            else:
                room = QRectF(box.width() - _TICK - 2 - wide, at - tall / 2, wide, tall)
            if not room.intersects(last):
                painter.drawText(room, flag.AlignCenter, text)
                last = room
