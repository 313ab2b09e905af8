"""Settings of the process that keep the window smooth while other threads compute."""

import gc
import sys
from importlib import import_module

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from eisbreaker.app.gui import theme

_SLOW_IMPORTS = (
    "lmfit",
    "scipy.optimize",
    "eisbreaker.app.gui.exporting",
    "eisbreaker.io.reports.pdf",
)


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
    timer = QTimer(application, interval=200)
    timer.timeout.connect(_collect)
    timer.start()


def preload() -> None:
    """Runs on a worker once the window is up, so that the first fit need not wait."""
    from eisbreaker.io.display.schematic import load_schemdraw

    load_schemdraw()
    for name in _SLOW_IMPORTS:
        import_module(name)
        # Modules live for good; leaving them out of collections keeps those short.
        gc.freeze()


def _collect() -> None:
    young, middle, old = gc.get_count()
    # A full collection of a large project takes a noticeable time, so it waits for a pause.
    unwatched = QApplication.applicationState() != Qt.ApplicationState.ApplicationActive
    if old > 20 and unwatched:
        gc.collect()
    elif young > 2000:
        gc.collect(int(middle > 3))
