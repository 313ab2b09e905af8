"""Charts drawn by matplotlib, for reports and for picture files."""

import io
import threading
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from eisbreaker.io.display.chart import (
    BAR_WIDTH,
    Axis,
    Bar,
    Chart,
    Trace,
    log_ticks,
    on_axis,
    thinned,
)
from eisbreaker.io.display.palette import GREY, INK, RAMP, text_colour_on
from eisbreaker.io.files import write_bytes
from eisbreaker.io.reports.content import Figure
from eisbreaker.io.reports.lettering import own_style
from eisbreaker.models.base.errors import InputError

FONT_FOLDER = Path(mpl.get_data_path(), "fonts", "ttf")
_TEXT, _INCH = "#1B2128", 25.4
_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 7.5,
    "text.parse_math": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#E6E9ED",
    "grid.linewidth": 0.5,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": _TEXT,
    "ytick.labelcolor": _TEXT,
    "svg.fonttype": "none",
    "svg.hashsalt": "eisbreaker",
}
# In millimetres. Fixed margins are several times quicker than matplotlib's own layout.
_LEFT, _RIGHT, _BOTTOM, _TITLE, _LEGEND_ROW, _GAP = 16, 3, 11, 5.5, 3.8, 2.5
_STRETCHES = 3000
# matplotlib's style is global.
_LOCK = threading.Lock()


def rendered(figure: Figure, kind: str = "svg") -> bytes:
    with _LOCK, own_style(_STYLE, with_fallback=kind != "svg"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        width = figure.width_mm / len(figure.columns)
        # The figure grows by its longest legend, so that the plots keep their height.
        legend_height = max(_legend_height(charts[0], width) for charts in figure.columns)
        figure = replace(figure, height_mm=figure.height_mm + max(legend_height - _LEGEND_ROW, 0))
        canvas = Canvas(figsize=(figure.width_mm / _INCH, figure.height_mm / _INCH))
        for number, charts in enumerate(figure.columns):
            _draw_column(canvas, figure, charts, number * width, legend_height)
        stream = io.BytesIO()
        canvas.savefig(
            stream, format=kind, dpi=300, metadata={"Date": None} if kind == "svg" else None
        )
    return stream.getvalue()


def save_picture(chart: Chart, path: Path, protected: set[str]) -> None:
    kind = path.suffix.lower().lstrip(".")
    if kind not in ("png", "svg"):
        raise InputError(f"{path.name}: a picture's name must end in .png or .svg.")
    figure = Figure(((replace(chart, has_legend=True),),), 55 if chart.horizontal else 100, 150)
    write_bytes(path, rendered(figure, kind), protected)


def _legend(chart: Chart, width: float) -> tuple[list[tuple[str, str, str]], int]:
    """The entries, and how many fit in a row."""
    entries = [(text[:56], colour, style) for text, colour, style in chart.legend()][:24]
    longest = max((len(text) for text, *_ in entries), default=1)
    return entries, max(int((width - _LEFT + 10) / (1.35 * longest + 7)), 1)


def _legend_height(chart: Chart, width: float) -> float:
    entries, per_row = _legend(chart, width)
    return _LEGEND_ROW * -(-len(entries) // per_row)


def _draw_column(
    canvas: Canvas, figure: Figure, charts: tuple[Chart, ...], left: float, legend_height: float
) -> None:
    """Each chart has its legend above it; `legend_height` is the room for the first one's."""
    width, size = figure.width_mm / len(figure.columns), (figure.width_mm, figure.height_mm)
    heads = [legend_height, *(_legend_height(chart, width) for chart in charts[1:])]
    two_lines = any("\n" in text for _, text in charts[-1].x.ticks or ()) and charts[-1].x.label
    top, left = figure.height_mm - _TITLE, left + _LEFT
    height = max(top - sum(heads) - _BOTTOM - 3 * bool(two_lines) + _GAP, 10) / len(charts)
    for chart, head in zip(charts, heads, strict=True):
        _draw_legend(canvas, chart, width, (left / size[0], (top + 0.9) / size[1]))
        top -= head + height
        box = (left, top + _GAP, width - _LEFT - _RIGHT, height - _GAP)
        x, y, wide, high = np.array(box) / np.tile(size, 2)
        axes = canvas.add_axes((x, y, wide, high))
        _draw(axes, chart, box[2], box[3])
        if chart is not charts[-1]:
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)
    title = charts[0].title if len(charts) == 1 else charts[0].title.split(",")[0]
    canvas.text(left / size[0], 1 - 1 / size[1], title, va="top", weight="bold", color=_TEXT)


def _draw_legend(canvas: Canvas, chart: Chart, width: float, corner: tuple[float, float]) -> None:
    entries, per_row = _legend(chart, width)
    if entries:
        canvas.legend(
            [_handle(colour, style) for _, colour, style in entries],
            [label for label, *_ in entries],
            loc="upper left",
            bbox_to_anchor=corner,
            ncols=per_row,
            frameon=False,
            fontsize=7,
            borderpad=0,
            borderaxespad=0,
            handlelength=1.4,
            handletextpad=0.5,
            columnspacing=1.2,
            labelspacing=0.4,
        )


def _look(colour: str, style: str) -> dict[str, Any]:
    colour = _TEXT if colour == INK else colour
    return {
        "color": colour,
        "linestyle": {"line": "-", "joined": "-", "dashed": "--"}.get(style, "none"),
        "linewidth": 1.1 if style == "line" else 0.8,
        "marker": "o" if style in ("points", "hollow", "joined") else "",
        "markersize": 3.0,
        "markeredgewidth": 0.6,
        "markerfacecolor": "white" if style == "hollow" else colour,
    }


def _handle(colour: str, style: str) -> Patch | Line2D:
    return Patch(color=colour) if style == "area" else Line2D([], [], **_look(colour, style))


def _draw(axes: Axes, chart: Chart, width: float, height: float) -> None:
    x_range, y_range = chart.framed(width, height)
    for band in chart.bands:
        low, high = on_axis(np.array(band), chart.x)
        axes.axvspan(low, high, color=GREY, alpha=0.16, linewidth=0)
    _draw_bars(axes, chart, float(np.ptp(x_range) / width), float(np.ptp(y_range) / height))
    for trace in chart.traces:
        _draw_trace(axes, chart, trace)
    for note in chart.notes:
        x, y = on_axis(np.array([note.x]), chart.x)[0], on_axis(np.array([note.y]), chart.y)[0]
        offset = (note.direction.real * (4 + 2.2 * len(note.text)), note.direction.imag * 7)
        place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "center"}
        axes.annotate(note.text, (x, y), offset, color="#56606B", fontsize=6.5, **place)
    if chart.map is not None:
        box, colours = (
            (0, chart.map.width, 0, chart.map.height),
            LinearSegmentedColormap.from_list("", RAMP),
        )
        image = axes.imshow(chart.map.values, colours, aspect="auto", origin="lower", extent=box)
        image.set_clim(*chart.map.levels)
        axes.figure.colorbar(image, ax=axes, label=chart.map.label, fraction=0.2, pad=0.03)
    _dress(axes.xaxis, chart.x, x_range, width / 11)
    _dress(axes.yaxis, chart.y, y_range, height / 6)
    if chart.map is not None:
        axes.grid(False)
    axes.set(xlim=x_range, ylim=y_range)


