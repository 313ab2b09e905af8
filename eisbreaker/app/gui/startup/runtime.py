"""Settings of the process that keep the window smooth while other threads compute.

benchmarks/runtime.py measures each.
"""

import gc
import sys
import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from eisbreaker.app.gui.widgets import theme

_BREAK_S = 60
# New objects: enough to be worth a collection, and so many that one would take over 5 ms.
_SOME, _TOO_MANY = 2000, 20_000


def prepare(application: QApplication) -> None:
    application.setApplicationName("eisbreaker")
    application.setOrganizationName("eisbreaker")
    application.setStyle("Fusion")
    theme.apply(theme.saved_choice())
    application.setWindowIcon(theme.logo())
    # Qt calls back into Python many times a frame, and each call waits for this long.
    sys.setswitchinterval(0.0003)
    # A collection on a worker thread could destroy a widget there, so only this thread collects.
    gc.disable()
    _Collector(application).start()


class _Collector(QTimer):
    def __init__(self, application: QApplication) -> None:
        super().__init__(application, interval=100)
        self._last_watched, self._is_due = time.monotonic(), False
        self.timeout.connect(self._collect)

    def _collect(self) -> None:
        if QApplication.applicationState() == Qt.ApplicationState.ApplicationActive:
            self._last_watched = time.monotonic()
        if (new := gc.get_count()[0]) > _SOME:
            if new > _TOO_MANY:
                # They come from opening a project or from an import, and few are garbage.
                gc.freeze()
            else:
                gc.collect(0)
            self._is_due = True
        # Going through all of a large project takes a noticeable time, so it waits for a break.
        elif self._is_due and time.monotonic() > self._last_watched + _BREAK_S:
            gc.unfreeze()
            gc.collect()
            self._last_watched, self._is_due = time.monotonic(), False
