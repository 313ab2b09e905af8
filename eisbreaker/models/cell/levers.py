"""What can be changed in a cell, and changes as people write them: `465um` or `x0.5`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from eisbreaker.models.base.constants import ZERO_CELSIUS
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import format_value, parse_value
from eisbreaker.models.base.validated import Validated

CELSIUS = "°C"
# No law that was measured on one cell reaches further.
_FURTHEST = 1000.0
_FACTOR = re.compile(r"\s*[xX×*](.*)|(.*)[xX×]\s*")


class Case(Validated):
    """Changes to try together, each as text under its lever's name."""

    name: str = ""
    changes: dict[str, str] = Field(default_factory=dict)
    ocv_v: Annotated[float, Field(gt=0, le=1e4, strict=True)] | None = None
    # Positive while the cell delivers power.
    current_ma_cm2: Annotated[float, Field(ge=-1e6, le=1e6, strict=True)] | None = None


@dataclass(frozen=True)
class LeverChange:
    """A factor, or a new value in the lever's unit."""

    value: float
    is_factor: bool = True

    @property
    def text(self) -> str:
        return f"x{self.value:.10g}" if self.is_factor else f"{self.value:.10g}"


@dataclass(frozen=True)
class Lever:
    name: str
    title: str
    # The change that makes it twice as good, and that in words. Without one it is not ranked.
    better: LeverChange | None = None
    phrase: str = ""
    # None where only a factor can be given.
    present: float | None = None
    unit: str = ""
    # What usually brings it about, where the title does not say.
    means: str = ""

    def change_from(self, text: str) -> LeverChange:
        """Raises an InputError for a value that cannot be."""
        if self.unit == CELSIUS:
            return self._temperature_from(text)
        if match := _FACTOR.fullmatch(text):
            change = LeverChange(parse_value(match[1] or match[2] or ""))
        elif self.present is None:
            raise InputError(
                f"{self.title} has no known value to replace: give a factor, such as x0.5."
            )
        else:
            change = LeverChange(parse_value(text, self.unit), is_factor=False)
        factor = self.factor_of(change)
        if factor <= 0:
            raise InputError(f"{self.title} must stay above 0, so it cannot be {text.strip()}.")
        if self.name == "porosity" and (porosity := factor * (self.present or 0)) >= 1 - 1e-9:
            raise InputError(f"The porosity must be below 1, not {porosity:.3g}.")
        if not 1 / _FURTHEST <= factor <= _FURTHEST:
            raise InputError(
                f"{self.title} would change more than a thousandfold, which the model cannot "
                "predict. Check the value and its unit."
            )
        return change

    def _temperature_from(self, text: str) -> LeverChange:
        if not (match := re.fullmatch(r"([^xX×*°CK]+)°?\s*([CK]?)\s*", text)):
            raise InputError(f"“{text.strip()}” is no temperature: write it as 40C or 313K.")
        celsius = parse_value(match[1]) - (ZERO_CELSIUS if match[2] == "K" else 0)
        if not 150 <= celsius + ZERO_CELSIUS <= 2000:
            raise InputError(f"The temperature must lie between 150 and 2000 K, not at {text}.")
        return LeverChange(celsius, is_factor=False)

    def factor_of(self, change: LeverChange) -> float:
        return change.value if change.is_factor else change.value / (self.present or 1.0)

    def text_of(self, change: LeverChange) -> str:
        """The new value where the present one is known, and otherwise the factor."""
        if self.present is None:
            return f"×{format_value(change.value, digits=3)}"
        value = change.value * self.present if change.is_factor else change.value
        return f"{float(f'{value:.3g}'):g} {self.unit}".strip()


def changes_from(assignments: Iterable[str]) -> dict[str, str]:
    """From words such as `thickness=465um`."""
    changes: dict[str, str] = {}
    for assignment in assignments:
        name, _, text = (part.strip() for part in assignment.rpartition("="))
        if not name or not text:
            raise InputError(
                f"“{assignment}” is no change: write it as thickness=465um or thickness=x0.5."
            )
        if name in changes:
            raise InputError(f"{name} is changed twice.")
        changes[name] = text
    return changes
