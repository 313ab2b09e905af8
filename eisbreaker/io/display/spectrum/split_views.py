"""The split as a bar, as marks on the Nyquist plot, and as tables."""

import math
from dataclasses import replace

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart
from eisbreaker.io.display.plain.palette import BY_PROCESS
from eisbreaker.io.display.plain.table import Table, Value, shown_as
from eisbreaker.models.base.units import (
    ASR_UNIT,
    asr_unit,
    format_value,
    resistance_title,
    resistance_unit,
    rounded_to,
    rounded_within,
)
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.cell.types import type_named
from eisbreaker.models.split.answer.result import PART_TITLES, NamedArc, Split
from eisbreaker.models.split.answer.wording import finite, range_text, unit_of, value_text
from eisbreaker.models.study.analysis.analysis import Analysis

PART_COLOURS = {part: BY_PROCESS[part][0] for part in PARTS}
RANGE_NOTE = (
    "Each range holds the true value about 95% of the time. It includes the spread between models "
    "that fit equally well, and the errors given for the cell's values."
)


def split_bars(split: Split, place: float, scale: float, with_ranges: bool = False) -> list[Bar]:
    """The three parts end to end, divided by `scale`. What the fit has not seen is hatched."""
    bars = []
    for (part, amount), start in zip(split.parts.items(), split.borders(), strict=False):
        if not amount.value and not split.has_dc_limit:
            continue
        amount = finite(amount, split)
        value, label = value_text(amount, split), split.title(part)
        label += f" {value} ({range_text(amount, split)})" if with_ranges else ""
        below, above = amount.value - amount.low, (amount.high or amount.value) - amount.value
        solid = amount.value - amount.at_least
        reach = (below / scale, above / scale)
        colour, text = PART_COLOURS[part], value.replace("at least", "≥")
        if not amount.at_least:
            bars.append(Bar(place, start / scale, solid / scale, colour, label, text, reach=reach))
            continue
        own = "" if solid < amount.at_least else text
        bars.append(Bar(place, start / scale, solid / scale, colour, label, own))
        seen, text = amount.at_least / scale, text if solid < amount.at_least else ""
        ends = None if amount.high is None else reach
        bars.append(
            Bar(place, (start + solid) / scale, seen, colour, label, text, hatched=True, reach=ends)
        )
    return bars


def _heading(split: Split) -> str:
    return f"{'ASR' if split.per_area else 'Resistance'} ({unit_of(split)})"


def split_chart(split: Split | None, with_ranges: bool = True) -> Chart | None:
    """None where a bar would look more certain than the result is."""
    if split is None or not split.is_usable:
        return None
    bars = split_bars(split, 0, asr_unit(split.total.value)[0], with_ranges)
    bars = bars if with_ranges else [replace(bar, reach=None) for bar in bars]
    along = Axis(_heading(split) + (", with 95% ranges" if with_ranges else ""))
    return Chart("Where the voltage goes", along, Axis(ticks=()), bars=tuple(bars), horizontal=True)


def split_table(split: Split) -> Table:
    """For reading: every number rounded to its range."""
    amounts = {split.title(part): amount for part, amount in split.parts.items()}
    amounts["Total" if split.has_dc_limit else "Total, without the tail"] = split.total
    rows = [
        (
            title,
            value_text(a, split),
            range_text(a, split),
            f"{a.value / (split.total.value or 1):.0%}",
        )
        for title, amount in amounts.items()
        for a in [finite(amount, split)]
    ]
    if not split.has_dc_limit and not split.parts["transport"].value:
        is_open = split.parts["transport"].high is None
        rows[2] = (rows[2][0], "no end" if is_open else "none", "", "")
    swatches = dict(enumerate(PART_COLOURS.values()))
    columns = ("Loss", _heading(split), "95% range", "Share")
    return Table("Split", columns, rows, swatches, totals=frozenset({3}))


def split_numbers(split: Split) -> Table:
    """For spreadsheets. An empty upper end means that the data set none."""
    amounts = {PART_TITLES[part]: a for part, a in split.parts.items()} | {"Total": split.total}
    rows = [(name, a.value, a.low, a.high, a.at_least) for name, a in amounts.items()]
    unit, ends = (
        resistance_unit(split.per_area),
        ("95% low", "95% high", "Of it only a lower bound"),
    )
    return Table(
        "Split", ("Loss", resistance_title(unit), *(f"{end} ({unit})" for end in ends)), rows
    )


def quantity_table(analysis: Analysis) -> Table | None:
    """What the type's lab reports besides the three parts."""
    rows = []
    for quantity in analysis.quantities.values():
        amount, unit = quantity.amount, quantity.unit
        scale, unit = asr_unit(amount.value) if unit == ASR_UNIT else _prefixed(amount.value, unit)
        width = amount.half_width / scale
        value = rounded_within(amount.value / scale, width)
        low = rounded_to(amount.low / scale, width)
        high = "or more" if amount.high is None else f"to {rounded_to(amount.high / scale, width)}"
        rows.append((quantity.title, f"{value} {unit}".strip(), f"{low} {high}"))
    title = type_named(analysis.cell.type).title
    return Table(title, (title, "Value", "95% range"), rows) if rows else None


def _prefixed(value: float, unit: str) -> tuple[float, str]:
    power = min(max(math.floor(math.log10(value) / 3), -4), 2) if unit and value > 0 else 0
    return 1e3**power, ("p", "n", "µ", "m", "", "k", "M")[power + 4] + unit


def arc_title(named: NamedArc) -> str:
    if named.arc.end in ("diffusive", "blocking"):
        return "Tail" if named.name.part == "transport" else "Capacitor"
    return PART_TITLES[named.name.part] + ("?" if named.name.alternative else "")


def _arc_size(named: NamedArc, split: Split) -> str:
    """An arc that is a whole part reads as that part does."""
    part = split.parts[named.name.part]
    if math.isclose(named.asr_mohm_cm2, part.value, rel_tol=2e-3):
        return value_text(finite(part, split), split).replace("at least", "≥")
    return rounded_to(named.asr_mohm_cm2 / asr_unit(split.total.value)[0], 0, 3)


def arc_table(split: Split) -> Table | None:
    scale = asr_unit(split.total.value)[0]
    rows: list[tuple[Value, ...]] = [
        (
            split.title(each.name.part) + ("?" if each.name.alternative else ""),
            shown_as(each.asr_mohm_cm2 / scale, _arc_size(each, split)),
            format_value(each.arc.apex_hz, "Hz", 2)
            if each.arc.end == "closed"
            else "below the sweep",
            format_value(each.arc.capacitance, "F", 2),
            format_value(each.capacitance_f_cm2, "F/cm²", 2) if split.per_area else "",
            each.name.why,
        )
        for each in split.arcs
        if each.arc.end in ("closed", "beyond")
    ]
    columns = ("Arc", _heading(split), "Top at", "Capacitance", "Per area", "Named so because")
    swatches = {k: PART_COLOURS[each.name.part] for k, each in enumerate(split.arcs)}
    return Table("Arcs", columns, rows, swatches) if rows else None
