"""The Kramers–Kronig test, Z-HIT, relaxation times and the cut scan, as charts and tables."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart, Note, Trace
from eisbreaker.io.display.plain.palette import BLUE, GREY, INK, series_colour
from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.spectrum.spectrum_views import (
    FREQUENCY_AXIS,
    Scale,
    legend_names,
    masked_bands,
    residual_chart,
)
from eisbreaker.io.display.spectrum.split_views import arc_title
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.base.units import prefixed
from eisbreaker.models.diagnostics.cut_scan import CutScan
from eisbreaker.models.diagnostics.drt import Drt, drt_of
from eisbreaker.models.diagnostics.kramers_kronig import Verdict, verdict_on
from eisbreaker.models.diagnostics.zhit import rebuilt_modulus
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.arc_curves import arc_of

_DRT_TITLE, _TAU_AXIS = "Distribution of relaxation times", Axis("Time constant (s)", log=True)


def kramers_kronig_chart(spectrum: Spectrum, verdict: Verdict) -> Chart | None:
    """The stretches that fail are shaded, and stray points are hollow."""
    if verdict.residuals is None:
        return None
    bands = masked_bands(spectrum, ~verdict.drifting)
    title = "Kramers–Kronig residuals"
    return residual_chart(title, spectrum, verdict.residuals, ~verdict.outliers, bands=bands)


def zhit_chart(spectrum: Spectrum) -> Chart | None:
    rebuilt = rebuilt_modulus(spectrum)
    if rebuilt is None:
        return None
    order = np.argsort(spectrum.frequency)
    frequency, excess = spectrum.frequency[order], 100 * (np.abs(spectrum.z) / rebuilt - 1)[order]
    verdict = verdict_on(spectrum)
    if verdict.residuals is not None:
        # Noise at an end, which the other test leaves out too, would flatten all the rest.
        excess[np.isnan(verdict.residuals)[order]] = np.nan
    sound = np.abs(excess[~verdict.outliers[order]])
    reach = max(1.15 * float(np.nanmax(sound, initial=0)), 5.0)
    traces = (
        Trace(frequency[[0, -1]], np.zeros(2), "line", GREY),
        Trace(frequency, excess, "joined", BLUE),
    )
    return Chart(
        "Z-HIT: drift of the modulus",
        FREQUENCY_AXIS,
        Axis("|Z| excess (%)", limits=(-reach, reach)),
        traces,
    )


def drt_chart(drt: Drt) -> Chart:
    scale, unit = prefixed(float(np.abs(drt.gamma).max()), drt.series.unit)
    gamma = drt.gamma / scale
    tops = np.interp(np.log([peak.tau for peak in drt.peaks]), np.log(drt.tau), gamma)
    # A loop's number stands over it, on the line of zero.
    notes = (
        Note(peak.tau, max(top, 0), str(k))
        for k, (peak, top) in enumerate(zip(drt.peaks, tops, strict=True), 1)
    )
    return Chart(
        _DRT_TITLE,
        _TAU_AXIS,
        Axis(f"γ ({unit})", limits=(1.1 * min(gamma.min(), 0), 1.25 * float(gamma.max()) or 1)),
        (Trace(drt.tau, gamma, "line", BLUE),),
        notes=tuple(notes),
    )


def overlaid_drt_chart(
    shown: Sequence[Analysis], per_area: bool = True, colours: Sequence[str] = ()
) -> Chart | None:
    """On one scale, and by default in the colours of `spectrum_charts`. None if none has one.

    A curve is dashed where it is slower than the points in use, and so a guess.
    """
    scale, curves = Scale.suiting(shown[0], per_area), []
    for k, (analysis, name) in enumerate(zip(shown, legend_names(shown), strict=True)):
        if (factor := scale.factor(analysis)) is not None:
            with suppress(InputError):
                drt = drt_of(analysis.entry.spectrum, analysis.mask, analysis.entry.smoothing)
                colour = colours[k] if colours else series_colour(k)
                curves.append((drt, factor * scale.divisor * drt.gamma, colour, name))
    if not curves:
        return None
    highest = max(float(gamma[drt.is_measured].max()) for drt, gamma, *_ in curves)
    lowest = min(float(gamma[drt.is_measured].min(initial=0)) for drt, gamma, *_ in curves)
    divisor, unit = prefixed(highest, "Ω·cm²" if scale.per_area else "Ω")
    traces = []
    for drt, gamma, colour, name in curves:
        last, y = int(drt.is_measured.sum()), gamma / divisor
        traces.append(Trace(drt.tau[last - 1 :], y[last - 1 :], "dashed", colour))
        traces.append(Trace(drt.tau[:last], y[:last], "line", colour, name))
    upright = Axis(f"γ ({unit})", limits=(1.15 * lowest / divisor, 1.15 * highest / divisor or 1))
    return Chart(_DRT_TITLE, _TAU_AXIS, upright, tuple(traces))


def peak_table(drt: Drt, split: Split | None = None) -> Table:
    rows: list[tuple[Value, ...]] = [("Series", None, None, drt.series)]
    for number, peak in enumerate(drt.peaks, 1):
        tau, frequency = (float(f"{v:.3g}") for v in (peak.tau, 1 / (2 * np.pi * peak.tau)))
        title = f"{peak.kind} {number}"
        if named := arc_of(peak, split):
            title += f": {arc_title(named).lower()}"
        rows.append((title, Estimate(tau, 0, "s"), Estimate(frequency, 0, "Hz"), peak.resistance))
    guessed = frozenset(k for k, peak in enumerate(drt.peaks, 1) if peak.beyond_range)
    return Table(
        "Relaxation times", ("Part", "τ", "Frequency", "Resistance"), rows, flagged=guessed
    )


def cut_chart(scan: CutScan) -> Chart:
    """Leaves out values that are too uncertain for their change to mean anything."""
    traces = [
        Trace(
            scan.cuts[known],
            100 * (shares[known] - 1),
            "joined",
            series_colour(k),
            label,
            100 * errors[known],
        )
        for k, (label, (shares, errors)) in enumerate(scan.values.items())
        if (known := errors < 0.5).any()
    ]
    moves = np.abs(np.concatenate([np.zeros(1), *(trace.y for trace in traces)]))
    reach = float(np.clip(min(1.2 * moves.max(), 4 * np.quantile(moves, 0.85)), 2, 60))
    now = Trace(np.full(2, scan.present), np.array([-reach, reach]), "dashed", INK, "Present cut")
    along = Axis("Lowest frequency used (Hz)", log=True)
    return Chart(
        "Effect of the cut", along, Axis("Change (%)", limits=(-reach, reach)), (*traces, now)
    )
