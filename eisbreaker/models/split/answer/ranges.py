"""The three parts of a fit, each with a range that covers the models which fit nearly as well."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.thresholds import (
    ACCURACY,
    COMPLETE,
    COVERAGE,
    FAST_DIFFUSION_HZ,
    THERMAL_V,
)
from eisbreaker.models.cell.losses import PARTS, Part
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.readings import OPEN_END, Reading
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.dividing import Named, as_losses
from eisbreaker.models.split.answer.former_naming import former_names
from eisbreaker.models.split.answer.laws import (
    OHMIC,
    TOTAL,
    TRANSPORT,
    VALLEY,
    lawful_ranges,
    without_negative_parts,
)
from eisbreaker.models.split.answer.masked import MASKED_TAIL, Readings, places_in
from eisbreaker.models.split.answer.naming import Circumstances, Name, names_for, nearest
from eisbreaker.models.split.answer.result import NamedArc, Split

# No model of an electrode is exact. What all candidates share, no envelope can show: so each part
# is uncertain by at least this share of the arcs that it borders on.
_SHARED_ERROR = 0.01
# Of an arc larger than this many times the ohmic part, only the foot borders on that.
_FAR = 10.0
# An error beyond this many times the usual one among the models is that of a spare part.
_SPARE = 1.25
# From the three parts to those, the total, and the valley between activation and transport.
_SUMS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [1, 1, 0]], float)
# The sums that the slow end decides.
_SLOW = [TRANSPORT, TOTAL]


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


def _named(
    fit: Fit,
    reading: Reading,
    readings: Readings,
    known: Circumstances,
    settled: Mapping[int, Name],
) -> Named:
    """`settled` names arcs of the whole reading, and other readings' nearest arcs follow those."""
    as_before = fit.has_former_names and not known.type.key
    whole, namer = readings.whole, former_names if as_before else names_for
    if reading is readings.own and reading is not whole:
        # A mask changes no name.
        names, alone = namer(whole, known, settled), namer(reading, known)
        pairs = zip(alone, places_in(whole, reading), strict=True)
        # Where they agree, the reason gives the arc's own numbers.
        names = [
            a if k is None or replace(names[k], why=a.why) == a else names[k] for a, k in pairs
        ]
    else:
        twins = {k: nearest(whole.arcs, arc.tau) for k, arc in enumerate(reading.arcs) if settled}
        given = {k: settled[at] for k, at in twins.items() if at is not None and at in settled}
        names = namer(reading, known, settled if reading is whole else given)
    if as_before:
        return without_negative_parts(reading, [name.part for name in names]), names
    return as_losses(reading, names, known)


def split_of(
    fit: Fit, readings: Readings, known: Circumstances, settled: Mapping[int, Name]
) -> Split:
    """Ungraded; in mΩ while there is no area."""
    # Plain arcs can stand in for pores, so all readings go by those that have them.
    pores = [each.pore for each in (readings.whole, *readings.plausible) if each.pore]
    known = replace(known, pore=float(np.median(pores or [0.0])))
    own = _account(*_named(fit, readings.own, readings, known, settled))
    if fit.error_factor.shape[1]:
        others = [_account(*_named(fit, r, readings, known, settled)) for r in readings.plausible]
        if not _is_endless(own):
            # One that takes the end for an endless tail has no total to compare.
            others = [each for each in others if not _is_endless(each)]
        low, high = _envelope(own, others, fit, readings, known.current)
    else:
        # A preview during a drag shows no ranges. These only set the digits of its values.
        others, low, high = [], 0.99 * own.value, 1.01 * own.value
    scale, is_open = 1e3 * (known.area_cm2 or 1.0), np.zeros(VALLEY, bool)
    for arc, name in zip(own.reading.arcs, own.names, strict=True):
        could_be = [PARTS.index(part) for part in (name.part, name.alternative) if part]
        is_open[[*could_be, TOTAL]] |= arc.end != "closed"
    is_open[_SLOW] |= ends_before_transport(fit) and known.type.endless != "blocking"
    unfitted = _SUMS @ _by_part(own.names, _unfitted(own.reading, readings))
    columns = (own.value, low, high, is_open, np.clip(unfitted, 0, own.value))
    amounts = [
        Amount(scale * value, scale * least, None if endless else scale * most, scale * hatched)
        for value, least, most, endless, hatched in zip(
            *(c[:VALLEY].tolist() for c in columns), strict=True
        )
    ]
    parts = dict(zip(PARTS, amounts, strict=False))
    arcs = tuple(
        NamedArc(arc, name, scale * arc.resistance, 1e3 * arc.capacitance / scale)
        for arc, name in zip(own.reading.arcs, own.names, strict=True)
    )
    by_model = tuple(
        (each.reading.model, tuple((scale * each.value[:TOTAL]).tolist()))
        for each in (own, *others)
    )
    scatter = tuple((scale * own.scatter[:VALLEY]).tolist())
    split = Split(parts, amounts[TOTAL], arcs, by_model=by_model, scatter=scatter, type=known.type)
    split = replace(split, scale=scale, per_area=known.area_cm2 is not None)
    # A tail with no end is never ranked.
    largest = largest_of(parts) if split.has_dc_limit else None
    return replace(split, largest=largest, was_normalised=fit.spectrum.area_normalised)


