"""One chart drawn into a box of a sheet: its marks, its axes and its legend."""

import numpy as np

from eisbreaker.io.display.plain.chart import (
    BAR_WIDTH,
    Axis,
    Bar,
    Chart,
    Map,
    Trace,
    on_axis,
    thinned,
)
from eisbreaker.io.display.plain.labelling import placed_notes
from eisbreaker.io.display.plain.palette import GREY, ramp_pixels, text_colour_on
from eisbreaker.io.drawing.look import GRID, MUTED, TEXT, Look, on_paper
from eisbreaker.io.drawing.sheet import Sheet, corners
from eisbreaker.models.base.arrays import Array, Complexes, Floats

_STRETCHES = 3000
_NOTE_SIZE = 0.87


def _ticks(axis: Axis, limits: Floats, length: float, each: float, look: Look) -> dict[float, str]:
    """`each` is the room that one takes, in letter heights."""
    return axis.tick_places(float(limits[0]), float(limits[1]), length / (each * look.font_pt))


def side_width(chart: Chart, size: complex, look: Look) -> float:
    """The room that the upright axis takes beside a plot of about this size."""
    texts = _ticks(chart.y, chart.framed(size.real, size.imag)[1], size.imag, 2.3, look).values()
    widest = max(map(look.width_of, texts), default=0.0)
    return widest + look.font_pt * (0.9 + 1.7 * bool(chart.y.label))


def foot_height(chart: Chart, look: Look) -> float:
    two_lines = any("\n" in text for _, text in chart.x.ticks or ())
    return look.line * (1.6 + two_lines + 1.35 * bool(chart.x.label))


def draw_symbol(
    sheet: Sheet, points: Complexes, colour: str, style: str, marker: str = "circle"
) -> None:
    """A line through the points, or markers at them, or both."""
    colour, weight = on_paper(colour), sheet.look.weight
    if style in ("line", "dashed", "joined"):
        sheet.line(points, colour, weight * (1.1 if style == "line" else 0.8), style == "dashed")
    if style in ("points", "hollow", "joined"):
        size = weight * (3.1 if marker == "square" else 3.6) * (1 if points.size < 400 else 0.55)
        sheet.dots(points, colour, size, marker)
        if style == "hollow":
            sheet.dots(points, "#FFFFFF", size * 0.66, marker)


