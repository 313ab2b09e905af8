"""The three parts against a condition, and the laws that they follow."""

import math
from collections.abc import Iterator

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Style, Trace
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.series.comparison_views import TITLES
from eisbreaker.io.display.series.series_charts import axis_scale
from eisbreaker.io.display.series.series_views import Series, check_tally
from eisbreaker.io.display.spectrum.split_views import PART_COLOURS
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.base.units import resistance_title
from eisbreaker.models.base.wording import listed
from eisbreaker.models.series.quantities import IN_NAME
from eisbreaker.models.series.trends import Trend, Trends
from eisbreaker.models.split.answer.result import PART_TITLES
from eisbreaker.models.study.project.conditions import kind_of

THREE_PARTS = "The three parts"
# Marks tell two groups apart, and colours are taken by the parts.
_MOST_GROUPS = 2
_MOST_WITH_RANGES, _MOST_QUOTED = 60, 6
# A power law is drawn on a log axis once the settings span this ratio.
_WIDE_SPAN = 8
# There the settings are the ticks, if each has this share of the axis to itself.
_TICK_ROOM = 0.06


def on_show(trends: Trends) -> list[Trend]:
    """The longest groups, and of equals the first and the last."""
    by_group = list(trends.by_group)
    longest = max((len(trend.x) for trend in by_group), default=0)
    equals = [trend for trend in by_group if len(trend.x) == longest]
    if len(equals) >= _MOST_GROUPS:
        return [equals[0], equals[-1]]
    picked = sorted(by_group, key=lambda trend: -len(trend.x))[:_MOST_GROUPS]
    return [trend for trend in by_group if trend in picked]


def answers(series: Series, condition: str) -> list[str]:
    """What the series shows, with the main sentence first."""
    trends = series.trends(condition)
    sentences = (check_tally(series), trends.between, *(trend.text for trend in on_show(trends)))
    return [sentence for sentence in sentences if sentence]


def parts_chart(series: Series, condition: str) -> Chart | None:
    """A point for each setting, whose id is its first spectrum's place in the series."""
    trends = series.trends(condition)
    if not (shown := on_show(trends)):
        return None
    (scale, unit), (divisor, along) = series.unit, axis_scale(series, condition)
    x = np.concatenate([trend.x for trend in shown])
    log = kind_of(condition) == "flow" and 0 < _WIDE_SPAN * x.min() <= x.max()
    # The first trace only brings zero into view.
    traces = [Trace(x[:1] / divisor, np.zeros(1), "line")]
    for number, trend in enumerate(shown):
        traces += _traces(series, trend, bool(number), divisor, scale)
    if any(trace.style == "hollow" and trace.x.size for trace in traces):
        traces.append(Trace(np.empty(0), np.empty(0), "hollow", label="rough"))
    title = THREE_PARTS
    if shown[1:]:
        first, second = (trend.group.label or "the others" for trend in shown)
        title += f": ● {first}, ■ {second}"
        if len(trends.by_group) > len(shown):
            title += f" (2 of {len(trends.by_group)})"
    settings = np.unique(x / divisor)
    apart = log and np.diff(np.log(settings)).min() > _TICK_ROOM * np.log(x.max() / x.min())
    ticks = tuple((math.log10(each), f"{each:g}") for each in settings.tolist()) if apart else None
    return Chart(title, Axis(along, log, ticks=ticks), Axis(resistance_title(unit)), tuple(traces))


def _traces(
    series: Series, trend: Trend, second: bool, divisor: float, scale: float
) -> Iterator[Trace]:
    runs, x = trend.group.settings, trend.x / divisor
    ids = np.array([run[0] for run in runs])
    rough = np.array([any(series.is_uncertain[k] for k in run) for run in runs])
    values = np.array([state.values for state in trend.states]) / scale
    ends = np.array([state.ends for state in trend.states]) / scale
    area = COVERAGE * np.array([[state.mean_of("area_error")] for state in trend.states]) * values
    below, above = np.hypot(values - ends[:, 0], area), np.hypot(ends[:, 1] - values, area)
    line: Style = "dashed" if second else "line"
    for k, (part, title) in enumerate(PART_TITLES.items()):
        y, colour = values[:, k], PART_COLOURS[part]
        if not y.any() and all(state.endless[k] for state in trend.states):
            # A tail with no end has no size, which is not a size of zero.
            continue
        law = trend.law.curves.get(part) if trend.law else None
        curve = (law[0] / divisor, law[1] / scale) if law else (x, y)
        yield Trace(curve[0], curve[1], line, colour, "" if second else title)
        low, high = np.maximum(y - below[:, k], np.minimum(y, 0)), y + above[:, k]
        styles: tuple[Style, Style] = ("points", "hollow")
        for style, at in zip(styles, (~rough, rough), strict=True):
            span = (low[at], high[at]) if x.size <= _MOST_WITH_RANGES else None
            yield Trace(x[at], y[at], style, colour, square=second, ids=ids[at], span=span)


def law_table(trends: Trends) -> Table | None:
    """For spreadsheets."""
    rows: list[tuple[Value, ...]] = [
        (
            trends.condition,
            trend.group.label,
            TITLES[each.part],
            each.title,
            *(each.amount.value, each.amount.low, each.amount.high),
            each.unit,
        )
        for trend in trends.by_group
        for each in (trend.law.quantities if trend.law else ())
    ]
    columns = ("Against", "Of", "Loss", "Quantity", "Value", "95% low", "95% high", "Unit")
    return Table("Trends", columns, rows) if rows else None


def number_question(series: Series) -> str:
    values = [f"{value:g}" for value in np.unique(series.values_of(IN_NAME))]
    shown = f"{', '.join(values[:3])} … {values[-1]}" if values[_MOST_QUOTED:] else listed(values)
    return f"The files' names have the numbers {shown}. What do they stand for?"
