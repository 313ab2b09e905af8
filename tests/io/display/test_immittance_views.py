import numpy as np
import pytest

from eisbreaker.io.display.spectrum.immittance_views import capacitance_charts
from eisbreaker.io.display.spectrum.named_plots import named_plot
from eisbreaker.io.display.spectrum.spectrum_views import SpectrumCurves
from eisbreaker.models.base.spectrum import Source, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.project import Entry


def test_a_resistor_and_a_capacitor_in_series_give_the_textbook_half_circles():
    frequency = np.geomspace(1e5, 0.1, 61)
    z = 20 + 1 / (2j * np.pi * frequency * 100e-6)
    shown = [Analysis(Entry(Spectrum(frequency, z, source=Source("rc")), ""), Cell(area_cm2=2))]
    for kind, label, width in (
        ("admittance", "Re Y (mS/cm²)", 25),
        ("capacitance", "C′ (µF/cm²)", 50),
    ):
        (chart,) = named_plot(kind, shown)
        points = chart.traces[-1]
        assert chart.x.label == label and (points.y > 0).all()
        assert np.hypot(points.x - width / 2, points.y) == pytest.approx(width / 2)
    real = capacitance_charts(SpectrumCurves.of(shown, per_area=False))[1].traces[-1]
    assert real.y == pytest.approx(100e-6 / (1 + (2 * np.pi * real.x * 2e-3) ** 2))
