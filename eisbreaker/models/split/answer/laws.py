"""What holds for any answer, whichever model gave it. Every reading and range passes through here.

1. No part is negative, and the parts sum to the total.
2. The ohmic resistance lies between zero and Re Z of the fastest sound point above the axis.
3. What one part gains at a border, its neighbour loses.
4. Nothing is known past the last point.
5. A loop belongs to the process that it follows.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.base.thresholds import (
    BLOCKING_SLOPE,
    COMPLETE,
    FAST_DIFFUSION_HZ,
    NEGLIGIBLE,
    SAME_ARC,
    SLIGHT,
    SLOW_DIFFUSION_HZ,
    WIDTH_OVER_HEIGHT,
)
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.readings import OPEN_END, Arc, Reading
from eisbreaker.models.fitting.solver.problem import accuracy_at

# The places in an array of sums. The valley is where activation ends and transport begins.
OHMIC, ACTIVATION, TRANSPORT, TOTAL, VALLEY = range(5)
_SLOW_ENOUGH_HZ = {"diffusive": SLOW_DIFFUSION_HZ, "blocking": FAST_DIFFUSION_HZ}


@dataclass(frozen=True)
class Limits:
    """What the points themselves say, in the spectrum's own ohms."""

    most_ohmic: float
    slowest_hz: float
    # Re and −Im where the points end, and how far noise and the instrument can move either.
    end: float
    height: float
    slack: float
    # The lowest Re among the last three.
    least_end: float
    climbs: bool
    # More like a capacitor than like diffusion.
    is_steep: bool
    # Whether the type of cell has a DC limit; None where the type is not known.
    closes: bool | None
    # Under a known load, by Tafel's law.
    least_activation: float = 0.0

    @property
    def omega(self) -> float:
        return 2 * math.pi * self.slowest_hz


def limits_of(spectrum: Spectrum, used: Flags, closes: bool | None = None) -> Limits:
    screening = screening_of(spectrum)
    points = np.flatnonzero(sound if (sound := used & screening.sound).sum() > 2 else used)
    points = points[np.argsort(spectrum.frequency[points])]
    frequency, z = spectrum.frequency[points], screening.levelled(spectrum)[points]
    noise = screening.noise[points] * np.abs(z)
    slack = 2 * np.hypot(noise, accuracy_at(frequency) * np.abs(z))
    above = np.flatnonzero((z.imag < 0) & (z.real > 0))[-1:]
    most_ohmic = float((z.real + slack)[above].min(initial=np.inf))
    # The last half decade.
    heights = -z.imag[: max(int(np.searchsorted(frequency, 3.2 * frequency[0])), 3)]
    height = _at_the_end(heights)
    slower = (spectrum.frequency < frequency[0]) & ~screening.blank
    if slower.any() and screening.scatter[slower].all():
        # Points too noisy to fit can still show that a last rise goes no further.
        height = min(height, max(float(np.median(-spectrum.z.imag[slower])), 0.0))
    rises = height > heights[-1] + 1.5 * slack[0] and height > heights[1:].max() - noise[0]
    climbs = bool(rises and height > SLIGHT * abs(z[0]))
    is_steep = bool(
        height - heights[-1] > BLOCKING_SLOPE * (_at_the_end(z.real) - z.real[heights.size - 1])
    )
    end, least_end = _at_the_end(z.real), float(z.real[:3].min())
    return Limits(
        most_ohmic, float(frequency[0]), end, height, slack[0], least_end, climbs, is_steep, closes
    )


def _at_the_end(values: Floats) -> float:
    """The last point's value, unless the two before it say that it is a stray."""
    last, before, third = values[:3]
    return float(np.median([last, before, 2 * before - third]))


def lawful(reading: Reading, limits: Limits, ends_the_sweep: bool = True) -> Reading:
    """Laws 2 to 4. Where a mask ends the points, what lies beyond is for the caller to add."""
    reading = _with_loops_as_measured(reading, limits)
    if ends_the_sweep:
        reading = _with_end_as_measured(reading, limits)
    excess = reading.ohmic - min(max(reading.ohmic, 0.0), limits.most_ohmic)
    if not excess or not reading.arcs or reading.arcs[0].resistance < max(-excess, 0):
        return reading
    first, *rest = reading.arcs
    first = replace(first, resistance=first.resistance + excess)
    return replace(reading, ohmic=reading.ohmic - excess, arcs=(first, *rest))


def _with_loops_as_measured(reading: Reading, limits: Limits) -> Reading:
    """A loop's onset fixes only R/τ, so one that has not closed ends where the points do."""
    arcs = list(reading.arcs)
    unclosed = [a for a in arcs if a.resistance < 0 and limits.omega * a.tau > COMPLETE]
    if not unclosed:
        return reading
    arcs = [a if limits.climbs else replace(a, end="closed") for a in arcs]
    place = reading.arcs.index(unclosed[-1])
    depth = max(reading.total - arcs[place].resistance - limits.end, 0.0)
    # An arc that has not closed either may be there only to cancel the loop.
    for k, arc in reversed(list(enumerate(arcs))):
        if arc.resistance > 0 and limits.omega * arc.tau > COMPLETE:
            taken = min(depth, arc.resistance)
            arcs[k], depth = arc.less(taken), depth - taken
    tau = min(arcs[place].tau, 1 / limits.omega)
    arcs[place] = replace(arcs[place], resistance=-depth, tau=tau)
    kept = [k for k, arc in enumerate(arcs) if arc.resistance or arc.end != "closed"]
    reading = replace(reading, arcs=tuple(arcs)).keeping(kept)
    return reading.balanced_by(len(kept) - 1)


