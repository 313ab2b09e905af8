"""Words in a place of fixed size, so that what they say moves nothing around them."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QFont, QFontInfo, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from eisbreaker.app.gui.widgets.basics import set_role, tip

_FLAGS = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
_SMALLEST_PIXELS = 11


class FittedLabel(QLabel):
    """Long text is set smaller, and only then cut. The tooltip has all of it."""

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
