"""The base of everything that shows the document."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.state.document import Document


class Follower(QWidget):
    """Refreshes when the document changes, but only while it can be seen."""

    def __init__(self, document: Document, role: str = "") -> None:
        super().__init__()
        self.document, self._shown_revision = document, -1
        self.setProperty("role", role)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        document.changed.connect(self._follow)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._shown_revision = self.document.revision
        self.refresh()

    def _follow(self) -> None:
        if self.isVisible() and self._shown_revision != self.document.revision:
            self._shown_revision = self.document.revision
            self.refresh()