def _with_end_as_measured(reading: Reading, limits: Limits) -> Reading:
    arcs = list(reading.arcs)
    place = next((k for k, arc in enumerate(arcs) if arc.end != "closed"), None)
    # An arc that still climbs has at least its height left to go along the real axis.
    left = limits.end + max(limits.height, 0.0) - reading.total
    if place is not None:
        arc = arcs[place]
        if arc.end == "blocking" and not limits.is_steep:
            arc = arcs[place] = replace(arc, end="diffusive")
        # Only a capacitor's line that dwarfs all else needs no slower point to show what it is.
        towers = arc.end == "blocking" and NEGLIGIBLE * limits.height > reading.total
        is_shown = towers or limits.slowest_hz < _SLOW_ENOUGH_HZ.get(arc.end, 0.0)
        is_endless = towers or (is_shown and limits.climbs and not limits.closes)
        if limits.height < SLIGHT * limits.end + limits.slack and limits.closes is not False:
            # The points have come down to the axis, so that end of the model fits only their noise.
            seen = max(limits.end - reading.total + arc.resistance, 0.0)
            arcs[place] = replace(arc, resistance=seen, end="closed")
            return replace(reading, arcs=tuple(arcs))
        if (
            arc.end == "beyond"
            or is_endless
            or (limits.closes is False and limits.slowest_hz < FAST_DIFFUSION_HZ)
        ):
            return replace(reading, arcs=tuple(arcs))
        seen = max(arc.resistance + left, 0.0)
        arcs[place] = replace(arc, resistance=seen, end="beyond", diffuses=arc.end == "diffusive")
    elif not limits.climbs:
        return reading
    elif arcs and arcs[-1].resistance > 0 and (left <= 0 or limits.omega * arcs[-1].tau > COMPLETE):
        arcs[-1] = replace(arcs[-1], end="beyond")
    else:
        seen, tau = left if left > 0 else limits.height, 1 / limits.omega
        return reading.keeping(range(len(arcs)), [Arc(OPEN_END, seen, tau, tau / seen, "beyond")])
    return replace(reading, arcs=tuple(arcs))


def followed_by(loop: Arc, arcs: Sequence[Arc]) -> int | None:
    """Law 5: the place of the last arc before the loop, passing over any too small to count."""
    least = NEGLIGIBLE * sum(arc.resistance for arc in arcs if arc.resistance > 0)
    before = [
        k for k, arc in enumerate(arcs) if arc.resistance > least and arc.tau < SAME_ARC * loop.tau
    ]
    closed = [k for k in before if arcs[k].end == "closed"]
    return max(closed or before, default=None)


def without_negative_parts(reading: Reading, parts: Sequence[str]) -> Reading:
    """Law 1: a loop takes no more than its own part has. `parts` name the arcs."""
    arcs = list(reading.arcs)
    for k, part in enumerate(parts):
        whole = sum(arc.resistance for arc, its in zip(arcs, parts, strict=True) if its == part)
        whole += reading.ohmic if part == "ohmic" else 0.0
        if whole < 0 and arcs[k].resistance < 0:
            arcs[k] = replace(arcs[k], resistance=min(arcs[k].resistance - whole, 0.0))
    return replace(reading, arcs=tuple(arcs))


def lawful_ranges(
    value: Floats, low: Floats, high: Floats, limits: Limits, has_loop: bool
) -> tuple[Floats, Floats]:
    low, high = np.maximum(low, 0), high.copy()
    left = WIDTH_OVER_HEIGHT * abs(limits.height)
    high[OHMIC] = min(high[OHMIC], limits.most_ohmic)
    low[ACTIVATION] = max(low[ACTIVATION], limits.least_activation)
    if not limits.climbs:
        high[TOTAL] = min(high[TOTAL], limits.end + left + 2 * limits.slack)
    low[TOTAL] = max(low[TOTAL], limits.least_end - 2 * limits.slack - (left if has_loop else 0.0))
    low, high = np.minimum(low, value), np.maximum(high, value)
    low[VALLEY], high[VALLEY] = (
        max(low[VALLEY], low[OHMIC] + low[ACTIVATION]),
        min(high[VALLEY], high[TOTAL]),
    )
    low[VALLEY] = max(low[VALLEY], low[TOTAL] - high[TRANSPORT])
    for part, start, stop in ((ACTIVATION, OHMIC, VALLEY), (TRANSPORT, VALLEY, TOTAL)):
        low[part] = max(low[part], low[stop] - high[start])
        high[part] = min(high[part], high[stop] - low[start])
    return np.minimum(low, value), np.maximum(high, value)
