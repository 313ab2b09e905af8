"""A Table on screen. Any of them can be copied to the clipboard."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QItemSelectionRange, QLocale, QModelIndex, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFontMetrics, QKeyEvent, QKeySequence, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QDialog,
    QHeaderView,
    QMenu,
    QTableView,
)

from eisbreaker.app.gui.widgets.basics import popup_menu
from eisbreaker.app.gui.widgets.table_model import TableHost, TableModel, bold
from eisbreaker.io.display.plain.table import Table


def selected_spans(view: QAbstractItemView) -> list[QItemSelectionRange]:
    selection = view.selectionModel().selection()
    return [selection.at(k) for k in range(selection.count())]


class TableView(TableHost):
    # A row that was clicked or entered.
    chosen = Signal(int)

    def __init__(self, snug: bool = True, stretch: int = 0, whole: bool = False) -> None:
        """A snug table is as tall as its rows, and a whole one at least as wide as its texts.

        Column `stretch` takes the spare width.
        """
        super().__init__()
        self.setTabKeyNavigation(False)
        self.extend_menu: Callable[[QMenu], None] = lambda _menu: None
        self._snug, self._stretch, self._model = snug, stretch, TableModel(self)
        self._whole, self._needed, self._room = whole, 0, 10_000
        # What Copy takes, where that says more than the table on show.
        self.copied: Table | None = None
        self.setModel(self._model)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setIconSize(QSize(12, 12))
        if snug:
            self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
            self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.clicked.connect(self._choose)

    @property
    def table(self) -> Table:
        return self._model.table

    def allow_sorting(self) -> None:
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)

    def selected_rows(self) -> list[int]:
        spans = selected_spans(self)
        lines = {line for span in spans for line in range(span.top(), span.bottom() + 1)}
        return [self._model.order[line] for line in sorted(lines)]

    def show_table(self, table: Table | None) -> None:
        self.setVisible(table is not None)
        if table is None:
            return
        self._model.show(table)
        self.setAccessibleName(table.title)
        self._fit_columns()
        if self._snug:
            rows = len(table.rows) * self.verticalHeader().defaultSectionSize()
            header = self.horizontalHeader()
            self.setFixedHeight(rows + (0 if header.isHidden() else header.sizeHint().height()) + 4)

    def keep_within(self, room: int) -> None:
        """On a narrow page, shortened names are better than scrolling sideways."""
        self._room = room
        if self._whole:
            self.setMinimumWidth(min(self._needed, room))

    def move_last(self, columns: Sequence[int]) -> None:
        """Shows these columns after the others."""
        header = self.horizontalHeader()
        others = [k for k in range(header.count()) if k not in columns]
        for place, column in enumerate([*others, *columns]):
            header.moveSection(header.visualIndex(column), place)

    def copy(self) -> None:
        """The selected rows; or the whole table, unless several rows are selected."""
        chosen = self.selected_rows()
        rows: Sequence[int] = chosen if len(chosen) > 1 else self._model.order
        part = replace(self.table, rows=[self.table.rows[row] for row in rows])
        part = self.copied or part
        QApplication.clipboard().setText(part.as_tab_separated(QLocale.system().decimalPoint()))

    def paste(self) -> None:
        """One value for each selected row, or a column of values from the current row down."""
        index, texts = self.currentIndex(), QApplication.clipboard().text().splitlines()
        if not texts or not self._model.flags(index) & Qt.ItemFlag.ItemIsEditable:
            return
        selected = self.selected_rows() or [self._model.order[index.row()]]
        rows = self._model.order[self._model.order.index(selected[0]) :][: len(texts)]
        if len(texts) == 1:
            rows, texts = selected, texts * len(selected)
        self.entered.emit(rows, index.column(), texts)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentIndex().isValid():
            if self.state() != QTableView.State.EditingState:
                self._choose(self.currentIndex())
                # A dialog takes the key as OK.
                event.setAccepted(not isinstance(self.window(), QDialog))
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        # Otherwise the window's own Paste would take the keys.
        pastes = isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Paste)
        if pastes and event.type() == QEvent.Type.ShortcutOverride and not self._snug:
            event.accept()
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Holds Python's lock, which Qt would win anew from a busy worker for each cell."""
        super().paintEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = popup_menu(self)
        menu.addAction(
            "Copy selected rows" if self.selected_rows()[1:] else "Copy table", self.copy
        )
        self.extend_menu(menu)
        menu.popup(event.globalPos())

    def _choose(self, index: QModelIndex) -> None:
        self.chosen.emit(self._model.order[index.row()])

    def _fit_columns(self) -> None:
        """Measures the texts here: Qt's own way asks the model for every role of every cell."""
        table, header, metrics = self.table, self.horizontalHeader(), self.fontMetrics()
        count, heavy = len(table.rows), QFontMetrics(bold(self.font()))
        sample = range(0, count, max(count // 25, 1))
        titles = [
            k for k in table.totals if all(value in (None, "") for value in table.rows[k][1:])
        ]
        needed, arrow = 0, 0 if self._snug else 14
        for column, heading in enumerate(table.headings()):
            texts = [table.text(row, column) for row in sample if row not in titles]
            icon = 20 if column == 0 and (table.swatches or table.flagged) else 0
            widest = max(map(metrics.horizontalAdvance, texts), default=0)
            totals = (table.text(row, column) for row in table.totals if row not in titles)
            widest = max(widest, max(map(heavy.horizontalAdvance, totals), default=0))
            width = min(max(widest + icon, metrics.horizontalAdvance(heading) + arrow) + 18, 340)
            stretches = column == self._stretch % len(table.columns) and self._snug
            mode = (
                QHeaderView.ResizeMode.Stretch if stretches else QHeaderView.ResizeMode.Interactive
            )
            header.setSectionResizeMode(column, mode)
            if not stretches:
                header.resizeSection(column, width)
            needed += width
        if self._whole:
            self._needed = needed + 2
            self.keep_within(self._room)
        self.clearSpans()
        for title in titles:
            self.setSpan(title, 0, 1, len(table.columns))
