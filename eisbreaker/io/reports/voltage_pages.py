"""The part of a report that is about DC measurements and predictions."""

from collections.abc import Iterator
from contextlib import suppress

from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.spectrum.fit_views import file_facts
from eisbreaker.io.display.voltage import channel_views, gitt_views, load_views, polarization_views
from eisbreaker.io.reports.content import (
    Beside,
    Block,
    FactList,
    Figure,
    Section,
    Text,
    in_pairs,
    row_of,
    warning_texts,
)
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.progress import Progress
from eisbreaker.models.base.units import ASR_UNIT, format_estimate, format_value, readable_asr
from eisbreaker.models.channel.boundary_layer import BoundaryLayer
from eisbreaker.models.channel.prediction import (
    boundary_layer_curve,
    channel_of,
    nernst_planck_curve,
    nernst_planck_model,
    solution_at,
)
from eisbreaker.models.study.analysis.cell_voltage import (
    added_asr,
    measured_curve,
    project_stack,
    stack_gitt,
)
from eisbreaker.models.study.analysis.load_run import LoadRun, load_run, with_step_fits
from eisbreaker.models.study.changes.cells import whole_cell
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.voltage.load.losses import Losses
from eisbreaker.models.voltage.load.wording import headline, method_sentences, reference_sentence
from eisbreaker.models.voltage.logs.gitt import gitt_of
from eisbreaker.models.voltage.logs.polarization import supply_limit
from eisbreaker.models.voltage.logs.record import DcEntry
from eisbreaker.models.voltage.logs.steps import Steps

_MOST_PRINTED_PULSES = 200
_MOST_PRINTED_STEPS = 60
_IR_NOTE = (
    "The IR resistance is the first voltage jump over the current; the table gives its delay."
)
# A section's blocks and its data.
_Content = tuple[list[Block], list[Table]]


def voltage_sections(project: Project, progress: Progress) -> Iterator[Section]:
    project = with_step_fits(project, progress)
    with suppress(InputError):
        yield _stack_section(project)
    for entry in project.logs:
        kind = "GITT" if entry.use == "gitt" else "Polarization"
        title = entry.name if entry.name.startswith(kind) else f"{kind}: {entry.name}"
        try:
            with faults_contained():
                blocks, data = (_gitt if entry.use == "gitt" else _polarization)(project, entry)
        except InputError as error:
            blocks, data = [Text(str(error), "warning")], []
        blocks += warning_texts(entry.log.source.notes)
        blocks += [Text("Source", "heading"), FactList(file_facts(entry.log.source))]
        yield Section(title, blocks, data)
    if project.cell.channel is not None and project.prediction.shown:
        yield _prediction_section(project, progress)


def _raw_log(entry: DcEntry, steps: Steps | None = None) -> list[Block]:
    charts = polarization_views.log_charts(entry.log, steps)
    return [Figure((charts,), height_mm=66)] if charts else []


def _stack_section(project: Project) -> Section:
    stack = project_stack(project)
    blocks: list[Block] = [Text(stack.headline, "finding"), *warning_texts(stack.missing)]
    blocks += row_of(gitt_views.stack_chart(stack), height_mm=100, full_width=True)
    blocks += [gitt_views.stack_table(stack), *map(Text, stack.notes)]
    return Section("Voltage-loss stack", blocks, [gitt_views.stack_values(stack)])


def _polarization(project: Project, entry: DcEntry) -> _Content:
    run, views = load_run(project, entry), polarization_views
    curve, losses = run.curve, run.losses
    area = "" if entry.log.per_area else f"The area is {run.cell.area_cm2:g} cm². "
    if losses is None:
        slope = f"The cell's ASR is {format_estimate(readable_asr(curve.asr))}."
        blocks: list[Block] = [Text(slope, "finding"), *warning_texts(run.warnings)]
    else:
        blocks = _loss_blocks(run, losses, area)
    chosen = "found automatically" if entry.region_a is None else "chosen by hand"
    method = "Each point is the mean of the last tenth of its step."
    charts = views.voltage_chart(curve), views.power_chart(curve)
    blocks += [
        *row_of(*charts, height_mm=66, full_width=True),
        views.polarization_table(curve, supply_limit(run.cell), losses is None),
        Text(f"{method} The linear region was {chosen}. {area}".strip()),
        *row_of(views.electrode_chart(curve), height_mm=50),
        *_raw_log(entry, curve.steps),
    ]
    numbers = [load_views.levels_numbers(losses)] if losses else []
    return blocks, [*numbers, views.steps_table(curve)]


