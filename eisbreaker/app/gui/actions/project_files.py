"""Opening, saving and recovering projects, without ever dropping work unasked."""

from collections.abc import Callable
from contextlib import suppress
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
from eisbreaker.io.stored.project_file import (
    SUFFIX,
    ChangedOnDiskError,
    Origin,
    backup_sentence,
    load_project,
    open_project,
    save_project,
)
from eisbreaker.models.base.progress import Progress
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.changes.cells import file_names
from eisbreaker.models.study.project.project import Project

STARTING, EXPORTING = "Starting", "Writing the report"
_MOST_RECENT = 10
_Role = QMessageBox.ButtonRole
Then = Callable[[], object]
_Loaded = tuple[Project, Origin | None, Analyses]


def note_recent(path: Path) -> None:
    name = str(path.absolute())
    remember(
        "recent", [name, *(other for other in recall("recent", []) if other != name)][:_MOST_RECENT]
    )


def _analysed(project: Project, origin: Origin | None) -> _Loaded:
    # Each is parsed once, which the window would otherwise wait for.
    file_names(project.measurements)
    return project, origin, Analyses(project)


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

    def replace_with(self, make: Callable[[], Project], then: Then = lambda: None) -> None:
        self._load(lambda: (make(), None), "", then)

    def open(self, path: Path, then: Then = lambda: None) -> None:
        self._load(partial(open_project, path), f"{path.name}: ", then)

    def _load(
        self, load: Callable[[], tuple[Project, Origin | None]], prefix: str, then: Then
    ) -> None:
        """The present work is asked about only once the other project has loaded."""

        def take(loaded: _Loaded) -> None:
            self._take(loaded, saved=True)
            if self.document.path is not None:
                note_recent(self.document.path)
            then()

        tasks = self.document.tasks
        # New and Open do not wait behind a long fit.
        (self._spare_lane if tasks.busy and not tasks.holds(STARTING) else tasks).run(
            "Opening",
            lambda _: _analysed(*load()),
            lambda loaded: self.unless_work_is_lost(partial(take, loaded)),
            lambda reason: self.document.complain(prefix + reason),
        )

    def _take(self, loaded: _Loaded, saved: bool) -> None:
        project, origin, analyses = loaded
        self.autosave.origin = origin
        self.document.reset(project, origin.path if origin else None, saved, analyses)

    def save(self, choose_name: bool = False, then: Then = lambda: None) -> None:
        document, path = self.document, None if choose_name else self.document.path
        stem = document.path.stem if document.path else document.project.details.sample or "project"
        path = path or ask_target(
            self.window, "Save the project", stem, {SUFFIX: "eisbreaker project"}
        )
        if path is not None:
            self._save_to(path, then)

    def _save_to(self, path: Path, then: Then, over_changes: bool = False) -> None:
        document, autosave = self.document, self.autosave
        project, identity = document.project, document.identity

        def write(_progress: Progress) -> tuple[Origin, Path | None] | None:
            with suppress(ChangedOnDiskError):
                saved = save_project(
                    project, path, origin=None if over_changes else autosave.origin
                )
                # At once, since a second save may be next in the lane.
                autosave.origin = saved[0]
                return saved
            return None

        def done(saved: tuple[Origin, Path | None] | None) -> None:
            if saved is None:
                self._ask_about_changes(path, then)
                return
            document.mark_saved(path, identity)
            autosave.saved()
            note_recent(path)
            if backup := saved[1]:
                document.announced.emit(backup_sentence(path, backup), "finding")
            then()

        # Not behind a long fit, and not open to its Cancel button.
        autosave.lane.run("Saving", write, done, document.complain)

    def _ask_about_changes(self, path: Path, then: Then) -> None:
        self._ask(
            f"Another window or program has changed {path.name} since you opened it, so your "
            "work has not been saved yet.",
            {
                "Save under another name…": (_Role.AcceptRole, partial(self.save, True, then)),
                "Replace it, and keep a backup": (
                    _Role.DestructiveRole,
                    partial(self._save_to, path, then, over_changes=True),
                ),
            },
            "Cancel",
        )

    def unless_work_is_lost(self, proceed: Then) -> None:
        if self.is_exporting:
            drop = (_Role.DestructiveRole, partial(self._unless_unsaved, proceed))
            self._ask("A report is still being written.", {"Drop the report": drop}, "Wait for it")
        else:
            self._unless_unsaved(proceed)

    def _unless_unsaved(self, proceed: Then) -> None:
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

        def take(loaded: _Loaded) -> None:
            self._take(loaded, saved=False)
            self.autosave.recovered = copy

        def recover() -> None:
            self.document.tasks.run(
                "Recovering",
                lambda _: _analysed(load_project(copy), origin),
                lambda loaded: self.unless_work_is_lost(partial(take, loaded)),
            )

        def drop() -> None:
            discard(copy)
            if not copy.exists():
                self.offer_recovery()

        subject = f"Unsaved work on {origin.path.name}" if origin else "Unsaved work"
        self._ask(
            f"eisbreaker did not close properly. {subject} from {when:%Y-%m-%d %H:%M} "
            "can be recovered.",
            {"Recover": (_Role.AcceptRole, recover), "Discard": (_Role.DestructiveRole, drop)},
            "Later",
        )

    def _ask(
        self,
        question: str,
        answers: dict[str, tuple[QMessageBox.ButtonRole, Then]],
        escape: str,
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
