"""The part of a report that is about DC measurements and predictions."""

from collections.abc import Iterator
from contextlib import suppress

from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.spectrum.fit_views import file_facts
from eisbreaker.io.display.voltage import channel_views, gitt_views, load_views, polarization_views
from eisbreaker.io.reports.content import Beside, Block, FactList, Figure, Section, Text, row_of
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


def voltage_sections(project: Project, progress: Progress) -> Iterator[Section]:
    project = with_step_fits(project, progress)
    with suppress(InputError):
        yield _stack_section(project)
    for entry in project.logs:
        kind = "GITT" if entry.use == "gitt" else "Polarization"
        title = entry.name if entry.name.startswith(kind) else f"{kind}: {entry.name}"
        try:
            section = Section(title, [])
            with faults_contained():
                (_add_gitt if entry.use == "gitt" else _add_polarization)(section, project, entry)
        except InputError as error:
            section = Section(title, [Text(str(error), "warning")])
        section.blocks.extend(Text(note, "warning") for note in entry.log.source.notes)
        section.blocks.extend([Text("Source", "heading"), FactList(file_facts(entry.log.source))])
        yield section
    if project.cell.channel is not None and project.prediction.shown:
        yield _prediction_section(project, progress)


def _warnings(sentences: tuple[str, ...]) -> list[Block]:
    return [Text(sentence, "warning") for sentence in sentences]


def _raw_log(entry: DcEntry, steps: Steps | None = None) -> list[Block]:
    charts = polarization_views.log_charts(entry.log, steps)
    return [Figure((charts,), height_mm=66)] if charts else []


def _stack_section(project: Project) -> Section:
    stack = project_stack(project)
    blocks = [Text(stack.headline, "finding"), *_warnings(stack.missing)]
    blocks += row_of(gitt_views.stack_chart(stack), height_mm=100, full_width=True)
    blocks += [gitt_views.stack_table(stack), *map(Text, stack.notes)]
    return Section("Voltage-loss stack", blocks, [gitt_views.stack_values(stack)])


def _add_polarization(section: Section, project: Project, entry: DcEntry) -> None:
    run = load_run(project, entry)
    curve, losses = run.curve, run.losses
    if losses is not None:
        _add_losses(section, run, losses)
    chosen = "found automatically" if entry.region_a is None else "chosen by hand"
    area = "" if entry.log.per_area else f" The area is {run.cell.area_cm2:g} cm²."
    slope = f"The cell's ASR is {format_estimate(readable_asr(curve.asr))}."
    section.blocks.extend(
        [
            *([] if losses else [Text(slope, "finding"), *_warnings(run.warnings)]),
            *row_of(
                polarization_views.voltage_chart(curve),
                polarization_views.power_chart(curve),
                height_mm=66,
                full_width=True,
            ),
            polarization_views.polarization_table(curve, supply_limit(run.cell), losses is None),
            Text(
                "Each point is the mean of the last tenth of its step. The linear region was "
                f"{chosen}.{area}"
            ),
            *row_of(polarization_views.electrode_chart(curve), height_mm=50),
            *_raw_log(entry, curve.steps),
        ]
    )
    section.data.append(polarization_views.steps_table(curve))


def _add_gitt(section: Section, project: Project, entry: DcEntry) -> None:
    gitt, cell = gitt_of(entry.log, entry.reference_drift_v), whole_cell(project, entry)
    charts, pulses, cycles = (
        gitt_views.gitt_charts(gitt),
        gitt_views.pulse_table(gitt),
        gitt_views.cycle_table(gitt),
    )
    blocks = [
        *_warnings(gitt.warnings),
        *_raw_log(entry),
        *row_of(*charts[:2], height_mm=56),
        *row_of(*charts[2:], height_mm=56),
    ]
    blocks.append(
        Text(
            "The IR resistance is the first voltage jump over the current; the table "
            "gives its delay."
        )
    )
    if entry.reference_drift_v:
        blocks.append(
            Text(
                f"Corrected for a reference drift of {format_value(entry.reference_drift_v, 'V')}."
            )
        )
    (blocks if len(pulses.rows) <= _MOST_PRINTED_PULSES else section.data).append(pulses)
    blocks += [Text("Efficiency", "heading"), cycles] if cycles else []
    if (model := cell.zinc_bromine) is not None and gitt is stack_gitt(project):
        blocks.append(Text("Zinc–bromine open-circuit model", "heading"))
        blocks += row_of(
            *gitt_views.open_circuit_charts(gitt, model, cell.temperature_k), height_mm=70
        )
        values = [
            (title, getattr(model, key), unit)
            for key, (title, unit) in gitt_views.ZINC_BROMINE_INPUTS.items()
        ]
        blocks.append(Table("Open-circuit model", ("Constant", "Value", "Unit"), values))
    section.blocks.extend(blocks)


