"""Two upright lines that the user drags to choose a range."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPolygonF

from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.widgets import theme
from eisbreaker.io.display.plain.chart import on_axis

# Half the width of the strip that grabs a line.
_REACH = 7
# It shows that the line can be moved.
_HANDLE = QPolygonF([QPointF(-6, 0), QPointF(0, -5), QPointF(6, 0), QPointF(0, 5)])


class _Line(pg.GraphicsObject):
    """Lies in the box's own pixels. pyqtgraph's InfiniteLine costs a millisecond a frame."""

    def __init__(
        self, box: Any, drag: Callable[[float], None], release: Callable[[], None]
    ) -> None:
        self._outline, self._is_pointed_at, self.is_held = QRectF(), False, False
        super().__init__()
        self._box, self._drag, self._release, self.value, self._grip = box, drag, release, 0.0, 0.0
        self.setParentItem(box)
        self.setZValue(800)
        self.setCursor(Qt.CursorShape.SizeHorCursor)
        box.sigResized.connect(self.follow)
        box.sigRangeChanged.connect(self.follow)

    def follow(self) -> None:
        (low, high), frame = self._box.viewRange()[0], self._box.rect()
        if frame.height() != self._outline.height():
            self.prepareGeometryChange()
            self._outline = QRectF(-_REACH, 0, 2 * _REACH, frame.height())
        self.setX(round(min(max((self.value - low) / (high - low), -1), 2) * frame.width()))

    def boundingRect(self) -> QRectF:
        return self._outline

    def paint(self, painter: QPainter, *_: object) -> None:
        accent, height = QColor(theme.current().accent), self._outline.height()
        half = 2 if self._is_pointed_at or self.is_held else 1
        painter.fillRect(QRectF(-half, 0, 2 * half, height), accent)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(accent)
        painter.drawPolygon(_HANDLE.translated(0, height / 2))

    def hoverEvent(self, event: Any) -> None:
        pointed = not event.isExit() and event.acceptDrags(Qt.MouseButton.LeftButton)
        if pointed != self._is_pointed_at:
            self._is_pointed_at = pointed
            self.update()

    def mouseDragEvent(self, event: Any) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        event.accept()
        if event.isStart():
            self._grip = self.value - self._box.mapSceneToView(event.buttonDownScenePos()).x()
        self.value = self._grip + self._box.mapSceneToView(event.scenePos()).x()
        self.is_held = not event.isFinish()
        self.follow()
        self._drag(self.value)
        if event.isFinish():
            self._release()


class Edges(QObject):
    # Which edge (0 is the lower), and where it is now, in the data's units.
    dragged = Signal(int, float)
    released = Signal()

    def __init__(self, view: ChartView, hint: str) -> None:
        super().__init__(view)
        self.view, self._hint = view, hint
        self._edges: tuple[float, float] | None = None
        self._lines: list[_Line] = []
        view.drawn.connect(self._follow)

    def place(self, edges: tuple[float, float] | None) -> None:
        """Takes effect when the chart is next drawn. None takes them away."""
        self._edges = edges

    def _follow(self) -> None:
        for line in self._lines:
            line.setVisible(self._edges is not None)
        if self._edges is None:
            return
        self._lines = self._lines or [self._line(side) for side in (0, 1)]
        positions = on_axis(np.array(self._edges), self.view.chart.x).tolist()
        for line, position in zip(self._lines, positions, strict=True):
            if not line.is_held and position != line.value and math.isfinite(position):
                line.value = position
                line.follow()

    def _line(self, side: int) -> _Line:
        line = _Line(self.view.box, partial(self._drag, side), lambda: self.released.emit())
        line.setToolTip(self._hint)
        line.follow()
        return line

    def _drag(self, side: int, position: float) -> None:
        is_log = self.view.chart.x.log
        self.dragged.emit(side, 10 ** np.clip(position, -30, 30) if is_log else position)
