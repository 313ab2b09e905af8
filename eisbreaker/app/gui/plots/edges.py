"""Two upright lines that the user drags to choose a range."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, Qt, Signal

from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.plots.strokes import pen
from eisbreaker.app.gui.widgets import theme
from eisbreaker.io.display.chart import on_axis


class Edges(QObject):
    # Which edge (0 is the lower), and where it is now, in the data's units.
    dragged = Signal(int, float)
    released = Signal()

    def __init__(self, view: ChartView, hint: str) -> None:
        super().__init__(view)
        self.view, self._hint, self._accent = view, hint, ""
        self._edges: tuple[float, float] | None = None
        self._lines: list[Any] = []
        view.drawn.connect(self._follow)

    def place(self, edges: tuple[float, float] | None) -> None:
        """Takes effect when the chart is next drawn. None hides them."""
        self._edges = edges

    def _follow(self) -> None:
        for line in self._lines:
            line.setVisible(self._edges is not None)
        if self._edges is None:
            return
        self._lines = self._lines or [self._line(self.view, side, self._hint) for side in (0, 1)]
        accent = theme.current().accent
        for line, position in zip(
            self._lines, on_axis(np.array(self._edges), self.view.chart.x), strict=True
        ):
            if accent != self._accent:
                line.setPen(pen(accent, 2.0))
                line.setHoverPen(pen(accent, 4.0))
            if not line.moving:
                line.setValue(position)
        self._accent = accent

    def _line(self, view: ChartView, side: int, hint: str) -> Any:
        line = pg.InfiniteLine(angle=90, movable=True)
        # The marker shows that the line can be moved, and widens the strip that grabs it.
        line.addMarker("^", 0.5, 8)
        line.addMarker("v", 0.5, 8)
        line.setZValue(800)
        line.setCursor(Qt.CursorShape.SizeHorCursor)
        line.setToolTip(hint)
        line.sigDragged.connect(lambda: self._drag(side, line.value()))
        line.sigPositionChangeFinished.connect(lambda: self.released.emit())
        view.box.addItem(line, ignoreBounds=True)
        return line

    def _drag(self, side: int, position: float) -> None:
        is_log = self.view.chart.x.log
        self.dragged.emit(side, 10 ** np.clip(position, -30, 30) if is_log else position)
