"""The breakdown and the electrode, as charts and tables."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart, Trace
from eisbreaker.io.display.plain.palette import (
    BLUE,
    BY_PROCESS,
    GREEN,
    GREY,
    INK,
    VERMILION,
    colours_by_key,
)
from eisbreaker.io.display.plain.table import Table, Value, shown_as
from eisbreaker.io.display.spectrum.split_views import brief_text, is_all_of
from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.units import ASR_UNIT, format_estimate, readable_asr
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import Breakdown, Row
from eisbreaker.models.cell.description import UM_TO_CM, Electrode
from eisbreaker.models.cell.porous import EFFECTIVE_CAPACITANCE, QUANTITIES, PorousElectrode
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.split.answer.wording import range_text, unit_of
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.layers import Layers, layers_of

UNEXPLAINED = "Unexplained"

_HALVES = ("positive", "negative")


def row_colours(rows: Iterable[Row]) -> dict[str, str]:
    return colours_by_key({row.key: row.process for row in rows})


def stacked(
    rows: Sequence[Row],
    place: float,
    colours: dict[str, str],
    largest: float,
    split: Split | None = None,
) -> list[Bar]:
    """Negative rows hang below zero, where they cannot be missed."""
    bars, ends = [], {True: 0.0, False: 0.0}
    for row in rows:
        asr = readable_asr(row.asr, largest)
        whole, start = _whole_part(row, split), ends[asr.value >= 0]
        text = brief_text(whole, split) if whole and split else _rounded(asr, row.is_open)
        # The bar of the three parts has a whole part's range.
        error = 0.0 if whole else min(asr.stderr, abs(asr.value))
        colour = colours[row.key]
        bars.append(Bar(place, start, asr.value, colour, row.name, text, error, row.hatched))
        ends[asr.value >= 0] += asr.value
    return bars


def _rounded(asr: Estimate, is_open: bool) -> str:
    """To the digit that the table has."""
    return ("≥ " if is_open else "") + format_estimate(asr, with_unit=False).split()[0]


def _whole_part(row: Row, split: Split | None) -> Amount | None:
    """The part of the answer that this row is all of, unless the row is an input."""
    amount = split.parts[row.process] if split else None
    is_all = amount and is_all_of(row.asr.value, amount)
    return amount if is_all and row.source not in ("entered", "calculated") else None


def _share(share: float) -> str:
    """In whole percent, as the headline has it."""
    return "< 1%" if 0 < share < 0.005 else f"{share:.0%}"


def _with_range(value: float, amount: Amount, split: Split) -> Value:
    reach = "" if amount.high is None else f" ({range_text(amount, split)})"
    return shown_as(value, brief_text(amount, split) + reach)


def _colours_of(*breakdowns: Breakdown) -> dict[str, str]:
    """A row has one colour in every view, and what is hatched has that of its part."""
    rows = [row for each in breakdowns for row in (*each.rows, *each.phases)]
    hatched = {row.key: BY_PROCESS[row.process][0] for row in rows if row.hatched}
    return row_colours(row for row in rows if not row.hatched) | hatched


@dataclass(frozen=True)
class LayerView:
    title: str
    chart: Chart
    table: Table
    # The row behind each line of the table; None for a sum.
    rows: list[Row | None]


def layer_views(analysis: Analysis) -> list[LayerView]:
    """The views that say more than the three parts do."""
    layers = layers_of(analysis)
    colours, views = _colours_of(*(each.breakdown for each in layers)), list[LayerView]()
    for each in filter(_has_details, layers):
        # The phases are the same in every view, so they are listed once.
        listing = replace(each.breakdown, rows_by_phase=()) if views else each.breakdown
        # A part of the half cell is the same row of the full cell.
        answer, unit = layers[0].split, listing.readable(listing.total).unit
        answer = answer if answer and unit_of(answer) == unit else None
        table, rows = _listing(replace(each, breakdown=listing), colours, answer)
        views.append(LayerView(each.title, _chart(each.breakdown, colours, answer), table, rows))
    return views


def _has_details(layers: Layers) -> bool:
    rows = layers.breakdown
    keys = {row.key for row in rows.rows if not row.hatched}
    is_whole = keys <= {"series", "activation", "charge_transfer", "transport"}
    return not is_whole or layers.split is None or rows.polarization is not None


def phase_chart(analysis: Analysis) -> Chart | None:
    """The spectrum's layers and the electrode's three phases, as one small lying bar."""
    views = layers_of(analysis)
    if not views or not (own := views[0].breakdown).rows_by_phase:
        return None
    first, layers = views[0], [each.breakdown for each in views]
    short = {row.key: row.name.rpartition(", ")[2].capitalize() for row in own.phases}
    rows = [replace(row, name=short.get(row.key, row.name)) for row in own.rows_by_phase]
    drawn = stacked(rows, 0, _colours_of(*layers), own.total.value, first.split)
    bars = (replace(bar, error=0.0) for bar in drawn)
    along = Axis(f"ASR ({own.readable(own.total).unit})")
    return Chart(
        "Solid, liquid and Faradaic", along, Axis(ticks=()), bars=tuple(bars), horizontal=True
    )


def _chart(breakdown: Breakdown, colours: dict[str, str], answer: Split | None) -> Chart:
    """By frequency and by phase, as upright bars."""
    views = list(filter(None, (breakdown.rows, breakdown.rows_by_phase)))
    total, bars = breakdown.readable(breakdown.total), []
    for place, rows in enumerate(views):
        bars += stacked(rows, place, colours, breakdown.total.value, answer)
        if breakdown.unexplained is not None and breakdown.unexplained.value > 0:
            rest = breakdown.readable(breakdown.unexplained).value
            top = sum(max(breakdown.readable(row.asr).value, 0) for row in rows)
            text = _rounded(breakdown.readable(breakdown.unexplained), False)
            bars.append(Bar(place, top, rest, GREY, UNEXPLAINED, text, hatched=True))
    along = Axis(f"ASR ({total.unit})")
    titles = ["By frequency", "By phase"] if len(views) > 1 else ["All losses"]
    limits = (-0.55, 1.55) if len(views) > 1 else (-0.9, 0.9)
    traces = []
    if breakdown.polarization is not None:
        level = np.full(2, breakdown.readable(breakdown.polarization).value)
        traces.append(Trace(np.array(limits), level, "dashed", INK, "Polarization slope"))
    across = Axis(limits=limits, ticks=tuple(enumerate(titles)))
    return Chart("ASR breakdown", across, along, tuple(traces), tuple(bars), has_legend=False)


def breakdown_table(breakdown: Breakdown) -> Table:
    """The rows that the fitted model describes, as JSON has them."""
    return _listing(Layers("", breakdown), _colours_of(breakdown))[0]


def _listing(
    layers: Layers, colours: dict[str, str], answer: Split | None = None
) -> tuple[Table, list[Row | None]]:
    breakdown, split = layers.breakdown, layers.split
    lines: list[list[Value]] = []
    behind: list[Row | None] = []
    swatches, totals = dict[int, str](), set[int]()

    def add_rows(rows: Iterable[Row]) -> None:
        for row in rows:
            asr, share = breakdown.readable(row.asr), _share(breakdown.share(row))
            value: Value = shown_as(asr.value, _rounded(asr, row.is_open)) if row.hatched else asr
            if answer and (whole := _whole_part(row, answer)):
                value = _with_range(asr.value, whole, answer)
            swatches[len(lines)] = colours[row.key]
            lines.append([row.name, value, share.replace("-", "−"), row.source, row.note])
            behind.append(row)

    def add_sum(name: str, asr: Value, share: str = "", source: str = "", note: str = "") -> None:
        totals.update(() if source else [len(lines)])
        lines.append([name, asr, share, source, note])
        behind.append(None)

    add_rows(breakdown.rows)
    total = breakdown.readable(breakdown.total)
    add_sum("Total", _with_range(total.value, split.total, split) if split else total, "100%")
    if breakdown.polarization is not None:
        add_sum("Polarization slope", breakdown.readable(breakdown.polarization), "", "measured")
    if breakdown.unexplained is not None:
        swatches[len(lines)] = GREY
        rest = breakdown.readable(breakdown.unexplained)
        add_sum(UNEXPLAINED, rest, "", "remainder", "slope less total")
    if breakdown.phases:
        add_sum("The electrode again, by phase", None)
        add_rows(breakdown.phases)
    negative = frozenset(k for k, row in enumerate(breakdown.rows) if row.asr.value < 0)
    columns = ("Loss", "ASR", "Share", "Source", "Note")
    table = Table("Breakdown", columns, lines, swatches, negative, frozenset(totals))
    return replace(table, column_units={1: total.unit}), behind


def electrode_table(analysis: Analysis, with_asrs: bool = True) -> Table | None:
    """Beside the rows by phase, the ASRs would only repeat them."""
    rows = [
        (QUANTITIES[key][0], readable_asr(value))
        for key, value in analysis.electrode.items()
        if with_asrs or value.unit != ASR_UNIT
    ]
    if line := analysis.cell.electrode.dry_line():
        rows.append(("Dry resistivity (slope)", Estimate.of(line.slope, "mΩ·cm")))
        rows.append(("Contact (dry intercept)", Estimate.of(line.at(0), ASR_UNIT)))
    return Table("Electrode", ("Quantity", "Value"), rows) if rows else None


def unstated_count(analysis: Analysis) -> str:
    """A spectrum can hardly tell one electrode from two, and a·i₀ differs by up to four times."""
    fit, rows = analysis.fit, analysis.breakdown
    is_half = analysis.entry.side in _HALVES or bool(rows and rows.completing)
    is_stated = is_half or analysis.cell.electrode.symmetric is not None
    if fit is None or is_stated or fit.model.switches & {"symmetric", "second-arc"}:
        return ""
    return "This is for a cell with one such electrode. With two, a·i₀ is 2 to 4 times as large."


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
    elif assumed := unstated_count(analysis):
        notes.append(assumed)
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
