"""Messages that do not block the window. They float over its foot, and so move nothing."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.widgets.basics import button, label, row, set_role, tip

_MOST_LINES = 4
# The width, in digits, that stays free for the progress of long work and its Cancel button.
_KEPT_FREE = 52


class Banner(QWidget):
    """Good news goes away by itself; a problem stays until it is dismissed or its page is left."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        window.installEventFilter(self)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._saved, self._open = Path(), button("Open", self._open_saved)
        self.setLayout(row((self.text, 1), self._open, button("Dismiss", self.hide), margin=2))
        self.setContentsMargins(8, 0, 4, 0)
        self._fade = QTimer(self, singleShot=True, interval=8000)
        self._fade.timeout.connect(self.hide)
        self._fresh = QTimer(self, singleShot=True, interval=0)
        self.hide()

    def leave_page(self) -> None:
        """An error that comes with the new page stays."""
        if self.property("role") == "error" and not self._fresh.isActive():
            self.hide()

    def announce_saved(self, path: Path, lost: list[str]) -> None:
        self._saved = path
        self.announce(" ".join([f"Saved {path}.", *lost]), "warning" if lost else "finding")
        self._open.show()
        self._place()

    def _open_saved(self) -> None:
        if not self._saved.exists():
            self.announce(f"{self._saved} is no longer there.", "error")
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(self._saved.absolute())):
            self.announce(f"No program on this computer opens {self._saved.name}.", "error")

    def announce(self, text: str, kind: str) -> None:
        """An empty text takes the last message away."""
        lines = text.splitlines()
        shown, hidden = lines[:_MOST_LINES], len(lines[_MOST_LINES:])
        if hidden:
            shown.append(f"… and {hidden} more; point here to see them.")
        self.text.setText("\n".join(shown))
        self.text.setToolTip(tip("\n".join(lines[:40])) if hidden else "")
        self._open.hide()
        set_role(self, kind)
        self._place()
        self.setVisible(bool(text))
        self._fade.stop()
        self._fresh.start()
        if kind == "finding":
            self._fade.start()

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _place(self) -> None:
        room, digit = self._window.size(), self.fontMetrics().horizontalAdvance("0")
        width = max(room.width() - _KEPT_FREE * digit, room.width() // 2)
        height = max(self.heightForWidth(width), self.minimumSizeHint().height())
        self.setGeometry(0, room.height() - height, width, height)
        self.raise_()
