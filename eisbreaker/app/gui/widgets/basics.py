"""Labels, buttons and layouts, each in one call."""

import html
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import (
    QFont,
    QFontInfo,
    QFontMetrics,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyledItemDelegate,
    QWidget,
)

from eisbreaker.models.base.errors import InputError

# In a layout, None is a stretch and a pair is a part with its stretch factor.
Placed = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
_ACROSS, _DOWN = QBoxLayout.Direction.LeftToRight, QBoxLayout.Direction.TopToBottom
_PAIR = "pair"
# Widths follow the numbers on show, and a pair must not flip to and fro during a drag.
_SLACK = 24
_FLAGS = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
_SMALLEST_PIXELS = 11


def set_role(widget: QWidget, value: object, name: str = "role") -> None:
    """Picks a rule of the style sheet."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
        _pad(widget)


def _pad(widget: QWidget) -> None:
    if isinstance(widget, QLabel):
        padding = 5 if widget.property("role") in ("finding", "warning", "error") else 0
        widget.setMargin(padding)
        widget.setIndent(padding)


def digits_wide(widget: QWidget, count: int) -> int:
    """A width that grows with the font."""
    return count * widget.fontMetrics().horizontalAdvance("0")


def tip(text: str) -> str:
    """A tooltip that wraps, and in which text stays text."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def label(text: str = "", role: str = "", wrap: bool = False, hint: str = "") -> QLabel:
    widget = QLabel(text, wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    widget.setToolTip(tip(hint))
    widget.setProperty("role", role)
    _pad(widget)
    if wrap:
        # A long word must not widen the panel.
        widget.setMinimumWidth(40)
    return widget


class _Button(QPushButton):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Qt gives Enter only to a dialog's default button."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


def button(text: str, action: Callable[[], object], hint: str = "", role: str = "") -> QPushButton:
    widget = _Button(text, autoDefault=False)
    widget.setToolTip(tip(hint))
    widget.setProperty("role", role)
    widget.clicked.connect(lambda: action())
    return widget


def toggle(text: str, action: Callable[[], object], hint: str = "", role: str = "") -> QPushButton:
    """A button that stays down."""
    widget = button(text, action, hint, role)
    widget.setCheckable(True)
    return widget


def fold_title(fold: QPushButton, title: str) -> None:
    fold.setText(f"{'▾' if fold.isChecked() else '▸'} {title}")


def popup_menu(parent: QWidget) -> QMenu:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def check_box(
    text: str, action: Callable[[bool], object] = lambda _: None, hint: str = "", on: bool = False
) -> QCheckBox:
    """`action` runs for the user's clicks only."""
    widget = QCheckBox(text)
    widget.setChecked(on)
    widget.setToolTip(tip(hint))
    widget.clicked.connect(lambda: action(widget.isChecked()))
    return widget


def _box(
    direction: QBoxLayout.Direction, parts: Iterable[Placed], margin: int, gap: int
) -> QBoxLayout:
    layout = QBoxLayout(direction)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    for part in parts:
        item, stretch = part if isinstance(part, tuple) else (part, 0)
        if item is None:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, stretch)
        else:
            layout.addWidget(item, stretch)
    return layout


def row(*parts: Placed, margin: int = 0, gap: int = 6) -> QBoxLayout:
    return _box(_ACROSS, parts, margin, gap)


def column(*parts: Placed, margin: int = 0, gap: int = 6) -> QBoxLayout:
    return _box(_DOWN, parts, margin, gap)


def holder(layout: QLayout, role: str = "") -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    widget.setProperty("role", role)
    return widget


def scrolling(layout: QLayout, role: str = "") -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(holder(layout, role))
    return area


