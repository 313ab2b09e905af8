"""`eisbreaker fit`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console, UsageError, as_usage
from eisbreaker.app.cli.fit_flags import (
    files_with_reference,
    method_from,
    reference_from,
    with_condition_flag,
    with_repeat_flags,
)
from eisbreaker.app.cli.inputs import read_entries
from eisbreaker.app.cli.outputs import print_project, write_outputs
from eisbreaker.app.cli.project_flags import inherited, project_from
from eisbreaker.io.stored.method_file import load_method, save_method
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.wording import listed
from eisbreaker.models.fitting.fits.profile import with_intervals
from eisbreaker.models.study.changes.cells import given
from eisbreaker.models.study.methods.method import Method, applied, portable_reference
from eisbreaker.models.study.project.project import Project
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
        method = method_from(options, saved, cell)
    if options.one_circuit and not method.model.is_auto:
        raise UsageError("--one-circuit is for Auto; a named model is one circuit already.")
    if method.shared and options.intervals:
        raise UsageError("--intervals is for single fits, and these share parameters.")
    if saved and (lost := saved.model.settings.keys() - method.model.settings.keys()):
        console.message(f"The method's settings for {listed(sorted(lost))} do not suit this model.")
    options.files, first = files_with_reference(options), len(project.entries)
    entries, unread = read_entries(options, console, first)
    entries = [replace(entry, side=options.electrode or entry.side) for entry in entries]
    for assignment in options.condition:
        entries = with_condition_flag(entries, assignment, unread)
    project, keys = replace(project.adding(entries), unread=tuple(unread)), [e.key for e in entries]
    project = given(project, set(keys), method.cell)
    reference = reference_from(options, entries, method.reference or project.groupings.reference)
    method = replace(method, reference=reference)
    project = with_repeat_flags(project, entries, options)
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
