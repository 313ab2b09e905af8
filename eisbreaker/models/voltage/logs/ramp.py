"""A polarization curve that was taken as a slow ramp, as points at its currents."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats, Indices
from eisbreaker.models.voltage.logs.log import Log, noise_of

# Each point stands for a tenth of its current, so that a Tafel region has some twenty a decade,
# within these shares of the highest current.
_WIDTH, _NARROWEST, _WIDEST = 0.1, 0.001, 0.02
# The double layer of a porous electrode takes seconds to charge.
_LEAST_SECONDS = 10.0
_LEAST_ROWS, _LEAST_V = 20, 0.02
# Up and down a few times. A current that travels further is a duty cycle or a voltammogram.
_MOST_PASSES = 8
# How far the rows may typically lie from the curve, as a share of its span.
_MOST_HYSTERESIS = 0.1


@dataclass(frozen=True, eq=False)
class Ramp:
    # For each point its rows, on the way to the highest current and on the way back.
    rows: tuple[tuple[Indices, ...], ...]
    # Of the voltage, on average; None without a time.
    volts_a_second: float | None = None

    def points(self, values: Floats) -> Floats:
        """The medians of both ways, averaged: the voltage lags one way as it leads the other."""
        return np.array([np.mean([np.median(values[way]) for way in ways]) for ways in self.rows])

    def hysteresis(self, values: Floats) -> Floats:
        return np.array([np.ptp([np.median(values[way]) for way in ways]) for ways in self.rows])


def ramp_of(log: Log) -> Ramp | None:
    """None unless the current sweeps its range smoothly, and the voltage is a function of it."""
    if log.current.size < _LEAST_ROWS or not np.ptp(log.current):
        return None
    kept = _without_spikes(log.current)
    current, voltage = log.current[kept], log.voltage[kept]
    if not _sweeps(current):
        return None
    place = np.sign(current) * np.searchsorted(_edges(current), np.abs(current))
    order, top = np.argsort(place, kind="stable"), kept[np.abs(current).argmax()]
    groups = np.split(kept[order], np.flatnonzero(np.diff(place[order])) + 1)
    ways = [tuple(w for w in (rows[rows <= top], rows[rows > top]) if w.size) for rows in groups]
    ramp = Ramp(tuple(ways))
    amperes, volts = ramp.points(log.current), ramp.points(log.voltage)
    misses, span = np.abs(voltage - np.interp(current, amperes, volts)), float(np.ptp(volts))
    if span < _LEAST_V or np.percentile(misses, 80) > _MOST_HYSTERESIS * span:
        return None
    if abs(np.corrcoef(amperes, volts)[0, 1]) < 0.7:
        return None
    ways = [ways[k] for k in _past_the_start(amperes, volts)]
    ways.sort(key=lambda each: int(each[0][0]))
    if log.time is None:
        return Ramp(tuple(ways))
    # Rests at either end do not slow the ramp.
    seconds = float(np.ptp(log.time[[each[0][each[0].size // 2] for each in ways[1:-1] or ways]]))
    return Ramp(tuple(ways), span / seconds) if seconds >= _LEAST_SECONDS else None


def _without_spikes(current: Floats) -> Indices:
    """The rows to use. A load that is switched on overshoots for a few."""
    from scipy.ndimage import median_filter  # Slow to load.

    usual = 6 * np.percentile(np.abs(np.diff(current)), 90) + 0.01 * np.ptp(current)
    return np.flatnonzero(np.abs(current - median_filter(current, 11, mode="mirror")) <= usual)


def _past_the_start(amperes: Floats, volts: Floats) -> Indices:
    """Less the first points, where the cell still recovers from what went before."""
    size = np.abs(amperes)
    loss = volts * np.sign(volts[size.argmax()] - volts[size.argmin()])
    foot = np.flatnonzero(size < _WIDEST * size.max())
    if foot.size and amperes.min() * amperes.max() > -_WIDEST * size.max() ** 2:
        turn = foot[loss[foot].argmin()]
        if loss[size.argmin()] - loss[turn] > _WIDEST * np.ptp(volts):
            return np.flatnonzero(size >= size[turn])
    return np.arange(size.size)


def _sweeps(current: Floats) -> bool:
    if current.size < _LEAST_ROWS or not (span := np.ptp(current)):
        return False
    outline = [part.mean() for part in np.array_split(current, min(current.size, 200))]
    counts = np.histogram(current, 10)[0]
    # Rests, and the foot of a sweep of the voltage, crowd one end.
    is_even = counts.min() > 0 and counts[1:-1].max() < counts[1:-1].sum() / 2
    return bool(is_even and np.abs(np.diff(outline)).sum() < _MOST_PASSES * span)


def _edges(current: Floats) -> Floats:
    """The first closes off the rest."""
    top, noise = float(np.abs(current).max()), noise_of(current)
    edges = [max(3 * noise, 1e-6 * top)]
    while edges[-1] < top:
        width = np.clip(_WIDTH * edges[-1], _NARROWEST * top, _WIDEST * top)
        edges.append(edges[-1] + max(float(width), min(4 * noise, 2 * _WIDEST * top)))
    return np.array(edges)
