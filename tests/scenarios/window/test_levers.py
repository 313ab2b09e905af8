"""What would help, in the real window."""

from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from support import CATHODE, EXAMPLES, command


def test_try_a_lever_keep_the_case_and_report_it(user, capsys, tmp_path):
    flags = "--model", "porous", "--fmin", 3, "--cell", EXAMPLES / "flow-cell.toml"
    command(capsys, "fit", CATHODE, *flags, "--save", tmp_path / "cell.eisb")
    user.drop(tmp_path / "cell.eisb")
    page = user.view("Breakdown")
    levers, trial = page.levers, page.levers.trial
    assert levers.sentence.text().startswith("Twice the ")
    assert not trial.isVisible() and not page.answer.advice.isVisible()
    user.click("▸ Try a change")
    before = trial.spectrum.chart.traces[1].x.max()
    user.qtbot.keyClick(trial.controls["exchange_current"].slider, Qt.Key.Key_PageUp)
    assert "this wins" in trial.sentence.text() and trial.spectrum.chart.traces[1].x.max() < before
    user.type(trial.controls["porosity"].field, "1.2")
    assert "below 1" in user.message and list(trial.case.changes) == ["exchange_current"]
    user.type(trial.controls["porosity"].field, "0.8")
    user.type(trial.ocv, "0.94")
    user.type(trial.name, "Catalyst #1")
    user.click("Keep case")
    assert levers.cases.table.rows[0][0] == "Catalyst #1"
    command(
        capsys,
        "what-if",
        CATHODE,
        *flags,
        "--change",
        "thickness=x2",
        "--name",
        "Thick #2",
        "--report",
        tmp_path / "a.pdf",
    )
    user.file_answer = tmp_path / "b.pdf"
    user.export("Full report")
    first, second = (
        " ".join(p.extract_text() for p in PdfReader(tmp_path / name).pages)
        for name in ("a.pdf", "b.pdf")
    )
    assert "Thick #2" in first and "Catalyst #1" in second and "peak power" in second
    assert "would win" in second and "usually falls" not in second
    levers.cases.selectRow(0)
    levers.cases.contextMenuEvent(
        QContextMenuEvent(QContextMenuEvent.Reason.Mouse, *[QPoint()] * 2)
    )
    user.choose("Remove case")
    assert not levers.cases.isVisible()
    user.command("undo")
    assert [case.name for case in user.entry.cases] == ["Catalyst #1"]
