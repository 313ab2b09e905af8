"""Nyquist, Bode and residual plots."""

import cmath
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart, Note, Style, Trace
from eisbreaker.io.display.plain.palette import BLUE, GREY, INK, VERMILION, series_colour
from eisbreaker.io.display.spectrum.arc_views import arc_notes, arc_shapes
from eisbreaker.io.display.spectrum.split_views import split_bars
from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.base.thresholds import LEAST_POINTS
from eisbreaker.models.base.units import format_value, prefixed
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.arc_curves import arc_curves

FREQUENCY_AXIS = Axis("Frequency (Hz)", log=True)
_CURVE_POINTS = 140
MOST_IN_LEGEND = 8
MOST_OVERLAID = 12
# A border of the split is brought into view from up to this share of the points' width away.
_NEAR = 0.4
_FAINT = "#AEB6BF"
_POINT_STYLES: tuple[Style, Style] = ("hollow", "points")
_Curve = tuple[Floats, Complexes]
_Projection = Callable[[Floats, Complexes], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Scale:
    """How a spectrum's values become those on an axis."""

    per_area: bool
    divisor: float
    unit: str

    @classmethod
    def suiting(cls, analysis: Analysis, per_area: bool) -> "Scale":
        spectrum, area = analysis.entry.spectrum, analysis.cell.area_cm2
        per_area = spectrum.area_normalised if area is None else per_area
        largest = np.abs(spectrum.z[analysis.used | ~analysis.used.any()]).max()
        if (split := analysis.answer) and split.is_usable and not split.has_dc_limit:
            # The plot frames what comes before the tail.
            largest = min(largest, 2 * split.total.value / split.scale) or largest
        largest *= cls(per_area, 1.0, "").factor(analysis) or 1.0
        # A little past 1,000 stays with the smaller prefix, where most of the points are.
        return cls(per_area, *prefixed(largest / 2, "Ω·cm²" if per_area else "Ω"))

    def factor(self, analysis: Analysis) -> float | None:
        """None for a spectrum that cannot be shown on this scale until its area is known."""
        area = analysis.cell.area_cm2
        # Per area, a stack is shown as one of its cells, as its split is.
        divisor = self.divisor * ((analysis.cell.cells or 1) if self.per_area else 1)
        if analysis.entry.spectrum.area_normalised == self.per_area:
            return 1 / divisor
        return None if area is None else (area if self.per_area else 1 / area) / divisor


def nyquist_points(_frequency: Floats, z: Complexes) -> tuple[Floats, Floats]:
    return z.real, -z.imag


def modulus_points(frequency: Floats, z: Complexes) -> tuple[Floats, Floats]:
    return frequency, np.abs(z)


def phase_points(frequency: Floats, z: Complexes) -> tuple[Floats, Floats]:
    return frequency, -np.angle(z, deg=True)


def nyquist_axes(unit: str) -> tuple[Axis, Axis]:
    return Axis(f"Re Z ({unit})"), Axis(f"−Im Z ({unit})")


@dataclass(frozen=True)
class SpectrumCurves:
    """Points and fits, ready to be drawn in any form. The first is the one being worked on."""

    shown: Sequence[Analysis]
    scale: Scale
    # Repeats of the first, which are drawn faintly behind it.
    behind: Sequence[Analysis] = ()

    @classmethod
    def of(cls, shown: Sequence[Analysis], per_area: bool) -> "SpectrumCurves":
        return cls(shown, Scale.suiting(shown[0], per_area))

    @cached_property
    def _fits(self) -> list[_Curve | None]:
        return [_curve(analysis) for analysis in self.shown]

    @cached_property
    def _along(self) -> Axis:
        measured = np.concatenate([analysis.entry.spectrum.frequency for analysis in self.shown])
        return replace(FREQUENCY_AXIS, limits=(measured.min() / 1.8, measured.max() * 1.8))

    @cached_property
    def _bands(self) -> tuple[tuple[float, float], ...]:
        main = self.shown[0]
        return masked_bands(main.entry.spectrum, main.mask.in_range(main.entry.spectrum))

    def traces(self, project: _Projection) -> tuple[Trace, ...]:
        own = _traces(self.shown, self._fits, self.scale, project)
        others = [
            (spectrum.frequency[each.used], factor * spectrum.z[each.used])
            for each in self.behind
            for spectrum in [each.entry.spectrum]
            if (factor := self.scale.factor(each))
        ]
        if not others:
            return own
        frequency, z = map(np.concatenate, zip(*others, strict=True))
        x, y = project(frequency, z)
        return Trace(x, y, "points", _FAINT, "Other sweeps", frequency=frequency), *own

    def over_frequency(self, title: str, axis: Axis, project: _Projection) -> Chart:
        traces = self.traces(project)
        return Chart(title, self._along, axis, traces, bands=self._bands, has_legend=False)

    def residuals(self) -> Chart:
        main = self.shown[0]
        found, spectrum = main.fit.residuals if main.fit else None, main.entry.spectrum
        return residual_chart("Residuals", spectrum, found, main.used, self._along, self._bands)


def spectrum_charts(
    shown: Sequence[Analysis], per_area: bool, with_arcs: bool = True
) -> tuple[Chart, ...]:
    """Nyquist, modulus, phase and residuals."""
    curves = SpectrumCurves.of(shown, per_area)
    return *impedance_charts(curves, with_arcs), curves.residuals()


def impedance_charts(
    curves: SpectrumCurves,
    with_arcs: bool = True,
    with_labels: bool = True,
    mean: Split | None = None,
) -> tuple[Chart, Chart, Chart]:
    """Given a mean, the real axis shows its parts."""
    modulus = Axis(f"|Z| ({curves.scale.unit})", log=True)
    return (
        _nyquist(curves, with_arcs, with_labels, mean or curves.shown[0].answer),
        curves.over_frequency("Bode plot, modulus", modulus, modulus_points),
        curves.over_frequency("Bode plot, phase", Axis("−Phase (°)"), phase_points),
    )


def _nyquist(
    curves: SpectrumCurves, with_arcs: bool, with_labels: bool, split: Split | None
) -> Chart:
    shown, scale = curves.shown, curves.scale
    main, alone = shown[0], len(shown) == 1
    factor, (along, upright) = scale.factor(main) or 1.0, nyquist_axes(scale.unit)
    strips = _strips(split, main, scale) if alone else ()
    arcs = arc_curves(main) if alone and with_arcs else ()
    traces, z, framed = curves.traces(nyquist_points), factor * main.entry.spectrum.z, main.used
    ends = [
        factor * float(arc.z[k].real)
        for arc, k in zip(arcs[:1] + arcs[-1:], (0, -1), strict=False)
        if arc.z.size
    ]
    if strips:
        ends = [strip.start + strip.length for strip in (strips[0], strips[-1])]
    is_endless = split and strips and not split.has_dc_limit
    if is_endless and (before_tail := main.used & (-z.imag < ends[-1])).sum() >= LEAST_POINTS:
        # A tail with no end would shrink all that comes before it to a dot.
        framed = before_tail
        traces = tuple(replace(trace, sets_range=False) for trace in traces)
        upright = replace(upright, including=tuple(-z.imag[framed]))
    if (real := z.real[framed]).size:
        low, high, reach = real.min(), real.max(), _NEAR * np.ptp(real)
        near = (x for x in ends if low - reach < x < high + reach)
        along = replace(along, including=(low, high, *near))
    if real.size and split and split.total.at_least and split.has_dc_limit:
        # The masked slow points are what the hatched part of the bar stands on.
        frequency = main.entry.spectrum.frequency
        if (slow := z[frequency < frequency[main.used].min()]).size:
            along = replace(along, including=(*along.including, float(slow.real.max())))
            upright = replace(upright, including=(float(-slow.imag.min()),))
    labelled = arc_notes(arcs, factor) if with_labels else {}
    decades = _decade_labels(main, framed, factor, list(labelled)) if with_labels else []
    return Chart(
        "Nyquist plot",
        along,
        upright,
        traces,
        notes=(*labelled.values(), *decades),
        strips=strips,
        shapes=arc_shapes(arcs, factor, scale.unit),
        equal=True,
    )


def _strips(split: Split | None, analysis: Analysis, scale: Scale) -> tuple[Bar, ...]:
    """The three parts along the real axis, where the eye can check them against the arcs."""
    factor = scale.factor(analysis)
    if split is None or not split.is_usable or not factor:
        return ()
    return tuple(bar for bar in split_bars(split, 0, split.scale / factor) if bar.length > 0)


def residual_chart(
    title: str,
    spectrum: Spectrum,
    residuals: Complexes | None,
    used: Flags,
    along: Axis = FREQUENCY_AXIS,
    bands: tuple[tuple[float, float], ...] = (),
) -> Chart:
    ends = np.array([spectrum.frequency.min(), spectrum.frequency.max()])
    traces, reach = [Trace(ends, np.zeros(2), "line", GREY)], 1.0
    if residuals is not None:
        # An untested point has no residual in either part, rather than one of zero.
        residuals = np.where(np.isnan(residuals), complex(np.nan, np.nan), residuals)
        for name, part, colour in (("Re", residuals.real, BLUE), ("Im", residuals.imag, VERMILION)):
            traces += marked_points(
                spectrum.frequency, 100 * part, used, colour, name, name == "Im"
            )
        reach = max(130 * float(np.nanmax(np.abs(residuals[used].view(float)), initial=0)), 0.01)
    return Chart(
        title, along, Axis("Residual (%)", limits=(-reach, reach)), tuple(traces), bands=bands
    )


def marked_points(
    x: Floats, y: Floats, used: Flags, colour: str, label: str, square: bool = False
) -> list[Trace]:
    """Points in use are filled, and masked ones are hollow."""
    kept, masked = np.flatnonzero(used), np.flatnonzero(~used)
    return [
        Trace(x[masked], y[masked], "hollow", colour, square=square, ids=masked),
        Trace(x[kept], y[kept], "points", colour, label, square=square, ids=kept),
    ]


def masked_bands(spectrum: Spectrum, kept: Flags) -> tuple[tuple[float, float], ...]:
    frequency = spectrum.frequency
    if not kept.any():
        return ((frequency.min() / 100, frequency.max() * 100),)
    low, high = frequency[kept].min(), frequency[kept].max()
    below, above = frequency[frequency < low], frequency[frequency > high]
    bands = [(below.min() / 100, np.sqrt(below.max() * low))] if below.size else []
    return (*bands, *([(np.sqrt(above.min() * high), above.max() * 100)] if above.size else []))


def legend_names(shown: Sequence[Analysis]) -> list[str]:
    """Empty for those past the room in a legend. Sweeps of one file do not repeat its name."""
    stems = {analysis.entry.name.partition(", ")[0] for analysis in shown}
    common = f"{min(stems)}, " if len(stems) == 1 else ""
    return [
        a.entry.name.removeprefix(common) if k < MOST_IN_LEGEND else "" for k, a in enumerate(shown)
    ]


def _traces(
    shown: Sequence[Analysis], curves: Sequence[_Curve | None], scale: Scale, project: _Projection
) -> tuple[Trace, ...]:
    traces: list[Trace] = []
    alone = len(shown) == 1
    for index, (analysis, label) in enumerate(zip(shown, legend_names(shown), strict=True)):
        if (factor := scale.factor(analysis)) is None:
            continue
        spectrum, colour = analysis.entry.spectrum, series_colour(index)
        used = analysis.used
        x, y = project(spectrum.frequency, factor * spectrum.z)
        if alone:
            label = "Simulated data" if spectrum.source.simulated else "Measured"
        for style, points in zip(_POINT_STYLES, map(np.flatnonzero, (~used, used)), strict=True):
            is_masked = style == "hollow"
            name = ("Left out" if alone and points.size else "") if is_masked else label
            traces.append(
                Trace(
                    x[points],
                    y[points],
                    style,
                    colour,
                    name,
                    ids=points if index == 0 else None,
                    sets_range=not is_masked or not used.any(),
                    frequency=spectrum.frequency[points],
                )
            )
        if analysis.fit is not None and (curve := curves[index]) is not None:
            kept = spectrum.frequency[analysis.fit.used]
            line = project(curve[0], factor * curve[1])
            traces += _fit_lines(curve[0], *line, kept, INK if alone else colour, alone)
    return tuple(traces)


def _curve(analysis: Analysis) -> _Curve | None:
    if (fit := analysis.fit) is None:
        return None
    kept = fit.spectrum.frequency[fit.used]
    frequency = np.union1d(_even_steps(fit.spectrum), [kept.min(), kept.max()])
    return frequency, fit.impedance(frequency)


@lru_cache(maxsize=MOST_OVERLAID)
def _even_steps(spectrum: Spectrum) -> Floats:
    return np.geomspace(spectrum.frequency.min(), spectrum.frequency.max(), _CURVE_POINTS)


def _fit_lines(
    frequency: Floats, x: Floats, y: Floats, kept: Floats, colour: str, labelled: bool
) -> list[Trace]:
    """Solid over the points used, and dashed where the model only extrapolates."""
    low, high = kept.min(), kept.max()
    inside = (frequency >= low) & (frequency <= high)
    beyond = np.where((frequency <= low) | (frequency >= high), y, np.nan)
    name, at = "Fit" if labelled else "", frequency[inside]
    return [
        Trace(x, beyond, "dashed", colour, sets_range=False, frequency=frequency),
        Trace(x[inside], y[inside], "line", colour, name, sets_range=False, frequency=at),
    ]


def _decade_labels(
    analysis: Analysis, used: Flags, factor: float, apexes: list[float]
) -> list[Note]:
    """The point nearest each power of ten, but not beside another or beside an arc's own label."""
    spectrum = analysis.entry.spectrum
    if not used.any():
        return []
    frequency = spectrum.frequency[used]
    log, z = np.log10(frequency), factor * spectrum.z[used].conj()
    room = 0.16 * max(np.ptp(z.real), np.ptp(z.imag))
    nearest = np.abs(log - np.unique(log.round())[:, None]).argmin(axis=1).tolist()
    taken = [z[np.abs(log - math.log10(apex)).argmin()] for apex in apexes]
    notes = []
    for k in sorted(nearest, key=lambda k: -z[k].imag):
        if abs(log[k] - round(log[k])) > 0.12 or any(abs(z[k] - at) < room for at in taken):
            continue
        taken.append(z[k])
        faster, slower = (z[np.abs(log - log[k] - step).argmin()] for step in (0.25, -0.25))
        # Arcs run clockwise, so the left of the way is their outside.
        outward = cmath.exp(1j * cmath.phase(1j * (slower - faster)))
        text = format_value(frequency[k], "Hz", 2)
        notes.append(Note(z[k].real, z[k].imag, text, outward, optional=True))
    return notes
