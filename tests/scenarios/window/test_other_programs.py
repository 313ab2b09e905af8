"""The window beside other programs: their saves, their files, their regional settings."""

import subprocess
import sys
from dataclasses import replace

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QMessageBox
from support import arc, noisy, write_csv

from eisbreaker.app.gui.actions.autosave import origin_of
from eisbreaker.io.stored.project_file import load_project, open_project, save_project
from eisbreaker.models.study.project.project import Details, Entry, Project


def sample_in(path):
    return load_project(path).details.sample


def rename_sample(user, name):
    user.document.edit("edit", replace(user.document.project, details=Details(name)))


def test_a_project_that_changed_on_disk_is_asked_about_and_nobody_loses(user, tmp_path):
    path = tmp_path / "work.eisb"
    save_project(Project((Entry(noisy(2 + arc(5, 1e-3)), "a"),)), path)
    user.drop(path)
    for name in ("first", "second"):
        rename_sample(user, name)
        user.command("save")
    assert sample_in(path) == "second" and len(list(tmp_path.glob("*.eisb"))) == 1
    save_project(Project(details=Details("theirs")), path, origin=open_project(path)[1])
    rename_sample(user, "mine")
    user.command("save")
    user.click("Cancel")
    assert sample_in(path) == "theirs" and user.document.unsaved
    # Work that is recovered after a crash is held to the same file.
    autosave = user.window.files.autosave
    autosave.timer.timeout.emit()
    user.wait()
    assert origin_of(autosave.copy) == autosave.origin != open_project(path)[1]
    user.command("save")
    user.click("Replace it, and keep a backup")
    assert (sample_in(path), sample_in(tmp_path / "work.backup-1.eisb")) == ("mine", "theirs")
    assert "work.backup-1.eisb" in user.message and not user.document.unsaved


def test_an_export_asks_before_replacing_a_measurement_and_follows_the_locale(
    user, tmp_path, monkeypatch
):
    answers = [QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No]
    monkeypatch.setattr(QMessageBox, "question", lambda *_: answers.pop())
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("de_DE"))
    first, other = (write_csv(tmp_path / n, noisy(2 + arc(5, 1e-3))) for n in ("a.csv", "b.csv"))
    user.drop(first)
    user.file_answer = other
    user.export("CSV table")
    assert other.read_bytes() == first.read_bytes()
    for _ in range(2):
        user.export("CSV table")
    assert b"\n100000,0;" in other.read_bytes() and not answers


@pytest.mark.parametrize("console", [True, False])
def test_a_failure_at_start_up_is_told_and_logged(tmp_path, console):
    if not console and sys.platform != "win32":
        pytest.skip("needs Windows")
    script = (
        "import ctypes, sys, tempfile; from eisbreaker.app.main import main\n"
        "tempfile.tempdir, sys.modules['PySide6.QtCore'] = sys.argv[1], None\n"
    )
    if not console:
        script += (
            "real, sys.stderr, sys.__stderr__ = sys.stderr, None, None\n"
            "ctypes.windll.user32.MessageBoxW = lambda _, text, *rest: print(text, file=real)\n"
        )
    call = [sys.executable, "-c", script + "sys.exit(main([]))", tmp_path]
    done = subprocess.run(call, capture_output=True, encoding="utf-8")
    (log,) = tmp_path.glob("*.log")
    assert done.returncode == 1 and "Install it again" in done.stderr and log.name in done.stderr
    assert "Traceback" in log.read_text(encoding="utf-8") and "Traceback" not in done.stderr
