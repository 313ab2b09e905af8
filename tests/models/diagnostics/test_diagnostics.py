import numpy as np
import pytest
from support import FREQUENCY, S, arc, noisy

from eisbreaker.io.display.series.series_charts import trend_chart
from eisbreaker.io.display.series.series_views import Series
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.auto_mask import suggest_mask
from eisbreaker.models.diagnostics.cut_scan import scan_cut
from eisbreaker.models.diagnostics.drt import drt_of
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.diagnostics.zhit import rebuilt_modulus
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.fitting.fits.fit import fit_spectrum
from eisbreaker.models.series.quantities import NUMBER
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.analysis.arc_curves import arc_of
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Entry, Project

ARC, RANDLES = 2 + arc(5, 1e-3, 0.9), model_named("randles+cpe")
SOUND = {
    "ideal arc": 1 + arc(100, 1e-2),
    "resistor": 5 + 0 * S,
    "inductive": S * 1e-4 + ARC,
    "lossy inductor": 0.01 + 1 / (1 / 50 + 1 / (S * 1e-3)),
    "inductive loop": ARC - arc(1.5, 1),
    "blocking": 2 + 1 / (1e-5 * S**0.9),
    "diffusion": ARC + np.sqrt(2 / S),
}
ELAPSED = np.cumsum(1 + 2 / FREQUENCY)
# Equal to ARC midway through the sweep, and a quarter larger by its end.
DRIFTING = ARC * (1 + 0.25 * (ELAPSED - ELAPSED[35]) / ELAPSED[-1])
MAINS = np.where(np.abs(FREQUENCY - 50) < 1, 1.06, 1)


@pytest.mark.parametrize("noise", [0, 0.001, 0.02])
@pytest.mark.parametrize("kind", SOUND)
def test_sound_data_pass_however_noisy(kind, noise):
    assert verdict_on(noisy(SOUND[kind], noise)).valid


def test_drift_is_placed_at_the_slow_end():
    verdict = verdict_on(noisy(DRIFTING))
    assert not verdict.valid and verdict.sentence.startswith("Points below")
    assert verdict.drifting[-1] and FREQUENCY[verdict.drifting].max() < 1


def test_a_stray_point_is_named_and_is_not_drift():
    verdict = verdict_on(noisy(ARC * MAINS))
    assert verdict.valid and "mains" in verdict.sentence
    assert verdict.outliers.tolist() == (MAINS > 1).tolist()


@pytest.mark.parametrize("part", [slice(0, 8), slice(20, 35), slice(None, None, 6)])
def test_too_little_data_is_never_a_pass(part):
    spectrum = Spectrum(FREQUENCY[part], ARC[part])
    assert (verdict_on(spectrum).outcome, verdict_on(spectrum).valid) == ("cannot judge", False)
    with pytest.raises(InputError, match="No distribution"):
        drt_of(spectrum, Mask())


def test_zhit_rebuilds_the_modulus_as_it_was_before_the_drift():
    np.testing.assert_allclose(rebuilt_modulus(noisy(DRIFTING, 0)), np.abs(ARC), rtol=0.015)


@pytest.mark.parametrize("noise", [0, 0.001])
@pytest.mark.parametrize(
    "arcs", [[(5, 1e-2, 0.8)], [(5, 1e-3, 0.9), (8, 0.1, 0.85)], [(10, 1e-4, 0.8), (3, 0.1, 0.8)]]
)
def test_the_distribution_of_zarc_elements(arcs, noise):
    drt = drt_of(noisy(2 + S * 1e-6 + sum(arc(*each) for each in arcs), noise), Mask())
    assert [np.log10(peak.tau) for peak in drt.peaks] == pytest.approx(
        [np.log10(a[1]) for a in arcs], abs=0.1
    )
    assert [peak.resistance.value for peak in drt.peaks] == pytest.approx(
        [a[0] for a in arcs], rel=0.05
    )
    assert (drt.series.value, drt.inductance) == pytest.approx((2, 1e-6), rel=0.05)
    closed_form = sum(
        r
        / (2 * np.pi)
        * np.sin(a * np.pi)
        / (np.cosh(a * np.log(drt.tau / tau)) + np.cos(a * np.pi))
        for r, tau, a in arcs
    )
    assert drt.gamma.min() >= 0
    assert np.abs(drt.gamma - closed_form).sum() < 0.15 * closed_form.sum()


def test_peaks_make_a_circuit_and_a_breakdown():
    spectrum = noisy(ARC + arc(8, 0.2, 0.85), 0.001)
    fit = fit_spectrum(spectrum, drt_of(spectrum, Mask()).as_model())
    assert fit.model.text == "R0-p(R1,CPE1)-p(R2,CPE2)" and not fit.findings
    entry = Entry(spectrum, "test", rows_from_peaks=True)
    rows = analyse(Project((entry,), Cell(area_cm2=1)), entry).breakdown.rows
    assert [row.asr.value for row in rows] == pytest.approx([2e3, 5e3, 8e3], rel=0.05)


