"""`eisbreaker compare`."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from eisbreaker.app.cli.console import Console, UsageError, as_usage, explanation
from eisbreaker.app.cli.inputs import entries_by_file
from eisbreaker.app.cli.outputs import cell_from, print_findings, project_from, write_outputs
from eisbreaker.io.display.comparison_views import SIDES, change_table
from eisbreaker.io.reports.series_records import comparison_record
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.fitting.presets import model_named
from eisbreaker.models.series.comparison import Comparison, comparison_in, prepared
from eisbreaker.models.study.project import Entry


def command(options: Namespace, console: Console) -> None:
    console.single = True
    project = project_from(options)
    cell = cell_from(options, project.cell)
    with as_usage():
        model = model_named(options.model)
        later = cell if options.area_after is None else cell.changed(area_cm2=options.area_after)
    sides, unread = [], list[Finding]()
    for path, sweep in zip((options.before, options.after), options.sweeps, strict=True):
        if not (entries := _entries(path, sweep, options, console, unread)):
            return
        sides.append([replace(entry, model=model) for entry in entries])
    if any(e.spectrum.asr_factor(cell.area_cm2) is None for side in sides for e in side):
        raise UsageError("A comparison needs the area: give --area or --cell.")
    project = prepared(replace(project, cell=cell), sides[0], sides[1], later, console.progress)
    try:
        comparison = comparison_in(project)
    except InputError as error:
        console.record({"file": f"{options.before} and {options.after}", "error": str(error)})
        return
    comparison = replace(comparison, findings=(*unread, *comparison.findings))
    console.record(comparison_record(comparison))
    _print(comparison, console)
    write_outputs(project, options, console)


def _entries(
    path: Path, sweep: int | None, options: Namespace, console: Console, unread: list[Finding]
) -> list[Entry]:
    """A folder may hold files that are no spectra; a side with none at all is an error."""
    own = Namespace(**vars(options) | {"files": [path], "sweep": sweep or options.sweep})
    entries, problems = list[Entry](), []
    for file, found in entries_by_file(own, console):
        if isinstance(found, Exception):
            problems.append((file, explanation(found)))
        else:
            entries += found
    if not entries:
        file, why = problems[0] if problems else (path, "The folder holds no files.")
        console.record({"file": str(file), "error": why})
    for file, why in problems if entries else ():
        unread.append(Finding("left out", "warning", f"Left out: “{file.name}”. {why}"))
        console.fail(f"{file}: {why}")
    return entries


def _print(comparison: Comparison, console: Console) -> None:
    console.say(*(f"{side}: {name}" for side, name in zip(SIDES, comparison.names, strict=True)))
    console.say(comparison.sentence, "")
    console.table(change_table(comparison.changes))
    print_findings(comparison.findings, console)
