"""Opening, saving and recovering projects, without ever dropping work unasked."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMenu, QMessageBox, QWidget

from eisbreaker.app.gui.actions.autosave import Autosave, abandoned_copies, discard, origin_of
from eisbreaker.app.gui.state.analyses import Analyses
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.app.gui.state.storage import recall, remember
from eisbreaker.app.gui.widgets.file_dialogs import ask_target
from eisbreaker.io.stored.project_file import SUFFIX, load_project, save_project
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.project import Project

STARTING, EXPORTING = "Starting", "Writing the report"
_MOST_RECENT = 10
_Role = QMessageBox.ButtonRole
Action = Callable[[], object]


def note_recent(path: Path) -> None:
    name = str(path.absolute())
    remember(
        "recent", [name, *(other for other in recall("recent", []) if other != name)][:_MOST_RECENT]
    )


def _analysed(project: Project) -> tuple[Project, Analyses]:
    return project, Analyses(project)


class ProjectFiles:
    def __init__(
        self, window: QWidget, document: Document, open_paths: Callable[[list[Path]], None]
    ) -> None:
        self.window, self.document, self._open_paths = window, document, open_paths
        self.autosave, self._spare_lane = Autosave(document), Lane(window)
        self.recent = QMenu("Open &recent", window)
        self.recent.aboutToShow.connect(self._fill_recent)

    @property
    def would_lose_work(self) -> bool:
        project = self.document.project
        return self.document.unsaved and not (project.is_empty and project.cell == Cell())

    @property
    def is_exporting(self) -> bool:
        return self.document.tasks.holds(EXPORTING)

    def replace_with(
        self, load: Callable[[], Project], path: Path | None = None, then: Action = lambda: None
    ) -> None:
        """The present work is asked about only once the other project has loaded."""

        def take(analysed: tuple[Project, Analyses]) -> None:
            self.document.reset(analysed[0], path, analyses=analysed[1])
            if path is not None:
                note_recent(path)
            then()

        tasks = self.document.tasks
        # New and Open do not wait behind a long fit.
        (self._spare_lane if tasks.busy and not tasks.holds(STARTING) else tasks).run(
            "Opening",
            lambda _: _analysed(load()),
            lambda analysed: self.unless_work_is_lost(partial(take, analysed)),
            lambda reason: self.document.complain(f"{path.name}: {reason}" if path else reason),
        )

    def open(self, path: Path, then: Action = lambda: None) -> None:
        self.replace_with(partial(load_project, path), path, then)

    def save(self, choose_name: bool = False, then: Action = lambda: None) -> None:
        document, path = self.document, None if choose_name else self.document.path
        stem = document.path.stem if document.path else document.project.details.sample or "project"
        path = path or ask_target(
            self.window, "Save the project", stem, {SUFFIX: "eisbreaker project"}
        )
        if path is None:
            return
        project, identity = document.project, document.identity

        def done(_: object) -> None:
            document.mark_saved(path, identity)
            self.autosave.saved()
            note_recent(path)
            then()

        # Not behind a long fit, and not open to its Cancel button.
        self.autosave.lane.run(
            "Saving", lambda _: save_project(project, path), done, document.complain
        )

    def unless_work_is_lost(self, proceed: Action) -> None:
        if self.is_exporting:
            drop = (_Role.DestructiveRole, partial(self._unless_unsaved, proceed))
            self._ask("A report is still being written.", {"Drop the report": drop}, "Wait for it")
        else:
            self._unless_unsaved(proceed)

    def _unless_unsaved(self, proceed: Action) -> None:
        if not self.would_lose_work:
            proceed()
            return
        self._ask(
            "Save your changes first?",
            {
                "Save": (_Role.AcceptRole, partial(self.save, then=proceed)),
                "Don't save": (_Role.DestructiveRole, proceed),
            },
            "Cancel",
        )

    def offer_recovery(self) -> None:
        copies = abandoned_copies()
        if not copies:
            return
        copy, origin = copies[0], origin_of(copies[0])
        when = datetime.fromtimestamp(copy.stat().st_mtime)

        def take(analysed: tuple[Project, Analyses]) -> None:
            self.document.reset(analysed[0], origin, saved=False, analyses=analysed[1])
            self.autosave.recovered = copy

        def recover() -> None:
            self.document.tasks.run(
                "Recovering",
                lambda _: _analysed(load_project(copy)),
                lambda analysed: self.unless_work_is_lost(partial(take, analysed)),
            )

        def drop() -> None:
            discard(copy)
            if not copy.exists():
                self.offer_recovery()

        subject = f"Unsaved work on {origin.name}" if origin else "Unsaved work"
        self._ask(
            f"eisbreaker did not close properly. {subject} from {when:%Y-%m-%d %H:%M} "
            "can be recovered.",
            {"Recover": (_Role.AcceptRole, recover), "Discard": (_Role.DestructiveRole, drop)},
            "Later",
        )

    def _ask(
        self, question: str, answers: dict[str, tuple[QMessageBox.ButtonRole, Action]], escape: str
    ) -> None:
        box = QMessageBox(QMessageBox.Icon.Question, "eisbreaker", question, parent=self.window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        buttons = {box.addButton(title, role): action for title, (role, action) in answers.items()}
        way_out = box.addButton(escape, _Role.RejectRole)
        safe = (control for control in buttons if box.buttonRole(control) == _Role.AcceptRole)
        box.setDefaultButton(next(safe, way_out))
        box.setEscapeButton(way_out)
        for control, action in buttons.items():
            # Once the box has closed, so that the next dialog is not its child.
            control.clicked.connect(lambda _=False, action=action: QTimer.singleShot(0, action))
        box.open()

    def _fill_recent(self) -> None:
        self.recent.clear()
        for name in recall("recent", []):
            self.recent.addAction(
                str(name).replace("&", "&&"), partial(self._open_paths, [Path(str(name))])
            )
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)
