"""Saying why the window cannot open. It must work without Qt, which may be the cause."""

import ctypes
import os
import sys
import tempfile
import traceback
from contextlib import suppress

from eisbreaker.version import __version__

_TITLE = "eisbreaker cannot start"
# MB_ICONERROR and MB_SETFOREGROUND.
_ERROR_IN_FRONT = 0x10 | 0x10000


def tell_failure(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
    # A program that was started by a double click has no stream that anyone reads.
    if sys.platform == "win32" and sys.__stderr__ is None:
        ctypes.windll.user32.MessageBoxW(None, text, _TITLE, _ERROR_IN_FRONT)


def failure_text(error: Exception) -> str:
    """The cause and what to do. The details go to a log, which the text names."""
    advice = (
        "A part of the program is missing or blocked. Install it again, and check that the "
        "virus scanner has not removed any of it."
        if isinstance(error, ImportError)
        else "The program met a fault while opening its window."
    )
    text = f"{advice}\n\n{type(error).__name__}: {error}"
    with suppress(OSError):
        descriptor, name = tempfile.mkstemp(".log", "eisbreaker-start-")
        with os.fdopen(descriptor, "w", encoding="utf-8", errors="replace") as log:
            log.write(f"eisbreaker {__version__}, {sys.platform}, Python {sys.version}\n")
            traceback.print_exception(error, file=log)
        text += f"\n\nThe details are in {name}"
    return text
