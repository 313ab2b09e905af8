"""`eisbreaker predict`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.app.cli.outputs import write_outputs
from eisbreaker.app.cli.project_flags import project_for
from eisbreaker.io.display.voltage.channel_views import (
    crossover_sentence,
    points_table,
    prediction_table,
)
from eisbreaker.io.reports.dc_records import prediction_record, solution_record
from eisbreaker.models.channel.boundary_layer import BoundaryLayer
from eisbreaker.models.channel.prediction import (
    boundary_layer_curve,
    channel_of,
    nernst_planck_curve,
    nernst_planck_model,
    solution_at,
)
from eisbreaker.models.channel.settings import PredictionSettings, check_voltages


def command(options: Namespace, console: Console) -> None:
    console.single, subject = True, {"file": str(options.cell)}
    project = project_for(None, options, console)
    cell, added = project.cell, options.add_asr or 0.0
    with as_usage():
        check_voltages(options.voltages or [])
        settings = PredictionSettings(
            complexation=not options.no_complexation,
            voltage=PredictionSettings.voltage if options.maps_at is None else options.maps_at,
            added_asr_mohm_cm2=options.add_asr,
            shown=True,
            solved=options.model == "nernst-planck",
        )
    with console.about(subject):
        if settings.solved:
            curve = nernst_planck_curve(
                cell, settings.complexation, options.voltages, console.progress
            )
        else:
            curve = boundary_layer_curve(cell, options.voltages)
        complexes = settings.solved and settings.complexation
        record = subject | {"model": options.model, "complexation": complexes}
        record |= prediction_record(curve, added)
        console.table(points_table(curve, added))
        model = BoundaryLayer(channel_of(cell), cell.temperature_k)
        table = prediction_table(model, [curve], added)
        if options.voltages:
            # A few chosen voltages say nothing about the peak.
            table = replace(table, rows=[row for row in table.rows if row[0] != "Peak power"])
        console.table(table)
        if options.maps_at is not None:
            solver = nernst_planck_model(cell, settings.complexation)
            solution = solution_at(solver, options.maps_at)
            record["maps"] = solution and solution_record(solution)
            failure = "The solver did not converge for the maps."
            console.say(crossover_sentence(solution) if solution else failure)
        console.record(record)
        console.warn(curve.warnings)
        write_outputs(replace(project, prediction=settings), options, console)
