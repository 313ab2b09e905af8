from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.sparse import diags
from scipy.sparse.linalg import spsolve
from support import FREQUENCY, S, arc, noisy, paper_cell

from eisbreaker.models.base.estimate import nominal
from eisbreaker.models.cell.description import Cell, Electrode
from eisbreaker.models.cell.porous import PorousElectrode
from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Entry, Project

# Alfisi et al. 2022, in Ω·cm² and F/cm².
PAPER = (0.18302, 0.05976, 6.66e-3 / 0.093, 0.908 * 0.093)
RAILS = parse_circuit("Rails1")
PORE = RAILS.impedance(np.array([0.1831, 0.0598, *PAPER[2:]]), FREQUENCY)

# tanh(x)/x with x = √s, in a form that does not overflow on Windows.
LAYER = (2 / (1 + np.exp(-2 * np.sqrt(S))) - 1) / np.sqrt(S)


def ladder(liquid, solid, wall, rungs=2000):
    """Nodal analysis: current enters the solid at one end and leaves the liquid at the other."""
    degree = np.r_[1, np.full(rungs - 1, 2), 1]
    rung = wall / rungs * degree / 2
    along = rungs / np.tile([solid, liquid], rungs + 1)
    across = np.c_[-rung, 0 * rung].ravel()[:-1]
    main = along * degree.repeat(2) + rung.repeat(2)
    matrix = diags([main, across, across, -along[2:], -along[2:]], [0, 1, -1, 2, -2], format="csc")
    return spsolve(matrix[:-1, :-1], np.eye(1, 2 * rungs + 1)[0].astype(complex))[0]


def analysis_of(z, model, cell, noise=1e-4, seed=0, **fields):
    entry = fitted(Entry(noisy(z, noise, seed), "test", model=model_named(model), **fields), cell)
    return analyse(Project((entry,), cell), entry)


@pytest.mark.parametrize("values", [PAPER, (1, 1, 5, 1e-3), (0.1, 3, 0.2, 1e-2)])
@pytest.mark.parametrize("frequency", [0.01, 10, 1000])
def test_the_formula_equals_a_discrete_ladder(values, frequency):
    liquid, solid, faradaic, capacitance = values
    expected = ladder(liquid, solid, 1 / faradaic + 2j * np.pi * frequency * capacitance)
    assert RAILS.impedance(np.array(values), np.array([frequency]))[0] == pytest.approx(
        expected, rel=1e-4
    )


@pytest.mark.parametrize("values", [PAPER[:3], (1, 1, 50), (0.1, 3, 0.01), (2, 0, 1)])
def test_the_dc_split_equals_quadrature_of_the_dissipated_power(values):
    electrode, (liquid, solid, faradaic) = PorousElectrode(*values), values

    def share(u):
        return electrode.distribution(np.array(u))[0]

    integrands = (
        lambda u: solid * share(u) ** 2,
        lambda u: liquid * (1 - share(u)) ** 2,
        lambda u: faradaic * ((share(u + 1e-6) - share(u - 1e-6)) / 2e-6) ** 2,
    )
    split = electrode.dc_split()
    assert split == pytest.approx([quad(f, 0, 1)[0] for f in integrands], rel=1e-6, abs=1e-12)
    assert sum(split) == pytest.approx(electrode.high_frequency + electrode.activation)
    assert (share(0), share(1)) == pytest.approx((1, 0), abs=1e-12)
    assert quad(lambda u: electrode.distribution(np.array(u))[1], 0, 1)[0] == pytest.approx(1)


def test_the_papers_electrode_and_breakdown():
    analysis = analysis_of((0.0529 + PORE) / 0.75, "porous", paper_cell())
    published = [52.9, 6.66, 908, 1.93, 45.1, 103.1, 22.8, 50.3, 75.1]
    assert [e.value for e in analysis.electrode.values()] == pytest.approx(published, rel=3e-3)
    breakdown = analysis.breakdown
    assert [r.asr.value for r in breakdown.rows] == pytest.approx(
        [8.6, 1.6, 64.7, 45.1, 103.1, 16.9], rel=0.01
    )
    assert [r.source for r in breakdown.rows] == [
        "calculated",
        "entered",
        "remainder",
        "calculated",
        "fitted",
        "remainder",
    ]
    assert sum(r.asr.value for r in breakdown.rows_by_phase) == pytest.approx(240)
    assert breakdown.unexplained.value == pytest.approx(22)
    assert breakdown.largest.name == "Cathode, activation"
    # The two activation rows share one error, which cancels in the total.
    assert breakdown.rows[4].asr.stderr > 0 and breakdown.total.stderr < 1e-9
    assert not analysis.warnings


def test_propagated_errors_match_the_scatter_of_repeated_measurements():
    runs = [
        analysis_of((0.0529 + PORE) / 0.75, "porous", paper_cell(), 0.005, seed)
        for seed in range(80)
    ]
    for key in ("exchange_current_a_cm3", "liquid_dc_asr_mohm_cm2", "activation_asr_mohm_cm2"):
        values, errors = np.array(
            [(r.electrode[key].value, r.electrode[key].stderr) for r in runs]
        ).T
        assert values.std() == pytest.approx(errors.mean(), rel=0.2)


