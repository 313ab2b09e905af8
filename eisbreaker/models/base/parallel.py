"""Running one function over many items, on several cores once the job repays their start-up."""

import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from typing import TypeVar

from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.base.streams import ensure_streams

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
# Workers take about three seconds to start, so they need several times that to do.
_WORTH_WORKERS_S = 8.0
_MOST_WORKERS = 8


def map_with_progress(
    function: Callable[[_Item], _Result], items: Sequence[_Item], progress: Progress
) -> Iterator[_Result]:
    """Results in order. The first items run here, and their pace decides about the rest."""
    started = 0.0
    # A frozen program cannot start joblib's workers.
    may_fork = not getattr(sys, "frozen", False)
    for done, item in enumerate(reporting(items, progress)):
        # The first item pays for imports, so it is not timed.
        started = time.perf_counter() if done <= 1 else started
        elapsed = time.perf_counter() - started
        if may_fork and done > 4 and elapsed > 0.3:
            if elapsed / (done - 1) * (len(items) - done) > _WORTH_WORKERS_S:
                yield from _in_workers(function, items, done, progress)
                return
            may_fork = False
        yield function(item)


def _in_workers(
    function: Callable[[_Item], _Result], items: Sequence[_Item], first: int, progress: Progress
) -> Iterator[_Result]:
    import joblib

    done, count = first, min(joblib.cpu_count(), _MOST_WORKERS)
    workers = joblib.Parallel(
        count, return_as="generator", max_nbytes=None, initializer=ensure_streams
    )
    # Where workers cannot start or are killed, the rest is done here.
    with suppress(BrokenExecutor, OSError):
        stream = workers(joblib.delayed(function)(item) for item in items[first:])
        try:
            for result in stream:
                done += 1
                yield result
                progress(done / len(items))
        finally:
            with warnings.catch_warnings():
                # joblib warns of the work that a cancel leaves undone.
                warnings.simplefilter("ignore")
                stream.close()
    for number in range(done, len(items)):
        progress(number / len(items))
        yield function(items[number])
