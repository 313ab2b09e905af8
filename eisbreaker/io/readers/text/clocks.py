"""Cells that hold a duration, a time of day or a date, as seconds."""

import math
import re
from collections.abc import Sequence

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.dates import DAY, hour_of_day, moments_of

_CLOCK = re.compile(
    r"(?i)(?:(\d{1,4})(?:[-.:]| ?d(?:ays?)?,? {0,3}| ))??(\d{1,6}):(\d\d?):(\d\d?)"
    r"(?:[.,](\d{1,9})|:(\d{3}))?(?: ?([ap])m)?",
    re.ASCII,
)
# Only the fraction tells minutes and seconds from hours and minutes.
_MINUTES = re.compile(r"(\d{1,4}):(\d\d[.,]\d{1,9})", re.ASCII)


def is_clock(cell: str) -> bool:
    if not 6 < len(cell) < 60:
        return False
    return not math.isnan(_duration(cell)) or not all(map(math.isnan, moments_of(cell)))


def seconds_in(cells: Sequence[str]) -> Floats:
    """NaN for a cell that holds no time. The order of day and month is decided for all cells."""
    sample = cells[:: len(cells) // 20 + 1]
    if 2 * sum(math.isnan(_duration(cell)) for cell in sample) <= len(sample):
        return np.array([_duration(cell) for cell in cells], float)
    readings = np.array([moments_of(cell) for cell in cells]).T
    # With day and month swapped, a log leaps by a month at midnight.
    best: Floats = min(
        readings, key=lambda times: (np.isnan(times).sum(), np.nansum(np.abs(np.diff(times))))
    )
    return best


def _duration(cell: str) -> float:
    cell = cell.strip()
    if match := _CLOCK.fullmatch(cell):
        days, hours, minutes, seconds, fraction, thousandths, half = match.groups("")
        whole = DAY * int(days or 0) + 3600 * hour_of_day(int(hours), half) + 60 * int(minutes)
        return whole + float(f"{seconds}.{fraction or thousandths}")
    match = _MINUTES.fullmatch(cell)
    return 60 * int(match[1]) + float(match[2].replace(",", ".")) if match else math.nan
