"""The window's preferences."""

import json
from typing import Any

from PySide6.QtCore import QSettings

from eisbreaker.io.disk.paths import data_folder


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
