"""The three parts of a fit, each with a range that covers the models which fit nearly as well."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.fits.survey import Arc, Reading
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
from eisbreaker.models.split.auto.reading import OPEN_END, reading_of

MASKED_TAIL = "masked tail"
COVERAGE = 1.96
# No model of an electrode is exact. What all of the family share, no envelope can show: so each
# part is in doubt by at least this share of the arcs that it borders on.
_SHARED_DOUBT = 0.01
# A potentiostat's accuracy on |Z|.
_ACCURACY = 0.003
# An error beyond this many times the usual one among the models is that of a spare part.
_SPARE = 1.25
_TAIL_POINTS = 3


@dataclass(frozen=True)
class _Account:
    """Ohmic, activation, transport and total by one model, in ohms."""

    value: Floats
    scatter: Floats
    # What arcs of uncertain name could take from each, and add to it.
    loss: Floats
    gain: Floats
    open: Floats


def own_reading(fit: Fit) -> Reading:
    """The fit's arcs, and a masked tail as one more."""
    frequency = fit.spectrum.frequency[fit.used]
    with np.errstate(all="ignore"):
        reading = reading_of(
            fit.model.name,
            fit.model.circuit,
            fit.values,
            fit.error_factor,
            frequency,
        )
    return _with_masked_tail(reading, fit)


def _with_masked_tail(reading: Reading, fit: Fit) -> Reading:
    spectrum, screening = fit.spectrum, screening_of(fit.spectrum)
    slowest = spectrum.frequency[fit.used].min()
    masked = np.flatnonzero((spectrum.frequency < slowest) & screening.sound)
    if not masked.size:
        return reading
    masked = masked[np.argsort(spectrum.frequency[masked])]
    z, last = screening.levelled(spectrum)[masked], masked[:_TAIL_POINTS]
    noise = 2 * float(screening.noise[last].mean()) * float(abs(z[0]))
    closed = [arc for arc in reading.arcs if arc.end == "closed"]
    # The highest of the last few points, less what noise can add to it.
    reach = max(float(np.median(z.real[:_TAIL_POINTS])), float(z.real[0]) - noise)
    if reach - reading.total < max(noise, _ACCURACY * reach):
        return reading
    extra = reach - reading.ohmic - sum(arc.resistance for arc in closed)
    top = int(np.argmax(-z.imag))
    tau = 1 / (2 * np.pi * float(spectrum.frequency[masked[top]]))
    arcs = (*closed, Arc(MASKED_TAIL, extra, tau, tau / extra, "beyond"))
    kept = [0, *(k for k, arc in enumerate(reading.arcs, 1) if arc.end == "closed")]
    covariance = np.pad(np.array(reading.covariance)[np.ix_(kept, kept)], (0, 1))
    return replace(reading, arcs=arcs, covariance=tuple(map(tuple, covariance.tolist())))


def split_of(
    fit: Fit, reading: Reading, known: Circumstances, settled: Mapping[int, Name]
) -> Split:
    """Ungraded. `settled` names arcs of the reading, by position, on other grounds than physics."""
    assert known.area_cm2 is not None
    names = [settled.get(k, name) for k, name in enumerate(names_for(reading.arcs, known))]
    rivals = fit.survey.readings if fit.survey else ()
    own = _account(reading, names)
    others = [_account(rival, _names_like(rival, reading, settled, known)) for rival in rivals]
    if fit.error_factor.shape[1]:
        low, high = _envelope(own, others, fit)
    else:
        # A glimpse during a drag shows no ranges. These only set the digits of its values.
        low, high = 0.99 * own.value, 1.01 * own.value
    scale = 1e3 * known.area_cm2
    is_open = np.zeros(4, bool)
    # A named model's rivals have seen its masked tail, and may know where that ends.
    end_is_known = (
        bool(rivals) and not fit.automatic and all(a.end == "closed" for a in rivals[0].arcs)
    )
    for arc, name in zip(reading.arcs, names, strict=True):
        is_bounded = arc.end == "closed" or (arc.key == MASKED_TAIL and end_is_known)
        is_open[[PARTS.index(name.part), 3]] |= not is_bounded
    is_open[2:] |= ends_before_transport(fit)
    amounts = [
        Amount(scale * value, scale * least, None if endless else scale * most, scale * hatched)
        for value, least, most, endless, hatched in zip(
            *(each.tolist() for each in (own.value, low, high, is_open, own.open)), strict=True
        )
    ]
    parts = dict(zip(PARTS, amounts, strict=False))
    arcs = tuple(
        NamedArc(arc, name, scale * arc.resistance, arc.capacitance / known.area_cm2)
        for arc, name in zip(reading.arcs, names, strict=True)
    )
    accounts = zip((reading, *rivals), (own, *others), strict=True)
    by_model = tuple((r.model, tuple((scale * a.value[:3]).tolist())) for r, a in accounts)
    scatter = tuple((scale * own.scatter).tolist())
    return Split(parts, amounts[3], arcs, largest_of(parts), by_model=by_model, scatter=scatter)


