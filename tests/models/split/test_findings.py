"""Each cause, put into a simulated cell, gives its own finding and no other."""

from dataclasses import replace

import numpy as np
import pytest
from untidy import (
    AREA,
    SWEEP,
    TO_A_MEGAHERTZ,
    FlowCell,
    analysed,
    kinds,
    measured,
    values,
    with_cables,
    with_drift,
    with_mains,
    with_step,
)

from eisbreaker.io.readers.read import read_spectra
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.auto_mask import suggest_mask
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.changes.remedies import button_title, remedied
from eisbreaker.models.study.project.project import Project

CELL, S = FlowCell(), 2j * np.pi * SWEEP
Z, WIDE = CELL.impedance(), TO_A_MEGAHERTZ
TRUE_MODEL = "porous+cpe+one-rail+diffusion"
CAUSES = {
    "drift": measured(with_drift(Z, SWEEP)),
    "range step": measured(with_step(Z, SWEEP)),
    "mains": measured(with_mains(Z, SWEEP)),
    "pump noise": measured(Z, pump=8),
    "noise": measured(Z, noise=0.025),
    "cables": measured(with_cables(CELL.impedance(WIDE), WIDE), WIDE),
    "negative Re": measured(np.where(SWEEP < 0.026, -Z, Z)),
    "amplitude": measured(
        Z, harmonics=np.where(SWEEP < 1, 0.12, 0.004), sidebands=np.full(SWEEP.size, 0.002)
    ),
    "ends early": measured(Z[SWEEP > 5], SWEEP[SWEEP > 5]),
}


@pytest.mark.parametrize("model", ["auto", TRUE_MODEL])
@pytest.mark.parametrize("cause", CAUSES)
def test_a_cause_gives_its_finding_and_no_other(cause, model):
    model = "porous+cpe+one-rail" if cause == "ends early" and model != "auto" else model
    cell = replace(CELL, transport_s=40)
    early = measured(cell.impedance()[SWEEP > 5], SWEEP[SWEEP > 5])
    assert kinds(analysed(early if cause == "ends early" else CAUSES[cause], model)) == [cause]


@pytest.mark.parametrize("model", ["auto", TRUE_MODEL])
def test_sound_noisy_cells_get_no_finding(model):
    rng, quiet = np.random.default_rng(2), 0
    for seed in range(20):
        cell = FlowCell.drawn(rng)
        # A free liquid rail often does trade against the reaction, so the named model is told it.
        rail = {"conductivity_ms_cm": 100 / (cell.liquid * AREA)}
        rail |= {"electrode": {"thickness_um": 1000.0, "porosity": 1.0}}
        described = Cell.checked({"area_cm2": AREA} | (rail if model != "auto" else {}))
        spectrum = measured(cell.impedance(), noise=0.003, seed=seed)
        quiet += not analysed(spectrum, model, cell=described).findings
    assert quiet >= 18


def test_harmonics_that_are_only_noise_are_no_finding():
    level = np.full(SWEEP.size, 0.1)
    assert not analysed(measured(Z, harmonics=level, sidebands=level)).findings


def test_a_double_layer_of_farads_is_called_mass_transport():
    analysis = analysed(measured(0.05 + 0.1 / (1 + 2.5 * S)), "randles")
    assert kinds(analysis) == ["impossible value"] and "mass transport" in analysis.warnings[0]


def test_diffusion_faster_than_the_double_layer_is_ruled_out():
    fast = np.sqrt(S * 1e-3)
    z = 1 + 2 * (1 - np.exp(-2 * fast)) / (1 + np.exp(-2 * fast)) / fast + 3 / (1 + S * 0.05)
    assert kinds(analysed(measured(z), "R0-Ws1-p(R2,C2)"))[0] == "impossible value"


def test_structure_within_an_instruments_accuracy_widens_the_errors_and_warns_nobody():
    z = 30 + 47 / (1 + S * 47e-5)
    ripple = 1 + 0.001 * np.sin(1.5 * np.log(SWEEP))
    plain = analysed(measured(z, noise=0.0005), "randles")
    rippled = analysed(measured(z * ripple, noise=1e-5), "randles")
    assert rippled.fit.rms == pytest.approx(plain.fit.rms, rel=0.2) and not rippled.findings
    assert rippled.fit.parameters["R1"].stderr > 2 * plain.fit.parameters["R1"].stderr


def test_a_model_whose_split_is_far_off_is_unusable_and_names_no_largest_loss():
    analysis = analysed(measured(Z), "randles")
    assert (analysis.grade, analysis.split.largest, kinds(analysis)) == (
        "unusable",
        None,
        ["misfit"],
    )


@pytest.mark.parametrize(
    ("spectrum", "model", "title"),
    [
        (CAUSES["cables"], TRUE_MODEL + "+inductance", "Mask these points"),
        (CAUSES["mains"], TRUE_MODEL, "Mask this point"),
        (CAUSES["range step"], TRUE_MODEL, "Add the step to the model"),
        (measured(Z + 5e-8 * S), TRUE_MODEL, "Add an inductor"),
        (measured(Z), "randles", "Use Auto"),
    ],
)
def test_a_remedy_removes_its_finding_and_gives_the_true_split(spectrum, model, title):
    before = analysed(spectrum, model)
    assert button_title(before.findings[0]) == title
    entry = fitted(remedied(before.entry, before.findings[0]), before.cell)
    after = analyse(Project(cell=before.cell), entry)
    assert after.grade == "good"
    assert values(after.split) == pytest.approx(CELL.truth, abs=0.02 * CELL.truth.sum())


def test_a_range_step_is_named_and_nothing_is_masked_for_it():
    verdict = verdict_on(CAUSES["range step"])
    assert (verdict.outcome, verdict.drifting.any()) == ("range step", False)
    assert "14 Hz" in verdict.sentence and "step of 2." in verdict.sentence
    assert suggest_mask(CAUSES["range step"], model_named(TRUE_MODEL)) == Mask()


def test_ec_labs_quality_columns_reach_the_finding(tmp_path):
    headings = "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\tTHD Ewe/%\tNSD Ewe/%\tTHD I/%\tNSD I/%"
    steady, harmonics = np.full(SWEEP.size, 0.1), np.select([SWEEP < 1, SWEEP > 1e4], [9, -1], 0.3)
    table = np.c_[SWEEP, Z.real, -Z.imag, steady, steady, harmonics, steady]
    np.savetxt(tmp_path / "simulated.txt", table, delimiter="\t", header=headings, comments="")
    (finding,) = analysed(read_spectra(tmp_path / "simulated.txt")[0]).findings
    assert finding.kind == "amplitude" and "9% of harmonics" in finding.sentence
    assert finding.frequencies == pytest.approx(SWEEP[SWEEP < 1])
