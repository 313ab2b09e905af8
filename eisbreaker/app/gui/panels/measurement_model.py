"""The loaded spectra as Qt's item model: grouped by file, each with its grade."""

from collections import Counter
from dataclasses import replace
from itertools import groupby
from typing import Any

from PySide6.QtCore import (
    QModelIndex,
    Qt,
)
from PySide6.QtGui import QStandardItem, QStandardItemModel

from eisbreaker.app.gui.state.answer import answer_for, is_one_group
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import tip
from eisbreaker.app.gui.widgets.table_model import Index
from eisbreaker.models.base.wording import listed
from eisbreaker.models.study.work.project import Entry
from eisbreaker.models.study.work.refitting import current_fit

_Role = Qt.ItemDataRole
# An icon's name and what it means; no name for no mark.
Mark = tuple[str, str]
MARK_TITLES = ("Grade",)
_ICONS = {"good": "good", "rough": "warning", "unusable": "error"}
_MEANINGS = {"error": "unusable", "warning": "rough", "stale": "not up to date", "good": "good"}
_MOST_LOOKED_AT = 24


def fit_mark(document: Document, entry: Entry) -> Mark:
    if entry.model is None:
        return "", "No model has been picked."
    if entry.failure:
        return "error", entry.failure
    if current_fit(entry, document.project.cell_of(entry)) is None:
        return "stale", "The fit is not up to date: select the spectrum, or press Fit all."
    analysis = document.analysis(entry)
    return _ICONS[analysis.grade], f"{analysis.grade.capitalize()}. {analysis.reason}"


def file_mark(document: Document, entries: list[Entry]) -> Mark:
    """That of their mean, or else the worst. Of very many, only the first are looked at."""
    if entries and is_one_group(document, entries) and (mean := answer_for(document, entries).mean):
        grade = mean.split.grade
        return _ICONS[
            grade
        ], f"The mean of {len(mean.members)} sweeps is {grade}. {mean.split.reason}"
    marks = Counter(fit_mark(document, entry)[0] for entry in entries[:_MOST_LOOKED_AT])
    whole = len(entries) <= _MOST_LOOKED_AT
    worst = next((name for name in _MEANINGS if marks[name] and (whole or name != "good")), "")
    if worst == "error" and (marks["good"] or marks["warning"]):
        # A file with one aborted sweep still holds a result.
        worst = "warning"
    tally = (
        listed(f"{marks[name]} {_MEANINGS[name]}" for name in _MEANINGS if marks[name])
        if worst
        else ""
    )
    return worst, tally and f"Of its {'' if whole else 'first '}{marks.total()} spectra: {tally}."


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

    def has_mean(self, index: Index) -> bool:
        """Whether the row is a file that holds one group of repeats and nothing else."""
        entries = [self.document.project.by_key[key] for key in self.keys_at(index)]
        return bool(entries) and is_one_group(self.document, entries)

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
        name, meaning = self._mark(keys)
        if role == _Role.ToolTipRole:
            return tip(meaning)
        return (
            theme.icon(name, getattr(theme.current(), name, theme.current().muted))
            if name
            else None
        )

    def _mark(self, keys: list[str]) -> Mark:
        known = self.document.project.by_key
        if keys[1:]:
            return file_mark(self.document, [known[key] for key in keys if key in known])
        return fit_mark(self.document, known[keys[0]])

    def setData(self, index: Index, value: Any, _role: int = 0) -> bool:
        name, project = str(value).strip(), self.document.project
        if name and name != self.data(index, _Role.EditRole):
            renamed = project.changing(self.keys_at(index), lambda entry: replace(entry, name=name))
            self.document.edit("renaming", renamed)
        return True
