"""A slider over a positive range, even in ratios."""

import math
from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider


class LogSlider(QSlider):
    def __init__(
        self, title: str, limits: tuple[float, float], steps: int, moved: Callable[[float], None]
    ) -> None:
        """`moved` runs for the user's moves only."""
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(steps)
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._low, self._step = limits[0], math.log(limits[1] / limits[0]) / steps
        self.actionTriggered.connect(lambda: moved(self._value_at(self.sliderPosition())))

    def show_value(self, value: float) -> None:
        if not self.isSliderDown():
            self.setValue(round(math.log(value / self._low) / self._step))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _value_at(self, position: int) -> float:
        return float(f"{self._low * math.exp(self._step * position):.3g}")
