"""Spectra from a pandas table that has the columns of the Python API."""

from dataclasses import replace
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eisbreaker.io.readers.reading import ParsedTable
from eisbreaker.io.readers.sweeps import spectra_in
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Source, Spectrum
from eisbreaker.models.base.wording import listed

WHICH = ["file", "sweep", "channel"]
POINTS = ["frequency_hz", "z_real_ohm", "z_imag_ohm"]
_UNNUMBERED = -1
_DEFAULTS: dict[str, Any] = {
    "file": "Table",
    "sweep": _UNNUMBERED,
    "channel": MAIN_CHANNEL,
    "area_normalised": False,
}


def spectra_by_file(frame: pd.DataFrame) -> list[list[Spectrum]]:
    """Rows with no sweep number are split into sweeps as a file's are."""
    by_file: dict[str, list[Spectrum]] = {}
    points = _points_of(frame)
    for (name, sweep, channel), (rows, per_area) in _groups_of(frame).items():
        file = str(name)
        notes = [
            n[len(file) + 2 :] for n in frame.attrs.get("notes", ()) if n.startswith(f"{file}: ")
        ]
        frequency, real, imaginary = points[:, rows]
        source = Source(
            file, format="DataFrame", notes=tuple(notes), location=str(Path(file).absolute())
        )
        number = 1 if sweep == _UNNUMBERED else int(sweep)
        whole = Spectrum(frequency, real + 1j * imaginary, source, number, str(channel), per_area)
        by_file.setdefault(file, []).extend(_sweeps_in(whole) if sweep == _UNNUMBERED else [whole])
    return list(by_file.values())


def _sweeps_in(whole: Spectrum) -> list[Spectrum]:
    frequency, z = whole.frequency, whole.z
    steps = frequency[1:] - frequency[:-1]
    if (steps < 0).all() or (steps > 0).all():
        return [whole]
    table = ParsedTable.of({Role.FREQUENCY: frequency, Role.REAL: z.real, Role.IMAGINARY: z.imag})
    sweeps = spectra_in(table, 1)
    source = replace(whole.source, notes=(*whole.source.notes, *table.notes))
    return [
        replace(whole, frequency=s.frequency, z=s.z, sweep=s.sweep, source=source) for s in sweeps
    ]


def _points_of(frame: pd.DataFrame) -> Floats:
    """(column, row), with NaN for what is no number."""
    names = frame.columns.tolist()
    if missing := [name for name in POINTS if name not in names]:
        raise InputError(f"The table lacks the column {listed(missing)}.")
    if twice := [name for name in (*POINTS, *_DEFAULTS) if names.count(name) > 1]:
        raise InputError(f"The table has the column {listed(twice)} more than once.")
    if not len(frame):
        raise InputError("The table has no rows.")
    # Taking a table's columns one by one costs a tenth of a fit.
    if len(names) == len(POINTS) and (whole := frame.to_numpy()).dtype == float:
        return whole.T[[names.index(name) for name in POINTS]]
    return np.array([_numbers(frame[name]) for name in POINTS])


def _numbers(column: "pd.Series[Any]") -> Floats:
    numbers = column if column.dtype == float else pd.to_numeric(column, errors="coerce")
    return np.asarray(numbers.to_numpy(float))


def _groups_of(frame: pd.DataFrame) -> dict[tuple[Any, ...], tuple[list[int], bool]]:
    """By file, sweep and channel: the rows, and whether they are per area."""
    if len(frame.columns) == len(POINTS):
        *which, per_area = _DEFAULTS.values()
        return {tuple(which): (list(range(len(frame))), per_area)}
    files, sweeps, channels, marks = (_labels(frame, name) for name in _DEFAULTS)
    if not all(isinstance(sweep, Real) and float(sweep) % 1 == 0 for sweep in set(sweeps)):
        raise InputError("The table's column sweep must hold whole numbers.")
    if not set(marks) <= {True, False}:
        raise InputError("The table's column area_normalised must hold True or False.")
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row, labels in enumerate(zip(files, sweeps, channels, strict=True)):
        groups.setdefault(labels, []).append(row)
    if any(len({marks[row] for row in rows}) > 1 for rows in groups.values()):
        raise InputError("The column area_normalised must not change within a spectrum.")
    return {which: (rows, bool(marks[rows[0]])) for which, rows in groups.items()}


def _labels(frame: pd.DataFrame, name: str) -> list[Any]:
    """A label that is absent or empty, as after joining two tables, takes its default."""
    if name not in frame.columns:
        return [_DEFAULTS[name]] * len(frame)
    labels = np.asarray(frame[name].array, object)
    return list(np.where(pd.isna(labels), _DEFAULTS[name], labels))
