"""The spectra of a project that differ from one in their flow rate, or in their current."""

import math
from bisect import bisect_left
from functools import lru_cache
from weakref import WeakKeyDictionary

from eisbreaker.models.fitting.fits.readings import Reading
from eisbreaker.models.split.answer.trend_names import Varied
from eisbreaker.models.study.project.conditions import kind_of
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.states.tolerance import current_under_load

# On each side. A power law holds over a few steps, and not over all of a long series.
_MOST_NEIGHBOURS = 3
VARIED: tuple[Varied, ...] = ("current", "flow")
# Each edit makes a new project of nearly the same entries, whose ladders ask for all of these.
_CONDITIONS: WeakKeyDictionary[Entry, dict[Varied, float | None]] = WeakKeyDictionary()


def condition_of(entry: Entry, varied: Varied) -> float | None:
    if (known := _CONDITIONS.get(entry)) is None:
        flows = (value for name, value in entry.all_conditions.items() if kind_of(name) == "flow")
        known = {"flow": next(flows, None), "current": current_under_load(entry)}
        _CONDITIONS[entry] = known
    return known[varied]


def _kind(project: Project, entry: Entry) -> tuple[object, ...]:
    return (
        entry.side,
        entry.spectrum.channel,
        entry.spectrum.area_normalised,
        project.cell_of(entry),
    )


@lru_cache(maxsize=4)
def _ladders(project: Project, varied: Varied) -> dict[object, list[tuple[float, Reading]]]:
    """For each kind of spectrum, one reading at each value of the condition, rising."""
    steps: dict[object, dict[int, tuple[float, Reading]]] = {}
    for entry in project.entries:
        plausible, value = entry.fit and entry.fit.plausible, condition_of(entry, varied)
        if plausible and plausible.readings and not plausible.flaw and value and value > 0:
            rung = round(10 * math.log(value))
            steps.setdefault(_kind(project, entry), {}).setdefault(
                rung, (value, plausible.readings[0])
            )
    return {kind: [rungs[k] for k in sorted(rungs)] for kind, rungs in steps.items()}


def neighbours(project: Project, entry: Entry, varied: Varied) -> list[tuple[float, Reading]]:
    if not (value := condition_of(entry, varied)):
        return []
    ladder = _ladders(project, varied).get(_kind(project, entry), [])
    place = bisect_left(ladder, value, key=lambda step: step[0])
    return ladder[max(place - _MOST_NEIGHBOURS, 0) : place + _MOST_NEIGHBOURS + 1]
