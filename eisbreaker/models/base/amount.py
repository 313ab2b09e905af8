"""A value with its 95% range: the form of every answer.

The range may be lopsided or open. An `Estimate`, which is a fitted or entered value with its
standard error, becomes one through `around`.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class Amount:
    """`high` is None where the data set no upper end.

    Only a difference can lack its lower end, which is then minus infinity.
    """

    value: float
    low: float
    high: float | None
    # How much of the value lies beyond the points in use: masked, or in an end that is open.
    at_least: float = 0.0

    @property
    def half_width(self) -> float:
        """Of an open range, the distance to the end that it has."""
        if self.high is None:
            return self.value - self.low
        return (self.high - self.low) / 2 if self.is_closed else self.high - self.value

    @property
    def is_closed(self) -> bool:
        return self.high is not None and math.isfinite(self.low)

    @property
    def is_real(self) -> bool:
        """Whether the range leaves out zero."""
        return self.low > 0 or (self.high or 0) < 0


def around(value: float, half_width: float) -> Amount:
    return Amount(float(value), float(value - half_width), float(value + half_width))
