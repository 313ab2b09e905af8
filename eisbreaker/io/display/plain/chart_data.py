"""The numbers behind a chart, as a table to paste into a spreadsheet or a plotting program."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

import numpy as np

from eisbreaker.io.display.plain.chart import Chart, Map, Trace
from eisbreaker.io.display.plain.table import Table, Value

_Column = tuple[str, Sequence[Value]]
_FREQUENCY = "Frequency (Hz)"


def data_of(chart: Chart) -> Table:
    """Each curve has columns of its own, side by side, in the units of the axes."""
    columns = [*_bar_columns(chart), *(_map_columns(chart, chart.map) if chart.map else ())]
    traces = [t for t in chart.traces if np.isfinite(t.y).any() and not _is_guide(t)]
    for number, trace in enumerate(traces, 1):
        columns += _trace_columns(chart, trace, _name(trace, traces, number))
    for shape in chart.shapes:
        columns += _trace_columns(
            chart, Trace(shape.x, shape.y, frequency=shape.frequency), shape.label
        )
    rows = list(zip_longest(*(values for _, values in columns)))
    return Table(chart.title, [name for name, _ in columns], rows)


def _is_guide(trace: Trace) -> bool:
    """A line at zero."""
    return not trace.label and trace.style == "line" and trace.x.size == 2 and not trace.y.any()


def _name(trace: Trace, traces: Sequence[Trace], number: int) -> str:
    """A trace with no label of its own continues the labelled one of its colour."""
    if trace.label or len(traces) == 1:
        return trace.label
    kin = next((t.label for t in traces if t.label and t.colour == trace.colour), "")
    kind = {"hollow": "left out", "dashed": "extrapolated", "line": "line"}.get(
        trace.style, "points"
    )
    return f"{kin or f'Curve {number}'}, {kind}"


def _trace_columns(chart: Chart, trace: Trace, name: str) -> Iterator[_Column]:
    is_bode = trace.frequency is not None and np.array_equal(trace.frequency, trace.x)
    x_label, y_label = chart.x.label or (_FREQUENCY if is_bode else "x"), chart.y.label or "y"
    low, high = trace.span or (None, None)
    for heading, values in (
        (_FREQUENCY, None if is_bode else trace.frequency),
        (x_label, trace.x),
        (f"{y_label}, from", trace.base),
        (y_label, trace.y),
        ("error", trace.error),
        ("low", low),
        ("high", high),
    ):
        if values is not None:
            yield (f"{name}: " if name else "") + heading, values[np.isfinite(trace.y)].tolist()


def _bar_columns(chart: Chart) -> Iterator[_Column]:
    if not (bars := chart.bars):
        return
    across, along = (chart.y, chart.x) if chart.horizontal else (chart.x, chart.y)
    names = {place: " ".join(text.split()) for place, text in across.ticks or ()}
    if len({bar.place for bar in bars}) > 1:
        yield across.label or "Bar", [names.get(bar.place, bar.place) for bar in bars]
    yield "Part", [bar.label for bar in bars]
    yield along.label, [bar.length for bar in bars]
    if any(bar.error or bar.reach for bar in bars):
        for side, heading in enumerate(("Low", "High")):
            ends = [
                bar.whisker[side] - bar.start if bar.error or bar.reach else None for bar in bars
            ]
            yield heading, ends


def _map_columns(chart: Chart, values: Map) -> Iterator[_Column]:
    rows, columns = values.values.shape
    y, x = np.mgrid[:rows, :columns] + 0.5
    yield chart.x.label, (x.ravel() * values.width / columns).tolist()
    yield chart.y.label, (y.ravel() * values.height / rows).tolist()
    yield values.label, values.values.ravel().tolist()
