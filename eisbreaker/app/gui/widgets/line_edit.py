"""The base of one-line inputs, and what the window needs to know about them."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QLineEdit, QWidget

_HISTORY = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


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
