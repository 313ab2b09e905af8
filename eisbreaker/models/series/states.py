"""A state of the cell in words and numbers."""

from collections.abc import Sequence

import numpy as np

from eisbreaker.models.base.dates import DAY
from eisbreaker.models.base.spectrum import CURRENT, TIME
from eisbreaker.models.base.units import format_value
from eisbreaker.models.series.quantities import IN_NAME
from eisbreaker.models.study.project.conditions import unit_in
from eisbreaker.models.study.project.project import Entry

_HOUR = 3600


def mean_condition(entries: Sequence[Entry], condition: str) -> float | None:
    values = [value for e in entries if (value := e.all_conditions.get(condition)) is not None]
    return float(np.mean(values)) if values else None


def setting_text(condition: str, value: float) -> str:
    """Such as `20 mL/min` or `day 2`."""
    unit, number = unit_in(condition), format_value(value, digits=4)
    if unit in ("days", "cycles"):
        return f"{unit[:-1]} {number}"
    if condition == CURRENT:
        return format_value(value / 1e3, "A", 3)
    if condition == TIME and abs(value) >= _HOUR:
        size, unit = (DAY, "days") if abs(value) >= 2 * DAY else (_HOUR, "h")
        return f"{format_value(value / size, digits=3)} {unit}"
    if condition == IN_NAME:
        return number
    return f"{number} {unit}" if unit else f"{condition} {number}"


def group_name(entries: Sequence[Entry]) -> str:
    if not entries[1:]:
        return entries[0].name
    stems = list(dict.fromkeys(entry.name.partition(", sweep")[0] for entry in entries))
    if stems[1:]:
        return f"{stems[0]} and {len(entries) - 1} more"
    return f"{stems[0]} ({len(entries)} sweeps)"
