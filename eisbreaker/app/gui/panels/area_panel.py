"""The area, always in view because every breakdown needs it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut

from eisbreaker.app.gui.panels.cell_form import CellForm
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Notices, button, column
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.app.gui.widgets.follower import Follower

_AREA = Spec(
    "Electrode area",
    "cm²",
    "The geometric area. Every ASR is a resistance times this. (Alt+A)",
    "type it here",
)


class AreaPanel(Follower):
    def __init__(self, document: Document, with_shortcut: bool = True) -> None:
        super().__init__(document, "card")
        self.form, self.notes = CellForm(document), Notices()
        self.form.bind({"area_cm2": _AREA})
        self.field = self.form.fields["area_cm2"]
        if with_shortcut:
            QShortcut(QKeySequence("Alt+A"), self, self.start_typing)
        self.suggestion = button("", self._confirm, "The file states this area. Is it right?")
        self.setLayout(column(self.form, self.suggestion, self.notes, margin=8))

    def refresh(self) -> None:
        entry, cell = self.document.entry_on_show, self.document.cell
        self.form.show_cell(cell)
        stated = entry.spectrum.source.suggested_area_cm2 if entry else None
        differs = bool(stated and abs(stated - (cell.area_cm2 or 0)) > 1e-3 * stated)
        self.suggestion.setVisible(differs)
        self.suggestion.setText(f"Use the file's {stated or 0:.4g} cm²")
        included = bool(entry and entry.spectrum.area_normalised)
        note = "This file is already in Ω·cm², so no area is applied to it."
        self.notes.show_all(muted=[note] * included)

    def start_typing(self) -> None:
        self.field.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.field.selectAll()

    def _confirm(self) -> None:
        stated = self.document.selected[0].spectrum.source.suggested_area_cm2
        self.document.edit_cell(self.document.cell.changed(area_cm2=stated))
