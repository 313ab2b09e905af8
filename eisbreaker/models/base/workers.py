"""Worker processes, which end with the process that started them however that ends."""

import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MOST_CORES = 8
# Long enough to serve the next step of a job, such as the report after the fits.
_IDLE_S = 60


def spare_cores() -> int:
    from joblib import cpu_count

    return min(int(cpu_count()), _MOST_CORES) - 1


def worker_pool(count: int) -> "Executor":
    import multiprocessing

    from joblib.externals.loky import get_reusable_executor

    # loky's way to start a process does not run the user's script again, as Python's own does,
    # but it needs an interpreter, which a frozen program lacks.
    context = multiprocessing.get_context("spawn") if getattr(sys, "frozen", False) else None
    pool = get_reusable_executor(
        count, context, _IDLE_S, initializer=_prepare_worker, initargs=(os.getpid(),)
    )
    return cast("Executor", pool)


def serve_if_a_worker() -> None:
    """A frozen program starts itself as its workers. In those, this call does not return."""
    if getattr(sys, "frozen", False):
        from multiprocessing import freeze_support

        freeze_support()


def use_one_blas_thread() -> None:
    """The matrices are tiny, so BLAS threads would only fight each other and the workers."""
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")


def _prepare_worker(parent: int) -> None:
    ensure_streams()
    use_one_blas_thread()
    # Ctrl+C reaches every process of the console, and is the parent's to answer.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    if sys.platform == "win32":
        import _winapi

        # Windows goes on naming a parent that has ended. Opening one fails once it is gone.
        with suppress(OSError):
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(0.3)
    os._exit(1)


def ensure_streams() -> None:
    """A Windows program with no console has no standard streams, and neither have its workers."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115 (for good)
