"""Masking and fitting many entries at once. One that fails does not stop the rest."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.parallel import map_with_progress
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.auto_mask import suggest_mask
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.fitting.fits.shared import fit_together
from eisbreaker.models.split.choosing.held import held_values
from eisbreaker.models.study.changes.one_circuit import agreeing
from eisbreaker.models.study.changes.refitting import fitted, needs_fit
from eisbreaker.models.study.project.project import Entry, Project


def fit_entries(
    project: Project, entries: Sequence[Entry], progress: Progress = no_progress
) -> dict[str, Entry]:
    """And their repeats, where those must follow so that all have one circuit."""
    done = {entry.key: entry for entry in each_fitted(project, entries, progress)}
    return done | agreeing(project.replacing(done), done, progress)


def each_fitted(project: Project, entries: Sequence[Entry], progress: Progress) -> Iterator[Entry]:
    jobs = [(entry, project.cell_of(entry)) for entry in entries]
    for entry, done in zip(entries, map_with_progress(_fitted, jobs, progress), strict=True):
        # A worker sends back copies; keeping the originals keeps memory in step with the data.
        fit = done.fit and replace(done.fit, spectrum=entry.spectrum)
        if fit and entry.model and fit.model == entry.model:
            fit = replace(fit, model=entry.model)
        yield replace(entry, fit=fit, failure=done.failure)


def _fitted(job: tuple[Entry, Cell]) -> Entry:
    return fitted(*job)


def up_to_date(
    project: Project, keys: Collection[str], progress: Progress = no_progress
) -> Project:
    """The project with final fits for these entries, and for the full cell that they rest on."""
    wanted = {*keys, project.full_cell_key}
    due = [e for e in project.entries if e.key in wanted and needs_fit(e, project.cell_of(e))]
    project = project.replacing(fit_entries(project, due, progress))
    return project.replacing(agreeing(project, set(keys), progress))


def with_suggested_masks(
    project: Project, entries: Sequence[Entry], progress: Progress = no_progress
) -> dict[str, Entry]:
    """Each entry with its own suggestion added to its mask."""
    jobs = [(replace(entry, fit=None), project.cell_of(entry)) for entry in entries]
    masks = map_with_progress(_suggested, jobs, progress)
    return {e.key: replace(e, mask=mask) for e, mask in zip(entries, masks, strict=True)}


def _suggested(job: tuple[Entry, Cell]) -> Mask:
    entry, cell = job
    if entry.model is not None and entry.model.is_auto:
        # Auto chooses its own points at each fit.
        return entry.mask
    # With no model chosen yet, the plainest one says what an arc alone would need.
    model = entry.model or model_named("randles+cpe")
    try:
        with faults_contained():
            held = held_values(model, cell, entry.spectrum)
            return suggest_mask(entry.spectrum, model, held, entry.mask)
    except InputError as error:
        return replace(entry.mask, reasons=(f"No mask could be suggested. {error}",))


def fit_sharing(
    entries: Sequence[Entry], names: Collection[str], progress: Progress = no_progress
) -> dict[str, Entry]:
    """Joins the entries' own fits. An entry that has none is left as it is."""
    pairs = [(entry, entry.fit) for entry in entries if entry.fit is not None]
    if not pairs:
        return {}
    fits = fit_together([fit for _, fit in pairs], names, progress)
    joined = zip(pairs, fits, strict=True)
    return {
        e.key: replace(e, fit=replace(fit, plausible=own.plausible)) for (e, own), fit in joined
    }
