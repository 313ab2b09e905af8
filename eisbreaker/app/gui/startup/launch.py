"""Starting the window."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from eisbreaker.app.gui.startup.display_check import display_problem
from eisbreaker.app.gui.startup.failure import failure_text, tell_failure

_LIKELY_CAUSE = (
    "a part of Qt is missing, so install the program again"
    if sys.platform == "win32"
    else "check that the display is running"
)


def launch(files: Sequence[Path], example: bool) -> int:
    if problem := display_problem():
        tell_failure(problem)
        return 1
    try:
        return _run_window(files, example)
    except Exception as error:  # noqa: BLE001 (with no console, a traceback would show nothing)
        tell_failure(failure_text(error))
        return 1


def _run_window(files: Sequence[Path], example: bool) -> int:
    from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    from eisbreaker.app.gui.shell.window import MainWindow
    from eisbreaker.app.gui.startup.faults import report_faults_to
    from eisbreaker.app.gui.startup.runtime import prepare

    def end_without_abort(kind: QtMsgType, _context: QMessageLogContext, text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            tell_failure(f"The window cannot be opened: {_LIKELY_CAUSE}.\n\n{text}")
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
