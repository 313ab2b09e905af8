"""A log that has lost its time, told from a ready curve by the values that it holds."""

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.voltage.logs.log import noise_of

# A ready curve may give each point a few times over; a log dwells for longer.
_LEAST_ROWS, _LEAST_STEPS = 4, 3


def repeats_itself(values: Floats) -> bool:
    """A curve has a new value in nearly every row; a log repeats it."""
    repeats = np.abs(np.diff(values)) <= 2e-3 * np.abs(values[1:])
    if repeats.size < 10 or repeats.mean() < 0.6:
        return False
    # A fine ramp hardly moves from row to row either, but it passes through its whole range.
    passes = np.ptp(values) > 0.1 * np.abs(values).max() and np.histogram(values, 20)[0].all()
    return not passes or bool(held_steps(values))


def held_steps(*signals: Floats) -> list[slice]:
    """The rows of each step, by the signal that is flattest within them. Empty for a curve."""
    # On a ramp that is cut at random, a stretch rises as much as lies between two of them.
    steps, least = list[slice](), 0.25
    for values in signals:
        if values.size < _LEAST_ROWS * _LEAST_STEPS:
            continue
        jumps = np.abs(np.diff(values)) > max(6 * noise_of(values), 1e-3 * float(np.ptp(values)))
        edges = np.r_[0, np.flatnonzero(jumps) + 1, values.size]
        long = np.flatnonzero(np.diff(edges) >= _LEAST_ROWS)
        if long.size < _LEAST_STEPS or np.diff(edges)[long].sum() < 0.7 * values.size:
            continue
        own = [slice(edges[k], edges[k + 1]) for k in long]
        height = np.median(np.abs(np.diff([values[rows].mean() for rows in own])))
        spread = np.median([np.ptp(values[rows]) for rows in own])
        if spread < least * height:
            steps, least = own, float(spread / height)
    return steps
