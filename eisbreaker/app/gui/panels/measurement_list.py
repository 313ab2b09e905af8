"""The list of spectra, whose selection is the document's."""

from typing import Any

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTreeView

from eisbreaker.app.gui.panels.measurement_model import CHECK, GRADE, MARK_TITLES, MeasurementModel
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.table_model import Index
from eisbreaker.app.gui.widgets.table_view import selected_spans

_EMPTY = "No spectra yet. Drop an impedance export here, or press Open."


class MeasurementList(QTreeView):
    def __init__(self, document: Document) -> None:
        super().__init__(uniformRowHeights=True, allColumnsShowFocus=True)
        self.document = document
        self._model = MeasurementModel(document)
        self._syncing = False
        self.setModel(self._model)
        self._model.marks_changed.connect(self.viewport().update)
        self.setAccessibleName("Measurements")
        self.setSelectionMode(QTreeView.SelectionMode.ExtendedSelection)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        header = self.header()
        header.setStretchLastSection(False)
        header.setMinimumSectionSize(20)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.selectionModel().selectionChanged.connect(self._user_selected)
        document.changed.connect(self._follow)
        document.replaced.connect(self._select_repeats)
        self._select_repeats()
        self._follow()

    def edit(self, index: Index, *cause: Any) -> bool:  # type: ignore[override]
        """Only a spectrum's name can be changed."""
        renames = index.column() == 0 and len(self._model.keys_at(index)) == 1
        return renames and bool(super().edit(index, *cause))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        """Where room is short the grade gives up its title, to leave room for the names."""
        width_of, header = self.fontMetrics().horizontalAdvance, self.header()
        checks = self.document.project.groupings.reference is not None
        narrow = self.width() < width_of("0" * (30 if checks else 23))
        self.setIndentation(9 if narrow else 14)
        title = "" if narrow else MARK_TITLES[0]
        self._model.setHeaderData(GRADE, Qt.Orientation.Horizontal, title)
        header.resizeSection(GRADE, 22 if narrow else width_of(title) + 12)
        header.resizeSection(CHECK, width_of(MARK_TITLES[1]) + 12)
        self.setColumnHidden(CHECK, not checks)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._model.is_painted = True
        try:
            super().paintEvent(event)
        finally:
            self._model.is_painted = False
        if not self._model.groups:
            with QPainter(self.viewport()) as painter:
                painter.setPen(QColor(theme.current().muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(12, 0, -12, 0), flags, _EMPTY)

    def selected_groups(self) -> list[list[str]]:
        """The keys behind each selected row; a file's row has all of its spectra."""
        return [
            self._model.keys_in(parent, row)
            for span in selected_spans(self)
            for parent in [span.parent()]
            for row in range(span.top(), span.bottom() + 1)
        ]

    def _selected_keys(self) -> list[str]:
        """A file stands for its spectra, of the main channel where it has several."""
        known, keys = self.document.project.by_key, []
        for group in self.selected_groups():
            present = [known[key].spectrum.channel if key in known else "" for key in group]
            keys += [key for key, name in zip(group, present, strict=True) if name == present[0]]
        # The spectrum being worked on stays so while the selection only grows around it.
        current = [entry.key for entry in self.document.selected[:1] if entry.key in keys]
        return list(dict.fromkeys([*current, *keys]))

    def _user_selected(self) -> None:
        if not self._syncing and (keys := self._selected_keys()):
            self.document.select(keys)

    def _select_repeats(self) -> None:
        """A project opens on the mean, and a file that grows keeps it."""
        entry, groupings = self.document.current, self.document.project.groupings
        if entry and (keys := groupings.repeats_of(entry.key)):
            self.document.select(list(dict.fromkeys([entry.key, *keys])))

    def _follow(self) -> None:
        self._syncing = True
        model, chosen = self._model, {entry.key for entry in self.document.selected}
        was_a_file = any(set(keys) == chosen for keys in model.groups if keys[0] in chosen)
        if model.regroup():
            if was_a_file:
                self._select_repeats()
            if len(model.groups) <= 3:
                self.expandAll()
        wanted = [entry.key for entry in self.document.selected]
        if wanted and set(wanted) != set(self._selected_keys()):
            selection = QItemSelection()
            current = model.index_of(wanted[0])
            if model.has_mean(current.parent()) and set(model.keys_at(current.parent())) == set(
                wanted
            ):
                current = current.parent()
                selection.select(current, current)
            else:
                for run in model.runs_of(wanted):
                    selection.select(model.index_of(run[0]), model.index_of(run[-1]))
            flag = QItemSelectionModel.SelectionFlag
            self.selectionModel().setCurrentIndex(current, flag.NoUpdate)
            self.selectionModel().select(selection, flag.ClearAndSelect | flag.Rows)
            self.scrollTo(self.currentIndex())
        self._syncing = False
        if self.isColumnHidden(CHECK) != (self.document.project.groupings.reference is None):
            self._share_width()
        self.viewport().update()
