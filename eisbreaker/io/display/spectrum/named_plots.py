"""The plots that the command line and Python can ask for by name."""

from collections.abc import Iterable, Sequence

from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.spectrum.diagnostic_views import overlaid_drt_chart
from eisbreaker.io.display.spectrum.immittance_views import IMMITTANCES
from eisbreaker.io.display.spectrum.side_by_side import (
    MOST_BARS,
    CellAnswer,
    cell_answers,
    side_by_side_chart,
)
from eisbreaker.io.display.spectrum.spectrum_views import (
    MOST_OVERLAID,
    SpectrumCurves,
    spectrum_charts,
)
from eisbreaker.io.display.spectrum.split_views import split_chart
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import listed
from eisbreaker.models.study.analysis.analysis import Analysis

PLOTS = ("nyquist", "bode", "residuals", "drt", "split", *IMMITTANCES)


def named_plot(
    name: str,
    shown: Sequence[Analysis],
    with_arcs: bool = True,
    by: str = "part",
    repeats: Iterable[Sequence[str]] = (),
) -> list[Chart]:
    """Charts that share their x axis. Spectra are overlaid, and splits stand side by side."""
    if name not in PLOTS:
        raise InputError(f"There is no plot “{name}”, only {listed(PLOTS)}.")
    if name == "split":
        return [_splits(cell_answers(shown, repeats), by)]
    if by != "part":
        raise InputError(f"Only the plot “split” can be drawn by {by}.")
    _check_room(name, len(shown), 1 if name == "residuals" else MOST_OVERLAID)
    if name == "drt":
        if (chart := overlaid_drt_chart(shown)) is None:
            raise InputError("The plot “drt” needs enough points.")
        return [chart]
    if name in IMMITTANCES:
        return [IMMITTANCES[name](SpectrumCurves.of(shown, per_area=True))[0]]
    nyquist, modulus, phase, residuals = spectrum_charts(shown, True, with_arcs)
    return {"nyquist": [nyquist], "bode": [modulus, phase], "residuals": [residuals]}[name]


def _check_room(name: str, count: int, most: int) -> None:
    if not 0 < count <= most:
        room = "one spectrum" if most == 1 else f"up to {most} spectra"
        raise InputError(f"The plot “{name}” shows {room}, and there are {count}.")


def _splits(cells: Sequence[CellAnswer], by: str) -> Chart:
    _check_room("split", len(cells), MOST_BARS)
    is_single = len(cells) == 1 and by == "part"
    if chart := split_chart(cells[0].split) if is_single else side_by_side_chart(cells, by):
        return chart
    raise InputError("The plot “split” needs a usable fit.")
