"""The linear Kramers–Kronig test (Boukamp 1995), with a verdict in plain words.

Any chain of RC elements obeys the Kramers–Kronig relations, so what such a chain cannot fit
does not. Noise leaves residuals that change sign from point to point; drift leaves a run of them.
"""

from dataclasses import dataclass, replace
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.base.thresholds import LEAST_POINTS, SCATTERED
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted, listed
from eisbreaker.models.diagnostics.screening import (
    MOST_POINTS,
    has_room_for_strays,
    lone_misses,
    near_mains,
    screening_of,
)
from eisbreaker.models.fitting.solver.smoothing import Chain, coefficients, roughness, windows

# A chain with about as many elements as there are points would fit anything.
MIN_DECADES, MIN_PER_DECADE = 2.0, 3.0
# A systematic miss below this share of |Z| is within an instrument's own accuracy.
DRIFT_FLOOR = 0.004
# Neighbouring residuals of pure noise are uncorrelated; those of a drift are all but equal.
_CORRELATION = 0.4
# The chain takes up most of a drift: on simulated cells, what it leaves is about a quarter of it.
_DRIFT_OVER_RESIDUAL = 4.0
Outcome = Literal[
    "sound", "outliers", "range step", "drift", "distorted", "not passive", "cannot judge"
]


@dataclass(frozen=True, eq=False)
class Verdict:
    """Arrays are in the spectrum's own order."""

    outcome: Outcome
    sentence: str
    # (Z − Z chain)/|Z|, NaN where a point was not tested; None when no test could be made.
    residuals: Complexes | None
    drifting: Flags
    outliers: Flags
    # The scatter of each part of Z, as a share of |Z|.
    noise: float = 0.0

    @property
    def valid(self) -> bool:
        """Stray points or a range step alone do not make a measurement unsound."""
        return self.outcome in ("sound", "outliers", "range step")

    def shift(self, used: Flags) -> float:
        """By what share of |Z| the drift among these points could move an answer."""
        faulty = self.drifting & used
        if self.residuals is None or not faulty.any():
            return 0.0
        # The third largest, since one or two points may be noise.
        sizes = np.sort(np.abs(self.residuals[faulty]))
        return _DRIFT_OVER_RESIDUAL * float(sizes[-3:][0])


_VERDICTS: WeakKeyDictionary[Spectrum, Verdict] = WeakKeyDictionary()


def known_verdict(spectrum: Spectrum) -> Verdict | None:
    return _VERDICTS.get(spectrum)


def verdict_on(spectrum: Spectrum) -> Verdict:
    if spectrum not in _VERDICTS:
        with np.errstate(all="ignore"):
            _VERDICTS[spectrum] = _unless_active(spectrum, _judge(spectrum))
    return _VERDICTS[spectrum]


def unjudgeable(frequency: Floats) -> str | None:
    """Why points at these frequencies are too little to judge by."""
    count = np.unique(frequency).size
    if count < LEAST_POINTS:
        return f"it has {counted(count, 'point')} and at least {LEAST_POINTS} are needed"
    decades = float(np.log10(frequency.max() / frequency.min()))
    if decades < MIN_DECADES - 0.02:
        return (
            f"it spans {decades:.1f} decades of frequency and at least {MIN_DECADES:g} are needed"
        )
    if count < MIN_PER_DECADE * decades:
        return f"it has fewer than {MIN_PER_DECADE:g} points a decade"
    if decades > 20 or frequency.size > MOST_POINTS:
        return f"it passes the limit of 20 decades or {MOST_POINTS:,} points"
    return None


def _unless_active(spectrum: Spectrum, verdict: Verdict) -> Verdict:
    """A spectrum can obey Kramers–Kronig and still be no passive cell's."""
    if not (screening := screening_of(spectrum)).is_active:
        return verdict
    share = float(screening.negative.mean())
    sentence = (
        f"The real part is negative at {share:.0%} of the points, which a passive cell cannot "
        "give: check the wiring and the reference electrode."
    )
    return replace(verdict, outcome="not passive", sentence=sentence)


