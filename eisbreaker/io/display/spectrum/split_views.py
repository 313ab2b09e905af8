"""The split as a bar, as marks on the Nyquist plot, and as tables."""

import math
from dataclasses import replace

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart
from eisbreaker.io.display.plain.palette import BY_PROCESS
from eisbreaker.io.display.plain.table import Table, Value, shown_as
from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.units import (
    ASR_UNIT,
    asr_unit,
    format_value,
    prefixed,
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
# A difference below this share does not show in three digits.
_SAME = 2e-3
RANGE_NOTE = (
    "Each range holds the true value about 95% of the time. It includes the spread between models "
    "that fit equally well, and the errors given for the cell's values."
)


def axis_title(split: Split) -> str:
    return resistance_title(unit_of(split))


def brief_text(amount: Amount, split: Split) -> str:
    """As `value_text`, for a bar or a narrow column."""
    return value_text(amount, split).replace("at least", "≥")


def is_all_of(size: float, part: Amount) -> bool:
    """Whether a row or an arc is the whole part, whose value and range it then reads with."""
    return math.isclose(size, part.value, rel_tol=_SAME)


def usable_split(analysis: Analysis) -> Split | None:
    return analysis.answer if analysis.is_usable else None


def split_bars(split: Split, place: float, scale: float, with_ranges: bool = False) -> list[Bar]:
    """The three parts end to end, divided by `scale`. What the fit has not seen is hatched."""
    bars = []
    for (part, amount), start in zip(split.parts.items(), split.borders(), strict=False):
        if not amount.value and not split.has_dc_limit:
            continue
        amount = finite(amount, split)
        label, text = split.title(part), brief_text(amount, split)
        if with_ranges:
            label += f" {value_text(amount, split)} ({range_text(amount, split)})"
        below, above = amount.value - amount.low, (amount.high or amount.value) - amount.value
        solid, reach = amount.value - amount.at_least, (below / scale, above / scale)
        bar = Bar(place, start / scale, solid / scale, PART_COLOURS[part], label, text, reach=reach)
        if not amount.at_least:
            bars.append(bar)
            continue
        # The longer of the two pieces bears the number, and the outer one the range.
        inner, outer = ("", text) if solid < amount.at_least else (text, "")
        unseen = replace(bar, start=(start + solid) / scale, length=amount.at_least / scale)
        bars.append(replace(bar, text=inner, reach=None))
        ends = None if amount.high is None else reach
        bars.append(replace(unseen, text=outer, hatched=True, reach=ends))
    return bars


def split_chart(split: Split | None, with_ranges: bool = True) -> Chart | None:
    """None where a bar would look more certain than the result is."""
    if split is None or not split.is_usable:
        return None
    bars = split_bars(split, 0, asr_unit(split.total.value)[0], with_ranges)
    bars = bars if with_ranges else [replace(bar, reach=None) for bar in bars]
    along = Axis(axis_title(split) + (", with 95% ranges" if with_ranges else ""))
    return Chart("Where the voltage goes", along, Axis(ticks=()), bars=tuple(bars), horizontal=True)


def split_table(split: Split) -> Table:
    """For reading: every number rounded to its range."""

    def row(title: str, amount: Amount) -> tuple[str, ...]:
        shown, share = finite(amount, split), amount.value / (split.total.value or 1)
        return title, value_text(shown, split), range_text(shown, split), f"{share:.0%}"

    parts = {part: row(split.title(part), amount) for part, amount in split.parts.items()}
    if not split.has_dc_limit and not (tail := split.parts["transport"]).value:
        size = "no end" if tail.high is None else "none"
        parts["transport"] = (split.title("transport"), size, "", "")
    total = row("Total" if split.has_dc_limit else "Total, without the tail", split.total)
    swatches = dict(enumerate(PART_COLOURS.values()))
    columns = ("Loss", axis_title(split), "95% range", "Share")
    rows = [*parts.values(), total]
    return Table("Split", columns, rows, swatches, totals=frozenset({len(parts)}))


def split_numbers(split: Split) -> Table:
    """For spreadsheets. An empty upper end means that the data set none."""
    amounts = {PART_TITLES[part]: a for part, a in split.parts.items()} | {"Total": split.total}
    rows = [(name, a.value, a.low, a.high, a.at_least) for name, a in amounts.items()]
    unit = resistance_unit(split.per_area)
    ends = ("95% low", "95% high", "Of it only a lower bound")
    return Table(
        "Split", ("Loss", resistance_title(unit), *(f"{end} ({unit})" for end in ends)), rows
    )


def quantity_table(analysis: Analysis) -> Table | None:
    """What the type's lab reports besides the three parts."""
    rows = []
    for quantity in analysis.quantities.values():
        amount, unit = quantity.amount, quantity.unit
        scale, unit = asr_unit(amount.value) if unit == ASR_UNIT else prefixed(amount.value, unit)
        width = amount.half_width / scale
        value = rounded_within(amount.value / scale, width)
        low = rounded_to(amount.low / scale, width)
        high = "or more" if amount.high is None else f"to {rounded_to(amount.high / scale, width)}"
        rows.append((quantity.title, f"{value} {unit}".strip(), f"{low} {high}"))
    title = type_named(analysis.cell.type).title
    return Table(title, (title, "Value", "95% range"), rows) if rows else None


def arc_title(named: NamedArc) -> str:
    if named.arc.is_endless:
        return "Tail" if named.name.part == "transport" else "Capacitor"
    return PART_TITLES[named.name.part] + ("?" if named.name.alternative else "")


def _arc_size(named: NamedArc, split: Split) -> str:
    part = split.parts[named.name.part]
    if is_all_of(named.asr_mohm_cm2, part):
        return brief_text(finite(part, split), split)
    return rounded_to(named.asr_mohm_cm2 / asr_unit(split.total.value)[0], 0, 3)


def arc_table(split: Split | None) -> Table | None:
    if split is None:
        return None
    scale = asr_unit(split.total.value)[0]
    arcs = [each for each in split.arcs if not each.arc.is_endless]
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
        for each in arcs
    ]
    columns = ("Arc", axis_title(split), "Top at", "Capacitance", "Per area", "Named so because")
    swatches = {k: PART_COLOURS[each.name.part] for k, each in enumerate(arcs)}
    return Table("Arcs", columns, rows, swatches) if rows else None
