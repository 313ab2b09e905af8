"""Find where an electrochemical cell loses its voltage.

The names in `__all__` are the whole public API; see docs/python.md. All else is private.
"""

from typing import TYPE_CHECKING, Any

from eisbreaker.version import __version__ as __version__

__all__ = [
    "Comparison",
    "Curves",
    "InputError",
    "Results",
    "WhatIf",
    "breakdown",
    "check",
    "compare",
    "fit",
    "letterhead",
    "plot",
    "polarization",
    "read",
    "report",
    "trend",
    "watch",
    "what_if",
]

if TYPE_CHECKING:
    from eisbreaker.app.api.comparing import Comparison, compare
    from eisbreaker.app.api.functions import Results, breakdown, check, fit, read, report, trend
    from eisbreaker.app.api.plotting import letterhead, plot
    from eisbreaker.app.api.predicting import WhatIf, what_if
    from eisbreaker.app.api.under_load import Curves, polarization
    from eisbreaker.app.api.watching import watch
    from eisbreaker.models.base.errors import InputError


def __getattr__(name: str) -> Any:
    # On first use, so that the command line and the window start without pandas.
    if name not in __all__:
        raise AttributeError(f"module 'eisbreaker' has no attribute {name!r}")
    from importlib import import_module

    rooms = ("functions", "comparing", "under_load", "predicting", "plotting", "watching")
    modules = (import_module(f"eisbreaker.app.api.{room}") for room in rooms)
    found = globals()[name] = next(getattr(each, name) for each in modules if hasattr(each, name))
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
