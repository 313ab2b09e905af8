"""A plot as plain data. The window draws it with pyqtgraph, and reports as SVG."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from eisbreaker.io.display.plain.palette import INK, ramp_pixels
from eisbreaker.models.base.arrays import Array, Floats, Indices
from eisbreaker.models.base.units import PREFIXES

Style = Literal["points", "hollow", "line", "dashed", "joined", "area"]


@dataclass(frozen=True)
class Axis:
    label: str = ""
    log: bool = False
    # The range to show at first; by default that of the data.
    limits: tuple[float, float] | None = None
    # Names in place of numbers. Empty for none at all.
    ticks: tuple[tuple[float, str], ...] | None = None
    # Values that should be in view beside the data.
    including: tuple[float, ...] = ()

    def tick_places(self, low: float, high: float, room: float) -> dict[float, str]:
        """Where the ticks stand, with their texts. `room` is how many would fit."""
        if self.ticks is not None:
            return {place: text for place, text in self.ticks if low <= place <= high}
        if self.log:
            return dict(log_ticks(low, high, max(int(room), 2)))
        places = even_ticks(low, high, min(max(room, 3), 9))
        return {place: f"{place:.6g}".replace("-", "−") for place in places}


@dataclass(frozen=True)
class Trace:
    """A NaN breaks a line. An area fills from `base` to `y`."""

    x: Floats
    y: Floats
    style: Style = "line"
    colour: str = INK
    label: str = ""
    error: Floats | None = None
    base: Floats | None = None
    square: bool = False
    # What each point stands for, where the window lets the user point at it.
    ids: Indices | None = None
    # A trace that only lends context does not set the range.
    sets_range: bool = True
    # The two ends of each point's range, where they are not `error` away on both sides.
    span: tuple[Floats, Floats] | None = None
    # For copied data, where neither axis tells the frequency.
    frequency: Floats | None = None
    # One that the user has picked for a figure.
    marker: str = ""

    @property
    def shape(self) -> str:
        return self.marker or ("square" if self.square else "circle")

    @property
    def ends(self) -> tuple[Floats, Floats] | None:
        return self.span if self.error is None else (self.y - self.error, self.y + self.error)


@dataclass(frozen=True)
class Bar:
    """One segment of a stacked bar, from `start` to `start + length`."""

    place: float
    start: float
    length: float
    colour: str
    label: str
    text: str = ""
    error: float = 0.0
    hatched: bool = False
    # How far a range reaches below and above the bar's end, where the two differ.
    reach: tuple[float, float] | None = None

    @property
    def whisker(self) -> tuple[float, float]:
        """The two ends of the range, on the bar's own axis."""
        below, above = self.reach or (self.error, self.error)
        return self.start + self.length - below, self.start + self.length + above


@dataclass(frozen=True)
class Note:
    x: float
    y: float
    text: str
    # Which way from the point the text lies, as a unit vector with y upward.
    direction: complex = 1j
    # Stands in for the text where that has no room.
    shorter: str = ""
    # Rather left out than drawn over a curve.
    optional: bool = False


@dataclass(frozen=True)
class Shape:
    """A curve that is faintly filled down to y = 0, behind the traces. It sets no range."""

    x: Floats
    y: Floats
    colour: str
    label: str
    # Shown to a user who points at it.
    hint: str = ""
    top: tuple[float, float] | None = None
    frequency: Floats | None = None

    @property
    def outline(self) -> tuple[Floats, Floats]:
        return np.concatenate([self.x[:1], self.x, self.x[-1:]]), np.concatenate([[0], self.y, [0]])

    def holds(self, x: float, y: float) -> bool:
        order = np.argsort(self.x)
        height = float(np.interp(x, self.x[order], self.y[order], left=0, right=0))
        return min(height, 0) < y < max(height, 0)


