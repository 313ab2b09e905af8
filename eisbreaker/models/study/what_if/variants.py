"""The variants of a cell that its measurement and its description leave possible."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.estimate import Uncertain, nominal, unit_errors
from eisbreaker.models.base.thresholds import COVERAGE


@dataclass
class Variants:
    """Collects quantities, and spreads them over variants as `models.cell.what_if` wants them."""

    _best: dict[str, float] = field(default_factory=dict)
    # For each independent uncertainty, the quantities that it moves, at its two ends.
    _ends: dict[str, dict[str, tuple[float, float]]] = field(default_factory=dict)

    def add(self, key: str, number: Uncertain, positive: bool = True) -> None:
        """With the errors of the cell's inputs, which it shares with all else that has them."""
        value = self._best[key] = nominal(number)
        for source, size in unit_errors(number):
            reach = COVERAGE * size
            ends = value - reach, value + reach
            if positive and value > 0:
                # The same to first order, and never below zero.
                ratio = float(np.exp(np.clip(reach / value, -10, 10)))
                ends = value / ratio, value * ratio
            self._ends.setdefault(f"input {source.tag}", {})[key] = ends

    def add_range(self, key: str, amount: Amount) -> None:
        """With a range of its own. An open end adds nothing: that is said in words."""
        high = amount.value if amount.high is None else amount.high
        self._best[key], self._ends[key] = amount.value, {key: (amount.low, high)}

    @property
    def has_input_errors(self) -> bool:
        return any(source.startswith("input ") for source in self._ends)

    def spread(self) -> Mapping[str, Floats]:
        return {
            key: np.array(
                [
                    value,
                    *(end for each in self._ends.values() for end in each.get(key, [value] * 2)),
                ]
            )
            for key, value in self._best.items()
        }
