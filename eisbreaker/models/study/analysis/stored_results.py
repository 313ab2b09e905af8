"""From an analysis to the result that a comparison or a method keeps of it."""

import math
from collections.abc import Iterable, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.laws import TRANSPORT
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.reference import StoredResult
from eisbreaker.models.study.states.states import electrode_of

STEPS_A_DECADE = 4
_MOST_STEPS = 16
STOPPED = "Stopped earlier than the repeats, before the slowest arc had closed."
_STOPPED_EARLY = 1.5
# Where the cables have turned the phase this far, they begin to move the real part too.
_CABLE_PHASE = 0.1
# A series goes through all its spectra several times, so a cache of any fixed size would miss.
_KEPT: WeakKeyDictionary[Analysis, StoredResult] = WeakKeyDictionary()
_FAST_ENDS: WeakKeyDictionary[Fit, tuple[tuple[int, float, float], ...]] = WeakKeyDictionary()


def are_in_ohms(analyses: Iterable[Analysis]) -> bool:
    """Cells that need no area, such as batteries, are compared in ohms unless one has an area."""
    return all(analysis.area_cm2 is None for analysis in analyses)


def why_unusable(analysis: Analysis, in_ohms: bool = False) -> str:
    """Empty for a spectrum that can be compared."""
    if analysis.fit is None:
        return analysis.entry.failure or "It has not been fitted."
    if not analysis.is_usable:
        return analysis.reason
    if in_ohms and analysis.area_cm2 is not None:
        return "It has an area, and the other has none."
    if analysis.waits_for_area or (analysis.answer if in_ohms else analysis.split) is None:
        return "Its area is not known."
    try:
        with faults_contained():
            stored_result_of(analysis)
    except InputError as error:
        return str(error)
    return ""


def usable(analyses: Iterable[Analysis]) -> tuple[list[Analysis], list[tuple[str, str]]]:
    """Those that can be compared, and the name of each other one with the reason."""
    in_ohms = are_in_ohms(analyses := list(analyses))
    judged = [(analysis, why_unusable(analysis, in_ohms)) for analysis in analyses]
    return [a for a, why in judged if not why], [(a.entry.name, why) for a, why in judged if why]


def stops_early(end_hz: float, slowest_hz: float) -> bool:
    return end_hz > _STOPPED_EARLY * slowest_hz


def whole_sweeps(repeats: Sequence[Analysis]) -> tuple[list[Analysis], list[tuple[str, str]]]:
    """As `usable`, for usable repeats: one that was stopped early would blur the others."""
    slowest = [stored_result_of(each).band_hz[0] for each in repeats]
    least = min(slowest, default=0.0)
    short = [
        stops_early(end, least) and any(stored_result_of(each).endless)
        for each, end in zip(repeats, slowest, strict=True)
    ]
    pairs = list(zip(repeats, short, strict=True))
    return [a for a, is_short in pairs if not is_short], [
        (a.entry.name, STOPPED) for a, is_short in pairs if is_short
    ]


def stored_result_of(analysis: Analysis) -> StoredResult:
    if analysis not in _KEPT:
        _KEPT[analysis] = _stored_result(analysis)
    return _KEPT[analysis]


def _stored_result(analysis: Analysis) -> StoredResult:
    entry, fit, split, cell = analysis.entry, analysis.fit, analysis.answer, analysis.cell
    if fit is None or split is None or analysis.waits_for_area or not analysis.is_usable:
        raise InputError(f"“{entry.name}” has no usable result. {why_unusable(analysis)}")
    area = 0.0 if entry.spectrum.area_normalised else analysis.area_cm2 or 0.0
    area_error = cell.area_error(entry.spectrum.area_normalised)
    amounts = split.amounts.values()

    def reach(end: float, value: float) -> float:
        return math.sqrt(max((end - value) ** 2 - (COVERAGE * area_error * value) ** 2, 0))

    below = [reach(a.low, a.value) for a in amounts]
    above = [reach(a.low if a.high is None else a.high, a.value) for a in amounts]
    unnamed = [
        sum(
            each.asr_mohm_cm2
            for each in split.arcs
            if each.name.alternative and each.name.part == part
        )
        for part in ("activation", "transport")
    ]
    used, step = entry.spectrum.frequency[fit.used], screening_of(entry.spectrum).step
    scale = split.scale
    if fit not in _FAST_ENDS:
        _FAST_ENDS[fit] = _fast_end(fit)
    return StoredResult(
        entry.name,
        _four(a.value for a in amounts),
        _four(below),
        _four(above),
        tuple(a.high is None for a in amounts),  # type: ignore[arg-type]
        # A spare part of the fitted model has an error as large as one likes.
        _four(np.minimum(split.scatter, np.maximum(below, above))),
        tuple((name, parts[TRANSPORT], sum(parts)) for name, parts in split.by_model),
        tuple((k, scale * real, scale * noise) for k, real, noise in _FAST_ENDS[fit]),
        (float(used.min()), float(used.max())),
        (float(unnamed[0]), float(unnamed[1])),
        step.gain - 1 if step else 0.0,
        area_error,
        area,
        electrode_of(entry),
        entry.all_conditions,
        split.per_area,
    )


def _four(numbers: Iterable[float]) -> tuple[float, float, float, float]:
    first, second, third, fourth = map(float, numbers)
    return first, second, third, fourth


def _fast_end(fit: Fit) -> tuple[tuple[int, float, float], ...]:
    """The measured Re Z on a grid that all spectra share. The fit only carries points onto it."""
    frequency, z = fit.spectrum.frequency[fit.used], fit.spectrum.z[fit.used]
    places = STEPS_A_DECADE * np.log10(frequency)
    misses = (z - fit.impedance(frequency)).real
    noise = screening_of(fit.spectrum).noise[fit.used] * np.abs(z)
    steps = np.arange(math.floor(places.max()), places.min(), -1)
    found: list[tuple[int, float, float]] = []
    for step, curve in zip(steps, fit.impedance(10 ** (steps / STEPS_A_DECADE)), strict=True):
        if not found and np.angle(curve) > _CABLE_PHASE:
            continue
        distance = np.abs(places - step)
        near = distance <= max(0.5, distance.min())
        real, error = curve.real + misses[near].mean(), noise[near].mean() / math.sqrt(near.sum())
        found.append((int(step), float(real), float(error)))
        if len(found) == _MOST_STEPS:
            break
    return tuple(found)
