"""A record of voltage and current, its noise, and where it is at rest."""

from dataclasses import dataclass, field

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Source

# Only a current below this share of the largest can be a rest.
_LOW = 0.03
_FLICKER_SAMPLES = 10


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


@dataclass(frozen=True, eq=False)
class Activity:
    # For each sample: 1 on charge, -1 on discharge and 0 at rest.
    way: Floats
    # What the instrument reads at rest, where that is clearly not zero.
    offset: float
    # A current within this of the offset is none.
    quiet: float


def activity_in(current: Floats) -> Activity:
    """Tells rest from current, though the zero is noisy, rounded or offset."""
    largest = float(np.abs(current).max())
    low = current[np.abs(current) <= _LOW * largest]
    noise = float(np.quantile(np.abs(np.diff(low)), 0.6)) / 1.19 if low.size > 2 else 0.0
    # An instrument that writes exact zeros has neither noise nor offset at rest.
    exact = not low.size or (low == 0).mean() > 0.1
    if exact and low.size:
        noise = min(noise, float(np.quantile(np.abs(low), 0.3)))
    quiet = max(6 * noise, 1e-4 * largest)
    offset = 0.0 if exact else _offset(low, quiet)
    away = np.abs(current - offset)
    quiet = max(quiet, _flicker(away, quiet, ceiling=max(_LOW * largest / 3, 2 * quiet)))
    return Activity(np.where(away > quiet, np.sign(current - offset), 0), offset, quiet)


def _offset(low: Floats, quiet: float) -> float:
    """The level of the currents nearest to zero, where it is clearly not zero."""
    nearest = low[np.argsort(np.abs(low))[low.size // 10]]
    level = float(np.median(low[np.abs(low - nearest) <= quiet]))
    return level if abs(level) > quiet / 2 else 0.0


def _flicker(away: Floats, quiet: float, ceiling: float) -> float:
    """The height of the brief, small excursions within rests, such as a last digit turning."""
    runs = np.flatnonzero(np.diff(np.r_[0, away > quiet, 0])).reshape(-1, 2)
    brief = runs[runs[:, 1] - runs[:, 0] < _FLICKER_SAMPLES].tolist()
    heights = (float(away[start:stop].max()) for start, stop in brief)
    return max((height for height in heights if height < ceiling), default=0.0)
