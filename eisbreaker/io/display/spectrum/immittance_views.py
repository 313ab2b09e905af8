"""A spectrum as admittance, Y = 1/Z, and as complex capacitance, C = Y/jω = C′ − jC″."""

from collections.abc import Callable

import numpy as np

from eisbreaker.io.display.plain.chart import Axis, Chart
from eisbreaker.io.display.spectrum.spectrum_views import SpectrumCurves
from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.base.units import prefixed

_Conversion = Callable[[Floats, Complexes], Complexes]


def admittance(_frequency: Floats, z: Complexes) -> Complexes:
    y = np.full(z.shape, complex(np.nan, np.nan))
    np.divide(1, z, out=y, where=np.isfinite(z) & (z != 0))
    return y


def capacitance(frequency: Floats, z: Complexes) -> Complexes:
    """As C′ + jC″, since that is how it is drawn."""
    return (admittance(frequency, z) * (-1j / (2 * np.pi * frequency))).conj()


def admittance_charts(curves: SpectrumCurves) -> tuple[Chart, Chart, Chart]:
    """The complex plane, and two plots against the frequency."""
    plane, y, unit = _plane(curves, admittance, "Admittance", "S", ("Re Y", "Im Y"))
    modulus = Axis(f"|Y| ({unit})", log=True)
    return (
        plane,
        curves.over_frequency("Admittance, modulus", modulus, lambda f, z: (f, np.abs(y(f, z)))),
        curves.over_frequency(
            "Admittance, phase", Axis("Phase (°)"), lambda f, z: (f, np.angle(y(f, z), deg=True))
        ),
    )


def capacitance_charts(curves: SpectrumCurves) -> tuple[Chart, Chart, Chart]:
    """As `admittance_charts`. An inductive point has no C′ to show on a log axis."""
    plane, c, unit = _plane(curves, capacitance, "Capacitance", "F", ("C′", "C″"))
    real, imaginary = (Axis(f"{name} ({unit})", log=True) for name in ("C′", "C″"))
    return (
        plane,
        curves.over_frequency("Capacitance, real", real, lambda f, z: (f, c(f, z).real)),
        curves.over_frequency("Capacitance, imaginary", imaginary, lambda f, z: (f, c(f, z).imag)),
    )


def _plane(
    curves: SpectrumCurves, convert: _Conversion, name: str, unit: str, parts: tuple[str, str]
) -> tuple[Chart, _Conversion, str]:
    """The plot, the conversion from the scale's impedance to plain units, and those units."""
    main, scale = curves.shown[0], curves.scale
    unit += "/cm²" if scale.per_area else ""

    def values(frequency: Floats, z: Complexes) -> Complexes:
        return convert(frequency, z * scale.divisor)

    # From all points, so that no mask changes the unit.
    spectrum = main.entry.spectrum
    sizes = np.abs(values(spectrum.frequency, spectrum.z * (scale.factor(main) or 1.0)))
    divisor, shown_unit = prefixed(float(np.nanmax(sizes, initial=0)) / 2, unit)

    def points(frequency: Floats, z: Complexes) -> tuple[Floats, Floats]:
        drawn = values(frequency, z)
        return drawn.real / divisor, drawn.imag / divisor

    along, upright = (Axis(f"{part} ({shown_unit})") for part in parts)
    return Chart(f"{name} plot", along, upright, curves.traces(points), equal=True), values, unit


IMMITTANCES = {"admittance": admittance_charts, "capacitance": capacitance_charts}