def ends_before_transport(fit: Fit) -> bool:
    is_dummy = fit.survey is not None and fit.survey.is_dummy
    return bool(fit.spectrum.frequency.min() > SLOWEST_NEEDED_HZ and not is_dummy)


def with_area_error(split: Split, relative: float) -> Split:
    """An area that is off scales all parts alike, so the largest stays the largest."""

    def widened(amount: Amount) -> Amount:
        value, reach = amount.value, COVERAGE * relative * amount.value
        high = None if amount.high is None else value + math.hypot(amount.high - value, reach)
        low = value - math.hypot(value - amount.low, reach)
        return replace(amount, low=max(low, min(amount.low, 0.0)), high=high)

    parts = {part: widened(amount) for part, amount in split.parts.items()}
    return replace(split, parts=parts, total=widened(split.total))


def _names_like(
    rival: Reading, reading: Reading, settled: Mapping[int, Name], known: Circumstances
) -> list[Name]:
    """A rival's arc follows the fit's nearest one, where the user or a trend has named that."""
    names = names_for(rival.arcs, known)
    for k, arc in enumerate(rival.arcs):
        if (twin := nearest(reading.arcs, arc.tau)) is not None and twin in settled:
            names[k] = settled[twin]
    return names


def _account(reading: Reading, names: Sequence[Name]) -> _Account:
    sizes = reading.resistances

    def belonging(parts: Sequence[Part | None]) -> Floats:
        return np.array([[part == each for each in parts] for part in PARTS], float)

    rows = np.vstack([belonging(["ohmic", *(name.part for name in names)]), np.ones(sizes.size)])
    variance = np.einsum("ij,jk,ik->i", rows, np.array(reading.covariance), rows)
    gain = belonging([None, *(name.rival for name in names)]) @ sizes
    loss = belonging([None, *(name.rival and name.part for name in names)]) @ sizes
    unseen = sizes * [False, *(arc.key in (OPEN_END, MASKED_TAIL) for arc in reading.arcs)]
    scatter = COVERAGE * np.sqrt(np.maximum(variance, 0))
    return _Account(rows @ sizes, scatter, np.r_[loss, 0], np.r_[gain, 0], rows @ unseen)


def _envelope(own: _Account, others: Sequence[_Account], fit: Fit) -> tuple[Floats, Floats]:
    _, activation, transport, total = np.abs(own.value)
    bordering = np.array([activation, activation + transport, activation + transport, transport])
    floor = np.hypot(_SHARED_DOUBT * bordering, _ACCURACY * np.abs(own.value))
    screening = screening_of(fit.spectrum)
    # A slow arc no larger than the noise of one point can hide in it.
    noise = np.median(screening.noise[fit.used][np.argsort(fit.spectrum.frequency[fit.used])[:9]])
    floor[2:] = np.hypot(floor[2:], noise * total)
    floor[2:] = np.hypot(floor[2:], verdict_on(fit.spectrum).shift(fit.used) * total / 2)
    # A spare part has an error as large as one likes, which says nothing about the cell.
    usual = np.quantile([each.scatter for each in others or [own]], 0.5, axis=0)
    # The border between ohmic and activation trades with the cables, some of which are spare too.
    border = np.quantile([each.scatter[0] for each in others or [own]], 0.25)
    cap = _SPARE * np.array([border, np.hypot(border, usual[2]), usual.max(), usual.max()])
    cap = np.minimum(cap, _SPARE * (others or [own])[0].scatter.max())
    caps = [cap if fit.automatic else np.inf, *[cap] * len(others)]
    # The envelope already reaches to the edge of what fits, so a rival adds one standard error.
    shares = [1.0, 1.0, *[1 / COVERAGE] * len(others)]
    scatters = [
        share * np.minimum(each.scatter, cap)
        for each, cap, share in zip((own, *others), caps, shares, strict=False)
    ]
    spreads = [np.hypot(np.minimum(scatter, total), floor) for scatter in scatters]
    pairs = list(zip((own, *others), spreads, strict=True))
    low = np.min([each.value - spread - each.loss for each, spread in pairs], axis=0)
    high = np.max([each.value + spread + each.gain for each, spread in pairs], axis=0)
    # Nobody knows which of the instrument's two ranges is the right one.
    step = screening.step.gain - 1 if screening.step else 0.0
    low, high = low + min(step, 0) * own.value, high + max(step, 0) * own.value
    return np.where(own.value >= 0, np.maximum(low, 0), low), high


def largest_of(parts: Mapping[Part, Amount]) -> Part | None:
    leader = max(PARTS, key=lambda part: parts[part].value)
    highs = [parts[part].high for part in PARTS if part != leader]
    clear = all(high is not None and high < parts[leader].low for high in highs)
    return leader if clear else None
