"""Where the window keeps what is not part of a project: preferences, logs and autosaves."""

import json
import os
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings, QStandardPaths


def data_folder() -> Path:
    """EISBREAKER_HOME moves it, for a portable installation."""
    usual = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("EISBREAKER_HOME") or Path(usual, "eisbreaker"))


def recall(name: str, default: Any) -> Any:
    """`default` also when what is stored is damaged or of another type."""
    try:
        value = json.loads(str(_settings().value(name)))
    except ValueError:
        return default
    return value if isinstance(value, type(default)) else default


def remember(name: str, value: Any) -> None:
    _settings().setValue(name, json.dumps(value))


def _settings() -> QSettings:
    return QSettings(str(data_folder() / "preferences.ini"), QSettings.Format.IniFormat)
