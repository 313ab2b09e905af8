from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import curve_fit
from support import FREQUENCY, S, arc, noisy

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.model import Setting
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.fitting.definitions.simulate import simulate
from eisbreaker.models.fitting.fits.fit import fit_spectrum, followed
from eisbreaker.models.fitting.fits.profile import profile_intervals
from eisbreaker.models.fitting.fits.shared import fit_together
from eisbreaker.models.split.choosing.suggest import suggest_models

ONE_ARC, TWO_ARCS = 2 + arc(5, 1e-3, 0.85), 2 + arc(5, 1e-4, 0.9) + arc(10, 0.1, 0.8)


def fit(z, text, mask=None, noise=0.002, seed=0, **settings):
    model = replace(model_named(text), settings=settings)
    return fit_spectrum(noisy(z, noise, seed), model, mask or Mask())


def warns(result, words):
    return any(words in finding.sentence for finding in result.findings)


@pytest.mark.parametrize("scale", [1e-6, 1e-2, 1e3, 1e9])
def test_two_arcs_are_found_at_any_scale_and_numbered_fastest_first(scale):
    result = fit(scale * TWO_ARCS, "R0-p(CPE1,R1)-p(R2,CPE2)")
    found = [result.parameters[name].value / scale for name in ("R0", "R1", "R2")]
    assert found == pytest.approx([2, 5, 10], rel=0.01)
    assert not result.findings


def test_the_search_is_repeatable_whatever_the_order_of_the_points():
    spectrum, model = noisy(TWO_ARCS), model_named("three-arcs")
    turned = Spectrum(spectrum.frequency[::-1], spectrum.z[::-1])
    assert (
        fit_spectrum(spectrum, model).values.tolist() == fit_spectrum(turned, model).values.tolist()
    )


def test_values_and_errors_equal_scipys():
    spectrum = noisy(2 + arc(5, 1e-3))

    def stacked(_, r0, r1, c):
        z = r0 + r1 / (1 + S * r1 * c)
        return np.r_[z.real, z.imag]

    measured, sigma = np.r_[spectrum.z.real, spectrum.z.imag], np.tile(np.abs(spectrum.z), 2)
    values, covariance = curve_fit(stacked, None, measured, (2, 5, 2e-4), sigma)
    ours = fit_spectrum(spectrum, model_named("randles")).parameters.values()
    assert [p.value for p in ours] == pytest.approx(values, rel=1e-6)
    assert [p.stderr for p in ours] == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-3)


@pytest.mark.parametrize("weighting", ["modulus", "unit", "proportional"])
def test_95_percent_intervals_cover_the_truth_with_any_weighting(weighting):
    model, truth = (
        replace(model_named("randles+cpe"), weighting=weighting),
        [2, 5, 1e-3**0.85 / 5, 0.85],
    )
    fits = [fit_spectrum(noisy(ONE_ARC, 0.005, seed), model) for seed in range(100)]
    hits = [
        abs(p.value - t) < 1.96 * p.stderr
        for f in fits
        for p, t in zip(f.parameters.values(), truth, strict=True)
    ]
    assert 0.9 < np.mean(hits) < 0.99


def test_the_robust_loss_ignores_outliers():
    spectrum = noisy(ONE_ARC * np.where(np.isin(np.arange(71), (50, 60, 65)), 1.5, 1))
    plain, robust = (
        fit_spectrum(spectrum, replace(model_named("randles+cpe"), robust=on))
        for on in (False, True)
    )
    assert abs(plain.parameters["R1"].value - 5) > 0.1
    assert robust.parameters["R1"].value == pytest.approx(5, abs=0.01)


def test_fixing_bounding_and_starting():
    result = fit(
        ONE_ARC,
        "randles+cpe",
        R0=Setting(fixed=2.0),
        R1=Setting(upper=4.0),
        CPE1_0=Setting(start=1e3),
    )
    assert (result.parameters["R0"].value, result.parameters["R0"].stderr) == (2, 0)
    assert result.parameters["R1"].value == pytest.approx(4)
    assert warns(result, "Charge transfer sits on its bound")


