"""A user's own colours, markers and names for what a chart shows."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart, Trace
from eisbreaker.io.display.plain.palette import channels
from eisbreaker.io.drawing.look import on_paper

# A legend of a colour scale rounds its shades, by less than this in any of red, green and blue.
_SAME_SHADE = 16
_MARKED = ("points", "hollow", "joined")


@dataclass(frozen=True)
class CurveStyle:
    name: str
    # Empty for what has no colour, such as a bar's name on the axis.
    colour: str = ""
    # Empty for what has no points.
    marker: str = ""


def styles_of(chart: Chart) -> dict[str, CurveStyle]:
    """All that can be changed, as it is now: the legend's entries, and the names on an axis."""
    styles = {}
    for label, colour, _ in replace(chart, has_legend=True).legend():
        styles[label] = CurveStyle(label, on_paper(colour))
    for trace in chart.traces:
        if trace.style in _MARKED and (label := _owner(trace.label, trace.colour, styles)):
            styles[label] = replace(styles[label], marker=trace.shape)
    if chart.bars:
        names = (chart.y if chart.horizontal else chart.x).ticks or ()
        styles = {name: CurveStyle(name) for _, name in names} | styles
    return styles


def restyled(chart: Chart, changes: Mapping[str, CurveStyle]) -> Chart:
    """A fit's line and the masked points have no label, and follow the entry of their colour."""
    if not changes:
        return chart
    before = styles_of(chart)

    def paint(label: str, colour: str) -> str:
        owner = _owner(label, colour, before)
        has_changed = owner in changes and changes[owner].colour != before[owner].colour
        return changes[owner].colour if has_changed else colour

    def name(label: str) -> str:
        return changes[label].name if label in changes else label

    def trace_of(trace: Trace) -> Trace:
        own = changes.get(_owner(trace.label, trace.colour, before))
        marker = own.marker if own else trace.marker
        colour = paint(trace.label, trace.colour)
        return replace(trace, label=name(trace.label), colour=colour, marker=marker)

    def bar_of(bar: Bar) -> Bar:
        return replace(bar, label=name(bar.label), colour=paint(bar.label, bar.colour))

    def axis_of(axis: Axis) -> Axis:
        return replace(axis, ticks=axis.ticks and tuple((at, name(t)) for at, t in axis.ticks))

    return replace(
        chart,
        x=axis_of(chart.x),
        y=axis_of(chart.y),
        traces=tuple(map(trace_of, chart.traces)),
        bars=tuple(map(bar_of, chart.bars)),
        strips=tuple(map(bar_of, chart.strips)),
        shapes=tuple(replace(each, colour=paint("", each.colour)) for each in chart.shapes),
    )


def _owner(label: str, colour: str, styles: Mapping[str, CurveStyle]) -> str:
    if label in styles:
        return label
    own = channels(on_paper(colour))
    gaps = {
        name: max(abs(a - b) for a, b in zip(own, channels(style.colour), strict=True))
        for name, style in styles.items()
        if style.colour
    }
    return min(
        (name for name in gaps if gaps[name] < _SAME_SHADE), key=gaps.__getitem__, default=""
    )
