"""`eisbreaker fit`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console, UsageError, as_usage, explanation
from eisbreaker.app.cli.inputs import entries_by_file
from eisbreaker.app.cli.model_flags import model_from
from eisbreaker.app.cli.outputs import print_project, project_from, write_outputs
from eisbreaker.io.method_file import load_method, save_method
from eisbreaker.models.fitting.profile import with_intervals
from eisbreaker.models.method import Method, applied
from eisbreaker.models.project import Entry, Project, Unread
from eisbreaker.models.series import numbers_in_name
from eisbreaker.models.units import parse_value


def command(options: Namespace, console: Console) -> None:
    with as_usage():
        saved = load_method(options.method) if options.method else None
        project = project_from(options, Project(cell=saved.cell) if saved else None)
        method = _method_from(options, saved, project)
    entries: list[Entry] = []
    first, unread = len(project.entries), []
    for file, found in entries_by_file(options, console):
        if isinstance(found, Exception):
            unread.append(Unread(first + len(entries), str(file), explanation(found)))
        else:
            entries += [replace(entry, side=options.electrode or entry.side) for entry in found]
    for assignment in options.condition:
        entries = _with_condition(entries, assignment)
    project, keys = replace(project.adding(entries), unread=tuple(unread)), [e.key for e in entries]
    with as_usage():
        project = applied(method, project, keys, console.progress)
        if options.intervals:
            project = project.changing(
                keys, lambda e: replace(e, fit=e.fit and with_intervals(e.fit))
            )
    print_project(project, console, first)
    if options.save_method:
        with console.carrying_on():
            save_method(method, options.save_method, project.source_files)
    if entries:
        write_outputs(project, options, console)


def _method_from(options: Namespace, saved: Method | None, project: Project) -> Method:
    model = model_from(options, saved.model if saved else None)
    saved = saved or Method(model)
    return Method(
        model,
        project.cell,
        saved.fmin if options.fmin is None else options.fmin,
        saved.fmax if options.fmax is None else options.fmax,
        options.auto_mask or saved.auto_mask,
        frozenset(options.share) or saved.shared,
        saved.row_names,
    )


def _with_condition(entries: list[Entry], assignment: str) -> list[Entry]:
    name, _, text = (part.strip() for part in assignment.partition("="))
    if not name or not text:
        raise UsageError(f"--condition takes NAME=1,2,3 or NAME=name:N, not “{assignment}”.")
    with as_usage():
        if text.startswith("name:"):
            place = max(round(parse_value(text[5:])), 1)
            values = [v for entry in entries for v in numbers_in_name(entry)[place - 1 : place]]
        else:
            values = [parse_value(part) for part in text.split(",")]
    if len(values) != len(entries):
        raise UsageError(
            f"--condition {name} gives {len(values)} values for {len(entries)} spectra."
        )
    pairs = zip(entries, values, strict=True)
    return [replace(entry, conditions=entry.conditions | {name: value}) for entry, value in pairs]
