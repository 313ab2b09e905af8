"""The curve under the points, and their noise about it, with no model of the cell."""

import math

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats

# RC elements a decade, and how far their time constants reach past the measured range.
_DENSITY, _REACH = 5, 2.0
# Mimicking drift takes huge resistances that cancel; a light penalty forbids that.
_RIDGE = 0.015
_LEAST_POINTS = 7


class Chain:
    """R, L and C in series with RC and RL elements, for points of rising frequency.

    It is the linear model that fits every stable spectrum, and nothing else.
    """

    def __init__(self, frequency: Floats, z: Complexes) -> None:
        self.frequency, self.target = frequency, z / np.abs(z)
        decades = np.log10(frequency[-1] / frequency[0])
        self.corners = np.geomspace(
            frequency[0] / _REACH, frequency[-1] * _REACH, int(_DENSITY * (decades + 1))
        )
        s = 1j * frequency[:, None]
        arcs = self.corners / (self.corners + s)
        # An RL element is a resistor less an RC one, but the penalty would forbid that pair.
        loops = (z.imag > 0.05 * np.abs(z)).any()
        self.corners = np.tile(self.corners, 1 + loops)
        self.design = np.hstack([np.ones_like(s), s, 1 / s, arcs, *([1 - arcs] if loops else [])])
        self.design /= np.abs(z)[:, None]
        self.per_decade = frequency.size / max(decades, 1e-9)

    def stretch(self, start: int, stop: int) -> tuple[Complexes, Complexes]:
        """The columns that act on these points, each scaled to 1, and the points themselves."""
        low, high = self.frequency[start] / _REACH / 1.01, self.frequency[stop - 1] * _REACH * 1.01
        near = np.r_[True, True, True, (self.corners > low) & (self.corners < high)]
        design = self.design[start:stop, near]
        return design / np.abs(design).max(axis=0), self.target[start:stop]


def normal_matrix(design: Complexes) -> Floats:
    return np.asarray((design.conj().T @ design).real + _RIDGE**2 * np.eye(design.shape[1]))


def coefficients(design: Complexes, target: Complexes) -> Floats:
    return np.asarray(np.linalg.solve(normal_matrix(design), (design.conj().T @ target).real))


def windows(values: Floats, half: int) -> Floats:
    """For each point, the 2·half + 1 values around it, pushed inward at the ends."""
    width = min(2 * half + 1, values.size)
    first = np.clip(np.arange(values.size) - half, 0, values.size - width)
    return np.asarray(values[first[:, None] + np.arange(width)])


def roughness(misses: Complexes, half: int = 7) -> Floats:
    """The noise near each point, from second differences, which a smooth drift barely touches."""
    bends = np.abs(np.diff(misses, 2))
    # 2.88 is the median of such a bend for noise of 1 in each part.
    return np.asarray(np.median(windows(np.r_[bends[0], bends, bends[-1]], half), axis=1) / 2.88)


def noise_of(frequency: Floats, z: Complexes) -> Floats:
    """The scatter of each part of Z near each point, as a share of |Z|. Frequencies must rise."""
    if z.size < _LEAST_POINTS:
        return np.zeros(z.size)
    design, target = Chain(frequency, z).stretch(0, z.size)
    local = roughness(target - design @ coefficients(design, target), 4)
    # A quiet stretch of so few points is more often luck than a better instrument.
    return np.asarray(np.maximum(windows(local, 2).mean(axis=1), np.median(local)))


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