def test_a_model_with_every_value_fixed_is_only_evaluated():
    fixed = {"R0": Setting(fixed=2.0), "R1": Setting(fixed=5.0), "C1": Setting(fixed=2e-4)}
    assert fit(2 + arc(5, 1e-3), "randles", **fixed).rms == pytest.approx(0.002 * 2**0.5, rel=0.2)


def test_constraints_carry_values_and_errors_along_a_chain():
    ties = {"R2": Setting(constraint="2*R1"), "R0": Setting(constraint="(R2 - R1)/2,5")}
    r0, r1, r2 = (fit(TWO_ARCS, "two-arcs", **ties).parameters[name] for name in ("R0", "R1", "R2"))
    assert r1.value == pytest.approx(5, rel=0.005)
    assert (r2.value, r2.stderr, r0.stderr) == pytest.approx(
        (2 * r1.value, 2 * r1.stderr, 0.4 * r1.stderr)
    )


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"R0": Setting(constraint="R1"), "R1": Setting(constraint="R0 + 1")}, "circular"),
        ({"R0": Setting(constraint="R0")}, "circular"),
        ({"R0": Setting(constraint="open('x')")}, "not arithmetic"),
        ({"R0": Setting(constraint="R1.real")}, "not arithmetic"),
        ({"R0": Setting(constraint="R9")}, "unknown"),
        ({"R0": Setting(constraint="-R1")}, "fit failed"),
        ({"R0": Setting(constraint="9^9^9^9")}, "fit failed"),
        ({"R0": Setting(fixed=float("nan"))}, "finite"),
        ({"R0": Setting(lower=3.0, upper=2.0)}, "above its lower"),
        ({"R7": Setting(fixed=1.0)}, "no parameter R7"),
    ],
)
def test_impossible_settings_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        fit(ONE_ARC, "randles", **settings)


def test_too_few_points_and_values_that_are_not_finite_are_refused():
    with pytest.raises(InputError, match="Too few points"):
        fit(ONE_ARC, "two-arcs", Mask(fmin=5e4))
    with pytest.raises(InputError, match="Every point is masked"):
        fit(ONE_ARC, "randles", Mask(fmin=1e9))
    with pytest.raises(InputError, match="not finite"):
        Spectrum(FREQUENCY, ONE_ARC * np.nan)


def test_one_idle_pair_does_not_spoil_the_other_errors():
    result = fit(ONE_ARC, "R0-R9-p(R1,CPE1)")
    assert warns(result, "do not determine R0 and R9") and warns(result, "trade against")
    assert result.parameters["R1"].stderr < 0.01 and result.flagged == {"R0", "R9"}


def test_structure_in_the_residuals_widens_the_errors():
    result = fit(ONE_ARC, "randles", noise=0)
    white = fit(2 + arc(5, 1e-3), "randles", noise=result.rms / 2**0.5)
    assert result.parameters["R1"].stderr > 2 * white.parameters["R1"].stderr


def test_a_second_solution_that_fits_as_well_is_named():
    assert warns(fit(2 + arc(5, 1e-4) + arc(10, 0.1), "R0-p(R1,C1)-K2"), "different solution")


def test_a_drag_frame_lands_within_the_noise_of_the_full_fit():
    first, mask = fit(TWO_ARCS, "two-arcs"), Mask(fmin=0.3)
    frame = followed(replace(first, values=0.95 * first.values), mask, {})
    assert frame.provisional and frame.mask == mask
    assert frame.values == pytest.approx(
        fit_spectrum(first.spectrum, first.model, mask).values, rel=2e-3
    )


def test_a_refit_from_the_last_one_reaches_the_same_answer():
    first, mask = fit(TWO_ARCS, "two-arcs"), Mask(fmin=0.3)
    quick = fit_spectrum(first.spectrum, first.model, mask, near=first)
    assert quick.provisional
    assert quick.values == pytest.approx(
        fit_spectrum(first.spectrum, first.model, mask).values, rel=1e-4
    )


