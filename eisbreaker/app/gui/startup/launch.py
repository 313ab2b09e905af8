"""Starting the window, or saying why it cannot open. That must work without Qt."""

import ctypes
import os
import sys
import tempfile
import traceback
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from eisbreaker.app.gui.startup.display_check import display_problem
from eisbreaker.version import __version__

_TITLE = "eisbreaker cannot start"
# MB_ICONERROR and MB_SETFOREGROUND.
_ERROR_IN_FRONT = 0x10 | 0x10000
_LIKELY_CAUSE = (
    "a part of Qt is missing, so install the program again"
    if sys.platform == "win32"
    else "check that the display is running"
)


def launch(files: Sequence[Path], example: bool) -> int:
    if problem := display_problem():
        _tell_failure(problem)
        return 1
    try:
        return _run_window(files, example)
    except Exception as error:  # noqa: BLE001 (with no console, a traceback would show nothing)
        _tell_failure(_failure_text(error))
        return 1


def _run_window(files: Sequence[Path], example: bool) -> int:
    from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    from eisbreaker.app.gui.shell.window import MainWindow
    from eisbreaker.app.gui.startup.faults import report_faults_to
    from eisbreaker.app.gui.startup.runtime import prepare

    def end_without_abort(kind: QtMsgType, _context: QMessageLogContext, text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            _tell_failure(f"The window cannot be opened: {_LIKELY_CAUSE}.\n\n{text}")
            os._exit(1)
        print(text, file=sys.stderr)

    qInstallMessageHandler(end_without_abort)
    application = QApplication(sys.argv[:1])
    qInstallMessageHandler(None)
    prepare(application)
    window = MainWindow()
    report_faults_to(window)
    window.show()
    QTimer.singleShot(50, lambda: window.begin(files, example))
    return application.exec()


def _tell_failure(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
    # A program that was started by a double click has no stream that anyone reads.
    if sys.platform == "win32" and sys.__stderr__ is None:
        ctypes.windll.user32.MessageBoxW(None, text, _TITLE, _ERROR_IN_FRONT)


def _failure_text(error: Exception) -> str:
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
