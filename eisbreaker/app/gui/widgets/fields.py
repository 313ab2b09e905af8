"""Fields that read numbers as people type them, and say what is wrong beside themselves."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any
from weakref import WeakSet

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QGridLayout, QLineEdit, QSlider, QWidget
from shiboken6 import isValid

from eisbreaker.app.gui.widgets.basics import digits_wide, holder, label, row, set_role, tip
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import parse_value, typeset
from eisbreaker.models.base.validated import FieldError

_HISTORY = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
# A search through all widgets would take milliseconds at each change of page or spectrum.
_EVER_REFUSED: "WeakSet[Field]" = WeakSet()


class LineEdit(QLineEdit):
    """Keeps Undo for its own text only while that is being typed."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            # On X11, Ctrl+E would mean "end of line" and not Export.
            exports = (event.key(), event.modifiers()) == (
                Qt.Key.Key_E,
                Qt.KeyboardModifier.ControlModifier,
            )
            if exports or (any(map(event.matches, _HISTORY)) and not self.isModified()):
                event.ignore()
                return False
        return super().event(event)


def finish_typing(window: QWidget) -> None:
    """A value that is still being typed counts, though its field keeps the focus."""
    focus = window.focusWidget()
    view = focus and (viewport := focus.parent()) and viewport.parent()
    if isinstance(focus, QLineEdit) and isinstance(view, QAbstractItemView):
        view.itemDelegate().commitData.emit(focus)
        view.itemDelegate().closeEditor.emit(focus)
    elif isinstance(focus, QLineEdit):
        focus.editingFinished.emit()


@dataclass(frozen=True)
class Spec:
    title: str
    unit: str = ""
    hint: str = ""
    placeholder: str = ""
    is_text: bool = False


