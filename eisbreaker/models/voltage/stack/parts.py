"""One loss against capacity, with its errors."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np

from eisbreaker.models.base.arrays import Floats, group_means
from eisbreaker.models.base.estimate import Estimate, Uncertain, nominal, unit_errors
from eisbreaker.models.cell.losses import PARTS, Part

StackKind = Part | Literal["equilibrium"]


@dataclass(frozen=True, eq=False)
class StackPart:
    name: str
    kind: StackKind
    capacity: Floats
    volts: Floats
    # The standard error from the measurement itself.
    scatter: Floats | float = 0.0
    # How far one standard error of each of the cell's inputs moves it, with its sign.
    shifts: dict[str, Floats] = field(default_factory=dict)

    @property
    def stderr(self) -> Floats:
        squares = self.scatter**2 + sum(shift**2 for shift in self.shifts.values())
        return np.asarray(np.sqrt(squares + 0 * self.volts))

    def resampled(self, capacity: Floats, onto: Callable[[Floats], Floats]) -> "StackPart":
        shifts = {name: onto(shift) for name, shift in self.shifts.items()}
        scatter = onto(self.scatter + 0 * self.volts)
        return StackPart(self.name, self.kind, capacity, onto(self.volts), scatter, shifts)


def joined(name: str, parts: Sequence[StackPart]) -> StackPart:
    """The sum of independent measurements on the same capacities. An input may cancel in it."""
    inputs = dict.fromkeys(key for part in parts for key in part.shifts)
    shifts = {key: np.sum([p.shifts[key] for p in parts if key in p.shifts], 0) for key in inputs}
    scatter = np.sqrt(sum(part.scatter**2 for part in parts))
    volts = np.sum([part.volts for part in parts], 0)
    return StackPart(name, parts[0].kind, parts[0].capacity, volts, scatter, shifts)


def part_of(name: str, kind: StackKind, points: Sequence[tuple[float, Uncertain]]) -> StackPart:
    """From pairs of a capacity and a voltage that carries its errors."""
    capacity, numbers = np.array([point[0] for point in points]), [point[1] for point in points]
    shifts: dict[str, Floats] = defaultdict(lambda: np.zeros(capacity.size))
    variance = np.array([Estimate.of(number).stderr for number in numbers]) ** 2
    for place, number in enumerate(numbers):
        for source, size in unit_errors(number):
            shifts[source.tag][place] += size
            variance[place] -= size**2
    volts = np.array([nominal(number) for number in numbers])
    return StackPart(name, kind, capacity, volts, np.sqrt(np.maximum(variance, 0)), dict(shifts))


def on_capacities(capacity: Floats, parts: Sequence[StackPart]) -> tuple[StackPart, ...]:
    """Interpolated and in order, with the parts of one name added."""
    order = ("equilibrium", *PARTS)
    by_name: dict[str, list[StackPart]] = defaultdict(list)
    for part in sorted(parts, key=lambda p: (order.index(p.kind), p.name)):
        onto: Callable[..., Any] = partial(np.interp, capacity, part.capacity)
        by_name[part.name].append(part.resampled(capacity, onto))
    return tuple(joined(name, own) for name, own in by_name.items())


def by_capacity(part: StackPart) -> StackPart:
    """Values at one capacity are averaged."""
    places, group = np.unique(np.round(part.capacity, 6), return_inverse=True)
    return part.resampled(places, partial(group_means, group))
