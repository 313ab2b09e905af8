"""The voltage from which the losses are counted."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.line_fit import fit_line

ReferenceBasis = Literal["typed", "open circuit", "water", "extended"]
# Without the ohmic loss and at their lowest step, by the way that the voltage runs: water
# electrolysers, and hydrogen fuel cells.
_WATER_CELLS = {1: (1.33, 1.9), -1: (0.7, 1.05)}
# Above this the water is steam, whose voltage depends on how much of it there is.
_HOTTEST_K = 393.0


@dataclass(frozen=True)
class ReferenceVoltage:
    volts: float
    basis: ReferenceBasis
    temperature_k: float

    @property
    def title(self) -> str:
        if self.basis == "extended":
            return "Voltage at zero current"
        return "Open-circuit voltage" if self.basis == "open circuit" else "Reversible voltage"


def water_voltage(temperature_k: float) -> float:
    """H₂ + ½O₂ ⇌ liquid water at 1 bar, from ΔG = −237.1 kJ/mol and ΔS = −163.3 J/(mol·K)."""
    return 1.229 - 8.46e-4 * (temperature_k - 298.15)


def reference_for(
    way: int, j: Floats, free_v: Floats, typed: float | None, temperature_k: float
) -> ReferenceVoltage:
    """`free_v` is the voltage without its ohmic loss at the rising currents `j`."""
    if typed is not None:
        return ReferenceVoltage(typed, "typed", temperature_k)
    water, loaded = water_voltage(temperature_k), j > 0
    is_water = temperature_k <= _HOTTEST_K and _splits_water(way, j[loaded], free_v[loaded])
    # An electrolyser at rest has lost its gases, and its voltage then means nothing.
    if not loaded[0] and not (is_water and way > 0 and free_v[0] < water):
        return ReferenceVoltage(float(free_v[0]), "open circuit", temperature_k)
    if is_water:
        return ReferenceVoltage(water, "water", temperature_k)
    return ReferenceVoltage(float(fit_line(j[:3], free_v[:3]).terms[0]), "extended", temperature_k)


def _splits_water(way: int, j: Floats, free_v: Floats) -> bool:
    """A battery may have the same voltage, but not the oxygen electrode's logarithmic start."""
    lowest, highest = _WATER_CELLS[way]
    return bool(lowest <= free_v[0] <= highest) and starts_bent(j, way * free_v)


def starts_bent(j: Floats, loss: Floats) -> bool:
    """Whether a loss at currents above zero begins as a Tafel law does, and not as a resistor."""
    middle = min(int(np.searchsorted(j, 1.5 * j[0])), j.size - 2)
    three = [0, middle, min(int(np.searchsorted(j, 1.5 * j[middle])), j.size - 1)]
    first, second = np.diff(loss[three]) / np.diff(j[three])
    # Over such steps a Tafel law loses a third of its slope. None is below 25 mV a decade.
    steep = loss[middle] - loss[0] > 0.025 * np.log10(j[middle] / j[0])
    return bool(steep and second < 0.88 * first)
