"""What eisbreaker.exe runs. Its first argument is the entry point, as in pyproject.toml."""

import os
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path


def start() -> int:
    runtime = Path(__file__).parent
    # Workers are started as sys.executable, which must be Python itself and open no console.
    python = str(runtime / ("python.exe" if sys.stdout else "pythonw.exe"))
    sys.executable = sys._base_executable = python  # type: ignore[attr-defined]
    # Only the portable zip has this folder. On a read-only drive, the usual one serves.
    settings = runtime.parent / "settings"
    with suppress(OSError):
        (settings / "preferences.ini").open("a").close()
        os.environ.setdefault("EISBREAKER_HOME", str(settings))
    # Another program's Qt plugins, which some announce to the whole PC, would crash this Qt.
    for name in ("QT_PLUGIN_PATH", "QT_QPA_PLATFORM_PLUGIN_PATH", "PYQTGRAPH_QT_LIB"):
        os.environ.pop(name, None)
    module, _, function = sys.argv.pop(1).partition(":")
    return int(getattr(import_module(module), function)())


if __name__ == "__main__":
    sys.exit(start())
