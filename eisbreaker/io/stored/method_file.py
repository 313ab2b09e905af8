"""A saved method: a cell file with a [method] table."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

import tomli_w
from pydantic import Field, StrictBool, StrictFloat, StrictInt

from eisbreaker.io.disk.files import write_bytes
from eisbreaker.io.stored.cell_file import METHOD_TABLE, cell_fields, read_toml
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.validated import Validated
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.constraints import constraints_of
from eisbreaker.models.fitting.definitions.model import Setting, Weighting
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.methods.method import Method
from eisbreaker.models.study.project.reference import Reference, StoredResult, limits_from

# Version 2 added the reference, and 3 the type of cell and models such as porous+auto. All of that
# is optional, so earlier versions read as they are.
VERSION = 3


class _StoredSetting(Validated):
    start: StrictFloat | None = None
    fixed: StrictFloat | None = None
    lower: StrictFloat | None = None
    upper: StrictFloat | None = None
    constraint: str | None = None


class _StoredReference(Validated):
    # As people write them: `10%` or `25 mΩ·cm²`.
    limits: dict[str, str]
    either_way: StrictBool = False
    spectra: tuple[StoredResult, ...]


class _Stored(Validated):
    version: Annotated[StrictInt, Field(ge=1)] = VERSION
    model: str
    weighting: Weighting = "modulus"
    robust: StrictBool = False
    fmin_hz: StrictFloat | None = None
    fmax_hz: StrictFloat | None = None
    auto_mask: StrictBool = False
    shared: tuple[str, ...] = ()
    parameters: dict[str, _StoredSetting] = Field(default_factory=dict)
    row_names: dict[str, str] = Field(default_factory=dict)
    reference: _StoredReference | None = None


def is_method_file(path: Path) -> bool:
    return METHOD_TABLE in read_toml(path)


def load_method(path: Path) -> Method:
    try:
        fields = read_toml(path)
        table = fields.pop(METHOD_TABLE, None)
        if not isinstance(table, dict):
            raise InputError("The file has no [method] table.")
        if isinstance(version := table.get("version"), int) and version > VERSION:
            raise InputError("The method is from a newer eisbreaker: update the program to use it.")
        stored = _Stored.checked(table)
        settings = {name: Setting(**dict(setting)) for name, setting in stored.parameters.items()}
        named = model_named(stored.model)
        model = replace(named, settings=settings, weighting=stored.weighting, robust=stored.robust)
        constraints_of(model)
        mask_rule = stored.fmin_hz, stored.fmax_hz, stored.auto_mask
        cell, reference = Cell.checked(fields), _reference(stored.reference)
        return Method(
            model, cell, *mask_rule, frozenset(stored.shared), stored.row_names, reference
        )
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None


def _reference(stored: _StoredReference | None) -> Reference | None:
    if stored is None:
        return None
    limits = limits_from(stored.limits)
    return Reference(limits, results=stored.spectra, either_way=stored.either_way)


def _reference_table(reference: Reference) -> dict[str, object]:
    return {
        "limits": {measure: limit.text for measure, limit in reference.limits.items()},
        "either_way": reference.either_way,
        "spectra": [asdict(result) for result in reference.results],
    }


def save_method(method: Method, path: Path, protected: Iterable[str] = ()) -> None:
    model = method.model
    table = {
        "version": VERSION,
        "model": model.name,
        "weighting": model.weighting,
        "robust": model.robust,
        "fmin_hz": method.fmin,
        "fmax_hz": method.fmax,
        "auto_mask": method.auto_mask,
        "shared": sorted(method.shared),
        "parameters": {
            name: {key: value for key, value in asdict(setting).items() if value is not None}
            for name, setting in model.settings.items()
        },
        "row_names": method.row_names,
        "reference": method.reference and _reference_table(method.reference),
    }
    given = {key: value for key, value in table.items() if value not in (None, {}, [])}
    write_bytes(
        path, tomli_w.dumps(cell_fields(method.cell) | {METHOD_TABLE: given}).encode(), protected
    )
