import numpy as np
import pytest
from support import S, arc, noisy

from eisbreaker.io.display.plain.chart_data import data_of
from eisbreaker.io.display.spectrum.diagnostic_views import overlaid_drt_chart
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.analysis.arc_curves import arc_curves
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Entry, Project

TWO_ARCS = 1 + 2e-7 * S + arc(2, 1e-3) + arc(3, 10 / np.pi**2)


def analysed(z, model="L0-R0-p(R1,C1)-p(R2,C2)", area=None, name="a"):
    cell, entry = Cell(area_cm2=area), Entry(noisy(z, 0.001), name, model=model_named(model))
    return analyse(Project(cell=cell), fitted(entry, cell, quick=True))


@pytest.mark.parametrize("area", [None, 0.1])
def test_an_ideal_arc_is_a_half_circle_with_its_own_capacitance(area):
    fast, slow = arc_curves(analysed(TWO_ARCS, area=area))
    assert np.abs(fast.z - 2) == pytest.approx(1, rel=0.01)
    assert np.abs(slow.z - 4.5) == pytest.approx(1.5, rel=0.01)
    assert fast.top == pytest.approx(2 - 1j, rel=0.01)
    assert fast.arc.apex_hz == pytest.approx(159.2, rel=0.01)
    assert fast.capacitance_f == pytest.approx(5e-4, rel=0.01)
    assert fast.capacitance_f_cm2 == (area and pytest.approx(5e-3, rel=0.01))
    assert slow.name.part == "transport"


def test_an_arc_within_another_and_a_loop_begin_where_the_arc_before_ends():
    nested = 1 + 1 / (1e-4 * S + 1 / (2 + arc(3, 0.5)))
    loop = 1 + arc(4, 1e-3) - arc(1, 0.5)
    for z, model, ends in (
        (nested, "R0-p(C1,R1-p(R2,C2))", [1, 3, 3, 6]),
        (loop + 2, "R0-p(R1,C1)-p(R2,L2)", [3, 7, 7, 6]),
    ):
        curves = arc_curves(analysed(z, model))
        assert [end for c in curves for end in c.z[[0, -1]]] == pytest.approx(ends, abs=0.05)


def test_an_end_that_never_closes_has_no_top_and_no_label():
    analysis = analysed(1 + arc(2, 1e-3) + 0.5 / S**0.5, "R0-p(R1,C1)-W1")
    _, tail = arc_curves(analysis)
    assert tail.top is None and np.angle(tail.z[-1] - 3, deg=True) == pytest.approx(-45, abs=1)
    nyquist = spectrum_charts([analysis], True)[0]
    assert [note.text for note in nyquist.notes if "\n" in note.text] == ["160 Hz\n500 µF"]


def test_copied_data_hold_each_point_with_its_frequency():
    analysis = analysed(TWO_ARCS)
    table = data_of(spectrum_charts([analysis], True)[0])
    columns = dict(zip(table.columns, zip(*table.rows, strict=True), strict=True))
    spectrum = analysis.entry.spectrum
    assert columns["Measured: Frequency (Hz)"][:71] == tuple(spectrum.frequency)
    assert columns["Measured: −Im Z (Ω)"][:71] == tuple(-spectrum.z.imag)
    assert {"Fit: Re Z (Ω)", "Arc 2, mass transport: Re Z (Ω)"} <= set(columns)


def test_overlaid_relaxation_times_share_one_scale_per_area():
    shown = [
        analysed(TWO_ARCS, area=2, name="small"),
        analysed(TWO_ARCS / 5, area=10, name="large"),
    ]
    chart = overlaid_drt_chart(shown)
    areas = {t.label: np.trapezoid(t.y, np.log(t.x)) for t in chart.traces if t.label}
    assert chart.y.label == "γ (Ω·cm²)"
    assert areas == pytest.approx({"small": 10, "large": 10}, rel=0.02)


def test_a_capacitors_line_neither_sets_the_frame_nor_is_shaded():
    root = np.sqrt(0.3 * S)
    nyquist = spectrum_charts([analysed(0.1 + 0.3 / np.tanh(root) / root, "R0-PoreB1")], False)[0]
    finite = nyquist.strips[-1].start + nyquist.strips[-1].length
    assert max(nyquist.extent(True)[1], nyquist.extent(False)[1]) < 1.2 * finite
    assert [shape.y.max() < finite for shape in nyquist.shapes] == [True]
