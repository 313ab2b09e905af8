"""A comparison, and sweeps taken together, as charts and tables."""

from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Trace
from eisbreaker.io.display.plain.palette import GREY, INK, PURPLE
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.spectrum.diagnostic_views import overlaid_drt_chart
from eisbreaker.io.display.spectrum.spectrum_views import Scale, nyquist_axes
from eisbreaker.io.display.spectrum.split_views import PART_COLOURS, split_bars
from eisbreaker.models.base.units import ASR_UNIT, asr_unit, rounded_to
from eisbreaker.models.series.changes import Change, Changes, scale_of
from eisbreaker.models.series.comparison import Comparison, Step
from eisbreaker.models.series.repeats import Repeats
from eisbreaker.models.series.states import setting_text
from eisbreaker.models.split.answer.result import PART_TITLES
from eisbreaker.models.study.work.reference import MEASURES, Measure

SIDES, _COLOURS = ("Before", "After"), (INK, PURPLE)
TITLES: dict[Measure, str] = {**PART_TITLES, "total": "Total"}  # type: ignore[dict-item]
_SWATCHES = dict(enumerate(PART_COLOURS.values()))
_MOST_SWEEPS_DRAWN = 12
YARDSTICK_NOTE = (
    "The charts read all spectra with one border between the parts, so the doubt that they share "
    "cancels. A part may therefore differ, within its range, from that on the spectrum's own page."
)


def two_bars_chart(comparison: Comparison) -> Chart:
    scale, unit = scale_of(comparison.changes)
    bars = [
        bar
        for place, split in zip((1, 0), comparison.splits, strict=True)
        for bar in split_bars(split, place, scale)
    ]
    places = Axis(ticks=((1, SIDES[0]), (0, SIDES[1])))
    return Chart(
        "Before and after", Axis(f"ASR ({unit})"), places, bars=tuple(bars), horizontal=True
    )


def _signed(value: float, doubt: float) -> str:
    text = rounded_to(value, doubt)
    return f"+{text}" if value > 0 and text != "0" else text


def _range_text(change: Change, scale: float) -> str:
    doubt = change.doubt / scale
    low, high = (
        end if end is None else _signed(end / scale, doubt) for end in (change.low, change.high)
    )
    if low is None or high is None:
        return f"{low} or more" if low else f"{high} or less" if high else "not known"
    return f"{low} to {high}"


def change_table(changes: Changes) -> Table:
    """For reading: every number rounded to the range of the change."""
    scale, unit = scale_of(changes)
    rows = []
    for measure, change in changes.items():
        doubt, way = change.doubt / scale, "rose" if change.value > 0 else "fell"
        before, after = (
            "≥ " * (not closed) + rounded_to(value / scale, doubt)
            for value, closed in ((change.before, change.has_low), (change.after, change.has_high))
        )
        share = f" {abs(change.value / change.before):.0%}" if change.before > change.doubt else ""
        closed = change.has_low and change.has_high
        verdict = way + share * closed if change.is_real else "no change" if closed else "not known"
        value = _signed(change.value / scale, doubt)
        rows.append((TITLES[measure], before, after, value, _range_text(change, scale), verdict))
    columns = (f"ASR ({unit})", *SIDES, "Change", "95% range", "Verdict")
    return Table("Changes", columns, rows, _SWATCHES, totals=frozenset({3}))


def _numbers(changes: Changes) -> list[tuple[Value, ...]]:
    return [
        (TITLES[m], c.before, c.after, c.value, c.low, c.high, "yes" if c.is_real else "no")
        for m, c in changes.items()
    ]


def change_numbers(comparison: Comparison) -> list[Table]:
    """For spreadsheets. An empty end of a range means that the data set none."""
    titles = (*SIDES, "Change", "95% low", "95% high")
    columns = ("Loss", *(f"{title} ({ASR_UNIT})" for title in titles), "Beyond doubt")
    tables = [Table("Changes", columns, _numbers(comparison.changes))]
    if comparison.steps[1:]:
        rows = [(step.setting, *row) for step in comparison.steps for row in _numbers(step.changes)]
        tables.append(Table("Changes by step", (comparison.condition, *columns), rows))
    return tables


def steps_chart(comparison: Comparison) -> Chart | None:
    if not (steps := comparison.steps)[1:]:
        return None
    (scale, unit), x = scale_of(comparison.changes), np.array([step.setting for step in steps])
    traces = [Trace(x[[0, -1]], np.zeros(2), "dashed", GREY)]
    for k, (part, title) in enumerate(PART_TITLES.items()):
        y, doubt = (
            np.array([(s.changes[part].value, s.changes[part].doubt) for s in steps]).T / scale
        )
        # Side by side, so that one range does not hide another.
        shifted = x + (k - 1) * 0.006 * np.ptp(x)
        traces.append(Trace(shifted, y, "points", PART_COLOURS[part], title, error=doubt))
    return Chart(
        "The change at each step",
        Axis(comparison.condition),
        Axis(f"Change ({unit})"),
        tuple(traces),
    )


def _on_show(comparison: Comparison) -> tuple[Step, str]:
    """Of a run, the step whose spectra are the least noisy."""
    step = min(
        comparison.steps,
        key=lambda step: sum(a.fit.rms for a in (step.before[0], step.after[0]) if a.fit),
    )
    where = (
        "" if step.setting is None else f" at {setting_text(comparison.condition, step.setting)}"
    )
    return step, where


def spectra_chart(comparison: Comparison) -> Chart:
    step, where = _on_show(comparison)
    scale, traces = Scale.suiting(step.before[0], per_area=True), []
    for side, colour, group in zip(SIDES, _COLOURS, (step.before, step.after), strict=True):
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


def relaxation_chart(comparison: Comparison) -> Chart | None:
    """Of a group, its middle sweep."""
    step, where = _on_show(comparison)
    shown = [
        replace(each := group[len(group) // 2], entry=replace(each.entry, name=side))
        for side, group in zip(SIDES, (step.before, step.after), strict=True)
    ]
    chart = overlaid_drt_chart(shown, colours=_COLOURS)
    return chart and replace(chart, title=f"Relaxation times{where}")


def sweeps_chart(repeats: Repeats) -> Chart:
    """Each sweep less the mean, which shows a drift that whole values would hide."""
    scale, unit = asr_unit(repeats.split.total.value)
    sweeps = (repeats.state.sweeps - repeats.state.values) / scale
    x = np.arange(1.0, len(sweeps) + 1)
    traces = [
        Trace(x, sweeps[:, MEASURES.index(part)], "joined", PART_COLOURS[part], title)
        for part, title in PART_TITLES.items()
    ]
    ticks = tuple((place, f"{place:g}") for place in x[:: -(-x.size // 12)].tolist())
    axes = Axis("Sweep", ticks=ticks), Axis(f"Less the mean ({unit})")
    return Chart("From sweep to sweep", *axes, tuple(traces))
