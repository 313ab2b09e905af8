"""An area and a description belong to the files that they were confirmed for."""

import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog

from eisbreaker.app.gui.actions.watching import Watcher
from eisbreaker.io.stored.project_file import load_project, save_project
from eisbreaker.models.study.analysis.analysis import resolved_cell

pytestmark = pytest.mark.usefixtures("examples")
A, B, C = (Path(f"simulated-felt-{flow}mLmin.mpt") for flow in ("05", "10", "20"))


def areas(user):
    project = user.document.project
    return [project.cell_of(each).area_cm2 for each in project.measurements]


def press(user, text=""):
    """Types wherever the focus is."""
    field = user.window.focusWidget()
    user.qtbot.keyClicks(field, text)
    user.qtbot.keyClick(field, Qt.Key.Key_Return)
    user.wait()


def folder_of(*files):
    (folder := Path("run")).mkdir()
    for file in files:
        shutil.copy(file, folder)
    return folder


def test_a_later_file_waits_and_keeps_its_own_area(user, tmp_path):
    user.drop(A)
    press(user, "5")
    user.drop(B)
    assert user.analysis.split is None
    press(user, "2")
    QApplication.clipboard().setText(C.read_text("latin-1"))
    user.window.opener.paste()
    user.wait()
    user.window.focusWidget().editingFinished.emit()
    assert areas(user) == [5, 2, None]
    press(user)
    assert areas(user) == [5, 2, 2] and user.analysis.split
    save_project(user.document.project, tmp_path / "two.eisb")
    user.command("undo")
    assert areas(user) == [5, 2, None]
    user.document.reset(load_project(tmp_path / "two.eisb"))
    user.document.select([user.document.project.entries[2].key])
    user.wait()
    user.type(user.window.workspace.area.field, "3")
    user.window.fitter.apply_to(user.document.project.entries)
    assert areas(user) == [5, 2, 3]


def test_a_folder_is_confirmed_once_and_can_be_divided(user):
    user.drop(folder_of(A, B, C))
    press(user, "5")
    side, keys = user.window.workspace.area, list(user.document.project.by_key)
    assert areas(user) == [5, 5, 5] and "3 files" in side.reach.text()
    user.document.select(keys[1:])
    user.wait()
    user.click("Separate selected")
    user.type(side.field, "2")
    assert areas(user) == [5, 2, 2] and "2 files" in side.reach.text()
    user.document.select(keys[:2])
    user.wait()
    user.click("Use for selected")
    assert areas(user) == [5, 5, 2]


def test_cell_files_and_methods_reach_only_their_own_files(user):
    Path("method.toml").write_text('area_cm2 = 3\n[method]\nmodel = "randles"\n')
    user.drop(A)
    press(user, "5")
    user.drop(B, Path("method.toml"))
    user.drop(Path("simulated-cathode.mpt"), Path("flow-cell.toml"))
    assert areas(user) == [5, 3, 0.75] and user.document.project.entries[0].model.is_auto
    user.drop(C)
    press(user)
    assert user.document.cell.layer and areas(user) == [5, 3, 0.75, 0.75]


def test_the_curve_of_another_cell_waits_and_lends_no_slope(user):
    def slope():
        return resolved_cell(user.document.project, user.entry)[
            0
        ].full_cell.polarization_asr_mohm_cm2

    user.drop(A)
    press(user, "5")
    user.drop(Path("simulated-polarization.mpt"))
    assert user.view("Polarization").curve is None and slope() is None
    press(user, "0.75")
    assert areas(user) == [5, 0.75] and user.view("Polarization").curve and slope() is None
    user.type(user.window.workspace.area.field, "5")
    assert slope()


def test_a_watched_folder_is_confirmed_once(user, monkeypatch):
    def arrive(count):
        watcher = user.window.findChild(Watcher)
        user.qtbot.waitUntil(lambda: watcher.look() or len(areas(user)) == count, timeout=60_000)
        user.wait()

    user.drop(A)
    press(user, "5")
    folder = folder_of(B)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    user.command("watch")
    arrive(2)
    assert areas(user) == [5, None]
    press(user, "2")
    shutil.copy(C, folder)
    arrive(3)
    assert areas(user) == [5, 2, 2]
    user.command("undo")
    assert areas(user) == [5, None, None]
