"""Running one function over many items, on several cores once the job repays their start-up."""

import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from typing import Generic, TypeVar

from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.base.workers import spare_cores, worker_pool

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
# A worker takes two to three seconds to start. This process works on meanwhile, so any job that
# lasts longer gains.
_WORTH_WORKERS_S = 3.0
_TIMED_S = 0.2
# Long enough to outweigh sending it, and short enough for a cancel and for an even finish.
_BATCH_S = 0.1
# A worker must not run dry while this process is busy with an item of its own.
_BATCHES_AHEAD = 3


def map_with_progress(
    function: Callable[[_Item], _Result], items: Sequence[_Item], progress: Progress
) -> Iterator[_Result]:
    """Results in order. The first items run here, and their pace decides about the rest."""
    started = 0.0
    for done, item in enumerate(reporting(items, progress)):
        # The first item pays for imports, so it is not timed.
        started = time.perf_counter() if done <= 1 else started
        if done > 1 and (elapsed := time.perf_counter() - started) > _TIMED_S:
            pace = elapsed / (done - 1)
            if pace * (len(items) - done) > _WORTH_WORKERS_S and (count := spare_cores()):
                job = _SharedJob(function, items[done:], count, max(int(_BATCH_S / pace), 1))
                for number, result in enumerate(job.results(), done + 1):
                    yield result
                    progress(number / len(items))
                return
        yield function(item)


def _each(function: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    return [function(item) for item in items]


class _SharedJob(Generic[_Item, _Result]):
    """This process takes its share, and all that workers cannot do or do not live to do."""

    def __init__(
        self, function: Callable[[_Item], _Result], items: Sequence[_Item], workers: int, size: int
    ) -> None:
        self._function = function
        self._batches = [items[first : first + size] for first in range(0, len(items), size)]
        self._sent: dict[int, Future[list[_Result]]] = {}
        self._done_here: dict[int, list[_Result]] = {}
        self._taken = 0
        # A worker gets real work only once it has done a trial item, so that no result waits for
        # one that is still starting.
        self._trials: list[Future[list[_Result]]] = []
        with suppress(BrokenExecutor, OSError):
            self._pool = worker_pool(workers)
            self._trials = [self._pool.submit(_each, function, items[:1]) for _ in range(workers)]

    def results(self) -> Iterator[_Result]:
        try:
            for number in range(len(self._batches)):
                self._send_ahead()
                while not self._is_ready(number) and self._taken < len(self._batches):
                    self._done_here[self._taken] = _each(self._function, self._batches[self._taken])
                    self._taken += 1
                    self._send_ahead()
                yield from self._result_of(number)
        finally:
            for future in (*self._trials, *self._sent.values()):
                future.cancel()

    def _send_ahead(self) -> None:
        ready = sum(trial.done() and not trial.exception() for trial in self._trials)
        room = _BATCHES_AHEAD * ready - sum(not future.done() for future in self._sent.values())
        try:
            # The last batch is left for this process, which would otherwise only wait.
            for number in range(self._taken, min(self._taken + room, len(self._batches) - 1)):
                self._sent[number] = self._pool.submit(_each, self._function, self._batches[number])
                self._taken += 1
        except (RuntimeError, OSError):
            self._trials = []

    def _is_ready(self, number: int) -> bool:
        return number in self._done_here or (number in self._sent and self._sent[number].done())

    def _result_of(self, number: int) -> list[_Result]:
        if number in self._done_here:
            return self._done_here.pop(number)
        with suppress(BrokenExecutor, OSError):
            return self._sent.pop(number).result()
        return _each(self._function, self._batches[number])