class Field(LineEdit):
    """`commit` gets the value, or None for an empty field, and may refuse it with an InputError."""

    # The sentence of a refusal; empty once the field is in order again.
    problem_changed = Signal(str)

    def __init__(self, spec: Spec, commit: Callable[[Any], object] = lambda _: None) -> None:
        super().__init__(placeholderText=spec.placeholder)
        self.setToolTip(tip(spec.hint))
        self.spec, self._commit, self._shown, self.problem = spec, commit, "", ""
        self.setAccessibleName(spec.title)
        self.setMinimumWidth(56)
        if not spec.is_text:
            self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.editingFinished.connect(self.finish)

    def value(self) -> Any:
        text = self.text().strip()
        if not text:
            return None
        return text if self.spec.is_text else parse_value(text, self.spec.unit)

    def show_value(self, value: object) -> None:
        """Leaves alone what the user is typing, unless the value itself has changed."""
        if (text := _text_of(value)) != self._shown:
            self._shown = text
            self.revert()

    def keep_typed(self, value: object) -> None:
        """What has been typed so far was committed, and showing it must not stop the typing."""
        self._shown = _text_of(value)

    def revert(self) -> None:
        self.setText(self._shown)
        self._rest()
        self._flag("")

    def finish(self) -> None:
        try:
            if self.text() != self._shown:
                self._commit(self.value())
        except FieldError as error:
            self._flag(error.about(self.spec.title))
        except InputError as error:
            self._flag(str(error))
        else:
            self._shown = self.text()
            self.setModified(False)
            self._rest()
            self._flag("")

    def _rest(self) -> None:
        """A long text must not lose its sign, and the next digit must start a new value."""
        self.setCursorPosition(0)
        if self.hasFocus():
            self.setSelection(len(self.text()), -len(self.text()))

    def _flag(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            _EVER_REFUSED.add(self)
            set_role(self, bool(problem), "invalid")
            self.problem_changed.emit(problem)


def _text_of(value: object) -> str:
    return "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)


def inline_field(
    spec: Spec, commit: Callable[[Any], object], complain: Callable[[str], None], digits: int = 8
) -> Field:
    """A narrow field for a row of controls, which has no room under it for a refusal."""
    field = Field(spec, commit)
    field.setFixedWidth(digits_wide(field, digits) + 12)
    field.problem_changed.connect(complain)
    return field


class Form(QGridLayout):
    """Rows of title, field and unit. A refusal appears under its field."""

    def __init__(self) -> None:
        super().__init__()
        self.setContentsMargins(0, 0, 0, 0)
        self.setVerticalSpacing(4)
        self.setColumnStretch(1, 1)

    def add_field(self, spec: Spec, commit: Callable[[Any], object] = lambda _: None) -> Field:
        field = Field(spec, commit)
        self.add_row(spec.title, field, spec.unit, spec.hint)
        self._add_refusal(field)
        return field

    def add_fields(
        self,
        specs: Mapping[str, Spec],
        errors: Mapping[str, str],
        commit: Callable[[str, Any], object] = lambda _key, _value: None,
    ) -> dict[str, Field]:
        """`errors` has the key of the standard error that stands beside a value."""
        fields = {}
        for key, spec in specs.items():
            if error := errors.get(key):
                commits = partial(commit, key), partial(commit, error)
                fields[key], fields[error] = self._add_field_with_error(spec, *commits)
            else:
                fields[key] = self.add_field(spec, partial(commit, key))
        return fields

    def _add_field_with_error(
        self, spec: Spec, commit: Callable[[Any], object], commit_error: Callable[[Any], object]
    ) -> tuple[Field, Field]:
        hint = "Optional: one standard error, or about half of how far off the value could be."
        title = f"Error of the {spec.title.lower()}"
        field = Field(spec, commit)
        error = Field(Spec(title, spec.unit, hint, "error"), commit_error)
        error.setMinimumWidth(44)
        both = holder(row((field, 3), label("±", "muted"), (error, 2), gap=3))
        self.add_row(spec.title, both, spec.unit, spec.hint, span=1)
        self._add_refusal(field, error)
        return field, error

    def _add_refusal(self, *fields: Field) -> None:
        problem = label(role="error", wrap=True)
        self.add_wide(problem)
        problem.hide()
        for field in fields:
            field.problem_changed.connect(problem.setText)
            field.problem_changed.connect(lambda text: problem.setVisible(bool(text)))

    def add_row(
        self, title: str, widget: QWidget, unit: str = "", hint: str = "", span: int = 2
    ) -> QWidget:
        """Returns the title's label."""
        line, caption = self.rowCount(), label(title, hint=hint)
        widget.setAccessibleName(title)
        self.addWidget(caption, line, 0)
        self.addWidget(
            widget, line, 1, 1, 1 if isinstance(widget, Field) and not widget.spec.is_text else span
        )
        if unit:
            self.addWidget(label(typeset(unit), "muted"), line, 2)
        return caption

    def add_wide(self, widget: QWidget) -> None:
        self.addWidget(widget, self.rowCount(), 0, 1, 3)

    def add_heading(self, text: str, hint: str = "") -> None:
        heading = label(text, "heading", hint=hint)
        heading.setContentsMargins(0, 8 if self.count() else 0, 0, 0)
        self.add_wide(heading)


def refused_fields(window: QWidget) -> list[Field]:
    fields = (field for field in _EVER_REFUSED if field.problem and isValid(field))
    return [field for field in fields if window.isAncestorOf(field)]


class LogSlider(QSlider):
    def __init__(
        self, title: str, limits: tuple[float, float], steps: int, moved: Callable[[float], None]
    ) -> None:
        """`moved` runs for the user's moves only."""
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(steps)
        self.setAccessibleName(title)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._low, self._step = limits[0], math.log(limits[1] / limits[0]) / steps
        self.actionTriggered.connect(lambda: moved(self._value_at(self.sliderPosition())))

    def show_value(self, value: float) -> None:
        if not self.isSliderDown():
            self.setValue(round(math.log(value / self._low) / self._step))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _value_at(self, position: int) -> float:
        return float(f"{self._low * math.exp(self._step * position):.3g}")
