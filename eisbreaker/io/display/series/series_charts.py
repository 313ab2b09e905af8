"""A series as trends of fitted values, overlaid spectra and bars."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Style, Trace, on_axis
from eisbreaker.io.display.plain.palette import ramp_colour, series_colour
from eisbreaker.io.display.series.series_views import GROUPS, Series
from eisbreaker.io.display.spectrum.breakdown_views import row_colours, stacked
from eisbreaker.io.display.spectrum.spectrum_views import Scale, nyquist_axes
from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.spectrum import CURRENT, TIME
from eisbreaker.models.base.units import format_value, prefixed, readable_asr, typeset
from eisbreaker.models.base.wording import counted
from eisbreaker.models.series.quantities import OHMIC, TRANSFER
from eisbreaker.models.study.states.states import electrode_of

MOST_CURVES, MOST_BARS = 120, 48
_SHADES, _MOST_NAMED = 24, 7
_SHORT_TITLES = {OHMIC: "Ohmic RΩ", TRANSFER: "Transfer Rct"}


def axis_scale(series: Series, condition: str) -> tuple[float, str]:
    """What to divide the condition by on an axis, and the axis's label."""
    highest = np.nanmax(np.abs(series.values_of(condition)), initial=0)
    larger = {TIME: (3600.0, "Time (h)"), CURRENT: (1e3, "Current (A)")}
    return larger[condition] if condition in larger and highest >= 10_000 else (1.0, condition)


def trend_chart(series: Series, quantity: str, condition: str) -> Chart | None:
    """Uncertain points are hollow. Each point's id is its spectrum's place in the series."""
    (divisor, along), lines = axis_scale(series, condition), defaultdict(list)
    x = series.values_of(condition) / divisor
    titles = GROUPS.get(quantity, (quantity,))
    unit = next((found[t].unit for found in series.quantities for t in titles if t in found), None)
    for title in titles:
        for k, found in enumerate(series.quantities):
            if title in found and found[title].unit == unit and np.isfinite(x[k]):
                lines[title, electrode_of(series.analyses[k].entry)].append(k)
    if unit is None or not lines:
        return None
    found_all = [series.quantities[k][title] for (title, _), ks in lines.items() for k in ks]
    # A value that the data leave open can lie anywhere, and must not set the scale.
    sizes = np.array(
        [e.value for e in found_all if e.stderr <= abs(e.value)] or [e.value for e in found_all]
    )
    log = bool(sizes.min() > 0 and sizes.max() > 100 * sizes.min())
    scale, unit = (1.0, unit) if log else prefixed(float(np.abs(sizes).max()) / 2, unit)
    traces = []
    for number, ((title, group), places) in enumerate(lines.items()):
        ids = np.array(places)[np.argsort(x[places], kind="stable")]
        y, error = (
            np.array([(e.value, e.stderr) for e in (series.quantities[k][title] for k in ids)]).T
            / scale
        )
        error = np.minimum(error, 0.9 * np.abs(y) if log else 10 * np.abs(y))
        flagged = np.array([series.is_uncertain[k] for k in ids])
        far = (y < sizes.min() / scale) | (y > sizes.max() / scale)
        name = _SHORT_TITLES.get(title, title.removeprefix("RΩ, ")) if titles[1:] else ""
        label = ", ".join(filter(None, (name, group)))
        parts: list[tuple[Style, Flags]] = [
            ("hollow", far),
            ("hollow", flagged & ~far),
            ("points", ~flagged & ~far),
        ]
        for style, part in parts:
            look = (style, series_colour(number), label if style == "points" else "", error[part])
            traces.append(
                Trace(x[ids][part], y[part], *look, ids=ids[part], sets_range=part is not far)
            )
    if any(trace.style == "hollow" and trace.x.size for trace in traces):
        traces.append(Trace(np.empty(0), np.empty(0), "hollow", label="rough or unusable"))
    axis = Axis(
        ("Resistance" if titles[1:] else quantity) + (f" ({typeset(unit)})" if unit else ""), log
    )
    return _naming_hidden(Chart(quantity, Axis(along), axis, tuple(traces)))


