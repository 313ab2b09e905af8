"""A record of voltage and current."""

from dataclasses import dataclass, field

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Source


@dataclass(frozen=True, eq=False)
class Log:
    """Volts, amperes and seconds. In a log over time, a charging current is positive."""

    # Across the whole cell.
    voltage: Floats
    current: Floats
    # None for a ready table of current against voltage.
    time: Floats | None = None
    # The counter (negative) electrode against the reference, where there is one.
    counter: Floats | None = None
    # The instrument's own number for each step of its program.
    step: Floats | None = None
    # The current is in A/cm², so no area may be applied again.
    per_area: bool = False
    source: Source = field(default_factory=Source)

    def __post_init__(self) -> None:
        columns = [self.voltage, self.current, self.time, self.counter, self.step]
        present = [column for column in columns if column is not None]
        if self.voltage.size < 2 or any(column.shape != self.voltage.shape for column in present):
            raise InputError("The log needs at least two whole rows.")
        if not all((np.abs(column) < 1e15).all() for column in present):
            raise InputError("The log holds values that are not finite, or are absurdly large.")
        if self.time is not None and (back := np.flatnonzero(np.diff(self.time) < 0)).size:
            before, after = self.time[back[0] : back[0] + 2]
            raise InputError(
                f"Time runs backwards at data row {back[0] + 2}, from {before:g} s to {after:g} s: "
                "export joined runs one by one."
            )


def noise_of(values: Floats) -> float:
    """The scatter from one sample to the next, which steps and slopes barely touch."""
    if values.size < 3:
        return 0.0
    # Slopes inflate the first difference and short steps the second. The divisors are their
    # medians for noise of 1.
    return min(
        float(np.median(np.abs(np.diff(values, k)))) / unit for k, unit in ((1, 0.954), (2, 1.65))
    )
