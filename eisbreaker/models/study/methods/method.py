"""A way of working that can be saved and applied to other files."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress, part_of
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.study.analysis.analysis import analyse, resolved_cell
from eisbreaker.models.study.analysis.stored_results import stored_result_of, usable, whole_sweeps
from eisbreaker.models.study.changes.batch import (
    fit_entries,
    fit_sharing,
    up_to_date,
    with_suggested_masks,
)
from eisbreaker.models.study.changes.cells import given
from eisbreaker.models.study.changes.one_circuit import with_one_circuit
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.project.reference import Reference


@dataclass(frozen=True)
class Method:
    model: Model
    cell: Cell = field(default_factory=Cell)
    fmin: float | None = None
    fmax: float | None = None
    # Within the range, each spectrum gets its own suggested mask.
    auto_mask: bool = False
    shared: frozenset[str] = frozenset()
    row_names: dict[str, str] = field(default_factory=dict)
    # With stored results in place of keys, so that it needs no project.
    reference: Reference | None = None

    def __post_init__(self) -> None:
        Mask(self.fmin, self.fmax)
        for name in self.shared:
            self.model.position(name)


def applied(
    method: Method,
    project: Project,
    keys: Sequence[str],
    progress: Progress = no_progress,
    one_circuit: bool = False,
) -> Project:
    """The project with these entries masked and fitted by the method."""
    if method.cell != Cell():
        project = given(project, set(keys), method.cell)
    if method.reference is not None:
        groupings = replace(project.groupings, reference=method.reference)
        project = replace(project, groupings=groupings)
    mask, model, names = Mask(method.fmin, method.fmax), method.model, method.row_names
    project = project.changing(
        keys, lambda entry: replace(entry, model=model, fit=None, mask=mask, row_names=names)
    )
    steps = [with_suggested_masks, fit_entries] if method.auto_mask else [fit_entries]
    for number, step in enumerate(steps):
        entries = [project.by_key[key] for key in keys]
        project = project.replacing(step(project, entries, part_of(progress, number, len(steps))))
    if one_circuit and model.is_auto and not model.names_its_circuit:
        project = up_to_date(with_one_circuit(project, keys, progress), keys, progress)
    if method.shared:
        project = project.replacing(
            fit_sharing([project.by_key[k] for k in keys], method.shared, progress)
        )
    return project


def method_of(project: Project, entry: Entry) -> Method:
    """How this entry is treated. A suggested mask is kept as the rule, not as its result."""
    if entry.model is None:
        raise InputError("Pick a model before saving a method.")
    mask, suggested = entry.mask, bool(entry.mask.reasons)
    limits = (None, None) if suggested else (mask.fmin, mask.fmax)
    shared = entry.fit.shared if entry.fit and entry.fit.model == entry.model else frozenset()
    cell, reference = resolved_cell(project, entry)[0], portable_reference(project)
    return Method(entry.model, cell, *limits, suggested, shared, entry.row_names, reference)


def portable_reference(project: Project) -> Reference | None:
    """The project's reference with its results in place of its spectra."""
    reference = project.groupings.reference
    if reference is None or not reference.keys:
        return reference
    project = up_to_date(project, reference.keys)
    sweeps, lost = usable(analyse(project, project.by_key[key]) for key in reference.keys)
    if not sweeps:
        raise InputError(f"The reference “{lost[0][0]}” has no usable result. {lost[0][1]}")
    return replace(
        reference, keys=(), results=tuple(map(stored_result_of, whole_sweeps(sweeps)[0]))
    )