def _is_endless(account: _Account) -> bool:
    return any(arc.is_endless for arc in account.reading.arcs)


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
    is_dummy = fit.plausible is not None and fit.plausible.is_dummy
    return bool(fit.spectrum.frequency.min() > FAST_DIFFUSION_HZ and not is_dummy)


def with_area_error(split: Split, relative: float) -> Split:
    """An area that is off scales all parts alike, so the largest stays the largest."""

    def widened(amount: Amount) -> Amount:
        value, reach = amount.value, COVERAGE * relative * amount.value
        high = None if amount.high is None else value + math.hypot(amount.high - value, reach)
        low = value - math.hypot(value - amount.low, reach)
        return replace(amount, low=max(low, 0.0), high=high)

    parts = {part: widened(amount) for part, amount in split.parts.items()}
    return replace(split, parts=parts, total=widened(split.total))


def _by_part(names: Sequence[Name], sizes: Floats) -> Floats:
    return np.array([sizes[[name.part == part for name in names]].sum() for part in PARTS])


def _account(reading: Reading, names: Sequence[Name]) -> _Account:
    sizes = reading.resistances

    def rows(parts: Sequence[Part]) -> Floats:
        belongs = [[part == each for each in ("ohmic", *parts)] for part in PARTS]
        return np.asarray(_SUMS @ belongs)

    own = rows([name.part for name in names])
    moves = (rows([name.alternative or name.part for name in names]) - own) * np.maximum(sizes, 0)
    moves *= [0.0, *(name.share for name in names)]
    variance = np.einsum("ij,jk,ik->i", own, np.array(reading.covariance), own)
    scatter = COVERAGE * np.sqrt(np.maximum(variance, 0))
    loss, gain = -np.minimum(moves, 0).sum(axis=1), np.maximum(moves, 0).sum(axis=1)
    return _Account(reading, names, np.maximum(own @ sizes, 0), scatter, loss, gain)


def _envelope(
    own: _Account, others: Sequence[_Account], fit: Fit, readings: Readings, current: float | None
) -> tuple[Floats, Floats]:
    ohmic, activation, transport, total, _ = own.value
    arcs = activation + transport
    bordering = np.array([min(activation, _FAR * ohmic), arcs, arcs, transport, arcs])
    floor = np.hypot(_SHARED_ERROR * bordering, ACCURACY * own.value)
    screening, points = screening_of(fit.spectrum), readings.points
    # A slow arc no larger than the noise of one point can hide in it.
    noise = np.median(screening.noise[points][np.argsort(fit.spectrum.frequency[points])[:9]])
    floor[_SLOW] = np.hypot(floor[_SLOW], noise * total)
    floor[_SLOW] = np.hypot(floor[_SLOW], verdict_on(fit.spectrum).shift(points) * total / 2)
    # A spare part has an error as large as one likes, which says nothing about the cell.
    usual = np.quantile([each.scatter for each in others or [own]], 0.5, axis=0)
    # The border between ohmic and activation trades with the cables, some of which are spare too.
    border = np.quantile([each.scatter[OHMIC] for each in others or [own]], 0.25)
    cap = _SPARE * np.array([border, np.hypot(border, usual[_SLOW].max()), *[usual.max()] * 3])
    cap = np.minimum(cap, _SPARE * (others or [own])[0].scatter.max())
    # The envelope already reaches to the edge of what fits, so a further model adds one error.
    scatters = [own.scatter if not fit.fits_like_auto else np.minimum(own.scatter, cap)]
    scatters += [np.minimum(e.scatter, cap) / (COVERAGE if k else 1) for k, e in enumerate(others)]
    spreads = [np.hypot(np.minimum(scatter, total), floor) for scatter in scatters]
    pairs = list(zip((own, *others), spreads, strict=True))
    low = np.min([each.value - spread - each.loss for each, spread in pairs], axis=0)
    high = np.max([each.value + spread + each.gain for each, spread in pairs], axis=0)
    dielectric = max(each.value[OHMIC] + each.gain[OHMIC] - each.reading.ohmic for each, _ in pairs)
    has_loop = any(arc.resistance < 0 for each, _ in pairs for arc in each.reading.arcs)
    most_ohmic = readings.limits.most_ohmic + dielectric
    limits = replace(readings.limits, most_ohmic=most_ohmic)
    if current and any(name.basis == "law" for each, _ in pairs for name in each.names):
        limits = replace(limits, least_activation=THERMAL_V / abs(current))
    if _is_endless(own):
        # The points end in a tail, which is no part of the total.
        limits = replace(limits, least_end=0.0, climbs=True)
    low, high = lawful_ranges(own.value, low, high, limits, has_loop)
    # Nobody knows which of the instrument's two ranges is the right one.
    step = screening.step.gain - 1 if screening.step else 0.0
    low, high = low * (1 + min(step, 0)), high * (1 + max(step, 0))
    high[OHMIC] = max(min(high[OHMIC], most_ohmic), own.value[OHMIC])
    return low, high


def largest_of(parts: Mapping[Part, Amount]) -> Part | None:
    leader = max(PARTS, key=lambda part: parts[part].value)
    highs = [parts[part].high for part in PARTS if part != leader]
    clear = all(high is not None and high < parts[leader].low for high in highs)
    return leader if clear else None
