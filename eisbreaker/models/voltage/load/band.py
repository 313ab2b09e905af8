"""A quantity at each current of a curve, with its 95% range."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Band:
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
