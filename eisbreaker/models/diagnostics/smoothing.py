"""Local polynomial smoothing on an uneven grid."""

import math

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.fitting.solver.chain import windows


def smoothed(x: Floats, y: Floats, width: float, degree: int) -> Floats:
    """(degree + 1, point): y and its derivatives, from fits with Gaussian weights. x must rise."""
    width = max(width, 1.2 * float(np.median(np.diff(x))))
    # A bounded number of neighbours keeps the cost in step with the number of points.
    near_x, near_y = windows(x, 30), windows(y, 30)
    offsets = (near_x - x[:, None]) / width
    powers = offsets[..., None] ** np.arange(degree + 1)
    weighted = (powers * np.exp(-0.5 * offsets**2)[..., None]).transpose(0, 2, 1)
    normal = weighted @ powers + 1e-9 * np.eye(degree + 1)
    terms = np.linalg.solve(normal, weighted @ near_y[..., None])[..., 0].T
    return np.asarray(terms * np.array([[math.factorial(k) / width**k] for k in range(degree + 1)]))