def test_free_rails_put_the_larger_in_the_liquid_and_say_so():
    analysis = analysis_of(0.0529 + PORE, "porous", Cell(area_cm2=1))
    assert analysis.fit.parameters["R_liquid"].value == pytest.approx(0.1831, rel=0.02)
    assert any("cannot tell the liquid" in warning for warning in analysis.warnings)
    assert "exchange_current_a_cm3" not in analysis.electrode


def test_a_symmetric_cell_reports_per_electrode_and_counts_both():
    analysis = analysis_of((0.05 + 2 * PORE) / 0.75, "porous+symmetric", paper_cell())
    assert analysis.electrode["faradaic_resistivity_mohm_cm3"].value == pytest.approx(
        6.66, rel=3e-3
    )
    assert analysis.breakdown.total.value == pytest.approx(50 + 2 * 148.2, rel=3e-3)


def test_all_switches_together():
    pore = parse_circuit("RailsQ1").impedance(
        np.array([0.1831, 0.0598, PAPER[2], 0.1, 0.9]), FREQUENCY
    )
    z = (S * 1e-7 + 0.05 + pore + 0.04 * LAYER) / 0.75
    analysis = analysis_of(z, "porous+inductance+cpe+diffusion", paper_cell())
    effective = (0.1 * PAPER[2]) ** (1 / 0.9) / PAPER[2] / 0.093 * 1e3
    assert analysis.electrode["capacitance_mf_cm3"].value == pytest.approx(effective, rel=0.01)
    assert {r.name: r.asr.value for r in analysis.breakdown.rows}[
        "Mass transport"
    ] == pytest.approx(40, rel=0.01)


def test_a_negative_remainder_is_kept_and_named():
    cell = paper_cell().changed_at("full_cell.high_frequency_asr_mohm_cm2", 40)
    analysis = analysis_of((0.0529 + PORE) / 0.75, "porous", cell)
    assert analysis.breakdown.rows[2].asr.value == pytest.approx(-15.3, abs=0.1)
    assert "Electrolyte channel comes out negative" in analysis.warnings[0]


def test_a_circuits_rows_are_its_blocks_in_time_order_and_can_be_named():
    z = 1 + arc(2, 1e-4) + 1 / (1 / (3 + 0.2 * np.sqrt(2 / S)) + S * 1e-2)
    names = {"p(R1,C1)": "Anode"}
    breakdown = analysis_of(
        z, "p(R2-W2,C2)-R0-p(R1,C1)", Cell(area_cm2=2), row_names=names
    ).breakdown
    assert [r.name for r in breakdown.rows] == ["Series resistance", "Anode", "Arc (R2, W2, C2)"]
    assert [r.asr.value for r in breakdown.rows] == pytest.approx([2e3, 4e3, 6e3], rel=1e-3)
    assert "no DC limit" in breakdown.notes[0]


def test_full_cell_values_follow_another_spectrums_fit():
    cell = paper_cell().changed(full_cell={})
    half = analysis_of((0.0529 + PORE) / 0.75, "porous", cell).entry
    whole = analysis_of((0.13 + arc(0.125, 5e-3)) / 0.75, "randles", cell).entry
    project = Project((half, whole), cell, full_cell_key=whole.key)
    total = analyse(project, half).breakdown.total
    assert total.value == pytest.approx(255, rel=1e-3) and total.stderr > 0
    unfitted = project.replacing({whole.key: replace(whole, fit=None)})
    assert "missing until" in analyse(unfitted, half).warnings[0]


def test_the_dry_line_gives_the_papers_solid_rail():
    dry = [{"thickness_um": t, "asr_mohm_cm2": 1.6 + 625.4e-4 * t} for t in (300, 600, 1200)]
    electrode = Electrode.checked({"thickness_um": 930, "dry": dry})
    assert nominal(electrode.dry_line().at(0)) == pytest.approx(1.6)
    assert electrode.solid_asr() == pytest.approx(59.8, abs=0.05)


def test_a_preset_and_the_same_circuit_typed_give_the_same_total():
    z = 0.05 + 1 / (1 / (0.06 + 0.03 * LAYER) + S * 1e-2)
    preset, typed = (
        analysis_of(z, m, paper_cell()).breakdown for m in ("randles+diffusion", "R0-p(R1-Ws1,C1)")
    )
    assert (
        typed.total.value
        == pytest.approx(preset.total.value)
        == pytest.approx(240 + 22.5, rel=1e-3)
    )


def test_the_finite_part_of_blocking_branches_is_the_real_part_at_low_frequency():
    z = 1 + 1 / (1 / (4 + 1 / (S * 1e-3)) + S * 1e-3)
    total = analysis_of(z, "R0-p(R1-C1,C2)", Cell(area_cm2=1)).breakdown.total
    assert total.value == pytest.approx(1e3 * z[-1].real, rel=1e-3)
