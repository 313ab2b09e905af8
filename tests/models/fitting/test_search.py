from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import nnls
from support import S, arc, noisy

from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.fitting.fits.fit import fit_spectrum
from eisbreaker.models.fitting.solver import search
from eisbreaker.models.fitting.solver.descent import descend
from eisbreaker.models.fitting.solver.finish import by_lmfit, finish
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.sieve import _best_sizes, sifted
from eisbreaker.models.fitting.solver.starts import Starts

TWO_ARCS = "L0-R0-p(R1,CPE1)-p(R2,CPE2)"
CELL = 1e-6 * S + 2 + arc(5, 1e-4, 0.9) + arc(10, 0.1, 0.8)


def problem_of(spectrum, text):
    return Problem.of(spectrum, Mask(), model_named(text), {})


def test_the_sieves_sizes_are_never_negative_and_its_misfit_is_theirs():
    rows = np.random.default_rng(0).normal(0.3, 1, (200, 4, 12))
    sizes, misfits = _best_sizes(np.einsum("cip,cjp->ijc", rows, rows))
    assert sizes.min() == 0 and (sizes > 0).all(axis=0).any()
    for own, size, misfit in zip(rows, sizes.T, misfits, strict=True):
        assert misfit == pytest.approx(np.sum((size @ own[:-1] - own[-1]) ** 2))
        if size.all():
            assert size == pytest.approx(nnls(own[:-1].T, own[-1])[0])


@pytest.mark.parametrize("scale", [1e-4, 1e6])
def test_the_sieves_first_start_is_already_near_the_truth(scale):
    problem = problem_of(noisy(scale * CELL), TWO_ARCS)
    first = sifted(problem, Starts(problem, np.random.default_rng(0)), 0.5)[:1]
    inductance, r0, r1, _, _, r2, _, _ = problem.space.values(first)[:, 0] / scale
    assert [inductance, r0, r1, r2] == pytest.approx([1e-6, 2, 5, 10], rel=0.25)


@pytest.mark.parametrize("seed", range(4))
def test_a_small_fast_arc_that_shares_its_block_with_a_slow_tail_is_found(seed, monkeypatch):
    # The easy minimum gives the larger arc to the block with the tail.
    text = "L0-R0-p(R1-Wo1,C1)-p(R2,CPE2)"
    truth = np.array([5e-7, 0.02, 0.004, 0.8, 500, 0.05, 0.04, 0.8, 0.75])
    frequency = np.logspace(3.7, -3.3, 80)
    spectrum = Spectrum(frequency, model_named(text).circuit.impedance(truth, frequency))
    monkeypatch.setattr(search, "SEED", seed)
    assert fit_spectrum(spectrum, model_named(text)).values == pytest.approx(truth, rel=1e-3)


def test_a_race_and_impatience_save_steps_and_keep_the_best(monkeypatch):
    problem = problem_of(noisy(CELL), TWO_ARCS)
    starts = sifted(problem, Starts(problem, np.random.default_rng(0)), 0.5)
    sets, normal = [], Problem.normal
    monkeypatch.setattr(Problem, "normal", lambda self, x: sets.append(len(x)) or normal(self, x))
    costs, misfits = [], []
    for options in ({}, {"impatience": 0.03}, {"race": True}):
        sets.clear()
        found = descend(problem, starts, 60, 1e-8, **options)
        assert len(found.x) == len(starts)
        costs.append(sum(sets))
        misfits.append(found.misfit[0])
    assert misfits == pytest.approx([misfits[0]] * 3, rel=1e-6)
    assert max(costs[1:]) < 0.7 * costs[0]


@pytest.mark.parametrize("finishing", [finish, by_lmfit])
@pytest.mark.parametrize("scale", [1e-9, 1.0, 1e9])
def test_finishing_reaches_the_true_values_at_any_scale(finishing, scale):
    problem = problem_of(Spectrum(S.imag / (2 * np.pi), scale * (2 + arc(5, 1e-3))), "randles")
    end = finishing(problem, np.log([3 * scale, 4 * scale, 1e-4 / scale]))
    np.testing.assert_allclose(np.exp(end), [2 * scale, 5 * scale, 2e-4 / scale], rtol=1e-6)


def test_a_finish_that_ends_worse_than_it_began_is_dropped(monkeypatch):
    def astray(misses, parameters, **_):
        misses(parameters)[:] = 0
        parameters["x0"].value += 1
        return SimpleNamespace(params=parameters)

    monkeypatch.setattr("lmfit.minimize", astray)
    problem = problem_of(Spectrum(S.imag / (2 * np.pi), 2 + arc(5, 1e-3)), "randles")
    start = np.log([2.1, 5, 2e-4])
    np.testing.assert_array_equal(by_lmfit(problem, start), start)


def test_an_own_circuit_reaches_the_quarter_power_of_pores_with_diffusing_walls():
    spectrum = noisy(2 + 5 * S**-0.25)
    own = fit_spectrum(spectrum, model_named("R0-CPE1"))
    assert own.values == pytest.approx([2, 0.2, 0.25], rel=0.02)
    assert "nearly a resistor" in own.findings[0].sentence
    preset = fit_spectrum(spectrum, model_named("randles+cpe"))
    assert preset.parameters["CPE1_1"].value == pytest.approx(0.3)
