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
    # The points' scatter about it: in the unit of y, or in their own errors where they have any.
    scatter: float = 0.0

    @property
    def terms(self) -> Floats:
        """The value at zero and the slope, without their errors."""
        slope = nominal(self.slope)
        return np.array([nominal(self.height) - slope * self.centre, slope])

    def at(self, x: float) -> Uncertain:
        return self.height + self.slope * (x - self.centre)

    def curve(self, x: Floats) -> Floats:
        return nominal(self.height) + nominal(self.slope) * (x - self.centre)


def fit_line(x: Floats, y: Floats, errors: Floats | None = None) -> Line:
    """Needs two different x.

    Its errors follow from the points' standard `errors`, or else from their scatter; with only two
    points they are then unknown, and given as 0.
    """
    weights = np.ones(x.size) if errors is None else errors**-2.0
    total = float(weights.sum())
    centre, height = float(weights @ x) / total, float(weights @ y) / total
    offset = x - centre
    spread = float(weights @ offset**2)
    slope = float(weights * offset @ (y - height)) / spread
    misses = y - height - slope * offset
    scatter = float(np.sqrt(weights @ misses**2 / (x.size - 2))) if x.size > 2 else 0.0
    unit = scatter if errors is None else 1.0
    return Line(
        centre, uncertain(height, unit / total**0.5), uncertain(slope, unit / spread**0.5), scatter
    )
