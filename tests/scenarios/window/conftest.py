import gc

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QFileDialog
from user import User

from eisbreaker.app.gui.widgets import theme


@pytest.fixture
def user(qtbot, tmp_path, monkeypatch):
    """Someone in front of a new window, with preferences of their own."""
    monkeypatch.setenv("EISBREAKER_HOME", str(tmp_path / "home"))
    theme.apply("Light")
    # As in the program: a collection on a worker thread could destroy widgets there.
    gc.disable()
    person = User(qtbot)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(person.file_answer), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(person.file_answer), ""))
    yield person
    person.window.close_for_good()
    QApplication.processEvents()
    person.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()
