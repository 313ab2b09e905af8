"""`eisbreaker predict`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.cell_flags import project_for
from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.app.cli.outputs import write_outputs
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
    console.single, project, subject = (
        True,
        project_for(None, options, console),
        {"file": str(options.cell)},
    )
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
        record = (
            subject
            | {"model": options.model, "complexation": complexes}
            | prediction_record(curve, added)
        )
        console.table(points_table(curve, added))
        table = prediction_table(
            BoundaryLayer(channel_of(cell), cell.temperature_k), [curve], added
        )
        # A few chosen voltages say nothing about the peak.
        console.table(
            replace(
                table,
                rows=[r for r in table.rows if not (options.voltages and r[0] == "Peak power")],
            )
        )
        if options.maps_at is not None:
            solution = solution_at(
                nernst_planck_model(cell, settings.complexation), options.maps_at
            )
            record["maps"] = solution and solution_record(solution)
            console.say(
                crossover_sentence(solution)
                if solution
                else "The solver did not converge for the maps."
            )
        console.record(record)
        console.warn(curve.warnings)
        write_outputs(replace(project, prediction=settings), options, console)
