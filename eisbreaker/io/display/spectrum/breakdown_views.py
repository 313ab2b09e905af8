"""The breakdown and the electrode, as charts and tables."""

from collections.abc import Iterable, Sequence

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart, Trace
from eisbreaker.io.display.plain.palette import BLUE, GREEN, GREY, INK, VERMILION, shades_for
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.units import ASR_UNIT, format_estimate, format_value, readable_asr
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import Breakdown, Row
from eisbreaker.models.cell.description import UM_TO_CM, Electrode
from eisbreaker.models.cell.porous import EFFECTIVE_CAPACITANCE, QUANTITIES, PorousElectrode
from eisbreaker.models.study.results.analysis import Analysis

VIEW_TITLES = ("High frequency and activation", "Solid, liquid and Faradaic")
UNEXPLAINED = "Unexplained"


def row_colours(rows: Iterable[Row]) -> dict[str, str]:
    processes: dict[str, str] = {}
    for row in rows:
        processes.setdefault(row.key, row.process)
    return dict(zip(processes, shades_for(processes.values()), strict=True))


def stacked(
    rows: Sequence[Row], place: float, colours: dict[str, str], largest: float
) -> list[Bar]:
    """Negative rows hang below zero, where they cannot be missed."""
    bars, ends = [], {True: 0.0, False: 0.0}
    for row in rows:
        asr = readable_asr(row.asr, largest)
        text, start = format_value(asr.value, digits=3), ends[asr.value >= 0]
        error = min(asr.stderr, abs(asr.value))
        bars.append(Bar(place, start, asr.value, colours[row.key], row.name, text, error))
        ends[asr.value >= 0] += asr.value
    return bars


def breakdown_chart(breakdown: Breakdown) -> Chart:
    """Both views, as upright bars."""
    views = [breakdown.rows, *[breakdown.rows_by_phase] * bool(breakdown.rows_by_phase)]
    colours = row_colours((*breakdown.rows, *breakdown.rows_by_phase))
    total, bars = breakdown.readable(breakdown.total), []
    for place, rows in enumerate(views):
        bars += stacked(rows, place, colours, breakdown.total.value)
        if breakdown.unexplained is not None and breakdown.unexplained.value > 0:
            rest = breakdown.readable(breakdown.unexplained).value
            top = sum(max(breakdown.readable(row.asr).value, 0) for row in rows)
            text = format_value(rest, digits=3)
            bars.append(Bar(place, top, rest, GREY, UNEXPLAINED, text, hatched=True))
    along = Axis(f"ASR ({total.unit})")
    titles = [t.replace(" and", "\nand") for t in VIEW_TITLES] if len(views) > 1 else ["All losses"]
    limits = (-0.55, 1.55) if len(views) > 1 else (-0.9, 0.9)
    traces = []
    if breakdown.polarization is not None:
        level = np.full(2, breakdown.readable(breakdown.polarization).value)
        traces.append(Trace(np.array(limits), level, "dashed", INK, "Polarization slope"))
    across = Axis(limits=limits, ticks=tuple(enumerate(titles)))
    return Chart("ASR breakdown", across, along, tuple(traces), tuple(bars))


def has_details(analysis: Analysis) -> bool:
    """Whether the rows say more than the split does."""
    rows, fit = analysis.breakdown, analysis.fit
    if rows is None or fit is None or not fit.automatic or analysis.entry.rows_from_peaks:
        return rows is not None
    is_whole = {row.key for row in rows.rows} <= {"series", "activation", "transport"}
    return not is_whole or rows.polarization is not None


def listed_rows(breakdown: Breakdown) -> list[Row | None]:
    """The row behind each line of `breakdown_table`; None for a sum."""
    sums = 1 + 2 * (breakdown.polarization is not None)
    own = [row for row in breakdown.rows_by_phase if row not in breakdown.rows]
    return [*breakdown.rows, *[None] * sums, *[None] * bool(own), *own]


