"""Taking turns with other programs. A lock is the system's, so it ends with its process."""

import errno
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from filelock import BaseFileLock, FileLock, Timeout

_Result = TypeVar("_Result")
LOCK_NAME = ".eisbreaker.lock"
# A virus scanner or a search index lets go of a file within a second or two.
_MOMENT_S = 3.0 if sys.platform == "win32" else 0.0
# Enough for another program to send a large project to a network share.
_TURN_S = 120.0
_PAUSE_S = 0.05


def patiently(action: Callable[[], _Result]) -> _Result:
    """Tries again for a moment where Windows says that another program has the file."""
    deadline = time.monotonic() + _MOMENT_S
    while time.monotonic() < deadline:
        with suppress(PermissionError):
            return action()
        time.sleep(_PAUSE_S)
    return action()


def lock_on(path: Path) -> BaseFileLock:
    """One thread may take it, and another let it go."""
    return FileLock(path, thread_local=False)


def let_go(lock: BaseFileLock) -> None:
    """Leaves no file behind: filelock removes it on Windows only."""
    if lock.is_locked:
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release(force=True)


def is_held(path: Path) -> bool:
    lock = lock_on(path)
    try:
        lock.acquire(0)
    except OSError as error:
        return isinstance(error, Timeout)
    let_go(lock)
    return False


@contextmanager
def sole_writer(folder: Path) -> Iterator[bool]:
    """Keeps this program's other processes from writing here. False where there are no locks."""
    lock = lock_on(folder / LOCK_NAME)
    try:
        # filelock would make a folder that is missing.
        if folder.is_dir():
            patiently(lambda: lock.acquire(_TURN_S))
    except Timeout:
        raise OSError(errno.EBUSY, "Another eisbreaker is still writing in that folder") from None
    except PermissionError:
        # If it is the folder that is at fault, the write itself will say so.
        pass
    except OSError:
        # A share with no locks.
        with suppress(OSError):
            (folder / LOCK_NAME).unlink()
    try:
        yield lock.is_locked
    finally:
        let_go(lock)