def _naming_hidden(chart: Chart) -> Chart:
    low, high = chart.extent(vertical=True)
    heights = on_axis(np.concatenate([trace.y for trace in chart.traces]), chart.y)
    hidden = int((~((heights >= low) & (heights <= high))).sum())
    remark = f" ({counted(hidden, 'undetermined point')} off the scale)"
    return replace(chart, title=chart.title + remark) if hidden else chart


def _spread(x: Floats, candidates: list[int], most: int) -> list[int]:
    """At most `most` of the candidates, evenly over the condition."""
    ordered = sorted((k for k in candidates if np.isfinite(x[k])), key=lambda k: x[k])
    picks = np.linspace(0, len(ordered) - 1, min(most, len(ordered))).round().astype(int)
    return [ordered[k] for k in picks]


def _rounded(value: float, span: float) -> str:
    """To the digits that matter within the span."""
    places = 2 - math.floor(math.log10(span)) if span else 9
    return format_value(round(value, places) + 0.0, digits=5)


def _titled(title: str, shown: int, count: int) -> str:
    return title if shown == count else f"{title} ({shown} of {count})"


def overlay_chart(series: Series, condition: str, per_area: bool) -> Chart | None:
    analyses, x = series.analyses, series.values_of(condition)
    scale = Scale.suiting(analyses[0], per_area)
    shown = _spread(
        x, [k for k, a in enumerate(analyses) if scale.factor(a) is not None], MOST_CURVES
    )
    if not shown:
        return None
    low, span = x[shown[0]], x[shown[-1]] - x[shown[0]]
    by_shade: dict[int, list[int]] = defaultdict(list)
    # A few settings get a colour and a name each; many get a scale.
    marks = np.unique(x[shown])
    marks = marks if marks.size <= _MOST_NAMED else np.linspace(low, low + span, 5)
    shares = np.linspace(0, 1, marks.size)
    for k in shown:
        by_shade[round(_SHADES * float(np.interp(x[k], marks, shares)))].append(k)
    traces = []
    for shade, places in by_shade.items():
        parts = [
            np.r_[each.entry.spectrum.z[each.used] * (scale.factor(each) or 1), np.nan]
            for each in (analyses[k] for k in places)
        ]
        z, ids = np.concatenate(parts), np.repeat(places, [part.size for part in parts])
        style: Style = "joined" if len(shown) <= 20 else "line"
        traces.append(Trace(z.real, -z.imag, style, ramp_colour(shade / _SHADES), ids=ids))
    for mark, share in zip(marks.tolist(), shares.tolist(), strict=True):
        text = _rounded(mark, span) + (f"  {condition}" if mark == marks[-1].item() else "")
        traces.append(Trace(np.empty(0), np.empty(0), "line", ramp_colour(share), text))
    title = _titled("Nyquist plots", len(shown), len(analyses))
    return Chart(title, *nyquist_axes(scale.unit), tuple(traces), equal=True)


def bars_chart(series: Series, condition: str) -> Chart | None:
    x = series.values_of(condition)
    known = {k: a.breakdown for k, a in enumerate(series.analyses) if a.breakdown is not None}
    shown = _spread(x, list(known), MOST_BARS)
    if not shown:
        return None
    sides = {k: electrode_of(series.analyses[k].entry) for k in shown}
    shown.sort(key=sides.__getitem__)
    colours = row_colours(row for k in shown for row in known[k].rows)
    largest = max((known[k].total for k in shown), key=lambda total: total.value)
    bars = [
        bar if len(shown) <= 12 else replace(bar, text="")
        for place, k in enumerate(shown)
        for bar in stacked(known[k].rows, place, colours, largest.value)
    ]
    ticks = tuple(
        (place, f"{_rounded(x[k], np.ptp(x[shown]))}\n{sides[k][:3]}".strip())
        for place, k in list(enumerate(shown))[:: -(-len(shown) // 10)]
    )
    title = _titled("Breakdowns", len(shown), len(series.analyses))
    unit = readable_asr(largest).unit
    return Chart(title, Axis(condition, ticks=ticks), Axis(f"ASR ({unit})"), bars=tuple(bars))