def test_profile_intervals_match_the_errors_when_all_is_well_and_open_when_not():
    result = fit(ONE_ARC, "randles+cpe")
    for name, (low, high) in profile_intervals(result).items():
        assert (high - low) / 2 == pytest.approx(1.977 * result.parameters[name].stderr, rel=0.03)
    low, high = profile_intervals(fit(2 + 1 / (S * 1e-3), "randles"))["R1"]
    assert low > 1e5 and high is None


def test_the_true_model_is_suggested_first():
    z = 2 + 1 / (1 / (5 + np.sqrt(2 / S)) + 1e-4 * S**0.85)
    ranked = suggest_models(noisy(z), Mask(), Cell())
    assert ranked[0].fit.model.name == "randles+cpe+warburg"
    assert [s.behind for s in ranked] == sorted(s.behind for s in ranked)
    assert "Misses by" in ranked[-1].reason


def test_simulation_is_labelled_and_needs_every_value():
    spectrum = simulate(model_named("randles"), {"R0": 2, "R1": 5, "C1": 2e-4})
    np.testing.assert_allclose(spectrum.z, 2 + arc(5, 1e-3))
    assert spectrum.source.simulated
    with pytest.raises(InputError, match="Double layer"):
        simulate(model_named("randles"), {"R0": 2, "R1": 5})


def test_sharing_equals_one_dense_fit_of_everything():
    singles = [fit(2 + arc(r, r * 2e-4), "randles", Mask(fmin=0.01 * r), seed=r) for r in (1, 3, 9)]

    def stacked(_, r0, *own):
        parts = [
            (r0 + r / (1 + S * r * c))[f.used]
            for f, r, c in zip(singles, own[::2], own[1::2], strict=True)
        ]
        return np.concatenate(parts).view(float)

    measured = np.concatenate([f.spectrum.z[f.used] for f in singles])
    sigma = np.concatenate([f.rms * np.abs(f.spectrum.z[f.used]) for f in singles]).repeat(2)
    values, covariance = curve_fit(
        stacked, None, measured.view(float), (2, 1, 2e-4, 3, 2e-4, 9, 2e-4), sigma
    )
    first, _, last = fit_together(singles, ["R0"])
    assert first.values[0] == last.values[0] and first.status("R0") == "shared"
    assert last.values == pytest.approx(values[[0, 5, 6]], rel=2e-5)
    errors = [p.stderr for p in last.parameters.values()]
    assert errors == pytest.approx(np.sqrt(covariance.diagonal())[[0, 5, 6]], rel=0.05)


def test_a_spectrum_that_disagrees_with_the_shared_value_is_named():
    singles = [fit(2 + arc(5, 1e-3, 0.85 if k else 0.8), "randles+cpe", seed=k) for k in range(40)]
    assert warns(fit_together(singles, ["CPE1_1"])[0], "better with its own Double layer α")


def test_every_parameter_can_be_shared():
    fits = fit_together(
        [fit(ONE_ARC, "randles+cpe", seed=k) for k in range(4)], ["R0", "R1", "CPE1_0", "CPE1_1"]
    )
    assert fits[0].values.tolist() == fits[3].values.tolist()
    assert fits[0].values[1] == pytest.approx(5, rel=1e-3)


def test_a_parameter_that_has_run_to_zero_does_not_blank_the_others():
    result = fit(2 + arc(5, 1e-3), "porous", seed=1)
    assert result.parameters["R_ext"].value == pytest.approx(2, abs=0.05)
    assert result.parameters["R_faradaic"].stderr < 0.05
    assert {"R_liquid", "R_solid"} <= result.flagged


def test_a_masked_tail_that_still_shifts_the_values_is_named_with_its_size():
    result = fit(2 + arc(2, 3e-3, 0.9) + 0.4 * np.sqrt(2 / S), "randles+cpe", Mask(fmin=8), 0.005)
    assert result.parameters["R1"].value > 2.06 and warns(result, "masked tail")
    assert not fit(2 + arc(2, 1e-4, 0.9) + arc(1, 10), "randles+cpe", Mask(fmin=8)).findings
