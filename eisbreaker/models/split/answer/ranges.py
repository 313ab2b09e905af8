"""The three parts of a fit, each with a range that covers the models which fit nearly as well."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.fits.survey import OPEN_END, Reading
from eisbreaker.models.split.answer.laws import COMPLETE, lawful_ranges, without_negative_parts
from eisbreaker.models.split.answer.masked import MASKED_TAIL, Readings, places_in
from eisbreaker.models.split.answer.naming import (
    PARTS,
    SLOWEST_NEEDED_HZ,
    Circumstances,
    Name,
    Part,
    names_for,
    nearest,
)
from eisbreaker.models.split.answer.result import Amount, NamedArc, Split

COVERAGE = 1.96
# No model of an electrode is exact. What all candidates share, no envelope can show: so each part
# is uncertain by at least this share of the arcs that it borders on.
_SHARED_ERROR = 0.01
# Of an arc larger than this many times the ohmic part, only the foot borders on that.
_FAR = 10.0
# A potentiostat's accuracy on |Z|.
_ACCURACY = 0.003
# An error beyond this many times the usual one among the models is that of a spare part.
_SPARE = 1.25
# From the three parts to those, the total, and the valley between activation and transport.
_SUMS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [1, 1, 0]], float)


@dataclass(frozen=True)
class _Account:
    """The five sums by one model, in ohms."""

    reading: Reading
    names: Sequence[Name]
    value: Floats
    scatter: Floats
    # What arcs of uncertain name could take from each, and add to it.
    loss: Floats
    gain: Floats


def named_arcs(
    readings: Readings, known: Circumstances, settled: Mapping[int, Name]
) -> tuple[Reading, list[Name]]:
    """The fit's own. `settled` names arcs of the whole reading, on other grounds than physics."""
    own, whole = readings.own, readings.whole
    names = names_for(whole.arcs, known, settled)
    if own is not whole:
        # A mask changes no name.
        places, alone = places_in(whole, own), names_for(own.arcs, known)
        names = [alone[j] if k is None else names[k] for j, k in enumerate(places)]
    return without_negative_parts(own, [name.part for name in names]), names


def split_of(
    fit: Fit, readings: Readings, known: Circumstances, settled: Mapping[int, Name]
) -> Split:
    """Ungraded."""
    assert known.area_cm2 is not None
    own = _account(*named_arcs(readings, known, settled))
    if fit.error_factor.shape[1]:
        plausible = readings.plausible
        others = [_account(r, _names_like(r, readings.whole, settled, known)) for r in plausible]
        low, high = _envelope(own, others, fit, readings)
    else:
        # A preview during a drag shows no ranges. These only set the digits of its values.
        others, low, high = [], 0.99 * own.value, 1.01 * own.value
    scale, is_open = 1e3 * known.area_cm2, np.zeros(4, bool)
    for arc, name in zip(own.reading.arcs, own.names, strict=True):
        could_be = [PARTS.index(part) for part in (name.part, name.rival) if part]
        is_open[[*could_be, 3]] |= arc.end != "closed"
    is_open[2:] |= ends_before_transport(fit)
    unfitted = _SUMS @ _by_part(own.names, _unfitted(own.reading, readings))
    columns = (own.value, low, high, is_open, np.clip(unfitted, 0, own.value))
    amounts = [
        Amount(scale * value, scale * least, None if endless else scale * most, scale * hatched)
        for value, least, most, endless, hatched in zip(
            *(c[:4].tolist() for c in columns), strict=True
        )
    ]
    parts = dict(zip(PARTS, amounts, strict=False))
    arcs = tuple(
        NamedArc(arc, name, scale * arc.resistance, arc.capacitance / known.area_cm2)
        for arc, name in zip(own.reading.arcs, own.names, strict=True)
    )
    by_model = tuple(
        (each.reading.model, tuple((scale * each.value[:3]).tolist())) for each in (own, *others)
    )
    scatter = tuple((scale * own.scatter[:4]).tolist())
    return Split(parts, amounts[3], arcs, largest_of(parts), by_model=by_model, scatter=scatter)


def _unfitted(reading: Reading, readings: Readings) -> Floats:
    """Of each arc, what lies in masked points or in an end that does not close."""
    sizes = np.array(
        [a.resistance if a.key in (OPEN_END, MASKED_TAIL) else 0 for a in reading.arcs]
    )
    if (at_mask := readings.at_mask) is None:
        return sizes.astype(float)
    sizes, left = np.zeros(sizes.size), max(reading.total - at_mask.end, 0.0)
    for k, arc in reversed(list(enumerate(reading.arcs))):
        if arc.key == MASKED_TAIL or at_mask.omega * arc.tau > COMPLETE:
            sizes[k] = min(max(left, 0.0), max(arc.resistance, 0.0))
        left -= sizes[k]
    return sizes


def ends_before_transport(fit: Fit) -> bool:
    is_dummy = fit.survey is not None and fit.survey.is_dummy
    return bool(fit.spectrum.frequency.min() > SLOWEST_NEEDED_HZ and not is_dummy)


