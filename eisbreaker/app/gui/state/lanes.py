"""Work off the UI thread. Results come back on the UI thread."""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from eisbreaker.models.base.errors import CancelledError, InputError
from eisbreaker.models.base.progress import Progress

_TURN_S, _PATIENCE_S = 0.01, 0.15


@dataclass(eq=False)
class _Job:
    title: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    refused: Callable[[str], None] | None
    stopped: Callable[[], None]
    cancelled: threading.Event = field(default_factory=threading.Event)
    share: float = 0.0
    result: Any = None
    error: Exception | None = None


class Lane(QObject):
    """Runs jobs one after another."""

    # The sentence of an InputError, for a job that has no handler of its own.
    refused = Signal(str)
    busy_changed = Signal()
    _ended = Signal(object)
    _knocked = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: deque[_Job] = deque()
        self._running: _Job | None = None
        self._thread: threading.Thread | None = None
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._answered, self._turn_ends = threading.Event(), 0.0
        # A timer, because it runs after the layout and painting that are due.
        answer = QTimer(self, singleShot=True, interval=0)
        answer.timeout.connect(self._answer)
        self._knocked.connect(answer.start, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._running is not None

    @property
    def status(self) -> tuple[str, float]:
        """The running job's title and the share of it that is done."""
        return (self._running.title, self._running.share) if self._running else ("", 0.0)

    def holds(self, title: str) -> bool:
        jobs = filter(None, (self._running, *self._waiting))
        return any(job.title == title and not job.cancelled.is_set() for job in jobs)

    def run(
        self,
        title: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], None] = lambda _: None,
        refused: Callable[[str], None] | None = None,
        stopped: Callable[[], None] = lambda: None,
    ) -> None:
        """`stopped` takes the place of `done` when the work is cancelled after it has begun."""
        self._waiting.append(_Job(title, work, done, refused, stopped))
        if self._running is None:
            self._start_next()

    def cancel(self) -> None:
        self._waiting.clear()
        self.skip()

    def skip(self) -> None:
        """Stops the running job when it next reports progress. Those that wait still run."""
        if self._running is not None:
            self._running.cancelled.set()

    def close(self) -> None:
        self.cancel()
        if self._thread is not None:
            self._thread.join(10)

    def _start_next(self) -> None:
        self._running = self._waiting.popleft() if self._waiting else None
        if self._running is not None:
            self._thread = threading.Thread(target=self._work, args=(self._running,), daemon=True)
            self._thread.start()
        self.busy_changed.emit()

    def _work(self, job: _Job) -> None:
        def progress(share: float) -> None:
            job.share = share
            self._give_way()
            if job.cancelled.is_set():
                raise CancelledError

        try:
            job.result = job.work(progress)
        except Exception as error:  # noqa: BLE001 (raised again on the UI thread)
            job.error = error
        self._ended.emit(job)

    def _give_way(self) -> None:
        """Waits until the UI thread is free: sharing Python's lock slows it several times."""
        if time.monotonic() > self._turn_ends:
            self._answered.clear()
            self._knocked.emit()
            self._answered.wait(_PATIENCE_S)
            self._turn_ends = time.monotonic() + _TURN_S

    def _answer(self) -> None:
        self._answered.set()

    def _deliver(self, job: _Job) -> None:
        error = job.error
        self._start_next()
        if job.cancelled.is_set() or isinstance(error, CancelledError):
            job.stopped()
        elif isinstance(error, InputError):
            (job.refused or self.refused.emit)(str(error))
        elif error is not None:
            raise error
        else:
            job.done(job.result)


class Latest(Lane):
    """Computes what a view shows. A new request replaces the one before."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._inputs: object = object()

    def request(
        self,
        inputs: object,
        work: Callable[[Progress], Any],
        done: Callable[[Any], None],
        refused: Callable[[str], None] | None = None,
    ) -> None:
        """Does nothing when `inputs` equal those of the last request. They hold no widget."""
        if inputs == self._inputs:
            return
        outdated, self._inputs = [self._inputs], inputs

        def renew(progress: Progress) -> Any:
            # Lets the window show the edit first.
            progress(0)
            # Freeing a thousand results would be a pause of its own on the UI thread.
            outdated.clear()
            return work(progress)

        self.cancel()
        self.run("", renew, done, refused)

    def drop(self) -> None:
        """Whatever is under way is out of date, and the next request counts as new."""
        self._inputs = object()
        self.cancel()