class Choice(QComboBox):
    """A drop-down list of keys with titles. `action` runs for the user's choices only."""

    def __init__(
        self,
        options: Mapping[Any, str],
        action: Callable[[Any], object],
        hint: str = "",
        narrow: bool = True,
    ) -> None:
        super().__init__()
        self.setToolTip(tip(hint))
        self.setAccessibleName(hint.partition("\n")[0])
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(
            min(max(map(len, options.values()), default=8), 14 if narrow else 26)
        )
        # Qt's own delegate draws the rows as a menu's, which the style sheet does not reach.
        self.setItemDelegate(QStyledItemDelegate(self))
        self.setMaxVisibleItems(16)
        self._options: dict[Any, str] = {}
        self.offer(options)
        self.activated.connect(lambda: action(self.key))

    @property
    def key(self) -> Any:
        return list(self._options)[self.currentIndex()] if self._options else None

    def offer(self, options: Mapping[Any, str]) -> None:
        if list(options.items()) != list(self._options.items()):
            kept, self._options = self.key, dict(options)
            self.clear()
            self.addItems(list(options.values()))
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 500))
            self.show_key(kept)

    def show_key(self, key: Any) -> None:
        self.setCurrentIndex(list(self._options).index(key) if key in self._options else 0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling a form must not change a value in it.
        event.ignore()


class OneLine(QLabel):
    """A label that shortens itself to fit, and keeps the whole text in its tooltip."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.show_text(text, role)

    def show_text(self, text: str, role: str = "") -> None:
        self.setText(text)
        self.setToolTip(tip(text))
        set_role(self, role)

    def paintEvent(self, _event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class FittedLabel(QLabel):
    """Of fixed size, so it moves nothing. Long text is set smaller, and only then cut."""

    def __init__(self, role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        set_role(self, role)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tip(text))

    def paintEvent(self, _event: QPaintEvent) -> None:
        room, font = self.rect().adjusted(self.margin() * 2, 0, -self.margin(), 0), self.font()
        size, text = QFontInfo(font).pixelSize(), self.text()
        while size > _SMALLEST_PIXELS and not _fits(text, font, room):
            font.setPixelSize(size := size - 1)
        while " " in text and not _fits(text, font, room):
            text = text.rpartition(" ")[0] + "…"
        with QPainter(self) as painter:
            painter.setFont(font)
            painter.drawText(room, _FLAGS, text)


def _fits(text: str, font: QFont, room: QRect) -> bool:
    return QFontMetrics(font).boundingRect(room, _FLAGS, text).height() <= room.height()


class Notices(QWidget):
    """A stack of sentences, which takes no room while it is empty."""

    def __init__(self) -> None:
        super().__init__()
        self._layout, self._labels = column(gap=4), list[QLabel]()
        self.setLayout(self._layout)
        self.hide()

    @property
    def texts(self) -> list[str]:
        return [widget.text() for widget in self._labels if not widget.isHidden()]

    def show_all(self, **by_role: Iterable[str]) -> None:
        """Roles are finding, warning, error and muted."""
        lines = [(text, role) for role, texts in by_role.items() for text in texts if text]
        while len(self._labels) < len(lines):
            self._labels.append(label(wrap=True))
            self._labels[-1].setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._layout.addWidget(self._labels[-1])
        for number, widget in enumerate(self._labels):
            widget.setVisible(number < len(lines))
            if number < len(lines):
                widget.setText(lines[number][0])
                set_role(widget, lines[number][1])
        self.setVisible(bool(lines))

    @contextmanager
    def refusals(self) -> Iterator[None]:
        """Shows the sentence of an InputError from the block, or else nothing."""
        self.show_all()
        try:
            yield
        except InputError as error:
            self.show_all(error=[str(error)])


def pair(first: Placed, second: Placed, gap: int = 10) -> QBoxLayout:
    layout = row(first, second, gap=gap)
    layout.setObjectName(_PAIR)
    return layout


def pairs_in(page: QWidget) -> list[QBoxLayout]:
    return list(page.findChildren(QBoxLayout, _PAIR))


def arrange_pairs(pairs: Iterable[QBoxLayout], room: int) -> None:
    for layout in pairs:
        items = filter(None, (layout.itemAt(0), layout.itemAt(1)))
        needed = sum(item.minimumSize().width() for item in items) + layout.spacing()
        stacked = layout.direction() == _DOWN
        fits = needed <= (room - _SLACK if stacked else room)
        layout.setDirection(_ACROSS if fits else _DOWN)
