"""`eisbreaker watch`."""

import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.app.cli.outputs import judged_record, mean_sentence, write_outputs
from eisbreaker.app.cli.project_flags import cell_from, inherited, project_from
from eisbreaker.io.readers.asking.mapping import Answers
from eisbreaker.io.readers.asking.remembered import remembered_mappings
from eisbreaker.io.reports.records import Record, identity
from eisbreaker.io.reports.spectrum_pages import answer
from eisbreaker.io.sources.measurements import read_blank
from eisbreaker.io.sources.watching import FolderWatch, growing_project
from eisbreaker.io.stored.method_file import load_method
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.fitting.definitions.presets import AUTO, model_named
from eisbreaker.models.series.limits import Judgement, judge_of
from eisbreaker.models.series.repeats import repeats_in
from eisbreaker.models.study.analysis.analysis import Analysis, analyse
from eisbreaker.models.study.changes.cells import for_next_files
from eisbreaker.models.study.methods.arrivals import forerunner, treated
from eisbreaker.models.study.methods.method import Method
from eisbreaker.models.study.project.project import Project


def command(options: Namespace, console: Console) -> None:
    with as_usage():
        project, answers = project_from(options), Answers(remembered=remembered_mappings())
        if options.method:
            method = load_method(options.method)
        elif earlier := forerunner(project, options.folder):
            method = Method(AUTO, project.cell_of(earlier))
        else:
            method = Method(AUTO, inherited(project, options, console))
        model = model_named(options.model) if options.model else method.model
        method = replace(method, model=model, cell=cell_from(options, method.cell))
        blank = read_blank(options.blank, answers) if options.blank else None
        watch = FolderWatch(options.folder, answers)
    reference = method.reference or project.groupings.reference
    project = replace(project, groupings=replace(project.groupings, reference=reference))
    console.message(f"Watching {options.folder}. Ctrl+C stops.")
    records: dict[str, Record] = {}
    steps = growing_project(
        watch,
        for_next_files(project, method.cell),
        partial(treated, method=method, blank=blank, progress=console.progress),
        options.channel or MAIN_CHANNEL,
        options.until_quiet,
    )
    with suppress(KeyboardInterrupt):
        for grown, keys, problems in steps:
            for problem in problems:
                console.fail(problem)
            if keys:
                records |= _told(grown, keys, console)
                write_outputs(grown, options, console)
    console.records += records.values()


def _told(project: Project, keys: list[str], console: Console) -> dict[str, Record]:
    """Prints a line for each, and returns their records."""
    analysis_of, records = cache(partial(analyse, project)), {}
    judge = judge_of(project, analysis_of)
    say = console.message if console.as_json else console.say
    for repeats in repeats_in(project, analysis_of, keys):
        if repeats.is_mean:
            say(mean_sentence(repeats))
    for key in keys:
        analysis = analysis_of(project.by_key[key])
        try:
            records[key], line = _account(analysis, judge)
        except InputError as error:
            records[key] = identity(analysis.entry.spectrum) | {"error": str(error)}
            line = f"{analysis.entry.name}: {error}"
        console.failed |= "error" in records[key]
        say(line)
    sys.stdout.flush()
    return records


@faults_contained()
def _account(
    analysis: Analysis, judge: Callable[[Analysis], Judgement | None]
) -> tuple[Record, str]:
    judgement = judge(analysis)

    parts = [f"{analysis.entry.name}: {analysis.grade}.", answer(analysis)]
    parts += [analysis.reason if analysis.is_uncertain else "", judgement.text if judgement else ""]
    return judged_record(analysis, judgement), " ".join(filter(None, parts))
