"""Taking turns with other programs. A lock is the system's, so it ends with its process."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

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


@contextmanager
def sole_writer(folder: Path) -> Iterator[bool]:
    """Keeps this program's other processes from writing here. False where there are no locks."""
    path, deadline = folder / LOCK_NAME, time.monotonic() + _TURN_S
    try:
        while (descriptor := _locked(path)) is None and time.monotonic() < deadline:
            time.sleep(_PAUSE_S)
    except OSError:
        # If it is the folder that is at fault, the write itself will say so.
        descriptor = -1
    if descriptor is None:
        raise OSError(errno.EBUSY, "Another eisbreaker is still writing in that folder")
    try:
        yield descriptor >= 0
    finally:
        if descriptor >= 0:
            _release(path, descriptor)


def _locked(path: Path) -> int | None:
    descriptor = patiently(lambda: os.open(path, os.O_RDWR | os.O_CREAT, 0o666))
    try:
        _lock(path, descriptor)
    except (BlockingIOError, PermissionError, FileNotFoundError):
        os.close(descriptor)
        return None
    except OSError:
        _release(path, descriptor)
        raise
    return descriptor


if sys.platform == "win32":
    import msvcrt

    def _lock(path: Path, descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

    def _release(path: Path, descriptor: int) -> None:
        os.close(descriptor)
        # This fails, as it should, once the next writer has opened the file.
        with suppress(OSError):
            path.unlink()

else:
    import fcntl

    def _lock(path: Path, descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # The last writer may have removed the file between our opening and locking it.
        if not os.path.samestat(os.fstat(descriptor), path.stat()):
            raise BlockingIOError

    def _release(path: Path, descriptor: int) -> None:
        with suppress(OSError):
            path.unlink()
        os.close(descriptor)
