"""A chart as a picture file, at the size, limits and font that a journal asks for."""

import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import typst

from eisbreaker.io.disk.files import write_bytes
from eisbreaker.io.disk.own_files import MARK
from eisbreaker.io.display.plain.chart import Axis, Chart
from eisbreaker.io.drawing.layout import drawn
from eisbreaker.io.drawing.look import FONTS, OWN_FONT, POINTS_PER_MM, Look
from eisbreaker.models.base.errors import InputError

FORMATS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF drawing"}
# None is an end that the data set.
AxisLimits = tuple[float | None, float | None]
_PAGE = f"""#set document(keywords: "{MARK}")
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#image(bytes(sys.inputs.svg), format: "svg")""".encode()
_MOST_PIXELS = 60e6
# The axes and their labels take about this many letter heights, across and up.
_LEAST_WIDTH, _LEAST_HEIGHT = 17, 9


@cache
def fonts() -> typst.Fonts:
    """Those of the system and the program's own. Searching for them takes a while."""
    return typst.Fonts(font_paths=[str(FONTS)])


@dataclass(frozen=True)
class PictureSettings:
    width_mm: float = 150
    height_mm: float = 100
    font: str = OWN_FONT
    font_pt: float = 8
    dpi: float = 300
    x_limits: AxisLimits = (None, None)
    y_limits: AxisLimits = (None, None)
    title: bool = True
    legend: bool = True
    grid: bool = True

    def __post_init__(self) -> None:
        for name, value, low, high, unit in (
            ("font size", self.font_pt, 4, 36, "pt"),
            ("width", self.width_mm, _LEAST_WIDTH * self.font_pt / POINTS_PER_MM, 1000, "mm"),
            ("height", self.height_mm, _LEAST_HEIGHT * self.font_pt / POINTS_PER_MM, 1000, "mm"),
            ("resolution", self.dpi, 30, 2400, "dpi"),
        ):
            if not low <= value <= high:
                why = f" with letters of {self.font_pt:g} pt" if unit == "mm" else ""
                raise InputError(
                    f"The {name} must lie between {math.ceil(low)} and {high} {unit}{why}."
                )


def picture(charts: Sequence[Chart], settings: PictureSettings, kind: str) -> bytes:
    """The charts stand above each other and share their x axis; `y_limits` are the first one's."""
    known = {name.lower(): name for name in fonts().families()}
    if settings.font.lower() not in known:
        raise InputError(f"The font “{settings.font}” is not installed on this computer.")
    look = Look(known[settings.font.lower()], settings.font_pt, settings.grid)
    column = [
        replace(
            _limited(chart, settings.x_limits, (None, None) if number else settings.y_limits),
            title=chart.title if settings.title else "",
            has_legend=settings.legend and (not number or chart.has_legend),
        )
        for number, chart in enumerate(charts)
    ]
    svg = drawn([column], settings.width_mm, settings.height_mm, look, exact=True)
    if kind == "svg":
        return svg
    inputs = {"svg": svg.decode()}
    if kind == "pdf":
        return bytes(typst.compile(_PAGE, font_paths=fonts(), sys_inputs=inputs))
    if settings.width_mm * settings.height_mm * (settings.dpi / 25.4) ** 2 > _MOST_PIXELS:
        raise InputError("The picture would have too many pixels: lower its resolution or size.")
    png = typst.compile(
        _PAGE, font_paths=fonts(), sys_inputs=inputs, format="png", ppi=settings.dpi
    )
    assert isinstance(png, bytes)
    return _with_resolution(png, settings.dpi)


def check_picture_name(path: Path) -> None:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path.name}: a picture's name must end in .png, .svg or .pdf.")


def save_picture(
    charts: Sequence[Chart], path: Path, settings: PictureSettings, protected: Iterable[str]
) -> None:
    check_picture_name(path)
    write_bytes(path, picture(charts, settings, path.suffix.lower()[1:]), protected)


def _limited(chart: Chart, x: AxisLimits, y: AxisLimits) -> Chart:
    return replace(chart, x=_within(chart, False, x), y=_within(chart, True, y))


def _within(chart: Chart, vertical: bool, limits: AxisLimits) -> Axis:
    axis, name = (chart.y, "y") if vertical else (chart.x, "x")
    if limits == (None, None):
        return axis
    own = [10**end if axis.log else end for end in chart.extent(vertical)]
    low, high = (own[k] if end is None else end for k, end in enumerate(limits))
    if axis.log and low <= 0:
        raise InputError(f"The {name} axis is logarithmic, so its limits must be above zero.")
    if not -1e30 < low < high - 1e-9 * abs(high) < 1e30:
        raise InputError(f"The {name} axis must run upward, and not from {low:.4g} to {high:.4g}.")
    return replace(axis, limits=(low, high))


def _with_resolution(png: bytes, dpi: float) -> bytes:
    """Without it, a word processor would place the picture several times too large."""
    from PIL import Image, PngImagePlugin

    stream, notes = io.BytesIO(), PngImagePlugin.PngInfo()
    notes.add_text("Software", MARK)
    Image.open(io.BytesIO(png)).convert("RGB").save(
        stream, "png", dpi=(dpi, dpi), pnginfo=notes, compress_level=3
    )
    return stream.getvalue()
