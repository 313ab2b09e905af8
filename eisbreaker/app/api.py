"""The Python API. Its names, arguments and columns are a promise: add, and never change."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from eisbreaker.io.cell_file import load_cell
from eisbreaker.io.readers.read import files_in, read_spectra
from eisbreaker.io.records import breakdown_record, identity, verdict_record
from eisbreaker.io.reports.report import write_report
from eisbreaker.models.analysis import analyse
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.errors import InputError
from eisbreaker.models.fitting.constraints import constraints_of
from eisbreaker.models.fitting.model import Setting, Weighting
from eisbreaker.models.fitting.presets import model_named
from eisbreaker.models.method import Method, applied
from eisbreaker.models.project import Details, Entry, Project, entries_for
from eisbreaker.models.spectrum import MAIN_CHANNEL, Source, Spectrum
from eisbreaker.models.wording import listed

PathLike = str | os.PathLike[str]
Data = PathLike | Iterable[PathLike] | pd.DataFrame
_WHICH = ["file", "sweep", "channel"]
_POINTS = ["frequency_hz", "z_real_ohm", "z_imag_ohm"]


class Results:
    """What `fit` returns. Each table starts with the columns file, sweep and channel."""

    def __init__(self, _project: Project) -> None:
        self._project = _project
        self._analyses = [analyse(_project, entry) for entry in _project.entries]

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each spectrum: points_used, rms_misfit, warnings, notes, error."""
        rows = (
            identity(a.entry.spectrum)
            | {"warnings": list(a.warnings), "notes": list(a.entry.spectrum.source.notes)}
            | {"error": a.entry.failure or None}
            | ({"points_used": a.fit.points_used, "rms_misfit": a.fit.rms} if a.fit else {})
            for a in self._analyses
        )
        return _frame(rows, "points_used", "rms_misfit", "warnings", "notes", "error")

    @property
    def parameters(self) -> pd.DataFrame:
        """A row for each parameter: name, label, value, stderr, unit, status."""
        rows = (
            identity(a.entry.spectrum)
            | vars(estimate)
            | {"name": name, "label": a.fit.model.label(name), "status": a.fit.status(name)}
            for a in self._analyses
            if a.fit
            for name, estimate in a.fit.parameters.items()
        )
        return _frame(rows, "name", "label", "value", "stderr", "unit", "status")

    @property
    def electrode(self) -> pd.DataFrame:
        """After a porous fit, a row for each derived quantity: name, value, stderr, unit."""
        rows = (
            identity(a.entry.spectrum) | vars(estimate) | {"name": name}
            for a in self._analyses
            for name, estimate in a.electrode.items()
        )
        return _frame(rows, "name", "value", "stderr", "unit")

    @property
    def curves(self) -> pd.DataFrame:
        """The columns of `read`, with used, fit_real_ohm and fit_imag_ohm."""
        frames = []
        for analysis in self._analyses:
            spectrum, found = analysis.entry.spectrum, analysis.fit
            curve = (
                found.impedance(spectrum.frequency)
                if found
                else np.full(spectrum.size, np.nan * 1j)
            )
            used = analysis.entry.mask.used(spectrum)
            frames.append(
                _points(spectrum).assign(
                    used=used, fit_real_ohm=curve.real, fit_imag_ohm=curve.imag
                )
            )
        return pd.concat(frames, ignore_index=True)


def read(
    files: PathLike | Iterable[PathLike], *, channel: str | None = MAIN_CHANNEL
) -> pd.DataFrame:
    """A row for each point of each spectrum in files or folders. `channel=None` reads all.

    What a reader assumed or dropped is in the result's `attrs["notes"]`.
    """
    spectra = [entry.spectrum for entry in _entries(files, channel)]
    frame = pd.concat(map(_points, spectra), ignore_index=True)
    notes = (f"{s.source.file}: {note}" for s in spectra for note in s.source.notes)
    frame.attrs["notes"] = list(dict.fromkeys(notes))
    return frame


def check(data: Data, *, channel: str | None = MAIN_CHANNEL) -> pd.DataFrame:
    """The Kramers–Kronig verdict on each spectrum: valid, verdict, reason."""
    rows = (verdict_record(e.spectrum, verdict_on(e.spectrum)) for e in _entries(data, channel))
    return _frame(rows, "valid", "verdict", "reason")


