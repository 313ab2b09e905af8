"""The loaded spectra, grouped by file, each with a mark for its fit."""

from collections.abc import Callable
from dataclasses import replace
from itertools import groupby
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTreeView

from eisbreaker.app.gui import theme
from eisbreaker.app.gui.document import Document
from eisbreaker.app.gui.widgets.basics import tip
from eisbreaker.app.gui.widgets.table_view import selected_spans
from eisbreaker.models.analysis import current_fit
from eisbreaker.models.diagnostics.kramers_kronig import known_verdict
from eisbreaker.models.project import Entry

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_EMPTY = "No spectra yet. Drop an impedance export here, or press Open."
# An icon's name and what it means; no name for no mark.
Mark = tuple[str, str]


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


class _Model(QAbstractItemModel):
    """Files at the top and their spectra below. A file with one spectrum is that spectrum."""

    def __init__(self, document: Document, marks: dict[str, Callable[[Entry], Mark]]) -> None:
        super().__init__(document)
        self.document, self.marks = document, marks
        self.groups: list[list[str]] = []
        self.places: dict[str, tuple[int, int]] = {}

    def regroup(self) -> bool:
        entries = self.document.project.entries
        if list(self.places) == [entry.key for entry in entries]:
            return False
        self.beginResetModel()
        files = groupby(entries, lambda e: (e.spectrum.source.file, e.spectrum.source.sha256))
        self.groups = [[entry.key for entry in group] for _, group in files]
        self.places = {
            key: (g, k) for g, keys in enumerate(self.groups) for k, key in enumerate(keys)
        }
        self.endResetModel()
        return True

    def keys_at(self, index: _Index) -> list[str]:
        if not index.isValid():
            return []
        owner = index.internalId()
        return [self.groups[owner - 1][index.row()]] if owner else self.groups[index.row()]

    def index_of(self, key: str) -> QModelIndex:
        group, row = self.places[key]
        alone = len(self.groups[group]) == 1
        return self.createIndex(group, 0, 0) if alone else self.createIndex(row, 0, group + 1)

    def index(self, row: int, column: int, parent: _Index = _ROOT) -> QModelIndex:
        if not 0 <= row < self.rowCount(parent):
            return QModelIndex()
        return self.createIndex(row, column, parent.row() + 1 if parent.isValid() else 0)

    def parent(self, child: _Index = _ROOT) -> QModelIndex:  # type: ignore[override]
        owner = child.internalId() if child.isValid() else 0
        return self.createIndex(owner - 1, 0, 0) if owner else QModelIndex()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        if not parent.isValid():
            return len(self.groups)
        count = len(self.keys_at(parent))
        return count if count > 1 and parent.column() == 0 else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 1 + len(self.marks)

    def headerData(self, section: int, _orientation: Qt.Orientation, role: int = 0) -> Any:
        return ["Spectra", *self.marks][section] if role == _Role.DisplayRole else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role not in (_Role.DisplayRole, _Role.EditRole, _Role.ToolTipRole, _Role.DecorationRole):
            return None
        keys = self.keys_at(index)
        if (entry := self.document.project.by_key.get(keys[0])) is None:
            return None
        stem = entry.spectrum.source.name.rsplit(".", 1)[0]
        if index.column() == 0:
            short = entry.name.removeprefix(f"{stem}, ") if index.internalId() else entry.name
            short = "working electrode" if index.internalId() and short == stem else short
            texts = {
                _Role.DisplayRole: stem if keys[1:] else short,
                _Role.EditRole: entry.name,
                _Role.ToolTipRole: tip(entry.spectrum.source.file),
            }
            return texts.get(_Role(role))
        if keys[1:] or role in (_Role.DisplayRole, _Role.EditRole):
            return None
        name, meaning = list(self.marks.values())[index.column() - 1](entry)
        if role == _Role.ToolTipRole:
            return tip(meaning)
        return (
            theme.icon(name, getattr(theme.current(), name, theme.current().muted))
            if name
            else None
        )

    def setData(self, index: _Index, value: Any, _role: int = 0) -> bool:
        name, project = str(value).strip(), self.document.project
        if name and name != self.data(index, _Role.EditRole):
            renamed = project.changing(self.keys_at(index), lambda entry: replace(entry, name=name))
            self.document.edit("renaming", renamed)
        return True

    def flags(self, index: _Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        editable = index.column() == 0 and len(self.keys_at(index)) == 1
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags


class MeasurementList(QTreeView):
    def __init__(self, document: Document, marks: dict[str, Callable[[Entry], Mark]]) -> None:
        """`marks` has a column's title, and what gives an entry's mark in it."""
        super().__init__(uniformRowHeights=True, indentation=14, allColumnsShowFocus=True)
        self.document, self._model, self._syncing = document, _Model(document, marks), False
        self.setModel(self._model)
        self.setAccessibleName("Measurements")
        self.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        header = self.header()
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(20)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column, title in enumerate(marks, 1):
            header.resizeSection(column, max(self.fontMetrics().horizontalAdvance(title) + 12, 28))
        self.selectionModel().selectionChanged.connect(self._user_selected)
        document.changed.connect(self._follow)
        self._follow()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._model.groups:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.current().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(12, 0, -12, 0), flags, _EMPTY)

    def _selected_keys(self) -> list[str]:
        """A file stands for its spectra, of the main channel where it has several."""
        model, known, keys = self._model, self.document.project.by_key, []
        for span in selected_spans(self):
            owner = span.topLeft().internalId()
            rows = range(span.top(), span.bottom() + 1)
            groups = [[model.groups[owner - 1][k]] if owner else model.groups[k] for k in rows]
            for group in groups:
                present = [known[key].spectrum.channel if key in known else "" for key in group]
                keys += [
                    key for key, name in zip(group, present, strict=True) if name == present[0]
                ]
        # The spectrum being worked on stays so while the selection only grows around it.
        current = [entry.key for entry in self.document.selected[:1] if entry.key in keys]
        return list(dict.fromkeys([*current, *keys]))

    def _user_selected(self) -> None:
        if not self._syncing and (keys := self._selected_keys()):
            self.document.select(keys)

    def _follow(self) -> None:
        self._syncing = True
        model, wanted = self._model, [entry.key for entry in self.document.selected]
        if model.regroup() and len(model.groups) <= 3:
            self.expandAll()
        if wanted and set(wanted) != set(self._selected_keys()):
            selection = QItemSelection()
            indexes = sorted(map(model.index_of, wanted), key=lambda i: (i.internalId(), i.row()))
            # Runs of rows, as Qt is slow with thousands of single ones.
            for _, run in groupby(
                enumerate(indexes), lambda p: (p[1].internalId(), p[1].row() - p[0])
            ):
                members = [index for _, index in run]
                selection.select(members[0], members[-1])
            flag = QItemSelectionModel.SelectionFlag
            self.selectionModel().setCurrentIndex(model.index_of(wanted[0]), flag.NoUpdate)
            self.selectionModel().select(selection, flag.ClearAndSelect | flag.Rows)
            self.scrollTo(self.currentIndex())
        self._syncing = False
        self.viewport().update()
