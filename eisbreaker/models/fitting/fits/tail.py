"""How far a masked low-frequency tail still shifts the fitted values."""

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.fitting.solver.problem import Problem

_LEAST_POINTS = 4


def tail_shift(problem: Problem, x: Floats, spectrum: Spectrum, mask: Mask) -> Floats:
    """The shift of each free coordinate; zeros where no tail shows.

    What the model misses in the decade below the cut is taken as a power of s, continued into
    the points in use, and passed through the fit to first order.
    """
    space, omega = problem.space, 2 * np.pi * spectrum.frequency
    below = (omega < problem.omega[-1]) & (omega > problem.omega[-1] / 12) & (spectrum.z != 0)
    if mask.fmin is None or below.sum() < _LEAST_POINTS or not x.size:
        return np.zeros(x.size)
    rows = problem.rows(x)[:-1]
    weights = np.repeat(1 / np.abs(spectrum.z[below]), 2)
    masked = Problem(space, omega[below], spectrum.z[below], weights).rows(x)
    missed = -masked[-1]
    best, least = np.zeros(x.size), 0.1 * float(missed @ missed)
    for exponent in (0.5, 0.75, 1.0):
        inside, outside = (
            ((1j * w / problem.omega[-1]) ** -exponent).view(float)
            for w in (problem.omega, omega[below])
        )
        shift = np.linalg.lstsq(rows.T, inside * problem.weights, rcond=1e-6)[0]
        # The fit has absorbed part of the tail, so below the cut only the rest of it shows.
        shape = outside * weights - shift @ masked[:-1]
        size = float(shape @ missed / (shape @ shape))
        if size > 0 and (left := float(np.sum((missed - size * shape) ** 2))) < least:
            best, least = size * shift, left
    return best
