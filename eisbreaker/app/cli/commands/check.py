"""`eisbreaker check`."""

from argparse import Namespace

from eisbreaker.app.cli.console import Console
from eisbreaker.app.cli.inputs import each_entry
from eisbreaker.io.reports.records import identity, verdict_record
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on


def command(options: Namespace, console: Console) -> None:
    for entry in each_entry(options, console):
        with console.about(identity(entry.spectrum)):
            verdict = verdict_on(entry.spectrum)
            console.record(verdict_record(entry.spectrum, verdict))
            console.say(f"{entry.name}: {verdict.sentence}")
