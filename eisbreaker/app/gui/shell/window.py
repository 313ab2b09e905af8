"""The main window."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from eisbreaker.app.gui.actions.project_files import STARTING, ProjectFiles, note_recent
from eisbreaker.app.gui.shell.banner import Banner
from eisbreaker.app.gui.shell.commands import TOOLBAR, menus_of
from eisbreaker.app.gui.shell.menus import Menus
from eisbreaker.app.gui.shell.preloading import after_first_answer, preload
from eisbreaker.app.gui.shell.status_line import StatusLine
from eisbreaker.app.gui.shell.welcome import Welcome
from eisbreaker.app.gui.state.checker import Checker
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.app.gui.state.storage import remember
from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import column, holder
from eisbreaker.app.gui.widgets.fields import finish_typing, refused_fields
from eisbreaker.app.gui.widgets.file_dialogs import ask_files, ask_folder
from eisbreaker.app.gui.widgets.tab_order import move_focus
from eisbreaker.io.stored.project_file import SUFFIX
from eisbreaker.models.study.project.project import Entry

if TYPE_CHECKING:
    from eisbreaker.app.gui.actions.method_files import MethodFiles
    from eisbreaker.app.gui.actions.opening import Opener
    from eisbreaker.app.gui.shell.workspace import Workspace
    from eisbreaker.io.display.plain.chart import Chart


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        document = self.document = Document(self)
        self.fitter, self.checker = Fitter(document), Checker(document)
        self.files = ProjectFiles(self, document, self.open)
        self.banner, self.status = Banner(self), StatusLine(document, self.fitter)
        self.welcome = Welcome(
            {
                "Open files…": self.ask_open,
                "Try the example": self.open_example,
                "Try the paper's cell": self.open_paper_example,
                "Try the battery example": self.open_battery_example,
            },
            self.open,
        )
        self._pages, self._may_close, self._shown_project = QStackedWidget(), False, object()
        self._pages.addWidget(self.welcome)
        self._shown_key = ""
        centre = holder(column(self._pages))
        # A click on a tab or a plot then ends the typing in a field.
        centre.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setCentralWidget(centre)
        self._pages.currentChanged.connect(lambda: move_focus(self._pages, None, forward=True))
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().setSizeGripEnabled(False)
        self.menus = Menus(self, menus_of(self), TOOLBAR)
        self.menus.paint_icons()
        document.changed.connect(self._refresh)
        document.announced.connect(self.banner.announce)
        document.saved.connect(self.banner.announce_saved)
        document.view_wanted.connect(self.turn_to)
        document.figure_wanted.connect(self._make_figure)
        document.replaced.connect(self._start_view)
        document.area_wanted.connect(self._ask_for_area)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        room = self.screen().availableSize()
        self.resize(min(1440, room.width()), min(860, room.height() - 32))
        self._refresh()

    # The readers, the plots and the reports are imported where they are used, so that the
    # window is on screen before them.
    @cached_property
    def opener(self) -> "Opener":
        from eisbreaker.app.gui.actions.opening import Opener

        return Opener(self, self.document)

    @cached_property
    def methods(self) -> "MethodFiles":
        from eisbreaker.app.gui.actions.method_files import MethodFiles

        return MethodFiles(self, self.document)

    @cached_property
    def workspace(self) -> "Workspace":
        from eisbreaker.app.gui.shell.workspace import Workspace

        workspace, actions = Workspace(self.document, self.fitter), self.menus.actions
        self._pages.addWidget(workspace)
        workspace.turned.connect(self._leave_page)
        for_spectra = ("compare", "together", "reference", "apply", "blank", "again")
        workspace.add_list_actions([actions[key] for key in for_spectra])
        return workspace

    def begin(self, files: Sequence[Path], example: bool) -> None:
        """What can wait until the window is on screen."""

        def ahead() -> None:
            Lane(self).run(STARTING, lambda _: preload(), lambda _: self.workspace.build_ahead())

        self.document.tasks.run(
            STARTING,
            lambda _: [
                import_module(f"eisbreaker.app.gui.{name}")
                for name in ("actions.opening", "shell.workspace")
            ],
            lambda _: after_first_answer(self, [self.document.tasks, self.fitter.lane], ahead),
        )
        if example:
            self.open_example(then=partial(self.open, files))
        else:
            self.open(files)
        self.files.offer_recovery()

    def open(self, paths: Sequence[Path]) -> None:
        """A project first, then measurements into it, then cell files and methods onto those."""
        projects, recipes = (
            [p for p in paths if p.suffix.lower() == end] for end in (SUFFIX, ".toml")
        )
        data = [path for path in paths if path not in (*projects, *recipes)]

        def apply_recipes(new: set[str]) -> None:
            for path in recipes:
                self.methods.apply(path, new)
            if not recipes:
                self.document.opened.emit(
                    [e for e in self.document.project.entries if e.fit is None and e.model]
                )
            beside = [file.name for path in data if path.is_dir() for file in path.glob("*.toml")]
            if beside and not recipes and not self.banner.isVisible():
                hint = f"The folder also holds {beside[0]}: open it to use its cell or method."
                self.document.announced.emit(hint, "finding")

        if len(projects) > 1:
            self.document.complain("Open one project at a time.")
        elif projects:
            self.files.open(projects[0], then=partial(self.open, [*data, *recipes]))
        elif data:
            self.opener.open(data, then=apply_recipes)
            if len(data) == 1 and data[0].exists():
                note_recent(data[0])
        else:
            apply_recipes(set())
            self._ask_for_area()

    def _ask_for_area(self) -> None:
        """Once the pages have followed, and any cell file of the same drop has been read."""
        QTimer.singleShot(0, self, lambda: self.document.drawing.add(self, self._focus_area))

    def _focus_area(self) -> None:
        subject = self.document.subject
        if subject is None or self.document.cell.area_cm2 is not None:
            return
        if isinstance(subject, Entry):
            needs_area = not subject.spectrum.area_normalised
        else:
            needs_area = subject.use == "polarization" and not subject.log.per_area
        if needs_area:
            self.workspace.area.start_typing()

    def ask_open(self) -> None:
        self.open(ask_files(self, "Open measurements or a project"))

    def ask_open_folder(self) -> None:
        if folder := ask_folder(self, "Open every measurement in a folder"):
            self.open([folder])

    def open_example(self, then: Callable[[], object] = lambda: None) -> None:
        from eisbreaker.io.sources.examples import flow_series_example

        self.files.replace_with(flow_series_example, then=then)

    def open_paper_example(self) -> None:
        from eisbreaker.io.sources.examples import flow_cell_example

        self.files.replace_with(flow_cell_example)

    def open_battery_example(self) -> None:
        from eisbreaker.io.sources.examples import battery_example

        def show() -> None:
            self.fitter.fit(self.document.project.entries)
            self.turn_to("Loss stack")

        self.files.replace_with(battery_example, then=show)

    def turn_to(self, title: str) -> Any:
        page = self.workspace.turn_to(title)
        self._pages.setCurrentWidget(self.workspace)
        return page

    def export(self, everything: bool = False) -> None:
        from eisbreaker.app.gui.actions.exporting import export_report

        if field := next((f for f in refused_fields(self) if f.isVisible()), None):
            self.document.complain(f"Correct “{field.spec.title}” first. {field.problem}")
            field.setFocus()
        else:
            export_report(self, self.document, everything or self.workspace.shows_all_spectra)

    def _make_figure(self, chart: "Chart", zoom: list[float]) -> None:
        from eisbreaker.app.gui.dialogs.figure_dialog import FigureDialog

        FigureDialog(self, self.document, chart, zoom).open()

    def show_manual(self) -> None:
        from eisbreaker.app.gui.dialogs.help_browser import HelpBrowser

        HelpBrowser(self).show()

    def set_theme(self, choice: str) -> None:
        remember("theme", choice)
        theme.apply(choice)
        self.menus.paint_icons()
        self.document.restyled.emit()
        self.document.notify()

    def focusNextPrevChild(self, forward: bool) -> bool:
        return move_focus(self.centralWidget(), self.focusWidget(), forward)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.open([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        finish_typing(self)
        if not self._may_close and (self.files.would_lose_work or self.files.is_exporting):
            event.ignore()
            self.files.unless_work_is_lost(self.close_for_good)
            return
        self.document.changed.disconnect()
        for lane in self.findChildren(Lane):
            lane.close()
        self.files.autosave.close()

    def close_for_good(self) -> None:
        self._may_close = True
        self.close()

    def _follow_system_theme(self) -> None:
        self.set_theme(theme.saved_choice())

    def _forget_refusals(self) -> None:
        """Or a refused value could later be taken for another spectrum."""
        for field in refused_fields(self):
            field.revert()

    def _leave_page(self) -> None:
        self.banner.leave_page()
        for field in refused_fields(self):
            if not field.isVisible():
                field.revert()

    def _start_view(self) -> None:
        self.banner.hide()
        self._forget_refusals()
        project = self.document.project
        if project.entries:
            self.turn_to("Spectrum")
        elif project.logs:
            self.document.show_log(project.logs[0])
        elif project.prediction.shown:
            self.turn_to("Prediction")

    def _refresh(self) -> None:
        document = self.document
        if document.project is not self._shown_project:
            self._shown_project = document.project
            self._pages.setCurrentWidget(
                self.welcome if document.project.is_empty else self.workspace
            )
        if document.current and document.current.key != self._shown_key:
            self._shown_key = document.current.key
            self._forget_refusals()
        self.menus.refresh()
        for key, step in (("undo", document.undo_label), ("redo", document.redo_label)):
            self.menus.actions[key].setText(f"&{key.capitalize()} {step}".strip())
        self.setWindowTitle(
            f"{document.path.stem if document.path else 'Untitled'}[*] – eisbreaker"
        )
        self.setWindowModified(self.files.would_lose_work)
