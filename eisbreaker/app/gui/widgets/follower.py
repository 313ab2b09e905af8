"""The base of everything that shows the document."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.state.document import Document
from eisbreaker.models.base.errors import InputError, faults_contained

_NEVER = -1


class Follower(QWidget):
    """Refreshes when the document changes, but only while it can be seen."""

    # A large one is slow to fill for the first time, so it stays blank until it has its own turn.
    is_large = False

    def __init__(self, document: Document, role: str = "") -> None:
        super().__init__()
        self.document, self._shown_revision = document, _NEVER
        self._is_at_fault = False
        self.setProperty("role", role)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        document.changed.connect(self._follow)

    def refresh(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.is_large and self._shown_revision == _NEVER:
            self.setUpdatesEnabled(False)
            self.document.drawing.add(self, self._fill)
        else:
            self._catch_up()

    def _fill(self) -> bool:
        if self.isVisible():
            self._catch_up()
        self.setUpdatesEnabled(True)
        return True

    def _follow(self) -> None:
        if self.isVisible() and self._shown_revision not in (_NEVER, self.document.revision):
            self._catch_up()

    def _catch_up(self) -> None:
        self._shown_revision = self.document.revision
        if self._is_at_fault:
            self._is_at_fault = False
            self.setEnabled(True)
        try:
            with faults_contained():
                self.refresh()
        except InputError as error:
            subject, several = self.document.subject, self.document.whose_results
            name = "The selection" if several or subject is None else f"“{subject.name}”"
            self.show_fault(f"{name} cannot be shown. {error}")

    def show_fault(self, sentence: str) -> None:
        """Greyed, as what it still shows may be of another spectrum."""
        self._is_at_fault = True
        self.setEnabled(False)
        self.document.complain(sentence)
