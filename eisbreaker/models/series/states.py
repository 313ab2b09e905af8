"""Which spectra are of one state of the cell."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.spectrum import CAPACITY, CURRENT, TIME, VOLTAGE
from eisbreaker.models.base.units import format_value
from eisbreaker.models.study.results.footprints import electrode_of
from eisbreaker.models.study.results.series import IN_NAME
from eisbreaker.models.study.work.conditions import kind_of, unit_in
from eisbreaker.models.study.work.project import Entry, Project

# These run on while nothing is changed.
CLOCKS = (TIME, CAPACITY)
# How far a held current wanders, and an instrument's offset at open circuit in mA.
_CURRENT_SHARE, _CURRENT_OFFSET = 0.03, 1.0
_VOLTS, _KELVINS, _FLOW_SHARE = 0.02, 1.5, 0.02


def alike(condition: str, one: float, other: float) -> bool:
    """Whether two values of a condition are the same setting."""
    size, room = max(abs(one), abs(other)), 0.0
    if condition == CURRENT:
        room = max(_CURRENT_SHARE * size, _CURRENT_OFFSET)
    elif condition == VOLTAGE:
        room = _VOLTS
    elif kind_of(condition) == "temperature":
        room = _KELVINS
    elif kind_of(condition) == "flow":
        room = _FLOW_SHARE * size
    return abs(one - other) <= max(room, 1e-9 * size)


def differing(one: Mapping[str, float], other: Mapping[str, float]) -> list[str]:
    """The conditions that both have, with other settings."""
    shared = (name for name in one if name in other and name not in CLOCKS)
    return [name for name in shared if not alike(name, one[name], other[name])]


def states_of(entries: Iterable[Entry]) -> list[list[Entry]]:
    """In the order of their first sweeps."""
    states: list[tuple[str, dict[str, float], list[Entry]]] = []
    for entry in entries:
        electrode, conditions = electrode_of(entry), entry.all_conditions
        for kind, known, members in reversed(states):
            if kind == electrode and not differing(known, conditions):
                members.append(entry)
                break
        else:
            states.append((electrode, conditions, [entry]))
    return [members for *_, members in states]


def by_file(entries: Iterable[Entry]) -> list[list[Entry]]:
    """Each channel of a file by itself."""
    files: dict[tuple[str, ...], list[Entry]] = {}
    for entry in entries:
        source = entry.spectrum.source
        files.setdefault((source.file, source.sha256, entry.spectrum.channel), []).append(entry)
    return list(files.values())


def with_repeats(project: Project, entries: Sequence[Entry], across_files: bool) -> Project:
    """Of these entries, those of one state are taken together."""
    groupings = project.groupings
    for group in [entries] if across_files else by_file(entries):
        for state in states_of(group):
            groupings = groupings.joining(tuple(entry.key for entry in state))
    return replace(project, groupings=groupings)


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
