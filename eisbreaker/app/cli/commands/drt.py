"""`eisbreaker drt`."""

from argparse import Namespace

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.app.cli.inputs import each_entry
from eisbreaker.io.display.spectrum.diagnostic_views import peak_table
from eisbreaker.io.reports.records import drt_record, identity
from eisbreaker.models.diagnostics.drt import check_smoothing, drt_of


def command(options: Namespace, console: Console) -> None:
    with as_usage():
        check_smoothing(options.smoothing)
    for entry in each_entry(options, console):
        with console.about(identity(entry.spectrum)):
            drt = drt_of(entry.spectrum, entry.mask, options.smoothing)
            console.record(drt_record(entry.spectrum, drt))
            console.say(
                f"{entry.name}: smoothing {drt.smoothing:g}; as a circuit, {drt.as_model().text}"
            )
            console.warn(drt.warnings)
            console.table(peak_table(drt))
