"""Comparing, checking and following a trend in the window."""

from dataclasses import replace

import openpyxl
from PySide6.QtWidgets import QApplication
from simulated_series import CELL, DRIER, SLOWER, USUAL, spectrum_of, sweep
from support import write_csv

from eisbreaker.models.study.project.conditions import FLOW
from eisbreaker.models.study.project.project import Project


def having(user, *entries):
    user.document.reset(Project(entries, CELL))
    user.wait()
    return [entry.key for entry in entries]


def test_two_spectra_are_compared_and_the_comparison_reaches_the_report(user, tmp_path):
    keys = having(user, sweep(SLOWER, file="old.csv"), sweep(file="new.csv"))
    user.view("Series")
    user.click("Compare…")
    assert user.dialog.sentence.text().startswith("Transport fell by")
    user.click("Swap")
    assert user.dialog.sentence.text().startswith("Transport rose by")
    user.click("Keep in the report")
    assert user.document.project.groupings.compared == ((keys[1],), (keys[0],))
    user.file_answer = tmp_path / "all.xlsx"
    user.export()
    assert openpyxl.load_workbook(user.file_answer)["Changes"]["G4"].value == "yes"
    user.click("Undo")
    assert user.document.project.groupings.compared is None
    user.command("compare")
    user.file_answer = tmp_path / "change.csv"
    user.export("CSV table", "Export report…")
    assert "Transport fell by" in user.file_answer.read_text(encoding="utf-8-sig")
    assert "Saved" in user.message and QApplication.activeModalWidget() is None


def test_a_routine_check_is_one_drop(user, tmp_path):
    having(user, sweep(file="golden.csv"), sweep(DRIER, file="dry.csv"))
    view = user.view("Series")
    user.click("Pass or fail…")
    user.type(user.dialog.fields["ohmic"], "much")
    assert user.dialog.problem.texts[0].startswith("Ohmic: ")
    user.type(user.dialog.fields["ohmic"], "5%")
    assert view.answer.text().startswith("Against the reference: 1 fail. Failed: “")
    user.file_answer = tmp_path / "check.toml"
    user.command("save method")
    user.document.reset(Project())
    user.drop(user.file_answer, write_csv(tmp_path / "today.csv", spectrum_of(DRIER)))
    line = user.view("Spectrum").standing.sentence.text()
    assert line.startswith("Fail against “golden”: ohmic resistance rose by") and "5%" in line


def test_a_files_sweeps_are_taken_together_and_apart(user):
    having(user, sweep(), sweep(seed=1), sweep(seed=2))
    user.command("together")
    answer = user.view("Spectrum").answer
    assert answer.whose.text() == "Mean of 3 sweeps"
    user.command("together")
    assert answer.whose.text() == ""


def test_the_user_says_what_a_number_in_the_names_is(user):
    faster = replace(USUAL, transport=0.04, transport_s=1.3)
    cells = {5: SLOWER, 10: USUAL, 20: faster}
    having(user, *(sweep(cell, file=f"felt-{flow:03}.csv") for flow, cell in cells.items()))
    view = user.view("Series")
    assert "5, 10 and 20" in view.prompt.question.text()
    view.prompt.meaning.show_key(FLOW)
    view.prompt.meaning.activated.emit(1)
    user.wait()
    assert view.prompt.isHidden() and view.plot.chart.x.label == FLOW
    assert "to the power −0.5" in view.answer.text()
