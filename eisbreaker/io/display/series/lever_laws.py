"""What a prediction starts from in a project: a spectrum or a mean, and the laws of a series."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from eisbreaker.io.display.spectrum.side_by_side import cell_answers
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
    start: Analysis | None = None,
) -> Scope:
    """Predictions start from the answer on show; by default the mean of the entry's repeats."""
    laws = tuple(_laws(project, entry, analysis_of))
    if start is None and (keys := project.groupings.repeats_of(entry.key)):
        cell = cell_answers([analysis_of(project.by_key[key]) for key in keys], [keys])[0]
        # Sweeps with different rows have no mean of them.
        if cell.sweeps[1:] and (mean := cell.analysis).breakdown is not None:
            named = replace(mean.entry, name=cell.name, cases=entry.cases)
            scope = scope_of(replace(mean, entry=named), laws)
            note = f"The predictions start from the mean of {len(cell.sweeps)} sweeps."
            return replace(scope, held=(*scope.held, note))
    return scope_of(start or analysis_of(entry), laws)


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
