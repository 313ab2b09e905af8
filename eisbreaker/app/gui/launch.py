"""Starting the window."""

import sys
from collections.abc import Sequence
from pathlib import Path

from eisbreaker.app.gui.display_check import display_problem


def launch(files: Sequence[Path], example: bool) -> int:
    if problem := display_problem():
        print(problem, file=sys.stderr)
        return 1
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from eisbreaker.app.gui.faults import report_faults_to
    from eisbreaker.app.gui.runtime import prepare
    from eisbreaker.app.gui.window import MainWindow

    application = QApplication(sys.argv[:1])
    prepare(application)
    window = MainWindow()
    report_faults_to(window)
    window.show()
    QTimer.singleShot(50, lambda: window.begin(files, example))
    return application.exec()