def _dress(side: Any, axis: Axis, limits: Any, room: float) -> None:
    side.set_label_text(axis.label, color=_TEXT)
    ticks = log_ticks(limits[0], limits[1], max(int(room), 2)) if axis.log else axis.ticks
    if ticks is not None:
        side.set_ticks([place for place, _ in ticks], [text for _, text in ticks])
    side.grid(axis.ticks is None)


def _draw_trace(axes: Axes, chart: Chart, trace: Trace) -> None:
    x, y = on_axis(trace.x, chart.x), on_axis(trace.y, chart.y)
    look = _look(trace.colour, trace.style)
    if trace.style == "line" and not chart.equal:
        x, y = thinned(x, y, _STRETCHES)
    if trace.style == "area":
        axes.fill_between(x, 0 if trace.base is None else trace.base, y, color=look["color"], lw=0)
        return
    if trace.ends is not None:
        low, high = (on_axis(end, chart.y) for end in trace.ends)
        axes.vlines(x, low, high, colors=look["color"], linewidth=0.6)
    axes.plot(x, y, **(look | {"marker": "s", "markersize": 2.6} if trace.square else look))


def _face(bar: Bar) -> dict[str, Any]:
    if not bar.hatched:
        return {"color": bar.colour, "edgecolor": "white", "linewidth": 0.4}
    edge = "#C3C8CE" if bar.colour == GREY else bar.colour
    return {"color": "white", "edgecolor": edge, "hatch": "////", "linewidth": 0.4}


def _draw_bars(axes: Axes, chart: Chart, x_per_mm: float, y_per_mm: float) -> None:
    def turned(across: Any, along: Any) -> tuple[Any, Any]:
        return (along, across) if chart.horizontal else (across, along)

    draw: Any = axes.barh if chart.horizontal else axes.bar
    for strip in chart.strips:
        axes.barh(0, strip.length, 1.8 * y_per_mm, strip.start, **_face(strip))
    for number, bar in enumerate(chart.bars):
        draw(bar.place, bar.length, BAR_WIDTH, bar.start, **_face(bar))
        across, along = turned(BAR_WIDTH, abs(bar.length))
        if bar.text and along / y_per_mm > 2.8 and across / x_per_mm > 1.7 * len(bar.text):
            x, y = turned(bar.place, bar.start + bar.length / 2)
            colour = _TEXT if bar.hatched else text_colour_on(bar.colour)
            axes.text(x, y, bar.text, ha="center", va="center_baseline", color=colour, fontsize=7)
        if np.ptp(bar.whisker) > 0.5 * turned(x_per_mm, y_per_mm)[1] and bar.length:
            side = (0.35, -0.35 if chart.horizontal else 0.25)[number % 2]
            line = turned(np.full(2, bar.place + side * BAR_WIDTH), np.array(bar.whisker))
            axes.plot(
                *line, color=_TEXT, lw=0.6, marker="|" if chart.horizontal else "_", ms=3, mew=0.6
            )
