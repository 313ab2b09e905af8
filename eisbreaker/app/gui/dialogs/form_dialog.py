"""A small dialog of fields that stays open until its values are accepted."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from eisbreaker.app.gui.widgets.basics import Notices, Placed, column, label, scrolling
from eisbreaker.app.gui.widgets.fields import Form, Spec
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.validated import FieldError

_Button = QDialogButtonBox.StandardButton
# More would not fit a full-HD screen at 200%.
_MOST_ROWS = 10


class Dialog(QDialog):
    """`commit` runs on OK, and may refuse with an InputError."""

    def __init__(self, parent: QWidget, title: str, accept_text: str = "OK") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.problem = Notices()
        self.buttons = QDialogButtonBox(
            _Button.Ok | _Button.Cancel if accept_text else _Button.Close
        )
        if accept_text:
            self.ok = self.buttons.button(_Button.Ok)
            self.ok.setText(accept_text)
            self.ok.setProperty("role", "primary")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)

    def fill(self, *parts: Placed) -> None:
        self.setLayout(column(*parts, self.problem, self.buttons, margin=14, gap=10))

    def resize_within_screen(self, width: int, height: int) -> None:
        room = self.screen().availableSize()
        self.resize(min(width, room.width() - 16), min(height, room.height() - 48))

    def commit(self) -> None:
        """Nothing, for a dialog that only shows something."""

    def accept(self) -> None:
        with self.problem.refusals():
            self.commit()
            super().accept()


class FormDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        intro: str,
        specs: Mapping[str, Spec],
        values: Mapping[str, object],
        apply: Callable[[dict[str, Any]], object],
        errors: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(parent, title)
        self._apply, self.form = apply, Form()
        self.fields = self.form.add_fields(specs, errors or {})
        for key, field in self.fields.items():
            field.show_value(values.get(key))
        self.setMinimumWidth(420)
        if len(specs) <= _MOST_ROWS:
            self.fill(label(intro, "muted", wrap=True), self.form, None)
            return
        self.fill(label(intro, "muted", wrap=True), (scrolling(column(self.form, None)), 1))
        self.resize_within_screen(
            440, self.form.sizeHint().height() + 9 * self.fontMetrics().height()
        )

    def commit(self) -> None:
        try:
            self._apply({key: field.value() for key, field in self.fields.items()})
        except FieldError as error:
            field = self.fields.get(str(error.path[-1])) if error.path else None
            raise InputError(error.about(field.spec.title if field else "It")) from None
