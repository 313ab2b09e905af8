"""A value with its standard error."""

import math
from dataclasses import dataclass
from typing import Any

import uncertainties

# A float, or a number from `uncertainties` that carries its correlations through arithmetic.
Uncertain = Any


@dataclass(frozen=True)
class Estimate:
    """`stderr` is 0 for a value taken as exact, and infinite when the data leave it open."""

    value: float
    stderr: float = 0.0
    unit: str = ""

    @classmethod
    def of(cls, number: Uncertain, unit: str = "") -> "Estimate":
        stderr = float(uncertainties.std_dev(number))
        return cls(nominal(number), stderr if math.isfinite(stderr) else math.inf, unit)


def nominal(number: Uncertain) -> float:
    return float(uncertainties.nominal_value(number))


def uncertain(value: float, stderr: float | None) -> Uncertain:
    return uncertainties.ufloat(value, stderr) if stderr else value
