"""Which spectra are of one state of the cell."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Spectrum
from eisbreaker.models.base.thresholds import NEGLIGIBLE
from eisbreaker.models.cell.breakdown import SIDE_TITLES
from eisbreaker.models.study.project.groupings import Keys
from eisbreaker.models.study.project.project import CHANNEL_TITLES, Entry, Project
from eisbreaker.models.study.states.named_currents import with_named_currents
from eisbreaker.models.study.states.tolerance import CLOCKS, Tolerance

# Nobody repeats a sweep more often than this just to be sure of it: more follow the cell in time.
_MOST_REPEATS = 12
# From the smallest to the largest, so that each lies within a negligible share of the middle.
_MOST_SPREAD = 2 * NEGLIGIBLE


def electrode_of(entry: Entry) -> str:
    if entry.side:
        return SIDE_TITLES[entry.side].lower()
    channel = entry.spectrum.channel
    return "" if channel == MAIN_CHANNEL else CHANNEL_TITLES.get(channel, channel)


def states_of(entries: Iterable[Entry]) -> list[list[Entry]]:
    """In the order of their first sweeps."""
    tolerance = Tolerance.of(entries := list(entries))
    conditions = [entry.all_conditions for entry in entries]
    name = _most_varied(conditions)
    # By the place of its first sweep. Only those near in one condition need a closer look.
    states: dict[int, list[Entry]] = {}
    firsts, rising = list[int](), list[float]()
    for place, (entry, own) in enumerate(zip(entries, conditions, strict=True)):
        value, electrode = own.get(name, 0.0), electrode_of(entry)
        near = sorted(firsts[tolerance.stretch_like(name, value, rising)], reverse=True)
        alike = (k for k in near if not tolerance.differing(conditions[k], own))
        first = next((k for k in alike if electrode_of(entries[k]) == electrode), place)
        states.setdefault(first, []).append(entry)
        if first == place:
            firsts.insert(at := bisect_left(rising, value), place)
            rising.insert(at, value)
    return list(states.values())


def _most_varied(conditions: Sequence[Mapping[str, float]]) -> str:
    """Of the settings that all have. Empty if there is none."""
    names = (name for first in conditions[:1] for name in first if name not in CLOCKS)
    shared = (name for name in names if all(name in each for each in conditions))
    return max(shared, key=lambda name: len({each[name] for each in conditions}), default="")


def by_file(entries: Iterable[Entry]) -> list[list[Entry]]:
    """Each channel of a file by itself."""
    files: dict[tuple[str, ...], list[Entry]] = {}
    for entry in entries:
        source = entry.spectrum.source
        files.setdefault((source.file, source.sha256, entry.spectrum.channel), []).append(entry)
    return list(files.values())


def with_repeats(project: Project, entries: Sequence[Entry], across_files: bool) -> Project:
    """Of these entries, those of one state are taken together."""
    project = with_named_currents(project, entries)
    entries = [project.by_key.get(e.key, e) for e in entries]
    groups = [entries] if across_files else by_file(entries)
    states = (state for group in groups for state in states_of(group) if state[1:])
    return _regrouped(project, set(), [tuple(entry.key for entry in state) for state in states])


def _regrouped(project: Project, parted: set[str], joined: Sequence[Keys]) -> Project:
    """All in one go, since each change goes through every group."""
    groupings = project.groupings.parting(parted.union(*joined))
    return replace(project, groupings=replace(groupings, repeats=(*groupings.repeats, *joined)))


def with_found_repeats(project: Project, new: Sequence[Entry]) -> Project:
    """Takes together the repeats among entries that have just been added, unasked.

    Their states may first need the currents in their names. A file that grows is judged anew,
    unless the user has grouped its sweeps otherwise.
    """
    project = with_named_currents(project, new)
    groupings, fresh = project.groupings, {entry.key for entry in new}
    parted: set[str] = set()
    joined = []
    for file in by_file(project.entries):
        for state in states_of(file) if file[1:] and any(e.key in fresh for e in file) else ():
            keys = tuple(entry.key for entry in state)
            old = [entry for entry in state if entry.key not in fresh]
            found = tuple(entry.key for entry in old) if are_repeats(old) else ()
            if all(groupings.repeats_of(entry.key) == found for entry in old):
                parted.update(found)
                joined += [keys] if are_repeats(state) else []
    return _regrouped(project, parted, joined)


def are_repeats(state: Sequence[Entry]) -> bool:
    """Whether one mean describes all these sweeps. If not, they are a run."""
    if not 1 < len(state) <= _MOST_REPEATS or len({e.spectrum.sweep for e in state}) < len(state):
        return False
    longest = max((entry.spectrum for entry in state), key=lambda spectrum: spectrum.size)
    sizes = np.array([_sizes_beside(entry.spectrum, longest) for entry in state])
    if np.isnan(sizes).all(axis=1).any():
        return False
    return bool(np.nanmax(np.fmax.reduce(sizes) - np.fmin.reduce(sizes)) <= _MOST_SPREAD)


def _sizes_beside(spectrum: Spectrum, other: Spectrum) -> list[float]:
    """ln of |Z| over the other's, in each decade of that one. NaN where they share no points."""
    order = np.argsort(spectrum.frequency)
    places, own = np.log10(other.frequency), np.log10(spectrum.frequency[order])
    with np.errstate(divide="ignore", invalid="ignore"):
        size = np.interp(places, own, np.log(np.abs(spectrum.z[order])), np.nan, np.nan)
        ratios = size - np.log(np.abs(other.z))
    decades = np.array_split(ratios[np.argsort(places)], max(int(np.ptp(places)), 1))
    # The median, since a stray point is no change of the cell.
    shared = (each[np.isfinite(each)] for each in decades)
    return [float(np.median(each)) if each.size else np.nan for each in shared]
