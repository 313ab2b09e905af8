"""Tab goes through the controls as they are laid out. Qt's own order is that of their making."""

from collections.abc import Iterator
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLayout, QScrollArea, QSplitter, QTabWidget, QWidget


def tab_stops(widget: QWidget | None) -> Iterator[QWidget]:
    if widget is None or not (widget.isVisible() and widget.isEnabled()):
        return
    parts: list[QWidget | None] = []
    if isinstance(widget, QTabWidget):
        parts = [widget.tabBar(), widget.currentWidget()]
    elif isinstance(widget, QSplitter):
        parts = [widget.widget(k) for k in range(widget.count())]
    elif isinstance(widget, QScrollArea):
        parts = [widget.widget()]
    elif widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value:
        yield widget
    elif (layout := widget.layout()) is not None:
        parts = [*_laid_out(layout)]
    for part in parts:
        yield from tab_stops(part)


def move_focus(content: QWidget | None, focus: QWidget | None, forward: bool) -> bool:
    """Returns whether there was anywhere to go."""
    stops = [*tab_stops(content)][:: 1 if forward else -1]
    at = next((k for k, stop in enumerate(stops) if focus and stop.isAncestorOf(focus)), -1)
    if stops:
        bring_into_focus(stops[(at + 1) % len(stops)])
    return bool(stops)


def bring_into_focus(widget: QWidget) -> None:
    widget.setFocus(Qt.FocusReason.TabFocusReason)
    parent = widget.parentWidget()
    while parent is not None:
        if isinstance(parent, QScrollArea):
            parent.ensureWidgetVisible(widget)
        parent = parent.parentWidget()


def _laid_out(layout: QLayout) -> Iterator[QWidget]:
    places = list(range(layout.count()))
    if isinstance(layout, QGridLayout):
        places.sort(key=lambda k: cast(tuple[int, ...], layout.getItemPosition(k)))
    for item in filter(None, map(layout.itemAt, places)):
        if (widget := item.widget()) is not None:
            yield widget
        elif (inner := item.layout()) is not None:
            yield from _laid_out(inner)
