"""Spreads the drawing of many charts and pages over several turns of the event loop."""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer
from shiboken6 import isValid

# Painting follows drawing and takes about twice as long.
_BUDGET_S = 0.012


class DrawingQueue(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: dict[QObject, Callable[[], bool | None]] = {}
        self._turn = QTimer(self, singleShot=True, interval=0)
        self._turn.timeout.connect(self._draw_some)

    @property
    def busy(self) -> bool:
        return bool(self._waiting)

    def add(self, view: QObject, draw: Callable[[], bool | None]) -> None:
        """`draw` tells whether its view will be slow to paint, which ends the turn."""
        self._waiting[view] = draw
        if not self._turn.isActive():
            self._turn.start(0)

    def _draw_some(self) -> None:
        deadline = time.perf_counter() + _BUDGET_S
        try:
            while self._waiting and time.perf_counter() < deadline:
                view = next(iter(self._waiting))
                draw = self._waiting.pop(view)
                if isValid(view) and draw():
                    break
        finally:
            if self._waiting:
                # Not 0, so that input and painting get their turn first.
                self._turn.start(4)
