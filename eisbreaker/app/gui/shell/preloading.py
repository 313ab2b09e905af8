"""The slow imports, done while the user looks at the first screen."""

import gc
from importlib import import_module

_SLOW_IMPORTS = (
    "eisbreaker.models.study.results.glimpse",
    "eisbreaker.models.study.work.batch",
    "scipy.optimize",
    "eisbreaker.app.gui.actions.exporting",
    "eisbreaker.io.reports.pdf",
)


def preload() -> None:
    """Runs on a worker once the window is up, so that the first fit need not wait."""
    from eisbreaker.io.display.plain.schematic import load_schemdraw

    load_schemdraw()
    for name in _SLOW_IMPORTS:
        import_module(name)
        # Modules live for good; leaving them out of collections keeps those short.
        gc.freeze()