def with_area_error(split: Split, relative: float) -> Split:
    """An area that is off scales all parts alike, so the largest stays the largest."""

    def widened(amount: Amount) -> Amount:
        value, reach = amount.value, COVERAGE * relative * amount.value
        high = None if amount.high is None else value + math.hypot(amount.high - value, reach)
        low = value - math.hypot(value - amount.low, reach)
        return replace(amount, low=max(low, 0.0), high=high)

    parts = {part: widened(amount) for part, amount in split.parts.items()}
    return replace(split, parts=parts, total=widened(split.total))


def _names_like(
    other: Reading, reading: Reading, settled: Mapping[int, Name], known: Circumstances
) -> list[Name]:
    """Another model's arc follows the nearest of the fit's, where that has been settled."""
    twins = {k: nearest(reading.arcs, arc.tau) for k, arc in enumerate(other.arcs)}
    given = {k: settled[twin] for k, twin in twins.items() if twin is not None and twin in settled}
    return names_for(other.arcs, known, given)


def _by_part(names: Sequence[Name], sizes: Floats) -> Floats:
    return np.array([sizes[[name.part == part for name in names]].sum() for part in PARTS])


def _account(reading: Reading, names: Sequence[Name]) -> _Account:
    reading = without_negative_parts(reading, [name.part for name in names])
    sizes = reading.resistances

    def rows(parts: Sequence[Part]) -> Floats:
        belongs = [[part == each for each in ("ohmic", *parts)] for part in PARTS]
        return np.asarray(_SUMS @ belongs)

    own = rows([name.part for name in names])
    moves = (rows([name.rival or name.part for name in names]) - own) * np.maximum(sizes, 0)
    variance = np.einsum("ij,jk,ik->i", own, np.array(reading.covariance), own)
    scatter = COVERAGE * np.sqrt(np.maximum(variance, 0))
    loss, gain = -np.minimum(moves, 0).sum(axis=1), np.maximum(moves, 0).sum(axis=1)
    return _Account(reading, names, np.maximum(own @ sizes, 0), scatter, loss, gain)


def _envelope(
    own: _Account, others: Sequence[_Account], fit: Fit, readings: Readings
) -> tuple[Floats, Floats]:
    ohmic, activation, transport, total, _ = own.value
    arcs = activation + transport
    bordering = np.array([min(activation, _FAR * ohmic), arcs, arcs, transport, arcs])
    floor = np.hypot(_SHARED_ERROR * bordering, _ACCURACY * own.value)
    screening, points = screening_of(fit.spectrum), readings.points
    # A slow arc no larger than the noise of one point can hide in it.
    noise = np.median(screening.noise[points][np.argsort(fit.spectrum.frequency[points])[:9]])
    floor[2:4] = np.hypot(floor[2:4], noise * total)
    floor[2:4] = np.hypot(floor[2:4], verdict_on(fit.spectrum).shift(points) * total / 2)
    # A spare part has an error as large as one likes, which says nothing about the cell.
    usual = np.quantile([each.scatter for each in others or [own]], 0.5, axis=0)
    # The border between ohmic and activation trades with the cables, some of which are spare too.
    border = np.quantile([each.scatter[0] for each in others or [own]], 0.25)
    cap = _SPARE * np.array([border, np.hypot(border, usual[2]), *[usual.max()] * 3])
    cap = np.minimum(cap, _SPARE * (others or [own])[0].scatter.max())
    # The envelope already reaches to the edge of what fits, so a further model adds one error.
    scatters = [own.scatter if not fit.fits_like_auto else np.minimum(own.scatter, cap)]
    scatters += [np.minimum(e.scatter, cap) / (COVERAGE if k else 1) for k, e in enumerate(others)]
    spreads = [np.hypot(np.minimum(scatter, total), floor) for scatter in scatters]
    pairs = list(zip((own, *others), spreads, strict=True))
    low = np.min([each.value - spread - each.loss for each, spread in pairs], axis=0)
    high = np.max([each.value + spread + each.gain for each, spread in pairs], axis=0)
    dielectric = max(each.value[0] + each.gain[0] - each.reading.ohmic for each, _ in pairs)
    has_loop = any(arc.resistance < 0 for each, _ in pairs for arc in each.reading.arcs)
    most_ohmic = readings.limits.most_ohmic + dielectric
    low, high = lawful_ranges(own.value, low, high, readings.limits, most_ohmic, has_loop)
    # Nobody knows which of the instrument's two ranges is the right one.
    step = screening.step.gain - 1 if screening.step else 0.0
    low, high = low * (1 + min(step, 0)), high * (1 + max(step, 0))
    high[0] = max(min(high[0], most_ohmic), own.value[0])
    return low, high


def largest_of(parts: Mapping[Part, Amount]) -> Part | None:
    leader = max(PARTS, key=lambda part: parts[part].value)
    highs = [parts[part].high for part in PARTS if part != leader]
    clear = all(high is not None and high < parts[leader].low for high in highs)
    return leader if clear else None
