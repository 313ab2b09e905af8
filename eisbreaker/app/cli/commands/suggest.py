"""`eisbreaker suggest`."""

from argparse import Namespace

from eisbreaker.app.cli.console import Console
from eisbreaker.app.cli.inputs import each_entry
from eisbreaker.app.cli.project_flags import cell_from
from eisbreaker.io.display.spectrum.fit_views import suggestion_table
from eisbreaker.io.reports.records import identity
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.split.choosing.suggest import suggest_models


def command(options: Namespace, console: Console) -> None:
    cell = cell_from(options, Cell())
    for entry in each_entry(options, console):
        with console.about(identity(entry.spectrum)):
            ranked = suggest_models(entry.spectrum, entry.mask, cell, console.progress)
            models = [
                {
                    "model": s.fit.model.name,
                    "bic": s.fit.bic,
                    "score_behind": s.behind,
                    "rms_misfit": s.fit.rms,
                    "reason": s.reason,
                }
                for s in ranked
            ]
            console.record(identity(entry.spectrum) | {"models": models})
            best = ranked[0].fit
            limit = f" --fmax {best.mask.fmax:g}" if best.mask.fmax else ""
            console.say(f'{entry.name}: use --model "{best.model.name}"{limit}', *best.mask.reasons)
            console.table(suggestion_table(ranked, with_names=True))