@dataclass(frozen=True)
class Map:
    """Values (y, x) on an even grid from the origin to `width` and `height`."""

    values: Floats
    width: float
    height: float
    label: str

    @property
    def levels(self) -> tuple[float, float]:
        """The values at the two ends of the colour scale."""
        return min(float(self.values.min()), 0.0), max(float(self.values.max()), 1e-12)

    @cached_property
    def colours(self) -> Array:
        low, high = self.levels
        return ramp_pixels((self.values - low) / (high - low))


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    traces: tuple[Trace, ...] = ()
    bars: tuple[Bar, ...] = ()
    notes: tuple[Note, ...] = ()
    # Shaded stretches of x.
    bands: tuple[tuple[float, float], ...] = ()
    # Stretches of the x axis, drawn as thick lines at y = 0.
    strips: tuple[Bar, ...] = ()
    map: Map | None = None
    equal: bool = False
    horizontal: bool = False
    has_legend: bool = True
    shapes: tuple[Shape, ...] = ()

    def legend(self) -> list[tuple[str, str, str]]:
        """Label, colour and style, each label once."""
        entries = {bar.label: (bar.colour, "area") for bar in (*self.bars, *self.strips)}
        entries |= {trace.label: (trace.colour, trace.style) for trace in self.traces}
        return [(label, *look) for label, look in entries.items() if label and self.has_legend]

    @cached_property
    def _extents(self) -> tuple[Floats, Floats]:
        return np.array(self.extent(False)), np.array(self.extent(True))

    def framed(self, width: float, height: float) -> tuple[Floats, Floats]:
        """The ranges of x and y for a plot of this size, which matters when the axes are equal."""
        x, y = self._extents
        if self.equal:
            step = max(np.ptp(x) / width, np.ptp(y) / height)
            wider, higher = step * width - np.ptp(x), step * height - np.ptp(y)
            # Spare room goes mostly where impedances can be: to the right of zero, and above it.
            left = min(wider / 2, max(x[0], 0) + 0.05 * wider)
            left, below = 0.0 if self.x.limits else left, 0.0 if self.y.limits else 0.15 * higher
            x, y = x + np.array([-left, wider - left]), y + np.array([-below, higher - below])
        return x, y

    def extent(self, vertical: bool) -> tuple[float, float]:
        """The range that an axis shows at first, margin included, in log10 on a log axis."""
        axis = self.y if vertical else self.x
        if self.map and not axis.limits:
            return 0.0, self.map.height if vertical else self.map.width
        values = on_axis(np.array(axis.limits) if axis.limits else self._spanned(vertical), axis)
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        if axis.limits:
            return low, high
        margin = 0.06 * (high - low) if high - low > 1e-9 * abs(high) else 0.05 * abs(high) or 1.0
        return 0.0 if self.bars and low == 0 else low - margin, high + margin

    def _spanned(self, vertical: bool) -> Floats:
        parts = [np.array((self.y if vertical else self.x).including)]
        for trace in (trace for trace in self.traces if trace.sets_range):
            parts.append(_ends(trace.y, self.y) if vertical else _ends(trace.x, self.x))
            if vertical and trace.base is not None:
                parts.append(trace.base)
            if vertical and trace.span is not None:
                parts += trace.span
            if vertical and trace.error is not None and np.isfinite(trace.y).any():
                # One huge error bar must not flatten the rest.
                cap = np.nanmax(trace.y) - np.nanmin(trace.y) or abs(np.nanmax(trace.y))
                parts += [trace.y + sign * np.minimum(trace.error, cap) for sign in (-1, 1)]
        for bar in self.bars:
            along = vertical != self.horizontal
            ends = (bar.start, bar.start + bar.length, bar.whisker[int(bar.length > 0)])
            parts.append(np.array(ends) if along else bar.place + _HALF_BAR)
        if self.strips and vertical:
            parts.append(np.zeros(1))
        return np.concatenate(parts)


BAR_WIDTH = 0.72
_HALF_BAR = np.array([-0.4, 0.4])


def _ends(values: Floats, axis: Axis) -> Floats:
    """Only the least and the greatest of a long trace, where the axis can show both."""
    if values.size < 1000:
        return values
    ends = np.array([values.min(), values.max()])
    return ends if np.isfinite(on_axis(ends, axis)).all() else values


def on_axis(values: Floats, axis: Axis) -> Floats:
    """The coordinates of values; NaN where a log axis cannot show them."""
    return np.log10(np.where(values > 0, values, np.nan)) if axis.log else values


def log_ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    """Labelled ticks between two powers of ten, at most about `most` of them."""
    low, high = max(low, -30), min(high, 30)
    powers = range(math.floor(low), math.ceil(high) + 1)
    stride = max(math.ceil((high - low) / most), 1)
    choices: list[tuple[float, ...]] = [(1,), (1, 3), (1, 2, 5), (1, 1.5, 2, 3, 4, 5, 7)]
    for steps in choices:
        values = [step * 10.0**power for power in powers if power % stride == 0 for step in steps]
        values = [value for value in values if low <= math.log10(value) <= high]
        if len(values) >= min(3, most) or stride > 1:
            break
    if len(values) < 2:
        # So narrow a range is nearly linear.
        values = [value for value in even_ticks(10**low, 10**high, max(most, 4)) if value > 0]
    return [(math.log10(value), _short(value)) for value in values]


def even_ticks(low: float, high: float, most: float) -> list[float]:
    """Round numbers at even steps: at most about `most` of them, and at least two."""
    rough = max(high - low, 1e-12 * abs(high), 1e-300) / most
    decade = 10.0 ** math.floor(math.log10(rough))
    step = decade * next((k for k in (1, 2, 5) if k * decade >= rough), 10)
    ticks = [step * k for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return ticks if len(ticks) > 1 or most > 20 else even_ticks(low, high, 1.5 * most)


def _short(value: float) -> str:
    power = 3 * math.floor(math.log10(value) / 3 + 1e-9)
    if 1e-3 <= value < 1e3 or power not in PREFIXES:
        return f"{value:g}"
    return f"{value / 10.0**power:g}{PREFIXES[power]}"


def thinned(x: Floats, y: Floats, stretches: int) -> tuple[Floats, Floats]:
    """The lowest and the highest point of each stretch of a long line, so that no spike is lost."""
    if x.size <= 2 * stretches:
        return x, y
    starts = np.linspace(0, x.size, stretches, endpoint=False).astype(int)
    return x[starts].repeat(2), np.c_[
        np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    ].ravel()
