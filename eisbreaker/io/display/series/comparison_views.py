"""A comparison, and sweeps taken together, as charts and tables."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Trace
from eisbreaker.io.display.plain.palette import GREY, INK, PURPLE
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.spectrum.diagnostic_views import overlaid_drt_chart
from eisbreaker.io.display.spectrum.spectrum_views import Scale, nyquist_axes
from eisbreaker.io.display.spectrum.split_views import PART_COLOURS, split_bars
from eisbreaker.io.display.voltage.load_views import LOSS_COLOURS
from eisbreaker.models.base.units import (
    asr_unit,
    resistance_title,
    resistance_unit,
    rounded_to,
    rounded_within,
)
from eisbreaker.models.series.changes import Change, Changes, precision_of, scale_of
from eisbreaker.models.series.comparison import ComparisonResult, Step
from eisbreaker.models.series.groups import setting_text
from eisbreaker.models.series.repeats import Repeats
from eisbreaker.models.split.answer.result import PART_TITLES
from eisbreaker.models.study.project.reference import MEASURES, Measure
from eisbreaker.models.voltage.load.wording import LOSS_TITLES, density_text

SIDES, SIDE_COLOURS = ("Before", "After"), (INK, PURPLE)
TITLES: dict[Measure, str] = {**PART_TITLES, "total": "Total"}  # type: ignore[dict-item]
CHANGE_TITLES = dict[str, str]([*LOSS_TITLES.items(), *TITLES.items(), ("voltage", "Cell voltage")])
_MOST_SWEEPS_DRAWN = 12
YARDSTICK_NOTE = (
    "The charts read all spectra with one border between the parts, so their shared uncertainty "
    "cancels. A part may therefore differ, within its range, from that on the spectrum's own page."
)


def two_bars_chart(comparison: ComparisonResult) -> Chart:
    scale, unit = scale_of(comparison.changes)
    bars = [
        bar
        for place, split in zip((1, 0), comparison.splits, strict=True)
        for bar in split_bars(split, place, scale)
    ]
    places = Axis(ticks=((1, SIDES[0]), (0, SIDES[1])))
    return Chart(
        "Before and after", Axis(resistance_title(unit)), places, bars=tuple(bars), horizontal=True
    )


def _signed(value: float, uncertainty: float) -> str:
    text = rounded_to(value, uncertainty)
    return f"+{text}" if value > 0 and text != "0" else text


def _range_text(change: Change, scale: float, precision: float) -> str:
    low = _signed(change.low / scale, precision) if change.has_low else None
    high = None if change.high is None else _signed(change.high / scale, precision)
    if low is None or high is None:
        return f"{low} or more" if low else f"{high} or less" if high else "not known"
    return f"{low} to {high}"


def _verdict(name: str, change: Change, comparison: ComparisonResult) -> str:
    if change.is_real:
        has_share = change.is_closed and change.before > change.reach and not comparison.load
        return f"{change.way} {abs(change.value / change.before):.0%}" if has_share else change.way
    if name in comparison.changed:
        return f"{comparison.changes[name].way} in the spectra"
    return "no change" if change.is_closed else "not known"


def change_table(comparison: ComparisonResult) -> Table:
    """For reading: in mV where there are curves, and otherwise with the numbers of the bars."""
    load = comparison.load
    changes = load.changes if load else comparison.changes
    scale, unit = scale_of(changes)
    rows = []
    for name, change in changes.items():
        precision = precision_of(change, unit) / scale
        texts = [rounded_to(x / scale, precision) for x in (change.before, change.after)]
        if not (load or change.where):
            amounts = [split.amounts[name] for split in comparison.splits]
            texts = [rounded_within(a.value / scale, a.half_width / scale) for a in amounts]
        sides = zip(texts, (change.has_low, change.high is not None), strict=True)
        rows.append(
            (
                f"{CHANGE_TITLES[name]} at {change.where}" if change.where else CHANGE_TITLES[name],
                *(text if is_closed else f"≥ {text}" for text, is_closed in sides),
                _signed(change.value / scale, precision),
                _range_text(change, scale, precision),
                _verdict(name, change, comparison),
            )
        )
    corner = f"mV at {density_text(load.density[-1])}" if load else resistance_title(unit)
    swatches = dict(enumerate(LOSS_COLOURS[name] for name in (load.parts if load else PART_TITLES)))
    columns = (corner, *SIDES, "Change", "95% range", "Verdict")
    return Table("Changes", columns, rows, swatches, totals=frozenset({len(swatches)}))


def _numbers(changes: Changes, changed: Collection[str] = ()) -> list[tuple[Value, ...]]:
    rows: list[tuple[Value, ...]] = []
    for name, c in changes.items():
        low, moved = c.low if c.has_low else None, "yes" if c.is_real or name in changed else "no"
        rows.append((CHANGE_TITLES[name], c.before, c.after, c.value, low, c.high, moved))
    return rows


def change_numbers(comparison: ComparisonResult) -> list[Table]:
    """For spreadsheets. An empty end of a range means that the data set none."""
    titles = (*SIDES, "Change", "95% low", "95% high")
    unit = resistance_unit(all(change.per_area for change in comparison.changes.values()))
    columns = ("Loss", *(f"{title} ({unit})" for title in titles), "Beyond doubt")
    tables = [Table("Changes", columns, _numbers(comparison.changes, comparison.changed))]
    if comparison.steps[1:]:
        rows = [(step.setting, *row) for step in comparison.steps for row in _numbers(step.changes)]
        tables.append(Table("Changes by step", (comparison.condition, *columns), rows))
    return tables


def steps_chart(comparison: ComparisonResult) -> Chart | None:
    if not (steps := comparison.steps)[1:]:
        return None
    (scale, unit), x = scale_of(comparison.changes), np.array([step.setting for step in steps])
    traces = [Trace(x[[0, -1]], np.zeros(2), "dashed", GREY)]
    for k, (part, title) in enumerate(PART_TITLES.items()):
        y, uncertainty = (
            np.array([(s.changes[part].value, s.changes[part].reach) for s in steps]).T / scale
        )
        # Side by side, so that one range does not hide another.
        shifted = x + (k - 1) * 0.006 * np.ptp(x)
        traces.append(Trace(shifted, y, "points", PART_COLOURS[part], title, error=uncertainty))
    return Chart(
        "The change at each step",
        Axis(comparison.condition),
        Axis(f"Change ({unit})"),
        tuple(traces),
    )


def _on_show(comparison: ComparisonResult) -> tuple[Step, str]:
    """Of a run, the step whose spectra are the least noisy."""
    step = min(
        comparison.steps,
        key=lambda step: sum(a.fit.rms for a in (step.before[0], step.after[0]) if a.fit),
    )
    where = (
        "" if step.setting is None else f" at {setting_text(comparison.condition, step.setting)}"
    )
    return step, where


def spectra_chart(comparison: ComparisonResult) -> Chart:
    step, where = _on_show(comparison)
    scale, traces = Scale.suiting(step.before[0], per_area=True), []
    for side, colour, group in zip(SIDES, SIDE_COLOURS, (step.before, step.after), strict=True):
        for analysis in group[:: -(-len(group) // _MOST_SWEEPS_DRAWN)]:
            spectrum, factor = analysis.entry.spectrum, scale.factor(analysis) or 1
            frequency, z = spectrum.frequency[analysis.used], spectrum.z[analysis.used] * factor
            # The cables, which are faster than any arc, would take up half of the plot.
            cables = (z.imag > 0.1 * np.ptp(z.real)) & (frequency > frequency[z.imag.argmin()])
            frequency, z = frequency[~cables], z[~cables]
            if analysis.fit is not None:
                curve = analysis.fit.impedance(np.geomspace(frequency.min(), frequency.max(), 150))
                traces.append(Trace(factor * curve.real, -factor * curve.imag, "line", colour))
            traces.append(Trace(z.real, -z.imag, "points", colour, side))
    return Chart(f"Spectra{where}", *nyquist_axes(scale.unit), tuple(traces), equal=True)


def relaxation_chart(comparison: ComparisonResult) -> Chart | None:
    """Of a group, its middle sweep."""
    step, where = _on_show(comparison)
    shown = [
        replace(each := group[len(group) // 2], entry=replace(each.entry, name=side))
        for side, group in zip(SIDES, (step.before, step.after), strict=True)
    ]
    chart = overlaid_drt_chart(shown, colours=SIDE_COLOURS)
    return chart and replace(chart, title=f"Relaxation times{where}")


def sweeps_chart(repeats: Repeats) -> Chart:
    """Each sweep less the mean, which shows a drift that whole values would hide."""
    scale, unit = asr_unit(repeats.split.total.value, repeats.split.per_area)
    sweeps = (repeats.state.sweeps - repeats.state.values) / scale
    x = np.arange(1.0, len(sweeps) + 1)
    traces = [
        Trace(x, sweeps[:, MEASURES.index(part)], "joined", PART_COLOURS[part], title)
        for part, title in PART_TITLES.items()
    ]
    ticks = tuple((place, f"{place:g}") for place in x[:: -(-x.size // 12)].tolist())
    axes = Axis("Sweep", ticks=ticks), Axis(f"Less the mean ({unit})")
    return Chart("From sweep to sweep", *axes, tuple(traces))
