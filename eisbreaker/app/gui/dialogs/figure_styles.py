"""The figure dialog's list of names, colours and markers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QColor, QPixmap
from PySide6.QtWidgets import QColorDialog, QPushButton, QScrollArea, QWidget

from eisbreaker.app.gui.widgets.basics import Choice, button, column, holder, label, row
from eisbreaker.app.gui.widgets.fields import Field, Spec
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.plain.palette import SERIES
from eisbreaker.io.drawing.restyling import CurveStyle, styles_of
from eisbreaker.io.drawing.sheet import MARKERS


class FigureStyles(QScrollArea):
    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__(widgetResizable=True)
        self._changed = changed
        # By the label that the chart gives. They outlast a change of the chart.
        self.changes: dict[str, CurveStyle] = {}
        self.names: dict[str, Field] = {}
        self.colours: dict[str, QPushButton] = {}
        self.markers: dict[str, Choice] = {}
        self._own: dict[str, CurveStyle] = {}

    def show_chart(self, chart: Chart) -> None:
        self._own, self.names, self.colours, self.markers = styles_of(chart), {}, {}, {}
        lines = [row(*self._controls(key)) for key in self._own]
        empty = [] if lines else [label("This plot has no legend.", "muted")]
        self.setWidget(holder(column(*lines, *empty, None, margin=4, gap=4)))

    def _style(self, key: str) -> CurveStyle:
        return self.changes.get(key, self._own[key])

    def _controls(self, key: str) -> list[QWidget]:
        style = self._style(key)
        spec = Spec(f"Name of {key}", placeholder="not named", hint=key, is_text=True)
        self.names[key] = Field(spec, lambda text: self._change(key, name=text or ""))
        self.names[key].show_value(style.name)
        controls: list[QWidget] = [self.names[key]]
        if style.marker:
            titles = {name: name.capitalize() for name in MARKERS}
            marker = Choice(titles, lambda name: self._change(key, marker=name), f"Marker of {key}")
            marker.setMinimumContentsLength(7)
            marker.show_key(style.marker)
            controls.append(self.markers.setdefault(key, marker))
        if style.colour:
            self.colours[key] = button("", partial(self._pick_colour, key), f"Colour of {key}")
            self.colours[key].setAccessibleName(f"Colour of {key}")
            self._show_colour(key)
            controls.append(self.colours[key])
        return controls

    def _show_colour(self, key: str) -> None:
        swatch = QPixmap(32, 32)
        swatch.fill(QColor(self._style(key).colour))
        self.colours[key].setIcon(swatch)

    def _pick_colour(self, key: str) -> None:
        for place, safe in enumerate(SERIES):
            QColorDialog.setCustomColor(place, QColor(safe))
        colour = QColorDialog.getColor(QColor(self._style(key).colour), self, f"Colour of {key}")
        if colour.isValid():
            self._change(key, colour=colour.name().upper())
            self._show_colour(key)

    def _change(self, key: str, **values: str) -> None:
        self.changes[key] = replace(self._style(key), **values)
        self._changed()