@pytest.mark.parametrize("noise", [0.0005, 0.003])
def test_a_slow_loop_is_a_negative_peak_and_leaves_the_arcs_their_size(noise):
    spectrum = noisy(15 + arc(12, 2e-4, 0.9) + arc(8, 0.01, 0.9) - arc(5, 0.4), noise)
    drt = drt_of(spectrum, Mask())
    assert [peak.resistance.value for peak in drt.peaks] == pytest.approx([12, 8, -5], rel=0.08)
    assert fit_spectrum(spectrum, drt.as_model()).rms < 2 * noise
    entry = Entry(spectrum, "test", rows_from_peaks=True)
    rows = analyse(Project((entry,), Cell(area_cm2=1)), entry).breakdown.rows
    assert sum(row.asr.value for row in rows) == pytest.approx(30e3, rel=0.02)
    assert drt_of(noisy(DRIFTING, noise), Mask()).gamma.min() >= 0


def test_each_peak_takes_the_name_of_its_arc():
    cell, spectrum = Cell(area_cm2=1), noisy(0.2 + arc(0.3, 3e-4, 0.9) + arc(0.2, 0.3))
    entry = fitted(Entry(spectrum, "test", model=model_named("auto")), cell)
    split = analyse(Project((entry,), cell), entry).split
    assert tuple(arc_of(peak, split) for peak in drt_of(spectrum, Mask()).peaks) == split.arcs
    assert len(split.arcs) == 2


def test_more_smoothing_gives_a_lower_peak():
    spectrum = noisy(ARC)
    assert drt_of(spectrum, Mask(), 30.0).gamma.max() < drt_of(spectrum, Mask(), 0.01).gamma.max()


@pytest.mark.parametrize(
    ("z", "reason"),
    [
        (ARC + 0.3 * np.sqrt(2 / S), "mass-transport"),
        (ARC + arc(2, 1), "mass-transport"),
        (ARC + S * 1e-6, "inductance"),
        (DRIFTING, "drift"),
        (ARC * MAINS, "mains"),
    ],
)
def test_the_suggested_mask_says_why_and_recovers_the_arc(z, reason):
    spectrum = noisy(z, 0.001)
    mask = suggest_mask(spectrum, RANDLES)
    assert reason in " ".join(mask.reasons)
    assert fit_spectrum(spectrum, RANDLES, mask).parameters["R1"].value == pytest.approx(
        5, rel=0.02
    )


@pytest.mark.parametrize(
    ("z", "model"),
    [
        (ARC, "randles+cpe"),
        (ARC + S * 1e-5, "randles+cpe+inductance"),
        (SOUND["diffusion"], "randles+cpe+warburg"),
        (ARC + arc(2, 1), "two-arcs"),
    ],
)
def test_nothing_is_masked_that_the_model_describes(z, model):
    assert suggest_mask(noisy(z), model_named(model)) == Mask()


def test_the_cut_scan_is_flat_clear_of_the_tail_and_not_within_it():
    scan = scan_cut(fit_spectrum(noisy(ARC + arc(2, 3), 0.001), RANDLES, Mask(fmin=3)))
    shares, _ = scan.values["Charge transfer"]
    assert shares[0] > 1.05 and np.abs(shares[scan.cuts > 2] - 1).max() < 0.01


def test_showing_a_point_beyond_the_edge_brings_back_that_point_alone():
    spectrum, mask = noisy(ARC), Mask(fmin=1.1)
    changed = mask.showing(spectrum, [60]).used(spectrum) != mask.used(spectrum)
    assert np.flatnonzero(changed).tolist() == [60]


def test_a_negative_real_part_is_doubted_though_it_obeys_kramers_kronig():
    verdict = verdict_on(Spectrum(FREQUENCY, -ARC))
    assert (verdict.outcome, verdict.valid) == ("not passive", False)
    assert "negative at 100%" in verdict.sentence


@pytest.mark.parametrize(("fmin", "style"), [(None, "hollow"), (3.0, "points")])
def test_a_trend_marks_a_quiet_fit_only_while_it_uses_drifting_points(fmin, style):
    spectrum = noisy(DRIFTING)
    entry = Entry(spectrum, "drifting", mask=Mask(fmin=fmin), model=RANDLES)
    analysis = analyse(Project(), fitted(entry, Cell()))
    assert verdict_on(spectrum).outcome == "drift"
    chart = trend_chart(Series([analysis]), "Charge transfer", NUMBER)
    assert [trace.style for trace in chart.traces if trace.x.size] == [style]
