"""A copy of unsaved work, and finding the copies that a crash left behind."""

import json
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.io.disk.files import write_bytes
from eisbreaker.io.disk.paths import data_folder
from eisbreaker.io.disk.sharing import is_held, let_go, lock_on
from eisbreaker.io.stored.project_file import SUFFIX, Origin, packed
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress

DELAY_MS = 3000


def abandoned_copies() -> list[Path]:
    """Newest first. The copies of windows that are still open are not among them."""
    copies = (data_folder() / "autosave").glob(f"*{SUFFIX}")
    abandoned = (copy for copy in copies if not is_held(copy.with_suffix(".lock")))
    return sorted(abandoned, key=lambda copy: -copy.stat().st_mtime)


def origin_of(copy: Path) -> Origin | None:
    """The project file that the work belonged to, if it had one."""
    with suppress(OSError, ValueError, TypeError):
        path, sha256 = json.loads(copy.with_suffix(".json").read_bytes())
        return Origin(Path(path), sha256)
    return None


def discard(copy: Path) -> None:
    for path in (copy, copy.with_suffix(".json")):
        with suppress(OSError):
            path.unlink()


class Autosave(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document, self.lane = document, Lane(self)
        self.copy = data_folder() / "autosave" / f"{uuid.uuid4().hex}{SUFFIX}"
        self._lock = lock_on(self.copy.with_suffix(".lock"))
        self._written, self._has_warned = object(), False
        # The project's file as this window last saw it.
        self.origin: Origin | None = None
        # A recovered copy stays until its work is safe somewhere else.
        self.recovered: Path | None = None
        self.timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self.timer.timeout.connect(self._write)
        document.changed.connect(self._schedule)

    def close(self) -> None:
        """The user has saved the work, or chosen to drop it."""
        self.timer.stop()
        self.lane.close()
        self._clear()
        let_go(self._lock)

    def _clear(self) -> None:
        discard(self.copy)
        self._release_recovered()

    def _release_recovered(self) -> None:
        if self.recovered is not None:
            discard(self.recovered)
            self.recovered = None

    def _schedule(self) -> None:
        if self._written is not self.document.identity and not self.timer.isActive():
            self.timer.start()

    def _write(self) -> None:
        document = self.document
        if self.lane.busy or document.dragging:
            self.timer.start()
            return
        self._written, project, origin = document.identity, document.project, self.origin
        if not document.unsaved:
            self._clear()
            return

        def write(progress: Progress) -> None:
            try:
                self.copy.parent.mkdir(parents=True, exist_ok=True)
                # Where there are no locks, a copy is still better than none.
                with suppress(OSError):
                    self._lock.acquire(0)
                note = origin and [str(origin.path.absolute()), origin.sha256]
                self.copy.with_suffix(".json").write_bytes(json.dumps(note).encode())
            except OSError as error:
                raise InputError(f"{self.copy.parent} cannot be written.") from error
            write_bytes(self.copy, packed(project, progress))

        self.lane.run("Autosaving", write, lambda _: self._release_recovered(), self._warn)

    def saved(self) -> None:
        self._written = object()
        self._write()

    def _warn(self, reason: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            self.document.announced.emit(
                f"Autosave does not work, so save often. {reason}", "warning"
            )
