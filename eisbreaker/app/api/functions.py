"""The Python API. Its names, arguments and columns are a promise: add, and never change."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd

from eisbreaker.app.api import arguments
from eisbreaker.app.api.arguments import AUTO, UNDESCRIBED, Data, PathLike, entries_from
from eisbreaker.app.api.comparing import Comparison
from eisbreaker.app.api.series_arguments import with_conditions, with_reference
from eisbreaker.app.api.under_load import Curves
from eisbreaker.io.disk.own_files import refuse_foreign
from eisbreaker.io.display.series.series_views import Series
from eisbreaker.io.readers.frame import POINTS, WHICH
from eisbreaker.io.reports.records import (
    breakdown_record,
    curve_record,
    finding_record,
    identity,
    split_record,
    verdict_record,
)
from eisbreaker.io.reports.report import check_report_name, write_report
from eisbreaker.io.reports.series_records import judgement_record, repeats_record, trend_record
from eisbreaker.io.sources.measurements import read_blank
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import warnings_in
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.fitting.definitions.constraints import constraints_of
from eisbreaker.models.fitting.definitions.model import Weighting
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.series.repeats import repeats_in
from eisbreaker.models.study.analysis.analysis import Analysis, analyse, shown_fit
from eisbreaker.models.study.analysis.arc_curves import arc_curves
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.changes.cells import given
from eisbreaker.models.study.changes.subtraction import subtracted
from eisbreaker.models.study.methods.method import Method, applied
from eisbreaker.models.study.project.project import Details, Project
from eisbreaker.models.study.states.states import with_found_repeats, with_repeats

_Result = TypeVar("_Result")


class Results:
    """What `fit` returns. Each table starts with the columns file, sweep and channel."""

    def __init__(self, _project: Project, _cell: Cell | None = None) -> None:
        """`_cell` is one that the fits do not need, and that only their analysis is given."""
        self._fitted, self._cell = _project, _cell

    @cached_property
    def _project(self) -> Project:
        if self._cell is None:
            return self._fitted
        keys = self._fitted.by_key.keys()
        return up_to_date(given(self._fitted, keys, self._cell), keys)

    @cached_property
    def _analyses(self) -> list[Analysis]:
        return [analyse(self._project, entry) for entry in self._project.entries]

    def _spared(self, work: Callable[[list[Analysis]], _Result]) -> _Result:
        known = {analysis.entry.key: analysis for analysis in self._analyses}
        return arguments.spared(
            self._project.entries, lambda kept: work([known[e.key] for e in kept])
        )

    @property
    def _sizes(self) -> tuple[str, ...]:
        """A cell that needs no area, and has none, has its parts in ohms."""
        in_ohms = any(a.area_cm2 is None and not a.waits_for_area for a in self._analyses)
        return ("asr_mohm_cm2", "ohm") if in_ohms else ("asr_mohm_cm2",)

    def __repr__(self) -> str:
        failed = sum(analysis.fit is None for analysis in self._analyses)
        flagged = sum(bool(analysis.warnings) for analysis in self._analyses)
        count = counted(len(self._analyses), "spectrum", "spectra")
        return f"<Results: {count}, {flagged} with warnings, {failed} failed>"

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each spectrum: grade, reason, warnings, notes, error and the fit's size."""
        rows = (
            identity(a.entry.spectrum)
            | {"warnings": list(a.warnings), "notes": list(a.notes)}
            | (
                {"grade": a.grade, "reason": a.reason, "fitted_model": a.fit.model.name}
                if a.fit
                else {}
            )
            | {"error": a.entry.failure}
            | ({"points_used": a.fit.points_used, "rms_misfit": a.fit.rms} if a.fit else {})
            for a in self._analyses
        )
        columns = ("points_used", "rms_misfit", "warnings", "notes", "error")
        return _frame(rows, *columns, "grade", "reason", "fitted_model")

    @property
    def split(self) -> pd.DataFrame:
        """A row for each part and the total: part, asr_mohm_cm2, low, high, largest, grade."""
        if any(analysis.waits_for_area for analysis in self._analyses):
            raise InputError("A split needs the area: give `area_cm2` or `cell` to `fit`.")
        rows = (
            identity(a.entry.spectrum) | record | record[part] | {"part": part}
            for a in self._analyses
            if a.answer
            for record in [split_record(a.answer)]
            for part in (*PARTS, "total")
        )
        return _frame(rows, "part", *self._sizes, "low", "high", "largest", "grade", "headline")

    @property
    def findings(self) -> pd.DataFrame:
        """A row for each finding: kind, severity, sentence, remedy, frequencies_hz, parameters."""
        rows = (
            identity(a.entry.spectrum) | finding_record(finding)
            for a in self._analyses
            for finding in a.findings
        )
        return _frame(
            rows, "kind", "severity", "sentence", "remedy", "frequencies_hz", "parameters"
        )

    @property
    def together(self) -> pd.DataFrame:
        """As `split`, for the mean of each group of repeats, with name, sweeps and findings."""
        analyses = {analysis.entry: analysis for analysis in self._analyses}
        rows = (
            identity(repeats.sweeps[0].entry.spectrum)
            | record
            | record[part]
            | {"part": part, "findings": [each.text for each in repeats.findings]}
            for repeats in repeats_in(self._project, analyses.__getitem__)
            for record in [repeats_record(repeats)]
            for part in (*PARTS, "total")
        )
        return _frame(
            rows,
            "name",
            "sweeps",
            "part",
            *self._sizes,
            "low",
            "high",
            "largest",
            "grade",
            "findings",
        )

    @property
    def checks(self) -> pd.DataFrame:
        """With a reference, a row for each spectrum: outcome, certain, failed, sentence."""
        pairs = zip(
            self._analyses, Series.of(self._project, self._analyses).judgements, strict=False
        )
        rows = (identity(a.entry.spectrum) | judgement_record(each) for a, each in pairs)
        return _frame(rows, "outcome", "certain", "failed", "sentence")

    @property
    def arcs(self) -> pd.DataFrame:
        """A row for each arc: part, resistance_ohm, apex_hz, capacitance_f, capacitance_f_cm2."""
        rows = self._spared(
            lambda kept: [
                identity(a.entry.spectrum) | curve_record(curve)
                for a in kept
                for curve in arc_curves(a)
            ]
        )
        return _frame(
            rows, "part", "resistance_ohm", "apex_hz", "capacitance_f", "capacitance_f_cm2"
        )

    @property
    def parameters(self) -> pd.DataFrame:
        """A row for each parameter: name, label, value, stderr, unit, status."""
        rows = (
            which
            | vars(estimate)
            | {"name": name, "label": fit.model.label(name), "status": fit.status(name)}
            for entry in self._fitted.entries
            if (fit := shown_fit(entry, self._fitted.cell_of(entry)))
            for which in [identity(entry.spectrum)]
            for name, estimate in fit.parameters.items()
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
            used = analysis.used
            frames.append(
                _points(spectrum).assign(
                    used=used, fit_real_ohm=curve.real, fit_imag_ohm=curve.imag
                )
            )
        return pd.concat(frames, ignore_index=True)


def read(
    files: PathLike | Iterable[PathLike], *, channel: str | None = AUTO, sweep: int | None = None
) -> pd.DataFrame:
    """A row for each point of each spectrum in files or folders. `channel=None` reads all.

    What a reader assumed or dropped is in the result's `attrs["notes"]`.
    """
    spectra = [entry.spectrum for entry in entries_from(files, channel, sweep)]
    frame = pd.concat(map(_points, spectra), ignore_index=True)
    notes = (f"{s.source.file}: {note}" for s in spectra for note in s.source.notes)
    frame.attrs["notes"] = list(dict.fromkeys(notes))
    return frame


def check(data: Data, *, channel: str | None = AUTO, sweep: int | None = None) -> pd.DataFrame:
    """The Kramers–Kronig verdict on each spectrum: valid, verdict, reason."""
    rows = arguments.spared(
        entries_from(data, channel, sweep),
        lambda kept: [verdict_record(e.spectrum, verdict_on(e.spectrum)) for e in kept],
    )
    return _frame(rows, "valid", "verdict", "reason")


def fit(
    data: Data,
    model: str = "auto",
    *,
    cell: PathLike | Mapping[str, Any] | None = None,
    area_cm2: float | None = None,
    channel: str | None = AUTO,
    sweep: int | None = None,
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
    conditions: Mapping[str, Iterable[float]] | None = None,
    together: bool | Literal["all"] | None = None,
    reference: Data | None = None,
    limits: Mapping[str, str | float] | None = None,
    either_way: bool = False,
    blank: PathLike | None = None,
    one_circuit: bool = False,
) -> Results:
    """Fits every spectrum. One that fails has an `error` in the summary."""
    settings = arguments.settings_from(start=start, fix=fix, bounds=bounds, constraints=constraints)
    named = model_named(arguments.text("model", model))
    if named.is_auto and (robust or weighting != "modulus"):
        raise InputError("Auto chooses its own weights: name a model to set them.")
    chosen = replace(named, settings=settings, weighting=weighting, robust=bool(robust))
    constraints_of(chosen)
    method = Method(
        chosen,
        arguments.cell_from(cell, area_cm2),
        arguments.number("fmin_hz", fmin_hz),
        arguments.number("fmax_hz", fmax_hz),
        bool(auto_mask),
        frozenset(arguments.text("share", name) for name in arguments.several(share or ())),
    )
    if together not in (None, False, True, "all"):
        raise InputError('together must be None, False, True or "all".')
    entries = with_conditions(entries_from(data, channel, sweep), conditions)
    marked = [] if reference is None else entries_from(reference, channel, sweep)
    if blank is not None:
        short = read_blank(arguments.path("blank", blank))
        entries, marked = ([subtracted(e, *short) for e in own] for own in (entries, marked))
    entries, standard = with_reference(entries, marked, limits, bool(either_way))
    # An area has a named model checked against Auto's, which takes thirty times as long as its fit.
    later = method.cell if cell is None and area_cm2 and not chosen.is_auto else None
    method = replace(method, reference=standard, cell=UNDESCRIBED if later else method.cell)
    project = Project(tuple(entries), UNDESCRIBED)
    if together:
        project = with_repeats(project, entries, across_files=together == "all")
    elif together is None and entries[1:]:
        project = with_found_repeats(project, entries)
    project = applied(method, project, list(project.by_key), one_circuit=bool(one_circuit))
    return Results(project, later)


def breakdown(results: Results, *, by_phase: bool = False) -> pd.DataFrame:
    """A row for each loss: key, name, asr_mohm_cm2, stderr, share, source, process, note.

    `by_phase` splits a porous electrode into solid, liquid and Faradaic instead.
    """
    if any(analysis.area_cm2 is None for analysis in _checked(results)._analyses):
        raise InputError("A breakdown needs the area: give `area_cm2` or `cell` to `fit`.")
    rows = []
    for analysis in results._analyses:
        if analysis.breakdown is not None:
            record = breakdown_record(analysis.breakdown)
            losses = (record["rows_by_phase"] if by_phase else None) or record["rows"]
            rows += [identity(analysis.entry.spectrum) | loss for loss in losses]
    return _frame(
        rows, "key", "name", "asr_mohm_cm2", "stderr", "share", "source", "process", "note"
    )


def trend(results: Results, against: str | None = None) -> pd.DataFrame:
    """A row for each value that a law gives: condition, group, name, part, value, low, high, unit.

    The result's `attrs` has the `sentences` and the `warnings`.
    """
    if any(analysis.area_cm2 is None for analysis in _checked(results)._analyses):
        raise InputError("A trend needs the area: give `area_cm2` or `cell` to `fit`.")
    series = Series.of(results._project, results._analyses)
    condition = series.axis_named(None if against is None else arguments.text("against", against))
    trends = series.trends(condition)
    rows = [
        {"condition": condition, "group": record["group"]} | quantity
        for record in map(trend_record, trends.by_group)
        for quantity in record["quantities"]
    ]
    frame = pd.DataFrame(
        rows, columns=["condition", "group", "name", "part", "value", "low", "high", "unit"]
    )
    frame.attrs["sentences"] = [each.text for each in trends.by_group if each.sentence]
    frame.attrs["warnings"] = list(warnings_in(trends.findings))
    return frame


def report(
    results: Results | Curves | Comparison,
    path: PathLike,
    *,
    sample: str = "",
    operator: str = "",
    notes: str = "",
    overwrite: bool = False,
    decimal_comma: bool = False,
    short: bool = False,
) -> None:
    """Writes a .pdf, .xlsx or .csv report. `overwrite` lets it replace another program's file.

    A `short` PDF has one page for a spectrum, and at most four for anything else.
    """
    whole = results if isinstance(results, Curves | Comparison) else _checked(results)
    project = replace(whole._project, details=Details(*map(str, (sample, operator, notes))))
    target = arguments.path("path", path)
    check_report_name(target)
    if not overwrite:
        refuse_foreign(target, "give overwrite=True")
    for sentence in write_report(
        project, project.entries, target, decimal_comma=decimal_comma, short=bool(short)
    ):
        warnings.warn(sentence, stacklevel=2)


def _checked(results: object) -> Results:
    if not isinstance(results, Results):
        raise InputError(f"This takes what `fit` returns, not a {type(results).__name__}.")
    return results


def _frame(rows: Iterable[dict[str, Any]], *columns: str) -> pd.DataFrame:
    names = (*WHICH, *columns)
    cells = [[row.get(name, np.nan) for name in names] for row in rows]
    return pd.DataFrame(cells, columns=_headings(names).copy())


@cache
def _headings(names: tuple[str, ...]) -> "pd.Index[str]":
    return pd.Index(names)


def _points(spectrum: Spectrum) -> pd.DataFrame:
    points = zip(POINTS, (spectrum.frequency, spectrum.z.real, spectrum.z.imag), strict=True)
    return pd.DataFrame(
        identity(spectrum) | dict(points) | {"area_normalised": spectrum.area_normalised}
    )
