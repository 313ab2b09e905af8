"""Parts that stand side by side, or one above the other where the window is narrow."""

from PySide6.QtWidgets import QBoxLayout, QWidget

from eisbreaker.app.gui.widgets.basics import Part, row

_NAME = "pair"
# Widths follow the numbers on show, and a pair must not flip to and fro during a drag.
_SLACK = 24


def pair(first: Part, second: Part, gap: int = 10) -> QBoxLayout:
    layout = row(first, second, gap=gap)
    layout.setObjectName(_NAME)
    return layout


def arrange_pairs(page: QWidget, room: int) -> None:
    for layout in page.findChildren(QBoxLayout, _NAME):
        items = filter(None, (layout.itemAt(0), layout.itemAt(1)))
        needed = sum(item.minimumSize().width() for item in items) + layout.spacing()
        stacked = layout.direction() == QBoxLayout.Direction.TopToBottom
        layout.setDirection(
            QBoxLayout.Direction.TopToBottom
            if needed > room - _SLACK * stacked
            else QBoxLayout.Direction.LeftToRight
        )
