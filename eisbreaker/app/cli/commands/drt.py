"""`eisbreaker drt`."""

from argparse import Namespace

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.app.cli.inputs import each_entry
from eisbreaker.app.cli.project_flags import cell_from
from eisbreaker.io.display.spectrum.diagnostic_views import peak_table
from eisbreaker.io.reports.records import drt_record, identity
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.drt import check_smoothing, drt_of
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Project


def command(options: Namespace, console: Console) -> None:
    with as_usage():
        check_smoothing(options.smoothing)
        cell = cell_from(options, Cell())
    for entry in each_entry(options, console):
        with console.about(identity(entry.spectrum)):
            drt = drt_of(entry.spectrum, entry.mask, options.smoothing)
            split = None
            # The names are those of the arcs, which take a fit and mostly an area.
            if not cell.lacks_area_for(entry.spectrum):
                own = fitted(entry, cell, progress=console.progress)
                split = analyse(Project((own,), cell), own).answer
            console.record(drt_record(entry.spectrum, drt, split))
            console.say(
                f"{entry.name}: smoothing {drt.smoothing:g}; as a circuit, {drt.as_model().text}"
            )
            console.warn(drt.warnings)
            console.table(peak_table(drt, split))
