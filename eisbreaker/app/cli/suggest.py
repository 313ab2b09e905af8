"""`eisbreaker suggest`."""

from argparse import Namespace
from functools import partial

from eisbreaker.app.cli.console import Console
from eisbreaker.app.cli.inputs import each_entry
from eisbreaker.app.cli.outputs import cell_from
from eisbreaker.io.display.fit_tables import suggestion_table
from eisbreaker.io.records import identity
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.porous import held_rails
from eisbreaker.models.fitting.suggest import suggest_models


def command(options: Namespace, console: Console) -> None:
    cell = cell_from(options, Cell())
    for entry in each_entry(options, console):
        with console.about(identity(entry.spectrum)):
            held = partial(held_rails, cell=cell, spectrum=entry.spectrum)
            ranked = suggest_models(entry.spectrum, entry.mask, held, console.progress)
            models = [
                {
                    "model": s.fit.model.name,
                    "bic": s.fit.bic,
                    "rms_misfit": s.fit.rms,
                    "reason": s.reason,
                }
                for s in ranked
            ]
            console.record(identity(entry.spectrum) | {"models": models})
            console.say(f'{entry.name}: use --model "{ranked[0].fit.model.name}"')
            console.table(suggestion_table(ranked, with_names=True))
