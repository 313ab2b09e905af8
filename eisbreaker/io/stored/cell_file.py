"""The cell description as a TOML file."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import tomli_w

from eisbreaker.io.disk.files import MEGABYTE, read_bytes, write_bytes
from eisbreaker.io.readers.text.decoding import decode, is_garbled
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.description import Cell

METHOD_TABLE = "method"


def read_toml(path: Path) -> dict[str, Any]:
    data = read_bytes(path, MEGABYTE)
    # Names are shown and printed, whereas a garbled comment harms nothing.
    if is_garbled(re.sub(rb'(?m)#[^"\'\n\0]*$', b"", data)):
        raise InputError(
            "The file is in an old code page that cannot be told, so its names would be garbled: "
            "save it again with the encoding UTF-8."
        )
    try:
        return tomllib.loads(decode(data))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"The file is not valid TOML: {error}.") from None


def load_cell(path: Path) -> Cell:
    try:
        # A method file is a cell file with one more table.
        return Cell.checked({k: v for k, v in read_toml(path).items() if k != METHOD_TABLE})
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def cell_fields(cell: Cell) -> dict[str, Any]:
    """What is known, with nothing left to a default that a later version might change."""

    def pruned(value: Any) -> Any:
        if isinstance(value, list):
            return [pruned(item) for item in value]
        if not isinstance(value, dict):
            return value
        inner = {key: pruned(item) for key, item in value.items()}
        given = {k: v for k, v in inner.items() if v not in (None, {}, [])}
        return {k: v for k, v in given.items() if v is not False or k != "remainder"}

    return dict(pruned(cell.model_dump(mode="json")))


def save_cell(cell: Cell, path: Path, protected: Iterable[str] = ()) -> None:
    write_bytes(path, tomli_w.dumps(cell_fields(cell)).encode(), protected)
