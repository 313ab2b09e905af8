"""Which measurements share a cell. It belongs to those that it was confirmed for.

The first files of a project use the project's cell. Later ones get a blank one under a new key.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

import numpy as np

from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE, new_key
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.types import likeliest
from eisbreaker.models.cell.types.declaration import CellType, Clues
from eisbreaker.models.split.answer.laws import limits_of
from eisbreaker.models.study.project.conditions import TEMPERATURE
from eisbreaker.models.study.project.project import Entry, Measurement, Project
from eisbreaker.models.study.states.pairing import FROM_SPECTRA, file_of, paired

_One = TypeVar("_One", bound=Measurement)
# A project has one of each of these models, whichever cell they came with.
_MODELS = ("channel", "zinc_bromine")


def sharing(project: Project, one: Measurement | None) -> list[Measurement]:
    """All that an edit of this one's cell reaches. None stands for the project's cell."""
    own = (one.cell_key, one.cell) if one else ("", None)
    return [each for each in project.measurements if (each.cell_key, each.cell) == own]


def file_names(measurements: Iterable[Measurement]) -> list[str]:
    sources = (each.source for each in measurements)
    measured = {(s.location, s.sha256): s.name for s in sources if s.format != FROM_SPECTRA}
    return list(measured.values())


def with_companions(project: Project, keys: Collection[str]) -> set[str]:
    """With the rest of their files, and the curves that have no other spectra."""
    files = {(file_of(m.source), m.cell_key) for m in project.measurements if m.key in keys}
    found = {m.key for m in project.measurements if (file_of(m.source), m.cell_key) in files}
    for curve in project.logs:
        spectra = [entry for entry, _ in paired(project, curve)]
        if spectra and all(e.key in found and e.cell_key == curve.cell_key for e in spectra):
            found.add(curve.key)
    return found


def whole_cell(project: Project, one: Measurement | None) -> Cell:
    """Its cell, with the project's channel and open-circuit model."""
    return _with_models_of(project.cell, project.cell_of(one))


def is_described(cell: Cell) -> bool:
    """Whether it says more than its area and its type."""
    return _without_models(cell) != Cell(area_cm2=cell.area_cm2, type=cell.type)


def last_cell(project: Project) -> Cell | None:
    """The one that was last given an area."""
    cells = (project.last_cell, *map(project.cell_of, reversed(project.entries)))
    cells += (*map(project.cell_of, reversed(project.logs)), project.cell)
    return next((_without_models(cell) for cell in cells if cell and cell.area_cm2), None)


def offer_for(project: Project, one: Measurement | None) -> Cell | None:
    """For a cell that has no area yet. What has been said of it already stays."""
    own = project.cell_of(one)
    if own.area_cm2 is not None or (last := last_cell(project)) is None:
        return None
    return own.changed(area_cm2=last.area_cm2) if is_described(own) else last


def newcomer(project: Project) -> tuple[Cell | None, str]:
    """The cell and key for files that nobody has confirmed anything for."""
    is_free = project.cell.area_cm2 is None and _is_unused(project)
    return (None, "") if is_free else (Cell(), new_key())


def placed(measurements: Iterable[_One], cell: Cell | None, key: str) -> list[_One]:
    return [replace(each, cell=cell, cell_key=key) for each in measurements]


def edited(project: Project, one: Measurement | None, cell: Cell) -> Project:
    """With this cell for all that share this one's."""
    if one is None or one.cell is None:
        return _noting(replace(project, cell=cell), cell)
    project = _noting(project, cell)
    return _replacing(project, placed(sharing(project, one), _without_models(cell), one.cell_key))


def confirmed(project: Project, keys: Collection[str], cell: Cell) -> Project:
    """With this cell for these measurements and for no others, now and in later edits."""
    chosen = [each for each in project.measurements if each.key in keys]
    if _is_unused(project, keys):
        project = _as_the_projects(project, cell)
        return _noting(_replacing(project, placed(chosen, None, "")), cell)
    return _noting(_replacing(project, placed(chosen, _without_models(cell), new_key())), cell)


def given(project: Project, keys: Collection[str], cell: Cell) -> Project:
    """As `confirmed`, but where they have that cell already they go on sharing it."""
    wanted = _without_models(cell)
    own = (project.cell_of(each) for each in project.measurements if each.key in keys)
    if keys and all(_without_models(each) == wanted for each in own):
        return _noting(project, cell)
    return confirmed(project, keys, cell)


def for_next_files(project: Project, cell: Cell) -> Project:
    """With this as the project's cell, while the measurements already there keep theirs."""
    if _without_models(cell).changed(supply=project.cell.supply) != _without_models(project.cell):
        key, earlier = new_key(), (each for each in project.measurements if not each.cell_key)
        kept = [replace(each, cell=project.cell_of(each), cell_key=key) for each in earlier]
        project = _replacing(project, kept)
    return _as_the_projects(project, cell)


def _as_the_projects(project: Project, cell: Cell) -> Project:
    """The project keeps the models that this cell lacks."""
    return replace(project, cell=_with_models_of(cell, _with_models_of(project.cell, cell)))


def _is_unused(project: Project, but_by: Collection[str] = ()) -> bool:
    """Whether nothing rests on the project's cell."""
    others = (each for each in project.measurements if each.key not in but_by)
    return not project.prediction.shown and all(each.cell_key for each in others)


def _noting(project: Project, cell: Cell) -> Project:
    last = cell if cell.area_cm2 else project.last_cell
    return replace(project, cell=_with_models_of(cell, project.cell), last_cell=last)


def _replacing(project: Project, changed: Sequence[Measurement]) -> Project:
    by_key = {each.key: each for each in changed}
    entries, logs = (
        tuple(by_key.get(each.key, each) for each in kind)
        for kind in (project.entries, project.logs)
    )
    return replace(project, entries=entries, logs=logs)  # type: ignore[arg-type]


def _with_models_of(source: Cell, cell: Cell) -> Cell:
    models = {name: model for name in _MODELS if (model := getattr(source, name))}
    return cell.model_copy(update=models) if models else cell


def _without_models(cell: Cell) -> Cell:
    return cell.model_copy(update=dict.fromkeys(_MODELS))


@lru_cache(maxsize=64)
def proposed_type(entry: Entry, last: str | None = None) -> CellType:
    """What the spectrum and its file suggest. `last` is the type that was confirmed before."""
    spectrum, conditions = entry.spectrum, entry.all_conditions
    source, ohmic, climb = spectrum.source, float(np.abs(spectrum.z).min()), 0.0
    if spectrum.size > 3 and ohmic > 0:
        limits = limits_of(spectrum, np.ones(spectrum.size, bool))
        ohmic = min(limits.most_ohmic, limits.end)
        climb = (
            math.degrees(math.atan2(limits.height, limits.end - ohmic)) if limits.climbs else 0.0
        )
    clues = Clues(
        f"{source.name} {source.format}",
        ohmic,
        climb,
        float(spectrum.frequency.min()),
        abs(conditions.get(CURRENT, 0.0)) / 1e3,
        abs(conditions.get(VOLTAGE, 0.0)),
        conditions.get(TEMPERATURE, 25.0),
    )
    return likeliest(clues, last)
