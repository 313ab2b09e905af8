"""The notice that a file is saved, with a button that opens it."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QBoxLayout, QPushButton, QWidget

from eisbreaker.app.gui.state.document import Document


class OpenButton(QPushButton):
    """It goes with its notice, when the next one comes."""

    def __init__(self, document: Document, path: Path) -> None:
        super().__init__("Open", autoDefault=False)
        self._document, self._path = document, path
        self.clicked.connect(self._open)
        document.announced.connect(self.hide)
        document.announced.connect(self.deleteLater)

    def _open(self) -> None:
        if not self._path.exists():
            self._document.complain(f"{self._path} is no longer there.")
        elif not QDesktopServices.openUrl(QUrl.fromLocalFile(self._path.absolute())):
            self._document.complain(f"No program on this computer opens {self._path.name}.")


def main_window(widget: QWidget) -> QWidget:
    while (parent := widget.parentWidget()) is not None:
        widget = parent
    return widget


def announce_saved(
    window: QWidget, document: Document, path: Path, lost: Sequence[str] = ()
) -> None:
    document.announced.emit(" ".join([f"Saved {path}.", *lost]), "warning" if lost else "finding")
    banner: QWidget | None = getattr(main_window(window), "banner", None)
    if banner is not None and isinstance(layout := banner.layout(), QBoxLayout):
        layout.insertWidget(1, OpenButton(document, path))
