"""Fitting many entries at once. One that fails does not stop the rest."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from eisbreaker.models.analysis import fitted, needs_fit
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.parallel import map_with_progress
from eisbreaker.models.progress import Progress, no_progress
from eisbreaker.models.project import Entry, Project


def fit_entries(
    project: Project, entries: Sequence[Entry], progress: Progress = no_progress
) -> dict[str, Entry]:
    jobs = [(replace(entry, fit=None), project.cell_of(entry)) for entry in entries]
    results = map_with_progress(_fitted, jobs, progress)
    # A worker sends back copies; keeping the originals keeps memory in step with the data.
    return {
        entry.key: replace(
            entry,
            fit=done.fit
            and replace(done.fit, spectrum=entry.spectrum, model=entry.model or done.fit.model),
            failure=done.failure,
        )
        for entry, done in zip(entries, results, strict=True)
    }


def _fitted(job: tuple[Entry, Cell]) -> Entry:
    return fitted(*job)


def up_to_date(
    project: Project, keys: Collection[str], progress: Progress = no_progress
) -> Project:
    """The project with final fits for these entries, and for the full cell that they rest on."""
    wanted = {*keys, project.full_cell_key}
    due = [e for e in project.entries if e.key in wanted and needs_fit(e, project.cell_of(e))]
    return project.replacing(fit_entries(project, due, progress))
