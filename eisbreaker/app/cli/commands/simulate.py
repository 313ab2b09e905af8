"""`eisbreaker simulate`."""

from argparse import Namespace

from eisbreaker.app.cli.commands.read import print_as_csv
from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.app.cli.fit_flags import split_assignment
from eisbreaker.io.reports.records import spectrum_record
from eisbreaker.models.base.units import parse_value
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.fitting.definitions.simulate import simulate


def command(options: Namespace, console: Console) -> None:
    with as_usage():
        model = model_named(options.model)
        given = (split_assignment(model, "set", assignment) for assignment in options.set)
        values = {name: parse_value(text, unit) for name, text, unit in given}
        console.record(spectrum_record(simulate(model, values, options.fmin, options.fmax)))
    print_as_csv(console)
