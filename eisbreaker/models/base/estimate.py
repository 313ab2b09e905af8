"""A value with its standard error."""

import math
from dataclasses import dataclass, field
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
    # The input of the cell description that causes most of the error, if one does.
    mostly: str = field(default="", compare=False)

    @classmethod
    def of(cls, number: Uncertain, unit: str = "") -> "Estimate":
        stderr = float(uncertainties.std_dev(number))
        inputs = (source.tag for source, size in unit_errors(number) if size**2 > stderr**2 / 2)
        mostly = next(inputs, "")
        return cls(nominal(number), stderr if math.isfinite(stderr) else math.inf, unit, mostly)


def unit_errors(number: Uncertain) -> list[tuple[Uncertain, float]]:
    """Each named input of a number, and how far one standard error of it moves the number."""
    slopes = getattr(number, "derivatives", {}).items()
    return [(source, slope * source.std_dev) for source, slope in slopes if source.tag]


def nominal(number: Uncertain) -> float:
    return float(uncertainties.nominal_value(number))


def uncertain(value: float, stderr: float | None, name: str | None = None) -> Uncertain:
    return uncertainties.ufloat(value, stderr, name) if stderr else value
