"""The window's preferences."""

import json
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSettings

from eisbreaker.io.disk.paths import data_folder

if TYPE_CHECKING:
    from eisbreaker.io.readers.asking.mapping import Answers


def recall(name: str, default: Any) -> Any:
    """`default` also when what is stored is damaged or of another type."""
    try:
        value = json.loads(str(_settings().value(name)))
    except ValueError:
        return default
    return value if isinstance(value, type(default)) else default


def remember(name: str, value: Any) -> None:
    _settings().setValue(name, json.dumps(value))


def remembered_answers() -> "Answers":
    """What the user has said about the columns of unclear files."""
    from eisbreaker.io.readers.asking import mapping, remembered  # Loads the readers.

    # Earlier releases kept the answers among the window's preferences.
    earlier = remembered.mappings_from(recall("columns", {}))
    return mapping.Answers(remembered=earlier | remembered.remembered_mappings())


def _settings() -> QSettings:
    return QSettings(str(data_folder() / "preferences.ini"), QSettings.Format.IniFormat)
