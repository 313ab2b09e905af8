"""The user's answers about columns, kept by heading line for the window and the commands alike."""

import json
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from eisbreaker.io.disk.files import MEGABYTE, read_bytes, write_bytes
from eisbreaker.io.disk.paths import data_folder
from eisbreaker.io.readers.asking.mapping import AnyMapping, ColumnMapping, LogMapping
from eisbreaker.models.base.errors import InputError


def remembered_mappings() -> dict[str, AnyMapping]:
    try:
        return mappings_from(json.loads(read_bytes(_file(), 10 * MEGABYTE)))
    except (ValueError, RecursionError):
        return {}


def mappings_from(stored: Any) -> dict[str, AnyMapping]:
    """A damaged answer is skipped, and so asked for again."""
    found: dict[str, AnyMapping] = {}
    for line, fields in stored.items() if isinstance(stored, dict) else ():
        with suppress(InputError, TypeError, KeyError, ValueError):
            kind = LogMapping if "current_unit" in fields else ColumnMapping
            found[line] = kind(**(fields | {"columns": tuple(map(int, fields["columns"]))}))
    return found


def remember_mapping(heading_line: str, mapping: AnyMapping) -> bool:
    """Whether the answer is new and was kept. A read-only home only means asking again."""
    known = remembered_mappings()
    if known.get(heading_line) == mapping:
        return False
    stored = {line: asdict(each) for line, each in (known | {heading_line: mapping}).items()}
    try:
        _file().parent.mkdir(parents=True, exist_ok=True)
        write_bytes(_file(), json.dumps(stored, indent=1).encode())
    except (OSError, InputError):
        return False
    return True


def _file() -> Path:
    return data_folder() / "columns.json"