def _judge(spectrum: Spectrum) -> Verdict:
    """The cables are left out and a range step is levelled, or both would pass for drift."""
    screening, none = screening_of(spectrum), np.zeros(spectrum.size, bool)
    tested = screening.tested
    if unjudgeable(spectrum.frequency[tested]):
        tested = ~screening.blank
    order = np.flatnonzero(tested)[np.argsort(spectrum.frequency[tested], kind="stable")]
    frequency, z = spectrum.frequency[order], screening.levelled(spectrum)[order]
    if reason := unjudgeable(frequency):
        return Verdict("cannot judge", f"Cannot judge this spectrum: {reason}.", None, none, none)
    chain = _Chain(frequency, z)
    misses, stray, patterned = chain.test(0, z.size)
    noise = float(np.median(roughness(misses[~stray])))
    residuals, drifting, outliers = np.zeros(spectrum.size, complex), none.copy(), none.copy()
    outcome: Outcome
    if patterned.any():
        start, stop = chain.sound_stretch(misses, patterned)
        drifting[order[:start]] = drifting[order[stop:]] = True
        outcome = "distorted" if start == 0 < stop else "drift"
        sentence = _about_drift(frequency, start, stop, float(np.abs(misses[patterned]).max()))
    elif noise > SCATTERED or stray.mean() > 0.15:
        outcome = "cannot judge"
        sentence = (
            "Cannot judge this spectrum: it is too noisy, so measure with a larger amplitude."
        )
    elif stray.any():
        outcome, sentence = (
            "outliers",
            f"The spectrum is sound, but {_about_outliers(frequency[stray])}.",
        )
    else:
        scatter = f"about {100 * noise:.1g}%" if noise > 1e-4 else "below 0.01%"
        outcome, sentence = (
            "sound",
            f"The spectrum is sound: it shows no drift, and its noise is {scatter}.",
        )
    if (step := screening.step) is not None:
        outcome = "range step" if outcome in ("sound", "outliers") else outcome
        sentence += (
            f" The instrument changed its range near {format_value(step.frequency, 'Hz', 2)}, "
            f"with a step of {abs(step.gain - 1):.1%}, which is no fault of the cell."
        )
    if count := int((screening.scatter & ~tested).sum()):
        sentence += f" {counted(count, 'point')} at an end scatter, and were not tested."
    if (cables := screening.cables & ~tested).any():
        lowest = format_value(spectrum.frequency[cables].min(), "Hz", 3)
        sentence += f" Points from {lowest} up show the cables, and were not tested."
    residuals[order], outliers[order] = misses, stray
    residuals[~tested] = np.nan
    return Verdict(outcome, sentence, residuals, drifting, outliers & ~drifting, noise)


class _Chain(Chain):
    def test(self, start: int, stop: int) -> tuple[Complexes, Flags, Flags]:
        """For a stretch of points: the residuals, the strays, and the points in a pattern."""
        design, target = self.stretch(start, stop)
        stray = np.zeros(target.size, bool)
        while True:
            misses = target - design @ coefficients(design[~stray], target[~stray])
            kept = np.flatnonzero(~stray)
            # Strays come singly. A row of them, above all at an end, is a pattern.
            beside = np.convolve(stray, [1, 1, 1], "same")[kept] > 0
            far = lone_misses(misses[kept]) & ~beside
            if not (far.any() and has_room_for_strays(stray)):
                break
            stray[kept[np.argmax(np.abs(misses[kept]) * far)]] = True
        patterned = np.zeros(target.size, bool)
        patterned[kept] = _patterned(misses[kept], int(np.clip(round(self.per_decade / 2), 2, 50)))
        # The slowest point takes longest, so there a large miss is drift rather than chance.
        patterned[0] |= start == 0 and stray[0] and abs(misses[1]) > 3 * roughness(misses[kept])[0]
        return misses, stray, patterned

    def sound_stretch(self, misses: Complexes, patterned: Flags) -> tuple[int, int]:
        """The points that pass by themselves; empty if there are too few.

        A fault at one end spreads over the residuals of all points, so those cannot place it.
        """
        size, step = misses.size, max(round(self.per_decade / 3), 1)
        start, stop = 0, size
        while patterned.any():
            if (np.abs(misses) * patterned).argmax() < misses.size / 2:
                start += step
            else:
                stop -= step
            if stop - start < max(LEAST_POINTS, 0.3 * size):
                return 0, 0
            misses, _, patterned = self.test(start, stop)
        if start and stop < size:
            # One end may have been cut for the fault of the other.
            for wider in ((0, stop), (start, size)):
                if not self.test(*wider)[2].any():
                    return wider
        return start, stop


def _patterned(misses: Complexes, half: int) -> Flags:
    """Points in a stretch whose residuals agree with their neighbours', beyond noise."""
    agreement = (misses[1:] * misses[:-1].conj()).real
    systematic = windows(np.r_[agreement, agreement[-1]], half).mean(axis=1)
    power = windows(np.abs(misses) ** 2, half).mean(axis=1)
    floor = np.maximum(DRIFT_FLOOR, 2 * roughness(misses))
    return np.asarray((systematic > _CORRELATION * power) & (systematic > floor**2))


def _about_drift(frequency: Floats, start: int, stop: int, worst: float) -> str:
    size = f"(residuals reach {100 * worst:.{int(worst < 0.1)}f}%)"
    if start == stop:
        return (
            f"The spectrum as a whole is inconsistent {size}: the cell changed during the "
            "measurement, a connection was poor, or the amplitude was too large."
        )
    low, high = (format_value(frequency[k], "Hz", 2) for k in (start, stop - 1))
    if stop == frequency.size:
        return f"Points below {low} drift {size}: the cell was probably not at steady state."
    if start == 0:
        return f"Points above {high} are distorted {size}: check the cables and the reference."
    return (
        f"Only the points from {low} to {high} are sound {size}: "
        "slower ones drift, and faster ones are distorted."
    )


def _about_outliers(frequency: Floats) -> str:
    places = [format_value(value, "Hz", 3) for value in frequency[:4]]
    if frequency.size > 4:
        places.append("more")
    verb = "lies" if frequency.size == 1 else "lie"
    cause = ", as mains pickup would cause" if near_mains(frequency).any() else ""
    return (
        f"{counted(frequency.size, 'stray point')} {verb} off the curve, at {listed(places)}{cause}"
    )
