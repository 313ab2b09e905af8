"""Telling rest from current in a log whose zero is noisy, rounded or offset."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats

# Only a current below this share of the largest can be a rest.
_LOW = 0.03
_FLICKER_SAMPLES = 10


@dataclass(frozen=True, eq=False)
class Activity:
    # For each sample: 1 on charge, -1 on discharge and 0 at rest.
    way: Floats
    # What the instrument reads at rest, where that is clearly not zero.
    offset: float
    # A current within this of the offset is none.
    quiet: float


def activity_in(current: Floats) -> Activity:
    largest = float(np.abs(current).max())
    low = current[np.abs(current) <= _LOW * largest]
    noise = float(np.quantile(np.abs(np.diff(low)), 0.6)) / 1.19 if low.size > 2 else 0.0
    # An instrument that writes exact zeros has neither noise nor offset at rest.
    exact = not low.size or (low == 0).mean() > 0.1
    if exact and low.size:
        noise = min(noise, float(np.quantile(np.abs(low), 0.3)))
    quiet = max(6 * noise, 1e-4 * largest)
    offset = 0.0 if exact else _offset(low, quiet)
    away = np.abs(current - offset)
    quiet = max(quiet, _flicker(away, quiet, ceiling=max(_LOW * largest / 3, 2 * quiet)))
    return Activity(np.where(away > quiet, np.sign(current - offset), 0), offset, quiet)


def _offset(low: Floats, quiet: float) -> float:
    """The level of the currents nearest to zero, where it is clearly not zero."""
    nearest = low[np.argsort(np.abs(low))[low.size // 10]]
    level = float(np.median(low[np.abs(low - nearest) <= quiet]))
    return level if abs(level) > quiet / 2 else 0.0


def _flicker(away: Floats, quiet: float, ceiling: float) -> float:
    """The height of the brief, small excursions within rests, such as a last digit turning."""
    runs = np.flatnonzero(np.diff(np.r_[0, away > quiet, 0])).reshape(-1, 2)
    brief = runs[runs[:, 1] - runs[:, 0] < _FLICKER_SAMPLES].tolist()
    heights = (float(away[start:stop].max()) for start, stop in brief)
    return max((height for height in heights if height < ceiling), default=0.0)
