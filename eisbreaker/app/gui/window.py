"""The main window."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QStackedWidget

from eisbreaker.app.gui import runtime, theme
from eisbreaker.app.gui.banner import Banner
from eisbreaker.app.gui.document import Document
from eisbreaker.app.gui.exporting import export_report
from eisbreaker.app.gui.fitter import Fitter
from eisbreaker.app.gui.lanes import Lane
from eisbreaker.app.gui.menus import Command, Items, Menus
from eisbreaker.app.gui.opening import Opener
from eisbreaker.app.gui.status_line import StatusLine
from eisbreaker.app.gui.storage import remember
from eisbreaker.app.gui.welcome import Welcome
from eisbreaker.app.gui.widgets.basics import column, holder
from eisbreaker.app.gui.widgets.file_dialogs import ask_files, ask_folder
from eisbreaker.io.examples import flow_cell_example

if TYPE_CHECKING:
    from eisbreaker.app.gui.workspace import Workspace


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.document = Document(self)
        self.fitter, self.opener = Fitter(self.document), Opener(self, self.document)
        self.banner, self.status = Banner(), StatusLine(self.document, self.fitter)
        self.welcome = Welcome(
            {"Open files…": self.ask_open, "Open the example": self.open_example}
        )
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self.setCentralWidget(holder(column(self.banner, (self._pages, 1), gap=0)))
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().setSizeGripEnabled(False)
        toolbar = [
            ("open", "Open"),
            ("undo", "Undo"),
            ("redo", "Redo"),
            None,
            ("export", "Export report"),
        ]
        self.menus = Menus(self, self._commands(), toolbar)
        self.menus.paint_icons()
        self.document.changed.connect(self._refresh)
        self.document.announced.connect(self.banner.announce)
        room = self.screen().availableSize()
        self.resize(min(1366, room.width()), min(800, room.height() - 36))
        self._refresh()

    @cached_property
    def workspace(self) -> "Workspace":
        from eisbreaker.app.gui.workspace import Workspace  # Loads pyqtgraph.

        workspace = Workspace(self.document, self.fitter)
        self._pages.addWidget(workspace)
        return workspace

    def begin(self, files: Sequence[Path], example: bool) -> None:
        """What can wait until the window is on screen."""
        self.document.tasks.run("Starting", lambda _: import_module("eisbreaker.app.gui.workspace"))
        Lane(self).run("Starting", lambda _: runtime.preload())
        if example:
            self.open_example()
        if files:
            self.open(files)

    def open(self, paths: Sequence[Path]) -> None:
        self.opener.open(paths)

    def ask_open(self) -> None:
        if paths := ask_files(self, "Open measurements"):
            self.open(paths)

    def open_example(self) -> None:
        self.document.tasks.run("Reading", lambda _: flow_cell_example(), self.document.reset)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        for lane in self.findChildren(Lane):
            lane.close()

    def _commands(self) -> dict[str, Items]:
        document = self.document
        return {
            "&File": [
                Command("open", "&Open…", self.ask_open, "Ctrl+O"),
                Command(
                    "export",
                    "&Export report…",
                    lambda: export_report(self, document, document.selected),
                    "Ctrl+E",
                    enabled=lambda: document.current,
                ),
            ],
            "&Edit": [
                Command(
                    "undo", "&Undo", document.undo, "Ctrl+Z", enabled=lambda: document.undo_label
                ),
                Command(
                    "redo",
                    "&Redo",
                    document.redo,
                    "Ctrl+Y Ctrl+Shift+Z",
                    enabled=lambda: document.redo_label,
                ),
            ],
        }

    def _refresh(self) -> None:
        document = self.document
        self._pages.setCurrentWidget(self.workspace if document.project.entries else self.welcome)
        self.menus.refresh()
        self.setWindowTitle("eisbreaker")
