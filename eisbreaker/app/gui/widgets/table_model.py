"""A Table as Qt's item model: its texts, looks and order."""

import math
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QTableView

from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import tip
from eisbreaker.io.display.plain.table import Shown, Table, Value
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.wording import natural_key

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()


class TableHost(QTableView):
    """What the model asks of the view that shows it."""

    # Rows, a column and a text for each row, typed or pasted.
    entered = Signal(list, int, list)
    # A row, and whether it is now ticked.
    ticked = Signal(int, bool)

    def __init__(self) -> None:
        super().__init__(showGrid=False, wordWrap=False)
        self.is_editable: Callable[[int, int], bool] = lambda _row, _column: False
        self.hint: Callable[[int], str] = lambda _row: ""
        # None for a cell without a box to tick.
        self.tick: Callable[[int, int], bool | None] = lambda _row, _column: None


class TableModel(QAbstractTableModel):
    def __init__(self, view: TableHost) -> None:
        super().__init__(view)
        self.view, self.table = view, Table("", (), ())
        # The table's row behind each line on screen.
        self.order: list[int] = []
        self.sorting: tuple[int, bool] | None = None
        self._alignments: list[Qt.AlignmentFlag] = []

    def show(self, table: Table) -> None:
        reshaped = (table.columns, len(table.rows)) != (self.table.columns, len(self.table.rows))
        if reshaped:
            self.beginResetModel()
        self.table = table
        sides = (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
        self._alignments = [
            sides[table.is_numeric(k)] | Qt.AlignmentFlag.AlignVCenter
            for k in range(len(table.columns))
        ]
        # Otherwise the rows stay put, or typing down a sorted column would skip some.
        if reshaped:
            self._put_in_order()
            self.endResetModel()
        else:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(table.columns) - 1)
            self.view.viewport().update()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.sorting = (column, order == Qt.SortOrder.DescendingOrder) if column >= 0 else None
        self.view.clearSelection()
        self._put_in_order()
        self.view.viewport().update()

    def _put_in_order(self) -> None:
        table, self.order = self.table, list(range(len(self.table.rows)))
        if self.sorting and self.sorting[0] < len(table.columns):
            column, descending = self.sorting
            self.order.sort(key=lambda row: _rank(table.rows[row][column]), reverse=descending)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.table.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.table.columns):
            return None
        if role == _Role.DisplayRole:
            return self.table.headings()[section]
        return self._alignments[section] if role == _Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        table, row, column = self.table, self.order[index.row()], index.column()
        if role == _Role.DisplayRole:
            return table.text(row, column)
        if role == _Role.TextAlignmentRole:
            return self._alignments[column]
        if role == _Role.EditRole:
            value = table.rows[row][column]
            is_bare = isinstance(value, float) and not isinstance(value, Shown)
            return f"{value:.10g}" if is_bare else table.text(row, column)
        if role == _Role.CheckStateRole and (on := self.view.tick(row, column)) is not None:
            return Qt.CheckState.Checked if on else Qt.CheckState.Unchecked
        if role == _Role.ToolTipRole:
            return tip(self.view.hint(row) or table.text(row, column))
        if role == _Role.ForegroundRole and row in table.flagged and column < 3:
            return QColor(theme.current().warning)
        if role == _Role.FontRole and row in table.totals:
            return bold(self.view.font())
        if role == _Role.DecorationRole and column == 0:
            if row in table.swatches:
                return QColor(theme.on_screen(table.swatches[row]))
            return theme.icon("warning", theme.current().warning) if row in table.flagged else None
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        if index.isValid() and self.view.is_editable(self.order[index.row()], index.column()):
            flags |= Qt.ItemFlag.ItemIsEditable
        if index.isValid() and self.data(index, _Role.CheckStateRole) is not None:
            flags |= Qt.ItemFlag.ItemIsUserCheckable
        return flags

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        if role == _Role.CheckStateRole:
            on = Qt.CheckState(value) == Qt.CheckState.Checked
            self.view.ticked.emit(self.order[index.row()], on)
        elif value != self.data(index, _Role.EditRole):
            self.view.entered.emit([self.order[index.row()]], index.column(), [str(value)])
        return True


def bold(font: QFont) -> QFont:
    heavy = QFont(font)
    heavy.setBold(True)
    return heavy


def _rank(value: Value) -> tuple[int, Any]:
    number = value.value if isinstance(value, Estimate) else value
    if isinstance(number, str):
        return 1, natural_key(number)
    return (2, 0) if number is None or math.isnan(number) else (0, number)
