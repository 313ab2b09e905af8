"""The slow imports, done while the user looks at the first screen."""

import time
from collections.abc import Callable, Sequence
from importlib import import_module

from PySide6.QtCore import QObject, QTimer

from eisbreaker.app.gui.state.lanes import Lane

# A whole folder may take minutes, and the user looks around meanwhile.
_LONGEST_WAIT_S = 3.0
_SLOW_IMPORTS = (
    "eisbreaker.models.study.analysis.preview",
    "eisbreaker.models.study.changes.batch",
    "scipy.optimize",
    "eisbreaker.app.gui.actions.exporting",
    "eisbreaker.app.gui.dialogs.comparison_dialog",
    "eisbreaker.io.reports.pdf",
)


def after_first_answer(parent: QObject, lanes: Sequence[Lane], then: Callable[[], None]) -> None:
    """Once the lanes have rested for a moment: imports beside a fit would halve its pace."""
    clock, latest, rested = QTimer(parent, interval=100), time.monotonic() + _LONGEST_WAIT_S, False

    def look() -> None:
        nonlocal rested
        rests = not any(lane.busy for lane in lanes)
        if (rests and rested) or time.monotonic() > latest:
            clock.stop()
            then()
        rested = rests

    clock.timeout.connect(look)
    clock.start()


def preload() -> None:
    """Runs on a worker, so that what the user does next need not wait."""
    from eisbreaker.io.display.plain.schematic import load_schemdraw
    from eisbreaker.models.cell.types import cell_types

    cell_types()
    load_schemdraw()
    for name in _SLOW_IMPORTS:
        import_module(name)