def breakdown_table(breakdown: Breakdown) -> Table:
    colours = row_colours((*breakdown.rows, *breakdown.rows_by_phase))
    sums: list[list[Value]] = [["Total", breakdown.readable(breakdown.total), "100%", "", ""]]
    swatches = {}
    if breakdown.polarization is not None and breakdown.unexplained is not None:
        swatches[len(breakdown.rows) + 2] = GREY
        slope, rest = map(breakdown.readable, (breakdown.polarization, breakdown.unexplained))
        sums.append(["Polarization slope", slope, "", "measured", ""])
        sums.append([UNEXPLAINED, rest, "", "remainder", "slope less total"])
    sums.append(["The electrode again, by phase", None, "", "", ""])
    lines: list[list[Value]] = []
    for number, row in enumerate(listed_rows(breakdown)):
        if row is None:
            lines.append(sums.pop(0))
            continue
        swatches[number] = colours[row.key]
        share = f"{breakdown.share(row):.1%}".replace("-", "−")
        lines.append([row.name, breakdown.readable(row.asr), share, row.source, row.note])
    totals = frozenset(k for k, line in enumerate(lines) if k not in swatches and line[3] == "")
    negative = frozenset(k for k, row in enumerate(breakdown.rows) if row.asr.value < 0)
    columns = ("Loss", "ASR", "Share", "Source", "Note")
    return Table("Breakdown", columns, lines, swatches, negative, totals)


def electrode_table(analysis: Analysis) -> Table | None:
    rows = [(QUANTITIES[key][0], readable_asr(value)) for key, value in analysis.electrode.items()]
    if line := analysis.cell.electrode.dry_line():
        rows.append(("Dry resistivity (slope)", Estimate.of(line.slope, "mΩ·cm")))
        rows.append(("Contact (dry intercept)", Estimate.of(line.at(0), ASR_UNIT)))
    return Table("Electrode", ("Quantity", "Value"), rows) if rows else None


def electrode_notes(analysis: Analysis) -> list[str]:
    if analysis.fit is None or not analysis.electrode:
        return []
    switches, notes = analysis.fit.model.switches, []
    if "symmetric" in switches:
        notes.append("The electrode's values are for one of the two equal electrodes.")
    if "cpe" in switches and "capacitance_mf_cm3" in analysis.electrode:
        notes.append(f"The capacitance is an effective one: {EFFECTIVE_CAPACITANCE}.")
    if "exchange_current_a_cm3" not in analysis.electrode:
        notes.append("a·i₀ needs the electrode's thickness and its number of electrons.")
    causes = {e.mostly for e in analysis.electrode.values() if e.mostly}
    for cause in sorted(causes):
        titles = (QUANTITIES[key][0] for key, e in analysis.electrode.items() if e.mostly == cause)
        notes.append(f"The {cause} dominates the error of: {listed(titles)}.")
    if analysis.fit.held and not analysis.fit.input_errors:
        notes.append("The cell's values count as exact until you give their errors.")
    return notes


def distribution_chart(analysis: Analysis) -> Chart | None:
    if analysis.fit is None or analysis.losses is None or not analysis.losses.by_phase:
        return None
    values = {name: estimate.value for name, estimate in analysis.fit.parameters.items()}
    depth = np.linspace(0, 1, 101)
    in_solid, rate = PorousElectrode.of(values).distribution(depth)
    thickness = analysis.cell.electrode.thickness_um
    x = depth * (thickness or 100)
    traces = (
        Trace(x, 100 * in_solid, "line", BLUE, "In the solid"),
        Trace(x, 100 * (1 - in_solid), "line", GREEN, "In the liquid"),
        Trace(x, 100 * rate / rate.max(), "dashed", VERMILION, "Reaction rate"),
    )
    along = Axis(f"Depth from the collector ({'µm' if thickness else '%'})")
    return Chart("Current through the electrode", along, Axis("Current (%)"), traces)


def dry_chart(electrode: Electrode) -> Chart | None:
    line = electrode.dry_line()
    if line is None:
        return None
    x, y = np.array([(point.thickness_um, point.asr_mohm_cm2) for point in electrode.dry]).T
    ends = np.array([0, x.max()])
    slope = format_estimate(Estimate.of(line.slope, "mΩ·cm"))
    traces = (
        Trace(x, y, "points", BLUE, "Dry ASR"),
        Trace(ends, line.curve(ends * UM_TO_CM), "line", INK, slope),
    )
    return Chart(
        "Dry ASR against thickness", Axis("Thickness (µm)"), Axis(f"ASR ({ASR_UNIT})"), traces
    )