class Plot:
    def __init__(self, sheet: Sheet, chart: Chart, corner: complex, size: complex) -> None:
        self.sheet, self.look, self.chart, self.corner = sheet, sheet.look, chart, corner
        if chart.map is not None:
            size -= 6.5 * self.look.font_pt
        if chart.equal and (chart.x.limits or chart.y.limits):
            # A range that is given stays as it is, so the box yields to keep the scales equal.
            wide, high = np.ptp(chart.extent(False)), np.ptp(chart.extent(True))
            scale = min(size.real / wide, size.imag / high)
            size = complex(
                scale * wide if chart.x.limits else size.real,
                scale * high if chart.y.limits else size.imag,
            )
        self.size, (self.x, self.y) = size, chart.framed(size.real, size.imag)

    def at(self, x: Array | float, y: Array | float) -> Complexes:
        """From coordinates on the axes, to places from the box's corner."""
        across = (np.asarray(x) - self.x[0]) * (self.size.real / (self.x[1] - self.x[0]))
        down = (self.y[1] - np.asarray(y)) * (self.size.imag / (self.y[1] - self.y[0]))
        with np.errstate(invalid="ignore"):
            return np.asarray(across + 1j * down)

    def place(self, x: Floats, y: Floats) -> Complexes:
        return self.at(on_axis(x, self.chart.x), on_axis(y, self.chart.y))

    def draw(self, side: float, with_foot: bool) -> None:
        """`side` is the room to the left of the box."""
        sheet, chart, look, size = self.sheet, self.chart, self.look, self.size
        x_ticks = _ticks(chart.x, self.x, size.real, 4.2, look)
        y_ticks = _ticks(chart.y, self.y, size.imag, 2.3, look)
        across = self.at(np.array(list(x_ticks)), self.y[0])
        up = self.at(self.x[0], np.array(list(y_ticks)))
        with sheet.clipped(self.corner, size):
            for ticks, axis, way in ((across, chart.x, -1j * size.imag), (up, chart.y, size.real)):
                if look.grid and axis.ticks is None and chart.map is None:
                    sheet.strokes(ticks, ticks + way, GRID, 0.5)
            self._draw_marks()
        across, up, em = across + self.corner, up + self.corner, look.font_pt
        starts, ends = np.r_[across, up], np.r_[across + 0.4j * em, up - 0.4 * em]
        sheet.strokes(starts, ends, GREY, 0.6 * look.weight)
        sheet.line(self.corner + corners(0, size)[[0, 3, 2]], GREY, 0.6 * look.weight)
        for point, text in zip(up.tolist(), y_ticks.values(), strict=True):
            sheet.text(point - 0.7 * em, text, "end")
        # A label longer than its axis is set smaller.
        fit = min((size.imag + 0.8 * em) / max(look.width_of(chart.y.label), 1), 1)
        middle = self.corner + size.imag * 0.5j - side + 0.7 * em
        sheet.text(middle, chart.y.label, size=max(fit, 0.8), upright=True)
        if with_foot:
            for point, text in zip(across.tolist(), x_ticks.values(), strict=True):
                sheet.text(point + 1.25j * em, text)
            foot = size.imag + foot_height(chart, look) - 0.7 * look.line
            sheet.text(self.corner + complex(size.real / 2, foot), chart.x.label)
        if chart.map is not None:
            self._draw_scale(chart.map)

    def _draw_marks(self) -> None:
        sheet, chart, look = self.sheet, self.chart, self.look
        if chart.map is not None:
            first, last = self.at(0, chart.map.height), self.at(chart.map.width, 0)
            sheet.picture(complex(first), complex(last - first), chart.map.colours[::-1])
        for band in chart.bands:
            ends = self.at(np.clip(on_axis(np.array(band), chart.x), *self.x), self.y)
            sheet.fill(corners(*ends), GREY, 0.16)
        for shape in chart.shapes:
            sheet.fill(self.place(*shape.outline), shape.colour, 0.16)
            sheet.line(self.place(shape.x, shape.y), shape.colour, 0.6 * look.weight)
        for strip in chart.strips:
            ends = self.at(np.array([strip.start, strip.start + strip.length]), 0)
            self._draw_box(ends[0] - 2.5j * look.weight, ends[1] + 2.5j * look.weight, strip)
        for bar in chart.bars:
            self._draw_bar(bar)
        for number, bar in enumerate(chart.bars):
            self._draw_whisker(bar, number)
        for trace in chart.traces:
            self._draw_trace(trace)
        for shape in chart.shapes:
            if shape.top is not None:
                top, inward = self.at(*shape.top), 4.5j if shape.top[1] > 0 else -4.5j
                sheet.strokes(top, top + inward * look.weight, shape.colour, 1.2 * look.weight)
        line = _NOTE_SIZE * 1.2 * look.font_pt
        for centre, lines in placed_notes(
            chart, self.place, self.size, lambda text: look.width_of(text, _NOTE_SIZE), line
        ):
            first_line = centre - 0.5j * line * (len(lines) - 1)
            sheet.text(first_line, "\n".join(lines), colour=MUTED, size=_NOTE_SIZE)

    def _draw_trace(self, trace: Trace) -> None:
        chart, colour = self.chart, on_paper(trace.colour)
        x, y = on_axis(trace.x, chart.x), on_axis(trace.y, chart.y)
        if trace.style == "area":
            base = np.zeros_like(y) if trace.base is None else trace.base
            outline = self.at(np.r_[x, x[::-1]], np.r_[y, base[::-1]])
            self.sheet.fill(outline, colour)
            # The outline closes the seam that smoothing leaves between neighbours.
            self.sheet.line(outline, colour, 0.2)
            return
        if trace.ends is not None:
            low, high = (self.at(x, on_axis(end, chart.y).clip(*self.y)) for end in trace.ends)
            self.sheet.strokes(low, high, colour, 0.6 * self.look.weight)
        if trace.style == "line" and not chart.equal:
            x, y = thinned(x, y, _STRETCHES)
        draw_symbol(self.sheet, self.at(x, y), colour, trace.style, trace.shape)

    def _on_bar(self, across: Array | float, along: Array | float) -> Complexes:
        return self.at(along, across) if self.chart.horizontal else self.at(across, along)

    def _draw_bar(self, bar: Bar) -> None:
        sides = bar.place + BAR_WIDTH * np.array([-0.5, 0.5])
        first, second = self._on_bar(sides, bar.start + np.array([0, bar.length])).tolist()
        self._draw_box(first, second, bar)
        span = second - first
        if abs(span.imag) > self.look.font_pt and abs(span.real) > self.look.width_of(bar.text):
            colour = TEXT if bar.hatched else text_colour_on(bar.colour)
            self.sheet.text(first + span / 2, bar.text, colour=colour, size=0.93)

    def _draw_box(self, first: complex, second: complex, bar: Bar) -> None:
        sheet, span = self.sheet, second - first
        if not bar.hatched:
            sheet.fill(corners(first, second), bar.colour)
            if min(abs(span.real), abs(span.imag)) > 2:
                sheet.line(corners(first, second), "#FFFFFF", 0.4)
            return
        colour = "#C3C8CE" if bar.colour == GREY else bar.colour
        left, right = np.clip(sorted([first.real, second.real]), -1, self.size.real + 1)
        top, bottom = np.clip(sorted([first.imag, second.imag]), -1, self.size.imag + 1)
        # Along each stripe, x + y is the same.
        sums = np.arange(left + top, right + bottom, 3.6)
        starts, ends = np.maximum(left, sums - bottom), np.minimum(right, sums - top)
        sheet.fill(corners(first, second), "#FFFFFF")
        sheet.strokes(starts + 1j * (sums - starts), ends + 1j * (sums - ends), colour, 0.6)
        sheet.line(corners(first, second), colour, 0.4)

    def _draw_whisker(self, bar: Bar, number: int) -> None:
        # Neighbours take turns at the two sides, so that their ranges can overlap.
        side = (0.35, -0.35 if self.chart.horizontal else 0.25)[number % 2]
        tips = self._on_bar(bar.place + side * BAR_WIDTH, np.array(bar.whisker))
        if bar.length and abs(tips[1] - tips[0]) > 1.4:
            cap = 1.5 * self.look.weight * (1j if self.chart.horizontal else 1)
            starts, ends = np.r_[tips[:1], tips - cap], np.r_[tips[1:], tips + cap]
            self.sheet.strokes(starts, ends, TEXT, 0.6 * self.look.weight)

    def _draw_scale(self, values: Map) -> None:
        em, height, (low, high) = self.look.font_pt, self.size.imag, values.levels
        corner = self.corner + self.size.real + 0.8 * em
        self.sheet.picture(
            corner, complex(0.7 * em, height), ramp_pixels(np.linspace([1], [0], 64))
        )
        for value, text in _ticks(Axis(), np.array([low, high]), height, 2.3, self.look).items():
            level = height * (high - value) / (high - low)
            self.sheet.text(corner + complex(em, level), text, "start")
        self.sheet.text(corner + complex(5.2 * em, height / 2), values.label, upright=True)
