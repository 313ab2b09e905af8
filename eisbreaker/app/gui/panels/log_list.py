"""The loaded DC logs."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import tip


class LogList(QTreeWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setIndentation(14)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.document, self._shown = document, document.project.logs[:0]
        self._highlighted: str | None = None
        self.setHeaderLabel("Voltage logs")
        self.setAccessibleName("Voltage and current logs")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setEditTriggers(QTreeWidget.EditTrigger.EditKeyPressed)
        self.itemChanged.connect(self._rename)
        self.itemClicked.connect(self._open)
        self.itemActivated.connect(self._open)
        document.changed.connect(self._follow)
        self._follow()

    @property
    def selected_keys(self) -> set[str]:
        return {self._shown[index.row()].key for index in self.selectedIndexes()}

    def _open(self, item: QTreeWidgetItem) -> None:
        self.document.show_log(self._shown[self.indexOfTopLevelItem(item)])

    def _rename(self, item: QTreeWidgetItem) -> None:
        entry, name = self._shown[self.indexOfTopLevelItem(item)], item.text(0).strip()
        if not name:
            item.setText(0, entry.name)
        elif name != entry.name:
            self.document.edit_log("renaming", replace(entry, name=name))

    def _follow(self) -> None:
        logs = self.document.project.logs
        if logs != self._shown:
            self._shown = logs
            self.clear()
            for entry in logs:
                item = QTreeWidgetItem([entry.name])
                item.setToolTip(0, tip(entry.log.source.file))
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
                self.addTopLevelItem(item)
            self._highlighted = None
        if self._highlighted != self.document.log_key:
            self._highlighted = self.document.log_key
            for line, entry in enumerate(logs):
                if entry.key == self._highlighted:
                    self.setCurrentIndex(self.model().index(line, 0))
        if self.parent() is not None:
            self.setVisible(bool(logs))
        self.setMaximumHeight(40 + (self.fontMetrics().height() + 10) * min(len(logs), 8))
