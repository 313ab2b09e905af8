"""`eisbreaker compare`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from eisbreaker.app.cli.console import Console, UsageError, as_usage
from eisbreaker.app.cli.inputs import read_entries
from eisbreaker.app.cli.outputs import print_findings, write_outputs
from eisbreaker.app.cli.project_flags import cell_from, project_from
from eisbreaker.io.display.series.comparison_views import SIDES, change_table
from eisbreaker.io.reports.series_records import comparison_record, under_load_record
from eisbreaker.io.sources.measurements import with_curves_of_sides, with_typed_runs
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.series.comparison import ComparisonResult, comparison_in, prepared
from eisbreaker.models.study.analysis.load_run import with_step_fits
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.study.states.named_currents import unconfirmed_findings


def command(options: Namespace, console: Console) -> None:
    console.single = True
    project = project_from(options)
    cell = cell_from(options, project.cell)
    project = replace(project, groupings=replace(project.groupings, compared_at_ma_cm2=options.at))
    if options.ohmic:
        _compare_curves(replace(project, cell=cell), options, console)
        return
    with as_usage():
        model = model_named(options.model)
        later = cell if options.area_after is None else cell.changed(area_cm2=options.area_after)
    sides, left_out = [], []
    for path, sweep in zip((options.before, options.after), options.sweeps, strict=True):
        own = Namespace(**vars(options) | {"files": [path], "sweep": sweep or options.sweep})
        entries, unread = read_entries(own, console)
        # A folder may hold files that are no spectra; a side with none at all is an error.
        if not entries:
            console.record({"file": unread[0].file, "error": unread[0].error})
            return
        for each in unread:
            sentence = f"Left out: “{Path(each.file).name}”. {each.error}"
            left_out.append(Finding("left out", "warning", sentence))
            console.fail(f"{each.file}: {each.error}")
        sides.append([replace(entry, model=model) for entry in entries])
    if any(cell.lacks_area_for(e.spectrum) for side in sides for e in side):
        raise UsageError("A comparison needs the area: give --area or --cell.")
    project = prepared(replace(project, cell=cell), sides[0], sides[1], later, console.progress)
    project = with_curves_of_sides(project, [options.before, options.after])
    try:
        comparison = comparison_in(project)
        if comparison.load is None and options.at is not None:
            raise InputError("--at is for two runs with a spectrum at each step of a curve.")
    except InputError as error:
        console.record({"file": f"{options.before} and {options.after}", "error": str(error)})
        return
    comparison = replace(
        comparison, findings=(*left_out, *comparison.findings, *unconfirmed_findings(project))
    )
    console.record(comparison_record(comparison))
    _print(comparison, console)
    write_outputs(project, options, console)


def _compare_curves(project: Project, options: Namespace, console: Console) -> None:
    if options.area_after is not None:
        raise UsageError("--area-after needs spectra, so it cannot go with --ohmic.")
    with console.about({"file": f"{options.before} and {options.after}"}):
        project = with_typed_runs(project, [options.before, options.after], options.ohmic)
        comparison = comparison_in(project := with_step_fits(project, console.progress))
        console.record({"under_load": under_load_record(comparison)})
        _print(comparison, console)
        write_outputs(project, options, console)


def _print(comparison: ComparisonResult, console: Console) -> None:
    console.say(*(f"{side}: {name}" for side, name in zip(SIDES, comparison.names, strict=True)))
    console.say(comparison.sentence, "")
    console.table(change_table(comparison))
    print_findings(comparison.findings, console)
