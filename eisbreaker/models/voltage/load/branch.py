"""The steps of a curve that run one way, by rising current, and quantities along them."""

import math
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Flags, Floats, Indices
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.voltage.logs.polarization import Polarization
from eisbreaker.models.voltage.logs.steps import MIN_STEPS

# A cell under load repeats its settled voltage to about this, however quiet the instrument is.
VOLTAGE_UNCERTAINTY = 0.001
# Currents closer than this share are one step, measured twice.
_SAME_CURRENT = 0.005


@dataclass(frozen=True, eq=False)
class Band:
    """An `Amount` at each current, whose 95% range is kept in two parts that combine unalike."""

    value: Floats
    # The uncertainty that another run would not repeat.
    scatter: Floats
    # How far the value moves, with its sign, if the models of the spectra all err to one side.
    # It cancels between two runs.
    shared: Floats

    @property
    def half_width(self) -> Floats:
        return np.asarray(np.hypot(self.scatter, self.shared))

    @property
    def ends(self) -> tuple[Floats, Floats]:
        """What is not negative does not become so by its range."""
        low = np.maximum(self.value - self.half_width, np.minimum(self.value, 0))
        return low, self.value + self.half_width

    def amount(self, place: int) -> Amount:
        low, high = self.ends
        return Amount(float(self.value[place]), float(low[place]), float(high[place]))

    def times(self, factor: Floats | Flags | float) -> "Band":
        return Band(self.value * factor, self.scatter * np.abs(factor), self.shared * factor)

    def minus(self, other: "Band") -> "Band":
        scatter = np.hypot(self.scatter, other.scatter)
        return Band(self.value - other.value, scatter, self.shared - other.shared)

    def interpolated(self, wanted: Floats, known: Floats) -> "Band":
        parts = (self.value, self.scatter, self.shared)
        return Band(*(np.interp(wanted, known, part) for part in parts))


@dataclass(frozen=True, eq=False)
class Branch:
    """Steps at one current are averaged into one level. A rest is the level at zero."""

    # +1 where the cell is driven and its voltage rises with the current; −1 on discharge.
    way: int
    # In A/cm², never negative.
    density: Floats
    voltage: Band
    # For each step of the curve its level, or −1 if it runs the other way.
    level_of: Indices


def branch_of(curve: Polarization) -> Branch:
    """The discharge, where there is one."""
    for way in (-1, 1):
        size = np.where(curve.resting, 0.0, -way * curve.density)
        order = np.flatnonzero(size >= 0)[np.argsort(size[size >= 0], kind="stable")]
        level_of, first, level = np.full(size.size, -1), -1.0, -1
        for step in order:
            if size[step] > first * (1 + _SAME_CURRENT):
                first, level = size[step], level + 1
            level_of[step] = level
        if level + 1 - curve.resting.any() < MIN_STEPS:
            continue
        sweeps = [level_of == k for k in range(level + 1)]
        volts = [curve.steps.voltage[each] for each in sweeps]
        uncertainty = np.hypot(VOLTAGE_UNCERTAINTY, [np.ptp(each) / 2 for each in volts])
        voltage = Band(np.array([each.mean() for each in volts]), uncertainty, 0 * uncertainty)
        return Branch(way, np.array([size[each].mean() for each in sweeps]), voltage, level_of)
    raise InputError(f"The losses need at least {MIN_STEPS} currents that flow the same way.")


def local_slope(branch: Branch, level: int) -> tuple[float, float]:
    """dV/dj in Ω·cm² from a level and two of its neighbours, with its 95% uncertainty."""
    j, volts = branch.density, branch.way * branch.voltage.value
    # Between closer neighbours the slope would be mostly noise.
    gap = max(0.04 * j[level], 0.002 * j[-1])
    lower = np.flatnonzero((j < j[level] - gap) & (j > 0))[::-1]
    upper = np.flatnonzero(j > j[level] + gap)
    others = [*lower[:1], *upper[:1], *(upper[1:2] if upper.size else lower[1:2])][:2]
    if len(others) < 2:
        return np.nan, np.nan
    three = np.array([level, *others])
    x = j[three]
    # A parabola suits a bend from transport, and a logarithm one from activation.
    bends = [(x**2, 2 * x[0])] + ([(np.log(x), 1 / x[0])] if x[0] else [])
    weights = [np.linalg.solve([x**0, x, bend], [0, 1, rate]) for bend, rate in bends]
    slopes = [float(each @ volts[three]) for each in weights]
    noise = np.linalg.norm(weights[-1] * branch.voltage.scatter[three])
    chords = np.diff(volts[np.sort(three)]) / np.diff(np.sort(x))
    if not x[0] and chords[0] > 2 * chords[1]:
        # Most of that bend lies below the first step, where nothing was measured.
        return np.nan, np.nan
    # At an end of the curve the slope is extended beyond the chords, and so less sure.
    beyond = max(slopes[-1] - chords.max(), chords.min() - slopes[-1], 0.0)
    return slopes[-1], math.hypot(noise, np.ptp(slopes), beyond)
