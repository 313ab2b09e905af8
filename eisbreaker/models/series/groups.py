"""The groups of a series, along each of which only one condition changes, and their names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.dates import DAY
from eisbreaker.models.base.spectrum import CURRENT, TIME, VOLTAGE
from eisbreaker.models.base.units import format_value
from eisbreaker.models.series.quantities import IN_NAME, NUMBER, condition_names
from eisbreaker.models.study.project.conditions import kind_of, unit_in
from eisbreaker.models.study.project.project import Entry
from eisbreaker.models.study.states.states import electrode_of
from eisbreaker.models.study.states.tolerance import CLOCKS, Tolerance

_HOUR = 3600


@dataclass(frozen=True)
class SeriesGroup:
    # What sets it apart from the others, such as `day 2`.
    label: str
    # By rising setting, the places in the series of the spectra at each.
    settings: tuple[tuple[int, ...], ...]
    # Other conditions that change along it.
    also_varied: tuple[str, ...]


def groups_of(
    entries: Sequence[Entry], places: Iterable[int], condition: str, x: Floats
) -> list[SeriesGroup]:
    """`x` has the condition's value for every entry, and `places` are those to use."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for k in places:
        groups.setdefault((electrode_of(entries[k]),), []).append(k)
    tolerance = Tolerance.of(entries)
    conditions, others = [entry.all_conditions for entry in entries], {}
    for name in condition_names(entries):
        follows = name in (*CLOCKS, VOLTAGE, condition) or (name, condition) == (CURRENT, VOLTAGE)
        if (
            not follows
            and condition not in (NUMBER, IN_NAME)
            and kind_of(name) != (kind_of(condition) or "")
        ):
            others[name] = np.array([each.get(name, np.nan) for each in conditions])
    for name, values in others.items():
        groups = _divided(groups, name, values, condition, x, tolerance)
    return [
        SeriesGroup(
            ", ".join(filter(None, labels)),
            tuple(map(tuple, by_setting(own, condition, x, tolerance))),
            tuple(n for n, v in others.items() if by_setting(own, n, v, tolerance)[1:]),
        )
        for labels, own in groups.items()
    ]


def by_setting(
    places: Iterable[int], condition: str, values: Floats, tolerance: Tolerance
) -> list[list[int]]:
    """The places that have a value, by its setting."""
    runs: list[list[int]] = []
    for k in sorted((k for k in places if np.isfinite(values[k])), key=lambda k: values[k]):
        if runs and tolerance.alike(condition, values[runs[-1][0]], values[k]):
            runs[-1].append(k)
        else:
            runs.append([k])
    return runs


def _divided(
    groups: dict[tuple[str, ...], list[int]],
    name: str,
    values: Floats,
    condition: str,
    x: Floats,
    tolerance: Tolerance,
) -> dict[tuple[str, ...], list[int]]:
    """By another condition, unless that would leave most spectra with nothing to follow."""
    divided = {}
    for labels, own in groups.items():
        runs = by_setting(own, name, values, tolerance)
        followed = sum(len(run) for run in runs if by_setting(run, condition, x, tolerance)[1:])
        if not runs[1:] or followed <= len(own) / 2:
            divided[labels] = own
            continue
        divided |= {(*labels, setting_text(name, float(values[run].mean()))): run for run in runs}
        if rest := [k for k in own if np.isnan(values[k])]:
            divided[labels] = rest
    return divided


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
