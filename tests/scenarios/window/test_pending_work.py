"""What is half typed, refused or still running must neither be lost nor go astray."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QMessageBox

from eisbreaker.app.gui.actions.project_files import EXPORTING
from eisbreaker.io.sources.examples import FOLDER
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.study.changes import batch


@pytest.fixture
def area(user):
    user.click("Try the paper's cell")
    user.window.activateWindow()
    user.qtbot.waitUntil(user.window.isActiveWindow)
    field = user.window.workspace.area.field
    field.setFocus()
    return field


def test_a_click_on_a_tab_takes_the_typed_value(user, area):
    user.type(area, "3.3", enter=False)
    bar = user.window.workspace.views.tabBar()
    user.qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(1).center())
    assert user.document.cell.area_cm2 == 3.3


def test_undo_in_a_field_undoes_the_edit_once_it_is_entered(user, area):
    user.type(area, "7.5")
    user.qtbot.keyClick(area, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    user.wait()
    assert (user.document.cell.area_cm2, area.text()) == (0.75, "0.75")


def test_closing_asks_about_a_value_that_is_being_typed(user, area):
    user.type(area, "3.3", enter=False)
    assert not user.window.close() and user.document.cell.area_cm2 == 3.3


def test_a_refused_value_stops_an_export_and_stays_with_its_spectrum(user, area, tmp_path):
    user.file_answer = tmp_path / "report.csv"
    user.type(area, "-1")
    user.command("export")
    assert "Electrode area" in user.message and not user.file_answer.exists()
    user.document.select([user.document.project.entries[1].key])
    user.wait()
    assert (area.text(), area.problem) == ("0.75", "")


def test_beside_a_log_the_area_is_the_one_that_the_curve_uses(user, area):
    user.click("Separate selected")
    user.view("Polarization")
    user.type(area, "7.5")
    assert (user.document.project.cell.area_cm2, user.entry.cell.area_cm2) == (7.5, 0.75)


def test_remove_takes_the_log_on_show_and_says_what_relied_on_it(user, area):
    user.view("Polarization")
    user.command("remove")
    assert not user.document.project.logs and "slope" in user.message


def test_quitting_asks_while_a_report_is_being_written(user, area):
    written = threading.Event()
    user.document.tasks.run(EXPORTING, lambda _: written.wait(60))
    closed = user.window.close()
    question = QApplication.activeModalWidget()
    written.set()
    assert not closed and isinstance(question, QMessageBox) and "report" in question.text()
    question.reject()


def test_an_own_circuit_outlives_a_look_at_a_preset(user, area):
    user.click("Own")
    user.type(user.panel("Model").editor.text, "R0-p(R1,C1)-p(R2,C2)")
    user.click("Randles")
    user.click("Own")
    assert user.entry.model.text == "R0-p(R1,C1)-p(R2,C2)"


def test_reading_a_file_again_keeps_the_model_and_the_mask(user):
    user.drop(FOLDER / "simulated-cathode.mpt")
    user.click("Randles")
    user.type(user.view("Spectrum").mask_bar.low, "10")
    before = user.entry
    user.command("again")
    user.click("Open")
    assert user.entry.spectrum is not before.spectrum
    assert user.entry.spectrum.z == pytest.approx(before.spectrum.z)
    assert (user.entry.model, user.entry.mask) == (before.model, before.mask)


def test_fit_all_says_when_the_models_differ(user):
    user.command("battery")
    user.view("Spectrum")
    user.click("Porous")
    user.command("fit")
    assert "models differ" in user.message
    assert "different models" in user.view("Series").mixed.texts[0]


def test_remove_takes_the_log_on_show_after_a_return_to_its_page(user, area):
    user.view("Polarization")
    user.drop(FOLDER / "simulated-gitt.mpt")
    user.view("Polarization")
    user.command("remove")
    assert [entry.use for entry in user.document.project.logs] == ["gitt"]


def test_cancelling_a_series_keeps_the_fits_that_were_made(user, monkeypatch):
    user.drop(FOLDER / "simulated-positive.mpt")
    user.command("select all")
    monkeypatch.setattr(user.window.fitter, "is_pending", lambda _: False)
    user.click("Randles")
    calls, fit_one = [], batch.fitted

    def cancel_at_the_second(*job):
        calls.append(job)
        if len(calls) == 2:
            user.document.tasks.cancel()
        return fit_one(*job)

    monkeypatch.setattr(batch, "fitted", cancel_at_the_second)
    user.command("fit")
    fits = [entry.fit.is_by(entry.model) for entry in user.document.project.entries]
    assert fits[:3] == [True, True, False] and "Stopped after 2 of" in user.message


def test_typing_again_replaces_the_value_that_was_entered(user, area):
    user.type(area, "0,5")
    user.qtbot.keyClicks(area, "2\r")
    assert user.document.cell.area_cm2 == 2


def test_saving_takes_a_name_that_is_being_typed(user, tmp_path):
    user.click("Try the paper's cell")
    workspace, user.file_answer = user.window.workspace, tmp_path / "work.eisb"
    for tree in (workspace.measurements, workspace.logs):
        tree.setCurrentIndex(tree.model().index(0, 0))
        user.qtbot.keyClick(tree, Qt.Key.Key_F2)
        user.type(tree.findChild(QLineEdit), "run 2", enter=False)
        user.command("save")
    saved = load_project(user.file_answer)
    assert saved.entries[0].name == saved.logs[0].name == "run 2"


def test_undo_during_a_series_fit_keeps_the_earlier_fits(user):
    user.drop(FOLDER / "simulated-positive.mpt")
    user.click("Randles")
    user.command("fit")
    document = user.document
    document.edit_selected("mask", lambda entry: replace(entry, mask=Mask(fmin=5)))
    user.wait()
    before = document.project.entries
    user.window.fitter.apply_to(before)
    document.undo()
    user.wait()
    assert [entry.fit for entry in document.project.entries] == [entry.fit for entry in before]
    assert "failed" not in user.message


def test_cancel_leaves_an_export_that_was_waiting(user, tmp_path):
    user.click("Try the paper's cell")
    user.file_answer, go_on = tmp_path / "report.csv", threading.Event()
    user.document.tasks.run("Fitting", lambda progress: (go_on.wait(60), progress(0)))
    user.window.export()
    user.dialog.accept()
    user.window.status.cancel.click()
    go_on.set()
    user.wait()
    assert user.file_answer.exists()
