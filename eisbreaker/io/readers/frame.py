"""Spectra from a pandas table that has the columns of the Python API."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from eisbreaker.io.readers.reading import Table
from eisbreaker.io.readers.sweeps import spectra_in
from eisbreaker.io.readers.text.headings import Role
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
    for _, part in _completed(frame).groupby(WHICH, sort=False):
        first = part.iloc[0]
        file = str(first["file"])
        notes = [
            n[len(file) + 2 :] for n in frame.attrs.get("notes", ()) if n.startswith(f"{file}: ")
        ]
        frequency, real, imaginary = (
            part[POINTS].apply(pd.to_numeric, errors="coerce").to_numpy(float).T
        )
        if part["area_normalised"].nunique() > 1:
            raise InputError("The column area_normalised must not change within a spectrum.")
        labels = int(first["sweep"]), str(first["channel"]), bool(first["area_normalised"])
        sweeps = [whole := Spectrum(frequency, real + 1j * imaginary, Source(), *labels)]
        if whole.sweep == _UNNUMBERED:
            table = Table.of(
                {Role.FREQUENCY: frequency, Role.REAL: real, Role.IMAGINARY: imaginary}
            )
            sweeps = [
                replace(whole, frequency=s.frequency, z=s.z, sweep=s.sweep)
                for s in spectra_in(table, 1)
            ]
            notes += table.notes
        source = Source(
            file, format="DataFrame", notes=tuple(notes), location=str(Path(file).absolute())
        )
        by_file.setdefault(file, []).extend(replace(sweep, source=source) for sweep in sweeps)
    return list(by_file.values())


def _completed(frame: pd.DataFrame) -> pd.DataFrame:
    """A label that is absent or empty, as after joining two tables, takes its default."""
    if missing := [name for name in POINTS if name not in frame]:
        raise InputError(f"The table lacks the column {listed(missing)}.")
    if frame.empty:
        raise InputError("The table has no rows.")
    whole = frame.reindex(columns=[*POINTS, *_DEFAULTS]).reset_index(drop=True)
    for name, default in _DEFAULTS.items():
        whole[name] = [default if pd.isna(value) else value for value in whole[name]]
    if not pd.api.types.is_numeric_dtype(whole["sweep"]) or (whole["sweep"] % 1 != 0).any():
        raise InputError("The table's column sweep must hold whole numbers.")
    if not set(whole["area_normalised"]) <= {True, False}:
        raise InputError("The table's column area_normalised must hold True or False.")
    return whole
