"""`eisbreaker fit`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.cell_flags import inherited
from eisbreaker.app.cli.console import Console, UsageError, as_usage
from eisbreaker.app.cli.inputs import entries_by_file, spectrum_files
from eisbreaker.app.cli.model_flags import model_from
from eisbreaker.app.cli.outputs import (
    cell_from,
    print_project,
    project_from,
    write_outputs,
)
from eisbreaker.app.cli.series_flags import (
    files_with_reference,
    reference_from,
    with_condition_flag,
    with_repeat_flags,
)
from eisbreaker.io.sources.measurements import read_blank
from eisbreaker.io.stored.method_file import load_method, save_method
from eisbreaker.models.base.errors import InputError, explanation, faults_contained
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.fits.profile import with_intervals
from eisbreaker.models.study.changes.cells import given
from eisbreaker.models.study.changes.subtraction import subtracted
from eisbreaker.models.study.methods.method import Method, applied, portable_reference
from eisbreaker.models.study.project.project import Entry, Project, Unread
from eisbreaker.models.study.states.named_currents import unconfirmed_findings


def command(options: Namespace, console: Console) -> None:
    project, first, method = fitted_project(options, console)
    print_project(project, console, first)
    for finding in unconfirmed_findings(project):
        console.message(finding.text)
    save_all(project, first, method, options, console)


def fitted_project(options: Namespace, console: Console) -> tuple[Project, int, Method]:
    """With the place of the first entry that the call has added, and the method that it used."""
    with as_usage():
        saved = load_method(options.method) if options.method else None
        project = project_from(options)
        cell = saved.cell if saved else inherited(project, options, console)
        method = _method_from(options, saved, cell)
        blank = read_blank(*spectrum_files(options, console)[0]) if options.blank else None
    if options.one_circuit and not method.model.is_auto:
        raise UsageError("--one-circuit is for Auto; a named model is one circuit already.")
    if method.shared and options.intervals:
        raise UsageError("--intervals is for single fits, and these share parameters.")
    if saved and (lost := saved.model.settings.keys() - method.model.settings.keys()):
        console.message(f"The method's settings for {listed(sorted(lost))} do not suit this model.")
    entries: list[Entry] = []
    options.files = files_with_reference(options)
    first, unread = len(project.entries), []
    for file, found in entries_by_file(options, console):
        if blank and not isinstance(found, Exception):
            # The blank may lie in the folder of the spectra.
            if (
                found[0].spectrum.source.sha256 == blank[0].source.sha256
                and file not in options.files
            ):
                continue
            try:
                found = [subtracted(entry, *blank) for entry in found]
            except InputError as error:
                found = error
        if isinstance(found, Exception):
            unread.append(Unread(first + len(entries), str(file), explanation(found)))
        else:
            entries += [replace(entry, side=options.electrode or entry.side) for entry in found]
    for assignment in options.condition:
        entries = with_condition_flag(entries, assignment, unread)
    project, keys = replace(project.adding(entries), unread=tuple(unread)), [e.key for e in entries]
    project = given(project, set(keys), method.cell)
    reference = reference_from(options, entries, method.reference or project.groupings.reference)
    method, project = (
        replace(method, reference=reference),
        with_repeat_flags(project, entries, options),
    )
    with as_usage():
        project = applied(method, project, keys, console.progress, options.one_circuit)
    for entry in [project.by_key[key] for key in keys] if options.intervals else ():
        try:
            with faults_contained():
                fit = entry.fit and with_intervals(entry.fit)
        except InputError as error:
            console.fail(f"{entry.name} has no intervals. {error}")
        else:
            project = project.replacing({entry.key: replace(entry, fit=fit)})
    return project, first, method


def save_all(
    project: Project, first: int, method: Method, options: Namespace, console: Console
) -> None:
    entries = project.entries[first:]
    if options.save_method:
        with console.carrying_on():
            inputs = project.source_files | ({str(options.cell)} if options.cell else set())
            model = entries[0].model if entries else None
            method = replace(
                method, model=model or method.model, reference=portable_reference(project)
            )
            save_method(method, options.save_method, inputs)
    if entries:
        write_outputs(project, options, console)


def _method_from(options: Namespace, saved: Method | None, cell: Cell) -> Method:
    model = model_from(options, saved.model if saved else None)
    saved = saved or Method(model, cell)
    return Method(
        model,
        cell_from(options, saved.cell),
        saved.fmin if options.fmin is None else options.fmin,
        saved.fmax if options.fmax is None else options.fmax,
        options.auto_mask or saved.auto_mask,
        frozenset(options.share) or saved.shared,
        saved.row_names,
        saved.reference,
    )
