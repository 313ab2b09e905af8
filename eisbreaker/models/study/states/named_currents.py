"""Currents that only the names of a folder's files give, as in `_5A_`, `_25A_`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath
from typing import Final

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.spectrum import CURRENT, Source
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.study.project.conditions import bare_current, kind_of
from eisbreaker.models.study.project.project import Entry, Project

NAMED_CURRENTS: Final = "current from names"
# A hump in the resistance of more than this share is no scatter.
_HUMP = 0.1
_LEAST_TO_ORDER, _MOST_QUOTED = 5, 8


def with_named_currents(project: Project, new: Sequence[Entry]) -> Project:
    """Reads them where they vary through a folder that has just gained some of these entries."""
    folders = {
        folder_of(entry.source) for entry in new if bare_current(entry.source.name) is not None
    }
    unconfirmed, read = set(project.groupings.unconfirmed), dict[str, float]()
    for folder in folders:
        own = [e for e in project.entries if folder_of(e.source) == folder]
        named = {e: value for e in own if (value := bare_current(e.source.name)) is not None}
        if len(set(named.values())) > 1:
            values = _with_lost_points(np.array([*named.values()]), [*named])
            for entry, value in zip(named, values.tolist(), strict=True):
                if entry.key in unconfirmed or "current" not in map(kind_of, entry.all_conditions):
                    read[entry.key] = value
    if not read:
        return project
    project = project.changing(
        read, lambda entry: replace(entry, conditions=entry.conditions | {CURRENT: read[entry.key]})
    )
    keys = tuple(dict.fromkeys([*project.groupings.unconfirmed, *read]))
    return replace(project, groupings=replace(project.groupings, unconfirmed=keys))


def folder_of(source: Source) -> PureWindowsPath:
    return PureWindowsPath(source.location).parent


def _with_lost_points(milliamperes: Floats, entries: Sequence[Entry]) -> Floats:
    """Labs that shun points in names write 12.5 A as `125A`, which the spectra then give away.

    With the current a cell's resistance falls, and may rise again, but it has no hump.
    """
    if np.unique(milliamperes).size < _LEAST_TO_ORDER:
        return milliamperes
    slow = (e.spectrum.z[np.argsort(e.spectrum.frequency)[:5]] for e in entries)
    ohms = np.array([np.median(np.abs(z)) for z in slow])

    def hump(values: Floats) -> float:
        ordered = ohms[np.argsort(values, kind="stable")]
        left, right = np.minimum.accumulate(ordered), np.minimum.accumulate(ordered[::-1])[::-1]
        return float((ordered / np.maximum(np.maximum(left, right), 1e-12)).max()) - 1

    def travel(values: Floats) -> float:
        return float(np.abs(np.diff(ohms[np.argsort(values, kind="stable")])).sum())

    if hump(milliamperes) <= _HUMP:
        return milliamperes
    halves = (milliamperes % 10_000 == 5000) & (milliamperes > 5000)
    tried = (
        np.where(halves & (milliamperes >= least), milliamperes / 10, milliamperes)
        for least in np.unique(milliamperes[halves])[::-1]
    )
    return min((each for each in tried if hump(each) < _HUMP / 5), key=travel, default=milliamperes)


def unconfirmed_text(project: Project) -> str:
    """Empty where there is nothing to confirm."""
    entries = filter(None, map(project.by_key.get, project.groupings.unconfirmed))
    read = {
        e.conditions[CURRENT]: bare_current(e.source.name)
        for e in entries
        if CURRENT in e.conditions
    }
    texts = [
        _amperes(value)
        + (f" (written {_amperes(written)})" if written not in (value, None) else "")
        for value, written in sorted(read.items())
    ]
    if not texts:
        return ""
    shown = f"{', '.join(texts[:3])} … {texts[-1]}" if texts[_MOST_QUOTED:] else listed(texts)
    return f"The currents were read from the files' names: {shown}."


def _amperes(milliamperes: float | None) -> str:
    return format_value((milliamperes or 0) / 1e3, "A", 4)


def unconfirmed_findings(project: Project) -> Iterator[Finding]:
    if text := unconfirmed_text(project):
        remedy = "Check that these are the direct currents, and not amplitudes."
        yield Finding(NAMED_CURRENTS, "note", text, remedy)


def with_currents_answered(project: Project, are_currents: bool) -> Project:
    """If they are not, their column is left empty for the user's own."""

    def emptied(entry: Entry) -> Entry:
        return replace(
            entry, conditions={n: v for n, v in entry.conditions.items() if n != CURRENT}
        )

    if not are_currents:
        names = tuple(dict.fromkeys([*project.condition_names, CURRENT]))
        project = project.changing(project.groupings.unconfirmed, emptied)
        project = replace(project, condition_names=names)
    return replace(project, groupings=replace(project.groupings, unconfirmed=()))
