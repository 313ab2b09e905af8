"""What commands that build a project share: its cell and details, its results and its files."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.io.cell_file import load_cell
from eisbreaker.io.display.breakdown_views import breakdown_table, electrode_notes, electrode_table
from eisbreaker.io.display.fit_tables import parameter_table, percent
from eisbreaker.io.records import fit_record
from eisbreaker.io.reports.report import check_report_name, write_report
from eisbreaker.models.analysis import Analysis
from eisbreaker.models.errors import InputError
from eisbreaker.models.project import Project


def project_from(options: Namespace, base: Project | None = None) -> Project:
    """The project with the cell and the details that the flags give."""
    project = base or Project()
    with as_usage():
        for path in options.report or []:
            check_report_name(path)
        cell = load_cell(options.cell) if getattr(options, "cell", None) else project.cell
        if getattr(options, "area", None) is not None:
            cell = cell.changed(area_cm2=options.area)
    given = {name: getattr(options, name) for name in ("sample", "operator", "notes")}
    details = replace(project.details, **{k: v for k, v in given.items() if v is not None})
    return replace(project, cell=cell, details=details)


def print_analysis(analysis: Analysis, console: Console) -> None:
    console.record(fit_record(analysis))
    entry, fit = analysis.entry, analysis.fit
    if fit is None or console.as_json:
        return
    console.say(
        f"{entry.name}: {fit.model.title}",
        f"{entry.mask.describe(entry.spectrum)}; {percent(fit.rms)} rms misfit",
        *entry.mask.reasons,
        "",
    )
    console.table(parameter_table(fit, with_names=True))
    if electrode := electrode_table(analysis):
        console.table(electrode)
    if analysis.breakdown is not None:
        console.table(breakdown_table(analysis.breakdown))
        console.say(analysis.breakdown.headline, *analysis.breakdown.notes)
    elif analysis.area_cm2 is None:
        suggested = entry.spectrum.source.suggested_area_cm2
        hint = f" The file suggests {suggested:g} cm²." if suggested else ""
        console.say(f"For a breakdown, give --area or --cell.{hint}")
    console.say(*electrode_notes(analysis), *(f"Warning: {w}" for w in analysis.warnings), "")


def write_outputs(project: Project, options: Namespace, console: Console) -> None:
    """A file that cannot be written does not cost the results or the other files."""
    for path in options.report or []:
        try:
            write_report(project, project.entries, path, console.progress)
        except InputError as error:
            console.fail(f"eisbreaker: {error}")
