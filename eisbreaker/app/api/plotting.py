"""Figures for papers, and the letterhead of reports, from Python."""

from eisbreaker.app.api import arguments
from eisbreaker.app.api.arguments import PathLike
from eisbreaker.app.api.functions import Results, _checked
from eisbreaker.io.disk.own_files import refuse_foreign
from eisbreaker.io.display.spectrum.named_plots import named_plot
from eisbreaker.io.drawing.pictures import (
    AxisLimits,
    PictureSettings,
    check_picture_name,
    save_picture,
)
from eisbreaker.io.reports.letterhead import change_letterhead
from eisbreaker.models.base.errors import InputError


def plot(
    results: Results,
    path: PathLike,
    kind: str = "nyquist",
    *,
    width_mm: float = 150,
    height_mm: float = 100,
    font: str = "DejaVu Sans",
    font_pt: float = 8,
    dpi: float = 300,
    x_limits: AxisLimits = (None, None),
    y_limits: AxisLimits = (None, None),
    title: bool = True,
    legend: bool = True,
    grid: bool = True,
    arcs: bool = True,
    overwrite: bool = False,
    by: str = "part",
) -> None:
    """A PNG, SVG or PDF of nyquist, bode, admittance, capacitance, residuals, drt, split.

    Several cells' splits stand side by side, `by` part or layer.
    """
    sizes = {"width_mm": width_mm, "height_mm": height_mm, "font_pt": font_pt, "dpi": dpi}
    wide, high, letters, dots = (
        arguments.number(name, size) or 0.0 for name, size in sizes.items()
    )
    limits = _pair("x_limits", x_limits), _pair("y_limits", y_limits)
    settings = PictureSettings(
        wide,
        high,
        arguments.text("font", font),
        letters,
        dots,
        *limits,
        bool(title),
        bool(legend),
        bool(grid),
    )
    name = arguments.text("kind", kind)
    view = arguments.text("by", by), _checked(results)._project.groupings.repeats
    charts = results._spared(lambda shown: named_plot(name, shown, bool(arcs), *view))
    check_picture_name(target := arguments.path("path", path))
    if not overwrite:
        refuse_foreign(target, "give overwrite=True")
    save_picture(charts, target, settings, results._project.source_files)


def letterhead(
    lab: str | None = None, logo: PathLike | None = None, *, clear: bool = False
) -> None:
    """Sets the lab's name and logo for all reports made on this computer, also by the window."""
    name = None if lab is None else arguments.text("lab", lab)
    change_letterhead(name, None if logo is None else arguments.path("logo", logo), bool(clear))


def _pair(name: str, value: object) -> AxisLimits:
    if len(ends := arguments.several(value)) != 2:
        raise InputError(f"{name} must be a pair, (low, high).")
    return arguments.number(name, ends[0]), arguments.number(name, ends[1])
