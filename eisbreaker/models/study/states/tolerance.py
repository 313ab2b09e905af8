"""How far two values of a condition may differ within a run, and still be one setting."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from eisbreaker.models.base.spectrum import CAPACITY, CURRENT, TIME, VOLTAGE
from eisbreaker.models.study.project.conditions import kind_of, milliamperes_in
from eisbreaker.models.study.project.project import Entry
from eisbreaker.models.study.project.reference import StoredResult

# These run on while nothing is changed.
CLOCKS = (TIME, CAPACITY)
# How far a held setting wanders.
_CURRENT_SHARE, _VOLTS, _KELVINS, _FLOW_SHARE = 0.03, 0.02, 1.5, 0.02
# A current that moves the cell by less is an instrument's offset: a sweep's own amplitude is five
# to ten times this. So the same rule holds for a microelectrode and for a stack.
_OFFSET_MV = 1.0
# Even one electrode's potential shows this share of what a current does to the cell.
_FOLLOWS = 0.1


@dataclass(frozen=True)
class Tolerance:
    # Currents closer than this are one, however small they are.
    offset_ma: float
    # By condition, where the run steps more finely than a setting wanders: the lowest and the
    # highest of those steps, and how far values may differ between the two.
    ladders: Mapping[str, tuple[tuple[float, float, float], ...]] = field(default_factory=dict)

    @classmethod
    def of(cls, run: Iterable[Entry | StoredResult]) -> "Tolerance":
        states = [*map(_conditions_and_ohms, run)]
        columns: dict[str, list[float]] = {}
        for conditions, _ in states:
            for name, value in conditions.items():
                columns.setdefault(name, []).append(value)
        ohms = [max(each, 1e-9) for _, each in states] or [1.0]
        offset = _OFFSET_MV / max(ohms)
        if CURRENT in columns and len(columns.get(VOLTAGE, ())) == len(columns[CURRENT]):
            # At a held voltage the current is a result, as a leakage that decays is.
            span, millivolts = float(np.ptp(columns[CURRENT])), 1e3 * np.ptp(columns[VOLTAGE])
            if 0 < millivolts < _FOLLOWS * span * min(ohms):
                offset = max(offset, span)
        if CURRENT in columns:
            # The current tells fine steps apart, while the voltage creeps within each.
            columns.pop(VOLTAGE, None)
        plain = cls(offset)
        ladders = {name: tuple(plain._ladders(name, values)) for name, values in columns.items()}
        return replace(plain, ladders=ladders)

    def alike(self, condition: str, one: float, other: float) -> bool:
        """Whether two values of a condition are the same setting."""
        room = self._room(condition, max(abs(one), abs(other)))
        for low, high, finer in self.ladders.get(condition, ()):
            room = min(room, finer) if low <= one <= high else room
        return abs(one - other) <= room

    def stretch_like(self, condition: str, value: float, rising: Sequence[float]) -> slice:
        """Where those values stand that are the same setting as this one."""
        at = bisect_left(rising, value)
        return slice(
            bisect_left(rising, True, hi=at, key=lambda x: self.alike(condition, value, x)),
            bisect_left(rising, True, lo=at, key=lambda x: not self.alike(condition, value, x)),
        )

    def differing(self, one: Mapping[str, float], other: Mapping[str, float]) -> list[str]:
        """The conditions that both have, with other settings."""
        shared = (name for name in one if name in other and name not in CLOCKS)
        return [name for name in shared if not self.alike(name, one[name], other[name])]

    def _room(self, condition: str, size: float) -> float:
        if condition == CURRENT:
            return max(_CURRENT_SHARE * size, self.offset_ma)
        if condition == VOLTAGE:
            return _VOLTS
        if (kind := kind_of(condition)) == "temperature":
            return _KELVINS
        return (_FLOW_SHARE if kind == "flow" else 1e-9) * size

    def _ladders(self, condition: str, values: list[float]) -> Iterator[tuple[float, float, float]]:
        """Values that are each like the next, and together reach further than one can wander."""
        ordered = sorted(set(values))
        chains = [ordered[:1]]
        for last, value in pairwise(ordered):
            if self.alike(condition, last, value):
                chains[-1].append(value)
            else:
                chains.append([value])
        for chain in chains:
            low, high = chain[0], chain[-1]
            if high - low > 2 * self._room(condition, max(-low, high)):
                yield low, high, 0.4 * float(np.diff(chain).max())


def _conditions_and_ohms(each: Entry | StoredResult) -> tuple[Mapping[str, float], float]:
    """A spectrum that came in Ω·cm² is taken to be of 1 cm², which is near enough for an offset."""
    if isinstance(each, Entry):
        return each.all_conditions, float(each.spectrum.z.real.max())
    *_, total = each.values
    return each.conditions, total / 1e3 / (each.area_cm2 or 1.0)


def current_under_load(entry: Entry) -> float | None:
    """In mA, without its sign. None at rest."""
    conditions, ohms = _conditions_and_ohms(entry)
    current = abs(milliamperes_in(conditions, None) or 0.0)
    return current if current * ohms > _OFFSET_MV else None
