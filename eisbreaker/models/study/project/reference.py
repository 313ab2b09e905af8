"""What a comparison needs to know of a spectrum, and the reference that others must match."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import Field

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import ASR_UNIT, format_value, parse_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.losses import PARTS, Part

Measure = Literal[Part, "total"]
MEASURES: tuple[Measure, ...] = (*PARTS, "total")
Four = tuple[float, float, float, float]


@dataclass(frozen=True)
class StoredResult:
    """In mΩ·cm², by `MEASURES`. Small enough for a method to keep in place of the spectrum."""

    name: str
    values: Four
    # How far the 95% ranges reach below and above, without the area's error.
    below: Four
    above: Four
    # Whether the data set no upper end.
    endless: tuple[bool, bool, bool, bool]
    # The 95% scatter from noise alone.
    scatter: Four
    # Transport and total by each plausible model.
    by_model: tuple[tuple[str, float, float], ...]
    # The fast end, falling in frequency: a step of a fixed grid, Re Z there, and its noise.
    fast_end: tuple[tuple[int, float, float], ...]
    band_hz: tuple[float, float]
    # The arcs that could be activation or transport, counted as each.
    unnamed: tuple[float, float] = (0.0, 0.0)
    # As shares: the instrument's range step, and the area's standard error.
    step: float = 0.0
    area_error: float = 0.0
    # 0 where the file gave Ω·cm².
    area_cm2: float = 0.0
    electrode: str = ""
    conditions: dict[str, float] = field(default_factory=dict)
    # False for a cell that needs no area and has none, whose values are in mΩ.
    per_area: bool = True

    def __post_init__(self) -> None:
        numbers = (*self.values, *self.below, *self.above, *self.scatter, *self.band_hz)
        if not self.by_model or not all(map(math.isfinite, numbers)) or min(self.band_hz) <= 0:
            raise InputError(f"The values of “{self.name}” are incomplete.")


@dataclass(frozen=True)
class Limit:
    """How far a part may move from the reference's: in percent of it, or in mΩ·cm²."""

    amount: float
    percent: bool = True

    def __post_init__(self) -> None:
        if not 0 < self.amount < math.inf:
            raise InputError("A limit must be above zero.")

    @classmethod
    def parsed(cls, text: str) -> "Limit":
        text = text.strip()
        percent = text.endswith("%")
        return cls(parse_value(text[:-1]) if percent else parse_value(text, ASR_UNIT), percent)

    @property
    def text(self) -> str:
        return format_value(self.amount, digits=9) + ("%" if self.percent else f" {ASR_UNIT}")

    def allowed(self, reference: float) -> float:
        return self.amount * abs(reference) / 100 if self.percent else self.amount


# A starting point: well clear of what one sweep's noise does to each part.
USUAL_LIMITS: dict[Measure, Limit] = {
    "ohmic": Limit(10),
    "activation": Limit(20),
    "total": Limit(10),
}


def limits_from(texts: Mapping[str, str]) -> dict[Measure, Limit]:
    """From such as `{"ohmic": "10%"}`."""
    given = {name.strip().lower(): text for name, text in texts.items()}
    if unknown := given.keys() - set(MEASURES):
        raise InputError(f"“{min(unknown)}” is no part: limits go on {listed(MEASURES, 'or')}.")
    return {measure: Limit.parsed(given[measure]) for measure in MEASURES if measure in given}


@dataclass(frozen=True)
class Reference:
    """Either spectra of the project, by their keys, or what a method has kept of them."""

    limits: dict[Measure, Limit]
    keys: tuple[str, ...] = ()
    results: Annotated[tuple[StoredResult, ...], Field(alias="footprints")] = ()
    # A fall beyond a limit fails too.
    either_way: bool = False

    def __post_init__(self) -> None:
        if not self.limits:
            raise InputError("Give a limit for at least one part.")
        if not (self.keys or self.results):
            raise InputError("A reference needs a spectrum.")
