"""Settings of the process that keep the window smooth while other threads compute."""

import gc
import sys
from importlib import import_module

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from eisbreaker.app.gui import theme

_SLOW_IMPORTS = ("lmfit", "scipy.optimize", "schemdraw", "eisbreaker.io.reports.pdf")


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
    timer = QTimer(application, interval=400)
    timer.timeout.connect(_collect)
    timer.start()


def preload() -> None:
    """Runs on a worker once the window is up, so that the first fit need not wait."""
    for name in _SLOW_IMPORTS:
        import_module(name)
        # Modules live for good; leaving them out of collections keeps those short.
        gc.freeze()


def _collect() -> None:
    young, middle, old = gc.get_count()
    if young > 2000:
        gc.collect(2 if old > 20 else 1 if middle > 5 else 0)
