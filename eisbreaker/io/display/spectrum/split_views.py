"""The split as a bar, as marks on the Nyquist plot, and as tables."""

from dataclasses import replace

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart
from eisbreaker.io.display.plain.palette import BY_PROCESS
from eisbreaker.io.display.plain.table import Table, Value, shown_as
from eisbreaker.models.base.units import ASR_UNIT, asr_unit, format_value, rounded_to
from eisbreaker.models.split.answer.naming import PARTS
from eisbreaker.models.split.answer.result import PART_TITLES, NamedArc, Split
from eisbreaker.models.split.answer.wording import range_text, unit_of, value_text

PART_COLOURS = {part: BY_PROCESS[part][0] for part in PARTS}
RANGE_NOTE = (
    "Each range holds the true value about 95% of the time. It includes the doubt between models "
    "that fit equally well, and the errors given for the cell's values."
)
_ENDS = {"beyond": "not closed", "diffusive": "no DC limit", "blocking": "no DC limit"}


def split_bars(split: Split, place: float, scale: float, with_ranges: bool = False) -> list[Bar]:
    """The three parts end to end, divided by `scale`. What the fit has not seen is hatched."""
    bars = []
    for (part, amount), start in zip(split.parts.items(), split.borders(), strict=False):
        value, label = value_text(amount, split), PART_TITLES[part]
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


def split_chart(split: Split | None, with_ranges: bool = True) -> Chart | None:
    """None where a bar would look more certain than the result is."""
    if split is None or split.grade == "unusable":
        return None
    bars = split_bars(split, 0, asr_unit(split.total.value)[0], with_ranges)
    bars = bars if with_ranges else [replace(bar, reach=None) for bar in bars]
    along = Axis(f"ASR ({unit_of(split)})" + ", with 95% ranges" * with_ranges)
    return Chart("Where the voltage goes", along, Axis(ticks=()), bars=tuple(bars), horizontal=True)


def split_table(split: Split) -> Table:
    """For reading: every number rounded to its range."""
    rows = [
        (PART_TITLES[part], value_text(a, split), range_text(a, split), f"{split.share(part):.0%}")
        for part, a in split.parts.items()
    ]
    rows.append(("Total", value_text(split.total, split), range_text(split.total, split), "100%"))
    columns = ("Loss", f"ASR ({unit_of(split)})", "95% range", "Share")
    swatches = dict(enumerate(PART_COLOURS.values()))
    return Table("Split", columns, rows, swatches, totals=frozenset({3}))


def split_numbers(split: Split) -> Table:
    """For spreadsheets. An empty upper end means that the data set none."""
    amounts = {PART_TITLES[part]: a for part, a in split.parts.items()} | {"Total": split.total}
    rows = [(name, a.value, a.low, a.high, a.at_least) for name, a in amounts.items()]
    titles = ("ASR", "95% low", "95% high", "Of it only a lower bound")
    return Table("Split", ("Loss", *(f"{title} ({ASR_UNIT})" for title in titles)), rows)


def arc_title(named: NamedArc) -> str:
    return PART_TITLES[named.name.part] + "?" * bool(named.name.rival)


def arc_table(split: Split) -> Table | None:
    scale, unit = asr_unit(split.total.value)
    rows: list[tuple[Value, ...]] = [
        (
            arc_title(each),
            shown_as(each.asr_mohm_cm2 / scale, rounded_to(each.asr_mohm_cm2 / scale, 0, 3)),
            _ENDS.get(each.arc.end) or format_value(each.arc.apex_hz, "Hz", 2),
            format_value(each.arc.capacitance, "F", 2),
            format_value(each.capacitance_f_cm2, "F/cm²", 2),
            each.name.why,
        )
        for each in split.arcs
    ]
    columns = ("Arc", f"ASR ({unit})", "Top at", "Capacitance", "Per area", "Named so because")
    swatches = {k: PART_COLOURS[each.name.part] for k, each in enumerate(split.arcs)}
    return Table("Arcs", columns, rows, swatches) if rows else None