def _loss_blocks(run: LoadRun, losses: Losses, area: str) -> list[Block]:
    levels, good = load_views.levels_table(losses), "Good. No check on these losses found a fault."
    return [
        Text(headline(losses), "answer"),
        Text(area + reference_sentence(losses), "plain"),
        *(warning_texts(run.warnings, run.grade) if run.warnings else [Text(good, "plain")]),
        *row_of(load_views.stack_chart(losses), height_mm=84, full_width=True),
        Beside(load_views.loss_table(losses), load_views.kinetics_table(losses)),
        *row_of(load_views.tafel_chart(losses), load_views.parts_chart(losses)),
        *map(Text, (*run.notes, " ".join(method_sentences(losses)))),
        *row_of(load_views.resistance_chart(losses), height_mm=58, full_width=True),
        *([levels] if len(levels.rows) <= _MOST_PRINTED_STEPS else []),
        Text("The straight part of the curve", "heading"),
    ]


def _gitt(project: Project, entry: DcEntry) -> _Content:
    gitt, cell = gitt_of(entry.log, entry.reference_drift_v), whole_cell(project, entry)
    blocks: list[Block] = [
        *warning_texts(gitt.warnings),
        *_raw_log(entry),
        *in_pairs(gitt_views.gitt_charts(gitt), height_mm=56),
        Text(_IR_NOTE),
    ]
    if drift := entry.reference_drift_v:
        blocks.append(Text(f"Corrected for a reference drift of {format_value(drift, 'V')}."))
    pulses = gitt_views.pulse_table(gitt)
    is_printed = len(pulses.rows) <= _MOST_PRINTED_PULSES
    blocks += [pulses] if is_printed else []
    if cycles := gitt_views.cycle_table(gitt):
        blocks += [Text("Efficiency", "heading"), cycles]
    if (model := cell.zinc_bromine) is not None and gitt is stack_gitt(project):
        charts = gitt_views.open_circuit_charts(gitt, model, cell.temperature_k)
        values = [
            (title, getattr(model, key), unit)
            for key, (title, unit) in gitt_views.ZINC_BROMINE_INPUTS.items()
        ]
        blocks += [
            Text("Zinc–bromine open-circuit model", "heading"),
            *row_of(*charts, height_mm=70),
            Table("Open-circuit model", ("Constant", "Value", "Unit"), values),
        ]
    return blocks, [] if is_printed else [pulses]


def _prediction_section(project: Project, progress: Progress) -> Section:
    cell, settings, views = project.cell, project.prediction, channel_views
    added, added_warnings = added_asr(project)
    model = BoundaryLayer(channel_of(cell), cell.temperature_k)
    curves = [boundary_layer_curve(cell)]
    details: list[Block] = [Text("Boundary-layer model", "heading")]
    details += in_pairs(views.boundary_layer_charts(model, curves[0], settings.voltage, added), 50)
    if settings.solved:
        curves.append(nernst_planck_curve(cell, settings.complexation, progress=progress))
        details.append(Text("Nernst–Planck model", "heading"))
        solver = nernst_planck_model(cell, settings.complexation)
        if solution := solution_at(solver, settings.voltage):
            details.append(Text(views.crossover_sentence(solution)))
            details += in_pairs(views.solution_charts(solution), 50)
            details += in_pairs(views.concentration_maps(solution), 50)
        else:
            details += warning_texts([f"The solver did not converge at {settings.voltage:g} V."])
    series_asr = ("Added series ASR", format_value(added, ASR_UNIT))
    cautions = dict.fromkeys(warning for curve in curves for warning in curve.warnings)
    chart = views.prediction_chart(curves, added, measured_curve(project))
    blocks: list[Block] = [
        *warning_texts((*cautions, *added_warnings)),
        *row_of(chart, height_mm=70, full_width=True),
        views.prediction_table(model, curves, added),
        FactList([*views.channel_facts(model.channel), series_asr]),
        Text("Both models assume a dilute solution, planar electrodes and a steady state."),
    ]
    points = [views.points_table(curve, added) for curve in curves]
    return Section("Predicted polarization", blocks + details, points)
