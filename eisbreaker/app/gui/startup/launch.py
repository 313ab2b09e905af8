"""Starting the window."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from eisbreaker.app.gui.startup.display_check import display_problem


def launch(files: Sequence[Path], example: bool) -> int:
    if problem := display_problem():
        print(problem, file=sys.stderr)
        return 1
    from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
    from PySide6.QtWidgets import QApplication

    from eisbreaker.app.gui.shell.window import MainWindow
    from eisbreaker.app.gui.startup.faults import report_faults_to
    from eisbreaker.app.gui.startup.runtime import prepare

    def end_without_abort(kind: QtMsgType, _context: QMessageLogContext, text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(
                "The window cannot be opened: check that the display is running.",
                file=sys.stderr,
                flush=True,
            )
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
