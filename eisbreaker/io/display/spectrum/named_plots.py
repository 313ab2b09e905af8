"""The plots that the command line and Python can ask for by name."""

from collections.abc import Sequence

from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.spectrum.diagnostic_views import overlaid_drt_chart
from eisbreaker.io.display.spectrum.immittance_views import IMMITTANCES
from eisbreaker.io.display.spectrum.spectrum_views import MOST_OVERLAID, Curves, spectrum_charts
from eisbreaker.io.display.spectrum.split_views import split_chart
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import listed
from eisbreaker.models.study.results.analysis import Analysis

PLOTS = ("nyquist", "bode", "residuals", "drt", "split", *IMMITTANCES)


def named_plot(name: str, shown: Sequence[Analysis], with_arcs: bool = True) -> list[Chart]:
    """Charts that share their x axis. Several spectra are overlaid."""
    if name not in PLOTS:
        raise InputError(f"There is no plot “{name}”, only {listed(PLOTS)}.")
    most = 1 if name in ("residuals", "split") else MOST_OVERLAID
    if not 0 < len(shown) <= most:
        room = "one spectrum" if most == 1 else f"up to {most} spectra"
        raise InputError(f"The plot “{name}” shows {room}, and there are {len(shown)}.")
    if name in ("drt", "split"):
        chart = overlaid_drt_chart(shown) if name == "drt" else split_chart(shown[0].split)
        if chart is None:
            need = "enough points" if name == "drt" else "the area and a usable fit"
            raise InputError(f"The plot “{name}” needs {need}.")
        return [chart]
    if name in IMMITTANCES:
        return [IMMITTANCES[name](Curves.of(shown, per_area=True))[0]]
    nyquist, modulus, phase, residuals = spectrum_charts(shown, True, with_arcs)
    return {"nyquist": [nyquist], "bode": [modulus, phase], "residuals": [residuals]}[name]
