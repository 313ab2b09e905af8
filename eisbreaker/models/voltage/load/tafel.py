"""The Tafel region of a curve without its ohmic loss, if it has one.

η = a + b·log j: Tafel 1905, doi:10.1515/zpch-1905-5043.
"""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.amount import Amount, around
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.line_fit import fit_line
from eisbreaker.models.voltage.load.branch import Band
from eisbreaker.models.voltage.load.reference import ReferenceVoltage

# Over less than this, any smooth curve looks straight against the logarithm.
LEAST_STEPS, LEAST_DECADES = 4, 0.5
# As shares of the slope: its change from one end to the other, the worst miss of a point, and
# the widest range that still tells one mechanism (40, 60, 120 mV a decade) from the next.
_BEND, _MISS, _WIDEST = 0.15, 0.03, 0.25
# Below an overpotential of this many slopes, the back reaction bends the curve by over 5%.
_BACK_REACTION = 0.8
# In A/cm². Below it, gas that crosses the membrane and shunt currents can hide the kinetics.
_LEAKAGE = 0.02


@dataclass(frozen=True, eq=False)
class Tafel:
    """Overpotential = height + slope·log₁₀ j, in volts, with j in A/cm²."""

    # The lowest and the highest current of the region.
    region: tuple[float, float]
    # Each of these is a pair of height and slope: the line, and how each uncertainty would move it.
    line: Floats
    scatters: tuple[Floats, ...]
    shared: Floats
    is_straight: bool
    # In Ω·cm²: the resistance that would explain what bend there is.
    leftover: float

    def at(self, j: Floats) -> Band:
        powers = np.c_[np.ones(j.size), np.log10(j)]
        scatter = np.linalg.norm([powers @ each for each in self.scatters], axis=0)
        return Band(powers @ self.line, scatter, powers @ self.shared)

    @property
    def slope(self) -> Amount:
        uncertainty = np.linalg.norm([each[1] for each in (*self.scatters, self.shared)])
        return around(self.line[1], float(uncertainty))

    def exchange_current(self, area_uncertainty: float) -> Amount:
        """Where the line meets zero overpotential, in A/cm². The area's error is relative."""
        power = float(np.clip(-self.line[0] / self.line[1], -30, 30))
        uncertainty = min(float(self.at(np.array([10**power])).half_width[0] / self.line[1]), 30)
        uncertainty = float(np.hypot(uncertainty, np.log10(1 + area_uncertainty)))
        return Amount(10**power, 10 ** (power - uncertainty), 10 ** (power + uncertainty))


def tafel_between(j: Floats, loss: Band, region: tuple[float, float]) -> Tafel:
    """The line through a region that the user chose, straight or not."""
    inside = np.flatnonzero((j > 0) & (j >= 0.98 * min(region)) & (j <= 1.02 * max(region)))
    if inside.size < 3:
        raise InputError("The Tafel region needs at least 3 steps: widen it.")
    tafel = _fitted(j, loss, slice(inside[0], inside[-1] + 1))
    if tafel.line[1] <= 0:
        raise InputError("Without its ohmic part, the loss does not rise in that Tafel region.")
    return tafel


def find_tafel(j: Floats, loss: Band, reference: ReferenceVoltage) -> Tafel | None:
    """The widest straight stretch at the foot of the curve.

    One that begins higher up is no Tafel region, unless the steps below it have a reason to
    leave the line: they are near equilibrium, or so small that leakage matters.
    """
    loaded = np.flatnonzero(j > 0)
    marks = np.searchsorted(j, np.geomspace(j[loaded[0]], j[-1], 30).clip(max=j[-1]))
    ends = loaded if loaded.size <= 30 else np.unique(marks)
    spans = [(a, b) for a in ends for b in ends if b - a + 1 >= LEAST_STEPS]
    for a, b in sorted(spans, key=lambda span: j[span[0]] / j[span[1]]):
        if np.log10(j[b] / j[a]) < LEAST_DECADES:
            break
        tafel = _fitted(j, loss, slice(a, b + 1))
        slope = tafel.slope
        if not tafel.is_straight or slope.half_width > _WIDEST * slope.value:
            continue
        at_foot = j[a - 1] < _LEAKAGE or loss.value[a - 1] < 2 * slope.value or a == loaded[0]
        far = reference.basis == "extended" or loss.value[a] > _BACK_REACTION * slope.value
        if at_foot and far:
            return tafel
    return None


def _fitted(j: Floats, loss: Band, part: slice) -> Tafel:
    from scipy.special import stdtrit  # Slow to load.

    j, y, uncertainty = j[part], loss.value[part], loss.scatter[part]
    x = np.log10(j)
    fitted = fit_line(x, y)
    line, misses = fitted.terms, y - fitted.curve(x)
    # A resistance that is left in the curve adds a term in j, which bends it.
    bent = np.linalg.lstsq(np.c_[np.ones(j.size), x, j], y)[0]
    bend = np.log(10) * abs(bent[2]) * np.ptp(j)
    is_straight = (
        line[1] > 0
        and bend <= _BEND * line[1]
        and np.abs(misses).max() <= max(_MISS * line[1], uncertainty.min())
        and np.log10(j[-1] / j[0]) >= LEAST_DECADES
    )
    noise = stdtrit(j.size - 2, 0.975) * fitted.scatter
    scatters = (
        np.array([noise / np.sqrt(j.size), 0]),
        np.array([-x.mean(), 1]) * noise / np.linalg.norm(x - x.mean()),
        fit_line(x, uncertainty - uncertainty.min()).terms,
        line - bent[:2],
    )
    region = float(j[0]), float(j[-1])
    shared = fit_line(x, loss.shared[part]).terms
    return Tafel(region, line, scatters, shared, bool(is_straight), abs(bent[2]))
