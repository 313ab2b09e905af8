"""The flow and temperature laws that a project's other spectra give for one of them."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.constants import ZERO_CELSIUS
from eisbreaker.models.cell.levers import CELSIUS
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.series.trends import trends_of
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.conditions import kind_of, unit_in
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.what_if.assembly import SeriesLaw
from eisbreaker.models.study.what_if.scope import Scope, scope_of

_CONSTANTS = {"flow": "flow_exponent", "temperature": "activation_energy"}
# A law needs few spectra, and a long series must not hold up the page of one.
_MOST_SPECTRA = 60


def scope_in(
    project: Project,
    entry: Entry,
    analysis_of: Callable[[Entry], Analysis],
    mean: Analysis | None = None,
) -> Scope:
    """Where the answer on show is a mean of repeats, predictions start from that."""
    return scope_of(mean or analysis_of(entry), tuple(_laws(project, entry, analysis_of)))


def _laws(
    project: Project, entry: Entry, analysis_of: Callable[[Entry], Analysis]
) -> Iterator[SeriesLaw]:
    for condition in (name for name in entry.all_conditions if kind_of(name) in _CONSTANTS):
        others = [
            each
            for each in project.entries
            if each.key != entry.key
            and each.fit is not None
            and condition in each.all_conditions
            and project.may_be_one_cell(entry, each)
        ]
        entries = [entry, *others[:: len(others) // _MOST_SPECTRA + 1]]
        values = tuple(each.all_conditions[condition] for each in entries)
        if len(set(values)) > 1 and (
            law := _law(tuple(map(analysis_of, entries)), condition, values)
        ):
            yield law


@lru_cache(maxsize=8)
def _law(
    analyses: tuple[Analysis, ...], condition: str, values: tuple[float, ...]
) -> SeriesLaw | None:
    """Along the group of the first spectrum, unless something else changes along it too."""
    trends, kind = trends_of(analyses, condition, np.array(values)), kind_of(condition) or ""
    trend = next((t for t in trends.by_group if any(0 in run for run in t.group.settings)), None)
    if trend is None or trend.law is None or trend.group.also_varied:
        return None
    found = {
        each.part: each.amount
        for each in trend.law.quantities
        if each.key == _CONSTANTS[kind]
        and each.amount.is_real
        and (kind != "flow" or each.amount.value < 0)
    }
    constants = tuple((part, found[part]) for part in PARTS if part in found)
    settings, unit = np.array([values[0], trend.x.min(), trend.x.max()]), unit_in(condition)
    if kind == "temperature":
        scale = unit.upper()[-1:]
        celsius = {"K": settings - ZERO_CELSIUS, "F": (settings - 32) / 1.8}
        settings, unit = celsius.get(scale, settings), CELSIUS
    present, low, high = settings.tolist()
    is_usable = constants and (kind != "flow" or present > 0)
    return SeriesLaw(kind, present, unit, (low, high), constants) if is_usable else None
