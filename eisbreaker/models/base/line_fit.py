"""A straight line by least squares."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.estimate import Uncertain, nominal, uncertain


@dataclass(frozen=True)
class Line:
    """Written about the mean of x, where height and slope are independent."""

    centre: float
    height: Uncertain
    slope: Uncertain

    def at(self, x: float) -> Uncertain:
        return self.height + self.slope * (x - self.centre)

    def curve(self, x: Floats) -> Floats:
        return nominal(self.height) + nominal(self.slope) * (x - self.centre)


def fit_line(x: Floats, y: Floats) -> Line:
    """Needs two different x. With only two points the errors are unknown, and given as 0."""
    offset = x - x.mean()
    spread = float(offset @ offset)
    slope = float(offset @ y) / spread
    misses = y - y.mean() - slope * offset
    scatter = float(np.sqrt(misses @ misses / (x.size - 2))) if x.size > 2 else 0.0
    height = uncertain(float(y.mean()), scatter / np.sqrt(x.size))
    return Line(float(x.mean()), height, uncertain(slope, scatter / np.sqrt(spread)))
