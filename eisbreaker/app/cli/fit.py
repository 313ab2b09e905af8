"""`eisbreaker fit`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console
from eisbreaker.app.cli.inputs import entries_by_file
from eisbreaker.app.cli.model_flags import model_from
from eisbreaker.app.cli.outputs import print_analysis, project_from, write_outputs
from eisbreaker.models.analysis import analyse
from eisbreaker.models.batch import fit_entries


def command(options: Namespace, console: Console) -> None:
    model, project = model_from(options), project_from(options)
    files = list(entries_by_file(options, console))
    entries = [entry for _, found in files if isinstance(found, list) for entry in found]
    project = project.adding(replace(entry, model=model) for entry in entries)
    project = project.replacing(fit_entries(project, project.entries, console.progress))
    for file, found in files:
        if isinstance(found, Exception):
            console.file_error(file, found)
            continue
        for entry in found:
            print_analysis(analyse(project, project.by_key[entry.key]), console)
    if project.entries:
        write_outputs(project, options, console)
