"""`eisbreaker polarization`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console, UsageError, as_usage
from eisbreaker.app.cli.inputs import answers_from, tell_notes, with_advice
from eisbreaker.app.cli.outputs import write_outputs
from eisbreaker.app.cli.project_flags import project_for
from eisbreaker.io.display.voltage.load_views import kinetics_table, levels_table
from eisbreaker.io.display.voltage.polarization_views import polarization_table, steps_table
from eisbreaker.io.reports.load_records import run_record
from eisbreaker.io.reports.records import Record, origin
from eisbreaker.io.sources.measurements import read_curves
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.study.analysis.load_run import (
    LoadRun,
    load_run,
    with_choices,
    with_step_fits,
)
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.voltage.load.wording import headline, method_sentences, reference_sentence
from eisbreaker.models.voltage.logs.polarization import as_currents, supply_limit
from eisbreaker.models.voltage.logs.record import DcEntry


def command(options: Namespace, console: Console) -> None:
    console.single, project = True, project_for("polarization", options, console)
    with console.about({"file": str(options.files[0])}):
        found = read_curves(options.files, project, answers_from(options, console, for_log=True))
        project, records = found.project, list[Record]()
        for entry in [each for each in project.logs if each.key in found.keys]:
            project = project.replacing_log(_chosen(entry, project, options))
        project = with_step_fits(project, console.progress)
        failed = [
            {"file": str(file), "error": str(with_advice(problem))}
            for file, problem in found.unread
        ]
        for entry in [each for each in project.logs if each.key in found.keys]:
            subject = origin(entry.log.source)
            tell_notes([entry.log.source], console)
            try:
                run = load_run(project, entry)
            except InputError as error:
                failed.append(subject | {"error": str(error)})
                continue
            records.append(subject | run_record(run))
            if len(found.keys) > 1:
                console.say(f"{entry.name}:")
            _print(run, console)
        every = [*records, *failed]
        console.record(every[0] | ({"curves": every} if every[1:] else {}))
        for record in failed[not records :]:
            console.fail(f"{record['file']}: {record['error']}")
        if records:
            write_outputs(project, options, console)


def _chosen(entry: DcEntry, project: Project, options: Namespace) -> DcEntry:
    area = project.cell.area_cm2
    if area is None and not entry.log.per_area:
        raise UsageError("A polarization curve needs the area: give --area or --cell.")
    densities = options.region and [edge / 1e3 for edge in options.region]
    entry = replace(entry, region_a=as_currents(densities, entry.log, area))
    with as_usage():
        return with_choices(entry, project.cell, options.ohmic, options.reversible, options.tafel)


def _print(run: LoadRun, console: Console) -> None:
    if (losses := run.losses) is None:
        console.table(steps_table(run.curve))
    else:
        console.say(f"{run.grade.capitalize()}. {headline(losses)}", reference_sentence(losses), "")
        console.table(levels_table(losses))
        console.table(kinetics_table(losses))
    console.table(polarization_table(run.curve, supply_limit(run.cell), losses is None))
    console.say(*run.notes, *(method_sentences(losses) if losses else ()))
    console.warn(run.warnings)