def _prediction_section(project: Project, progress: Progress) -> Section:
    cell, settings, (added, added_warnings) = project.cell, project.prediction, added_asr(project)
    model, curves = (
        BoundaryLayer(channel_of(cell), cell.temperature_k),
        [boundary_layer_curve(cell)],
    )
    details: list[Block] = [Text("Boundary-layer model", "heading")]
    details += _in_pairs(
        channel_views.boundary_layer_charts(model, curves[0], settings.voltage, added)
    )
    if settings.solved:
        curves.append(nernst_planck_curve(cell, settings.complexation, progress=progress))
        details.append(Text("Nernst–Planck model", "heading"))
        if solution := solution_at(
            nernst_planck_model(cell, settings.complexation), settings.voltage
        ):
            details.append(Text(channel_views.crossover_sentence(solution)))
            details += _in_pairs(channel_views.solution_charts(solution))
            details += _in_pairs(channel_views.concentration_maps(solution))
        else:
            details.append(
                Text(f"The solver did not converge at {settings.voltage:g} V.", "warning")
            )
    facts = [
        *channel_views.channel_facts(model.channel),
        ("Added series ASR", format_value(added, ASR_UNIT)),
    ]
    cautions = dict.fromkeys(warning for curve in curves for warning in curve.warnings)
    blocks = [
        *_warnings((*cautions, *added_warnings)),
        *row_of(
            channel_views.prediction_chart(curves, added, measured_curve(project)),
            height_mm=70,
            full_width=True,
        ),
        channel_views.prediction_table(model, curves, added),
        FactList(facts),
        Text("Both models assume a dilute solution, planar electrodes and a steady state."),
    ]
    return Section(
        "Predicted polarization",
        blocks + details,
        [channel_views.points_table(c, added) for c in curves],
    )


def _in_pairs(charts: list[Chart]) -> list[Block]:
    return [
        block
        for k in range(0, len(charts), 2)
        for block in row_of(*charts[k : k + 2], height_mm=50)
    ]


def _graded(run: LoadRun) -> list[Text]:
    """The grade goes before the warning that sets it, as on a spectrum's page."""
    if not run.warnings:
        return [Text("Good. No check on these losses found a fault.", "plain")]
    first, *others = run.warnings
    return [Text(text, "warning") for text in (f"{run.grade.capitalize()}. {first}", *others)]


def _add_losses(section: Section, run: LoadRun, losses: Losses) -> None:
    levels = load_views.levels_table(losses)
    area = "" if run.entry.log.per_area else f"The area is {run.cell.area_cm2:g} cm². "
    section.blocks.extend(
        [
            Text(headline(losses), "answer"),
            Text(area + reference_sentence(losses), "plain"),
            *_graded(run),
            *row_of(load_views.stack_chart(losses), height_mm=84, full_width=True),
            Beside(load_views.loss_table(losses), load_views.kinetics_table(losses)),
            *row_of(load_views.tafel_chart(losses), load_views.parts_chart(losses), height_mm=60),
            *map(Text, (*run.notes, " ".join(method_sentences(losses)))),
            *row_of(load_views.resistance_chart(losses), height_mm=58, full_width=True),
            *([levels] if len(levels.rows) <= _MOST_PRINTED_STEPS else []),
            Text("The straight part of the curve", "heading"),
        ]
    )
    section.data.append(load_views.levels_numbers(losses))
