"""From the arguments of the Python API to entries and a method, or to an error that names one."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from eisbreaker.io.readers.choosing import chosen_entries, files_in
from eisbreaker.io.readers.frame import spectra_by_file
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.models.base.errors import InputError, OwnFaultError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.model import Setting
from eisbreaker.models.study.project.project import Entry, entries_for
from eisbreaker.models.study.project.sparing import sparing

PathLike = str | os.PathLike[str]
Data = PathLike | Iterable[PathLike] | pd.DataFrame
# The main channel, or the only one of a table.
AUTO = "auto"
UNDESCRIBED = Cell()
_Result = TypeVar("_Result")


def number(name: str, value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r:.40}.")
    return float(value)


def text(name: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {value!r:.40}.")
    return value


def path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be a path, not a {type(value).__name__}.")
    return Path(value)


def several(value: Any) -> list[Any]:
    """One thing, or a collection of them."""
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def cell_from(cell: object, area_cm2: object) -> Cell:
    if cell is None:
        described = UNDESCRIBED
    elif isinstance(cell, Mapping):
        described = Cell.checked(dict(cell))
    else:
        described = load_cell(path("cell, if not a dict,", cell))
    area = number("area_cm2", area_cm2)
    return described if area is None else described.changed(area_cm2=area)


def settings_from(**given: Any) -> dict[str, Setting]:
    """Takes start, fix, bounds and constraints."""
    fields: dict[str, dict[str, Any]] = {}
    for kind, values in given.items():
        if not isinstance(values, Mapping | None):
            raise InputError(f"{kind} must be a dict by parameter name, such as R0.")
        for name, value in (values or {}).items():
            fields.setdefault(name, {}).update(_setting_fields(kind, f"{kind}[{name!r}]", value))
    return {name: Setting(**own) for name, own in fields.items()}


def _setting_fields(kind: str, place: str, value: object) -> dict[str, Any]:
    if kind == "constraints":
        return {"constraint": text(place, value)}
    if kind != "bounds":
        return {"fixed" if kind == "fix" else "start": number(place, value)}
    if len(ends := several(value)) != 2:
        raise InputError(f"{place} must be a pair, (lower, upper).")
    lower, upper = (number(place, end) for end in ends)
    return {
        "lower": None if lower == -math.inf else lower,
        "upper": None if upper == math.inf else upper,
    }


def entries_from(data: Data, channel: str | None, sweep: int | None) -> list[Entry]:
    """A file that was named must be read; one from a folder is left out with a warning."""
    wanted = (
        None if channel is None else MAIN_CHANNEL if channel == AUTO else text("channel", channel)
    )
    number("sweep", sweep)
    if isinstance(data, pd.DataFrame):
        entries = [entry for spectra in spectra_by_file(data) for entry in entries_for(spectra)]
        alone = channel == AUTO and len({entry.spectrum.channel for entry in entries}) == 1
        return chosen_entries(entries, sweep, None if alone else wanted)
    named = dict.fromkeys(path("Each file", each) for each in several(data))
    entries, problems = [], []
    for file in files_in(named):
        try:
            entries += chosen_entries(entries_for(read_spectra(file)), sweep, wanted)
        except InputError as error:
            if file in named and not isinstance(error, OwnFaultError):
                raise InputError(f"{file}: {error}") from None
            problems.append(f"{file}: {error}")
    if not entries:
        raise InputError(next(iter(problems), "No files were given."))
    for problem in problems:
        warnings.warn(f"Left out {problem}", stacklevel=3)
    return entries


def spared(entries: Sequence[Entry], work: Callable[[Sequence[Entry]], _Result]) -> _Result:
    """A spectrum that the work meets a fault in is left out, with a warning."""
    result, lost = sparing(entries, work)
    for sentence in lost:
        warnings.warn(sentence, stacklevel=3)
    return result
