"""File dialogs that start where the user last was."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from eisbreaker.app.gui.state.storage import recall, remember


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
    if path.suffix.lower() in formats:
        return path
    # The dialog has asked about the name as typed, not about this one.
    path = path.with_name(path.name + filters.get(chosen, next(iter(formats))))
    question = f"{path.name} exists. Replace it?"
    yes = QMessageBox.StandardButton.Yes
    return None if path.exists() and QMessageBox.question(parent, title, question) != yes else path


def _visited(name: str) -> Path:
    remember("folder", str(Path(name).parent))
    return Path(name)
