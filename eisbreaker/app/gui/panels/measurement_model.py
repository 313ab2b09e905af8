"""The loaded spectra as Qt's item model: grouped by file, with marks for data and fit."""

from dataclasses import replace
from itertools import groupby
from typing import Any

from PySide6.QtCore import (
    QModelIndex,
    Qt,
)
from PySide6.QtGui import QStandardItem, QStandardItemModel

from eisbreaker.app.gui import theme
from eisbreaker.app.gui.document import Document
from eisbreaker.app.gui.widgets.basics import tip
from eisbreaker.app.gui.widgets.table_model import Index
from eisbreaker.models.analysis import current_fit
from eisbreaker.models.diagnostics.kramers_kronig import known_verdict
from eisbreaker.models.project import Entry

_Role = Qt.ItemDataRole
# An icon's name and what it means; no name for no mark.
Mark = tuple[str, str]
MARK_TITLES = ("Data", "Fit")


def fit_mark(document: Document, entry: Entry) -> Mark:
    if entry.model is None:
        return "", "No model has been picked."
    if entry.failure:
        return "error", entry.failure
    if current_fit(entry, document.project.cell_of(entry)) is None:
        return "stale", "The fit is not up to date: select the spectrum, or press Fit all."
    warnings = document.analysis(entry).warnings
    return ("warning", "\n".join(warnings)) if warnings else ("good", "The fit has no warnings.")


def verdict_mark(entry: Entry) -> Mark:
    verdict = known_verdict(entry.spectrum)
    if verdict is None:
        return "", "The Kramers–Kronig test is running."
    return (
        "good" if verdict.valid else "warning" if verdict.finds_fault else "unknown",
        verdict.sentence,
    )


def file_verdict_mark(entries: list[Entry]) -> Mark:
    verdicts = [known_verdict(entry.spectrum) for entry in entries]
    if faulty := sum(bool(verdict and verdict.finds_fault) for verdict in verdicts):
        return "warning", f"Not sound: {faulty} of {len(entries)} spectra."
    sound = all(verdict and verdict.valid for verdict in verdicts)
    return ("good", "All of its spectra are sound.") if sound else ("", "")


def file_fit_mark(entries: list[Entry]) -> Mark:
    """From what is known without analysing each spectrum."""
    troubled = sum(bool(e.model and (e.failure or (e.fit and e.fit.warnings))) for e in entries)
    sentence = f"Doubtful or failed: {troubled} of {len(entries)} fits."
    return ("warning", sentence) if troubled else ("", "")


class MeasurementModel(QStandardItemModel):
    """Files at the top and their spectra below. A file with one spectrum is that spectrum.

    Qt holds the empty rows, so that laying out thousands of them never calls Python.
    """

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.setHorizontalHeaderLabels(["Spectra", *MARK_TITLES])
        self.document = document
        self.groups: list[list[str]] = []
        self.places: dict[str, tuple[int, int]] = {}

    def regroup(self) -> bool:
        entries = self.document.project.entries
        if list(self.places) == [entry.key for entry in entries]:
            return False
        self.setRowCount(0)
        files = groupby(entries, lambda e: (e.spectrum.source.file, e.spectrum.source.sha256))
        self.groups = [[entry.key for entry in group] for _, group in files]
        self.places = {
            key: (g, k) for g, keys in enumerate(self.groups) for k, key in enumerate(keys)
        }
        self.setRowCount(len(self.groups))
        for row, keys in enumerate(self.groups):
            if keys[1:]:
                self.setItem(row, QStandardItem(len(keys), self.columnCount()))
        return True

    def keys_at(self, index: Index) -> list[str]:
        return self.keys_in(index.parent(), index.row()) if index.isValid() else []

    def keys_in(self, parent: Index, row: int) -> list[str]:
        return [self.groups[parent.row()][row]] if parent.isValid() else self.groups[row]

    def index_of(self, key: str) -> QModelIndex:
        group, row = self.places[key]
        file = self.index(group, 0)
        return self.index(row, 0, file) if self.groups[group][1:] else file

    def runs_of(self, keys: list[str]) -> list[list[str]]:
        """In runs of neighbouring rows, as Qt is slow to select thousands of single ones."""
        rows = sorted(
            (group, row, key) if self.groups[group][1:] else (-1, group, key)
            for key in keys
            for group, row in [self.places[key]]
        )
        runs = groupby(enumerate(rows), lambda pair: (pair[1][0], pair[1][1] - pair[0]))
        return [[key for _, (*_, key) in run] for _, run in runs]

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (_Role.DisplayRole, _Role.EditRole, _Role.ToolTipRole, _Role.DecorationRole):
            return None
        keys = self.keys_at(index)
        if not keys or (entry := self.document.project.by_key.get(keys[0])) is None:
            return None
        stem = entry.spectrum.source.name.rsplit(".", 1)[0]
        if index.column() == 0:
            in_file = index.parent().isValid()
            short = entry.name.removeprefix(f"{stem}, ") if in_file else entry.name
            short = "working electrode" if in_file and short == stem else short
            texts = {
                _Role.DisplayRole: stem if keys[1:] else short,
                _Role.EditRole: entry.name,
                _Role.ToolTipRole: tip(
                    f"{stem if keys[1:] else entry.name}\n{entry.spectrum.source.file}"
                ),
            }
            return texts.get(_Role(role))
        if role in (_Role.DisplayRole, _Role.EditRole):
            return None
        name, meaning = self._mark(keys, index.column())
        if role == _Role.ToolTipRole:
            return tip(meaning)
        return (
            theme.icon(name, getattr(theme.current(), name, theme.current().muted))
            if name
            else None
        )

    def _mark(self, keys: list[str], column: int) -> Mark:
        known = self.document.project.by_key
        if keys[1:]:
            entries = [known[key] for key in keys if key in known]
            return file_verdict_mark(entries) if column == 1 else file_fit_mark(entries)
        entry = known[keys[0]]
        return verdict_mark(entry) if column == 1 else fit_mark(self.document, entry)

    def setData(self, index: Index, value: Any, _role: int = 0) -> bool:
        name, project = str(value).strip(), self.document.project
        if name and name != self.data(index, _Role.EditRole):
            renamed = project.changing(self.keys_at(index), lambda entry: replace(entry, name=name))
            self.document.edit("renaming", renamed)
        return True