def fit(
    data: Data,
    model: str,
    *,
    cell: PathLike | Mapping[str, Any] | None = None,
    area_cm2: float | None = None,
    channel: str | None = MAIN_CHANNEL,
    fmin_hz: float | None = None,
    fmax_hz: float | None = None,
    auto_mask: bool = False,
    start: Mapping[str, float] | None = None,
    fix: Mapping[str, float] | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    constraints: Mapping[str, str] | None = None,
    share: Iterable[str] = (),
    weighting: Weighting = "modulus",
    robust: bool = False,
) -> Results:
    """Fits every spectrum. One that fails has an `error` in the summary."""
    start, fix, bounds, constraints = start or {}, fix or {}, bounds or {}, constraints or {}
    settings = {
        name: Setting(
            start.get(name), fix.get(name), *bounds.get(name, (None, None)), constraints.get(name)
        )
        for name in (*start, *fix, *bounds, *constraints)
    }
    chosen = replace(model_named(model), settings=settings, weighting=weighting, robust=robust)
    constraints_of(chosen)
    described = (
        load_cell(Path(cell))
        if isinstance(cell, str | os.PathLike)
        else Cell.checked(dict(cell or {}))
    )
    described = described if area_cm2 is None else described.changed(area_cm2=float(area_cm2))
    shared = frozenset([share] if isinstance(share, str) else share)
    project = Project(tuple(_entries(data, channel)))
    method = Method(chosen, described, fmin_hz, fmax_hz, auto_mask, shared)
    return Results(applied(method, project, list(project.by_key)))


def breakdown(results: Results, *, by_phase: bool = False) -> pd.DataFrame:
    """A row for each loss: name, asr_mohm_cm2, stderr, share, source, note.

    `by_phase` splits a porous electrode into solid, liquid and Faradaic instead.
    """
    if any(analysis.area_cm2 is None for analysis in results._analyses):
        raise InputError("A breakdown needs the area: give `area_cm2` or `cell` to `fit`.")
    rows = []
    for analysis in results._analyses:
        if analysis.breakdown is not None:
            record = breakdown_record(analysis.breakdown)
            losses = (record["rows_by_phase"] if by_phase else None) or record["rows"]
            rows += [identity(analysis.entry.spectrum) | loss for loss in losses]
    return _frame(rows, "name", "asr_mohm_cm2", "stderr", "share", "source", "note")


def report(
    results: Results, path: PathLike, *, sample: str = "", operator: str = "", notes: str = ""
) -> None:
    """Writes a .pdf, .xlsx or .csv report."""
    project = replace(results._project, details=Details(sample, operator, notes))
    write_report(project, project.entries, Path(path))


def _frame(rows: Iterable[dict[str, Any]], *columns: str) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=[*_WHICH, *columns])


def _points(spectrum: Spectrum) -> pd.DataFrame:
    points = zip(_POINTS, (spectrum.frequency, spectrum.z.real, spectrum.z.imag), strict=True)
    return pd.DataFrame(
        identity(spectrum) | dict(points) | {"area_normalised": spectrum.area_normalised}
    )


def _entries(data: Data, channel: str | None) -> list[Entry]:
    if isinstance(data, pd.DataFrame):
        entries = _entries_in_frame(data)
        # A table of one channel is what the caller chose, whichever it is.
        if len({entry.spectrum.channel for entry in entries}) == 1:
            return entries
    else:
        entries = _entries_in_files(data)
    chosen = [entry for entry in entries if channel in (None, entry.spectrum.channel)]
    if not chosen:
        raise InputError(
            f"There is no spectrum of channel {channel}." if entries else "No files were given."
        )
    return chosen


def _entries_in_files(data: PathLike | Iterable[PathLike]) -> list[Entry]:
    entries = []
    for path in files_in(map(Path, [data] if isinstance(data, str | os.PathLike) else data)):
        try:
            entries += entries_for(read_spectra(path))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return entries


def _entries_in_frame(frame: pd.DataFrame) -> list[Entry]:
    if missing := [name for name in _POINTS if name not in frame]:
        raise InputError(f"The table lacks the column {listed(missing)}.")
    if frame.empty:
        raise InputError("The table has no rows.")
    defaults: dict[str, Any] = {
        "file": "Table",
        "sweep": 1,
        "channel": MAIN_CHANNEL,
        "area_normalised": False,
    }
    frame = frame.assign(**{name: value for name, value in defaults.items() if name not in frame})
    if not pd.api.types.is_numeric_dtype(frame["sweep"]) or frame["sweep"].isna().any():
        raise InputError("The table's column sweep must hold numbers.")
    by_file: dict[str, list[Spectrum]] = {}
    for _, part in frame.groupby(_WHICH, sort=False, dropna=False):
        first = part.iloc[0]
        frequency, real, imaginary = (
            part[_POINTS].apply(pd.to_numeric, errors="coerce").to_numpy(float).T
        )
        file = str(first["file"])
        source = Source(file, format="DataFrame", location=str(Path(file).absolute()))
        labels = int(first["sweep"]), str(first["channel"]), bool(first["area_normalised"])
        by_file.setdefault(file, []).append(
            Spectrum(frequency, real + 1j * imaginary, source, *labels)
        )
    return [entry for spectra in by_file.values() for entry in entries_for(spectra)]
