import numpy as np
import pytest
from scipy.special import erf, gammainc

from eisbreaker.models.base.constants import FARADAY
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.description import Cell, Channel
from eisbreaker.models.channel import equations
from eisbreaker.models.channel.boundary_layer import BoundaryLayer
from eisbreaker.models.channel.chemistry import Species, hydrogen_bromine
from eisbreaker.models.channel.nernst_planck import NernstPlanck
from eisbreaker.models.channel.prediction import REFERENCE_CHANNEL, nernst_planck_curve

PENTABROMIDE = hydrogen_bromine().adding(Species("Br₅⁻", -1, 0.8e-5, {"Br₂": 2, "Br⁻": 1}, 37.7))
CHEMISTRIES = {"plain": hydrogen_bromine(False), "Br3": hydrogen_bromine(), "Br5": PENTABROMIDE}


def channel(**changes):
    return Channel.checked(REFERENCE_CHANNEL | changes)


def test_the_boundary_layer_reference_values():
    model = BoundaryLayer(channel(), 298)
    assert (model.peclet, model.conductivity) == pytest.approx((10017, 0.428), rel=1e-3)
    assert 1e3 * model.current(np.array([1.05, 1.0, 0.9])) == pytest.approx(
        [151.6, 288.2, 338.1], abs=0.06
    )
    assert 1e3 * model.limit() == pytest.approx(346.4, abs=0.06)
    assert 1e3 * BoundaryLayer(channel(flow="plug"), 298).limit() == pytest.approx(777.1, abs=0.06)
    thin = BoundaryLayer(channel(catholyte_height_um=0.186 * 800), 298)
    assert thin.utilisation(thin.limit()) == pytest.approx(0.223, abs=1e-3)
    assert not model.warnings


@pytest.mark.parametrize("flow", ["plug", "poiseuille"])
def test_the_depletion_layer_is_where_the_profile_reaches_99_percent(flow):
    model = BoundaryLayer(channel(flow=flow), 298)
    x, y = 1 / (model.height * model.peclet), model.depletion_layer(np.array(1.0)) / model.height
    profile = erf(y / (2 * np.sqrt(x))) if flow == "plug" else gammainc(1 / 3, 2 * y**3 / (3 * x))
    assert profile == pytest.approx(0.99, abs=1e-4)


def test_the_mixing_layer_is_where_a_diffusing_step_falls_to_1_percent():
    model = BoundaryLayer(channel(flow="plug"), 298)
    spread = 2 * np.sqrt(model.diffusivity / model.channel.velocity_cm_s)
    assert (1 - erf(model.mixing_layer(np.array(1.0)) / spread)) / 2 == pytest.approx(0.01, 1e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"velocity_cm_s": 0.005}, "Péclet"),
        ({"catholyte_height_um": 30}, "depletion layer"),
        ({"catholyte_height_um": 750}, "other electrode"),
    ],
)
def test_broken_assumptions_are_named(changes, words):
    assert any(words in warning for warning in BoundaryLayer(channel(**changes), 298).warnings)


@pytest.mark.parametrize(
    ("name", "ocv", "limit", "charging_v"),
    [("plain", 1.087, 334, 1.126), ("Br3", 1.104, 303, 1.223)],
)
def test_nernst_planck_against_ronen_et_al(name, ocv, limit, charging_v):
    model = NernstPlanck(channel(), CHEMISTRIES[name], 298)
    assert model.ocv == pytest.approx(ocv, abs=0.003)
    assert 1e3 * model.solve(0.7).mean_current == pytest.approx(limit, rel=0.025)
    assert 1e3 * model.solve(charging_v).mean_current == pytest.approx(-100, rel=0.01)


@pytest.mark.parametrize("voltage", [0.7, 1.0, 1.25])
@pytest.mark.parametrize("name", CHEMISTRIES)
def test_bromine_and_charge_are_conserved(name, voltage):
    chemistry = CHEMISTRIES[name]
    solution = NernstPlanck(channel(), chemistry, 298).solve(voltage)
    change = {family: solution.outflow[family] - flow for family, flow in solution.inflow.items()}
    electrons = solution.mean_current * 1.3 / FARADAY
    assert [change[family] / electrons for family in ("Br₂", "Br⁻", "H⁺")] == pytest.approx(
        [-0.5, 1, 1], rel=1e-5
    )
    assert solution.anode_current == pytest.approx(solution.current, rel=1e-4)
    assert (
        np.abs(sum(s.charge * solution.concentration[s.name] for s in chemistry.species)).max()
        < 1e-6
    )
    assert sum(solution.carried.values())[5:] == pytest.approx(solution.current[5:], rel=2e-3)


def test_a_second_chemistry_keeps_its_equilibria_and_slows_the_cell():
    solution = NernstPlanck(channel(), PENTABROMIDE, 298).solve(0.7)
    c = solution.concentration
    np.testing.assert_allclose(c["Br₅⁻"], 37.7 * c["Br₂"] ** 2 * c["Br⁻"], atol=1e-30)
    assert c["Br₅⁻"].max() > 0.1
    assert (
        solution.mean_current
        < NernstPlanck(channel(), hydrogen_bromine(), 298).solve(0.7).mean_current
    )


def test_the_answer_converges_with_the_grid():
    coarse, usual, fine = (
        NernstPlanck(channel(), hydrogen_bromine(), 298, k).solve(0.9).mean_current
        for k in (0.5, 1, 3)
    )
    assert abs(usual - fine) < abs(coarse - fine) / 2.5
    assert usual == pytest.approx(fine, rel=2e-3)


@pytest.mark.parametrize("flow", ["plug", "poiseuille"])
def test_the_two_models_agree_for_thin_layers(flow):
    thin = channel(
        flow=flow, velocity_cm_s=10, bromine_m=0.002, acid_m=1.0, catholyte_height_um=400
    )
    simple, full = BoundaryLayer(thin, 298), NernstPlanck(thin, hydrogen_bromine(False), 298)
    assert full.solve(0.6).mean_current == pytest.approx(simple.limit(), rel=0.015)
    assert full.solve(0.99).mean_current == pytest.approx(
        simple.current(np.array([0.99]))[0], rel=0.06
    )


def test_the_two_models_agree_on_the_charging_limit():
    dilute = channel(
        velocity_cm_s=10, acid_m=0.05, height_um=200, catholyte_height_um=100, length_cm=0.3
    )
    current = NernstPlanck(dilute, hydrogen_bromine(False), 298).solve(3.0).mean_current
    assert -current == pytest.approx(BoundaryLayer(dilute, 298).limit(charging=True), rel=0.12)


def test_a_solve_that_does_not_converge_says_so_and_gives_no_point(monkeypatch):
    monkeypatch.setattr(equations, "_MAX_ITERATIONS", 1)
    curve = nernst_planck_curve(Cell(channel=channel()), voltages=[0.9])
    assert np.isnan(curve.current[0]) and "did not converge at 0.900 V" in curve.warnings[0]


def test_impossible_inputs_are_refused_by_name():
    with pytest.raises(InputError, match="velocity_cm_s"):
        channel(velocity_cm_s=-1)
    with pytest.raises(InputError, match="catholyte height"):
        channel(catholyte_height_um=900)
    with pytest.raises(InputError, match="its own charge"):
        hydrogen_bromine().adding(Species("Br₅", 0, 1e-5, {"Br₂": 2, "Br⁻": 1}))
