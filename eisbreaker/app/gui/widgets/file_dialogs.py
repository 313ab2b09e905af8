"""File dialogs that start where the user last was."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from eisbreaker.app.gui.state.storage import recall, remember
from eisbreaker.io.disk.own_files import is_foreign
from eisbreaker.models.base.errors import InputError


def ask_files(parent: QWidget, title: str, kinds: str = "All files (*)") -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(parent, title, recall("folder", ""), kinds)
    return [_visited(name) for name in names]


def ask_file(parent: QWidget, title: str, kinds: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, recall("folder", ""), kinds)
    return _visited(name) if name else None


def ask_folder(parent: QWidget, title: str) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, recall("folder", ""))
    return _visited(name) if name else None


def ask_target(parent: QWidget, title: str, stem: str, formats: Mapping[str, str]) -> Path | None:
    """`formats` maps each ending to its title."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in formats.items()}
    stem = "".join("-" if letter in '\\/:*?"<>|' else letter for letter in stem)
    start = str(Path(recall("folder", ""), stem))
    name, chosen = QFileDialog.getSaveFileName(parent, title, start, ";;".join(filters))
    if not name:
        return None
    path = _visited(name)
    question = ""
    if path.suffix.lower() not in formats:
        # The dialog has asked about the name as typed, not about this one.
        path = path.with_name(path.name + filters.get(chosen, next(iter(formats))))
        question = f"{path.name} exists. Replace it?" if path.exists() else ""
    if _may_be_a_measurement(path):
        question = (
            f"{path.name} may hold a measurement or your own edits: it is not a report as "
            "eisbreaker wrote it. Replace it for good?"
        )
    yes, no = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No
    refused = question and QMessageBox.question(parent, title, question, yes | no, no) != yes
    return None if refused else path


def _may_be_a_measurement(path: Path) -> bool:
    try:
        return path.suffix.lower() in (".csv", ".xlsx") and is_foreign(path)
    except InputError:
        return True


def _visited(name: str) -> Path:
    remember("folder", str(Path(name).parent))
    return Path(name)
