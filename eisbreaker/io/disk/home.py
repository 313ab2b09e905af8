"""Where the program keeps what is not part of a project: preferences, logs and autosaves."""

import os
import sys
from pathlib import Path


def data_folder() -> Path:
    """EISBREAKER_HOME moves it, for a portable installation."""
    if moved := os.environ.get("EISBREAKER_HOME"):
        return Path(moved)
    variable, usual = {
        "win32": ("LOCALAPPDATA", "AppData/Local"),
        "darwin": ("", "Library/Application Support"),
    }.get(sys.platform, ("XDG_DATA_HOME", ".local/share"))
    return Path(os.environ.get(variable) or Path(os.path.expanduser("~"), usual), "eisbreaker")  # noqa: PTH111 (Path.home raises without a home)
