"""Says above the plots that a blank has been subtracted, and takes that back."""

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import OneLine, button, row
from eisbreaker.models.study.changes.subtraction import blank_findings, restored


class BlankStrip(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.sentence = OneLine()
        self.restore = button(
            "Restore",
            lambda: document.edit_selected("restoring of the measured points", restored),
            "Brings back the selected spectra as they were measured.",
        )
        self.setLayout(row((self.sentence, 1), self.restore))
        self.hide()

    def refresh(self) -> None:
        found = blank_findings(entry) if (entry := self.document.current) else []
        self.sentence.show_text(found[0].sentence if found else "", "muted")
        self.setVisible(bool(found))
