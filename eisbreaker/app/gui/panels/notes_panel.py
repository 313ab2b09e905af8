"""What the report says about the sample, and what the file says about itself."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QPlainTextEdit

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import column, label, scrolling
from eisbreaker.app.gui.widgets.fields import Form, Spec
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.spectrum.fit_views import source_facts


class NotesPanel(Follower):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        form = Form()
        form.add_heading("For the report")
        self.fields = {
            name: form.add_field(Spec(name.capitalize(), is_text=True), partial(self._set, name))
            for name in ("sample", "operator")
        }
        self.notes = QPlainTextEdit(placeholderText="Notes", tabChangesFocus=True)
        self.notes.setAccessibleName("Notes")
        self.notes.setFixedHeight(120)
        self.notes.textChanged.connect(lambda: self._set("notes", self.notes.toPlainText()))
        self.facts, self._title = TableView(stretch=1), label("From the file", "heading")
        self.facts.horizontalHeader().hide()
        parts = column(form, self.notes, self._title, self.facts, None, margin=10, gap=8)
        self.setLayout(column(scrolling(parts)))

    def refresh(self) -> None:
        details, entry = self.document.project.details, self.document.current
        for name, field in self.fields.items():
            field.show_value(getattr(details, name))
        if self.notes.toPlainText() != details.notes:
            self.notes.blockSignals(True)
            self.notes.setPlainText(details.notes)
            self.notes.blockSignals(False)
        self._title.setVisible(entry is not None)
        self.facts.show_table(
            Table("From the file", ("Item", "Value"), source_facts(entry)) if entry else None
        )

    def _set(self, name: str, text: str | None) -> None:
        project = self.document.project
        details = replace(project.details, **{name: text or ""})
        self.document.edit(f"change of the {name}", replace(project, details=details), gesture=name)
