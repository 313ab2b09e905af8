"""Auto and the split, on simulated cells whose true split is known."""

from dataclasses import replace

import numpy as np
import pytest
from support import CATHODE, paper_cell
from untidy import AREA, SWEEP, FlowCell, analysed, holds, kinds, measured, untidy, values

from eisbreaker.io.readers.read import read_spectra
from eisbreaker.io.stored.project_file import load_project, save_project
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.split.choosing.suggest import suggest_models
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.refitting import fitted, made_ordinary, needs_fit
from eisbreaker.models.study.changes.remedies import with_arc_named
from eisbreaker.models.study.project.project import Project

S = 2j * np.pi * SWEEP
CELL = FlowCell()


@pytest.fixture(scope="module")
def messy():
    return analysed(untidy(CELL))


def test_an_untidy_cell_gets_its_true_split_and_each_point_left_out_has_a_reason(messy):
    assert values(messy.split) == pytest.approx(CELL.truth, abs=0.02 * CELL.truth.sum())
    assert all(holds(messy.split, CELL.truth)) and messy.grade == "good"
    assert kinds(messy) == ["cables", "mains", "pump noise", "range step"]
    explained = {
        f for each in messy.findings if "Left out" in each.sentence for f in each.frequencies
    }
    assert explained == set(messy.entry.spectrum.frequency[~messy.used])
    assert messy.split.total.value == pytest.approx(values(messy.split).sum())
    assert headline(messy.split).startswith("The largest loss is ohmic resistance: 4")
    assert "membrane" in advice(messy.split)


def test_ranges_hold_the_truth_and_the_largest_loss_is_never_wrong():
    rng, held, widths = np.random.default_rng(1), [], []
    for seed in range(24):
        cell = FlowCell.drawn(rng)
        split = analysed(untidy(cell, seed)).split
        held += holds(split, cell.truth)
        widths.append(split.width)
        assert split.largest in (None, PARTS[cell.truth.argmax()])
    assert np.mean(held) >= 0.9 and np.median(widths) < 0.05


def test_the_rows_are_the_inside_of_the_three_parts(messy):
    layers = [{"name": "Membrane", "asr_mohm_cm2": 250.0}]
    cell = Cell.checked({"area_cm2": AREA, "layer": layers})
    rows = analyse(Project(cell=cell), messy.entry).breakdown.rows
    sums = [sum(row.asr.value for row in rows if row.process == part) for part in PARTS]
    assert sums == pytest.approx(values(messy.split)) and rows[0].name == "Membrane"
    assert not messy.electrode and not messy.breakdown.rows_by_phase


def test_the_cells_own_rails_are_used_and_give_the_published_values():
    analysis = analysed(read_spectra(CATHODE)[0], cell=paper_cell())
    found = {key: estimate.value for key, estimate in analysis.electrode.items()}
    assert analysis.fit.has_cell_rails and analysis.breakdown.rows_by_phase
    assert found["faradaic_resistivity_mohm_cm3"] == pytest.approx(6.66, rel=0.01)
    assert values(analysis.split) == pytest.approx([52.9 + 45.1, 103.1, 40], rel=0.02)


def test_a_dummy_cell_gets_a_resistor_and_one_arc():
    analysis = analysed(measured(30 + 47 / (1 + S * 47e-5)))
    assert analysis.fit.model.name == "randles" and not analysis.findings
    assert values(analysis.split) == pytest.approx([15e4, 23.5e4, 0], rel=0.002)


def test_a_slow_inductive_loop_lowers_activation_and_is_no_transport():
    split = analysed(measured(0.02 + 0.03 / (1 + S * 2e-3) - 0.008 / (1 + S))).split
    assert values(split) == pytest.approx([100, 110, 0], abs=2)


@pytest.mark.parametrize(
    ("z", "finite", "open_part"),
    [
        (2 + 1 / (1e-4 * S**0.93), [1e4, 0], "activation"),
        (0.02 + 1 / (1 / (0.03 + 0.004 / np.sqrt(S)) + 0.05 * S**0.9), [100, 150], "transport"),
        (1 / (1 / 900 + 1e-8 * S**0.95) + 1 / (2e-5 * S**0.9), [4.5e6, 0], "activation"),
    ],
    ids=["blocking", "battery", "solid electrolyte"],
)
def test_with_no_dc_limit_the_finite_parts_are_given(z, finite, open_part):
    analysis = analysed(measured(z))
    split = analysis.split
    assert values(split)[:2] == pytest.approx(finite, rel=0.03, abs=1)
    assert split.parts[open_part].high is None and split.total.high is None
    assert (
        kinds(analysis) == ["no DC limit"] and " before a " in headline(split) and not split.largest
    )


def test_an_arc_that_has_not_closed_is_a_lower_bound():
    cell = replace(CELL, transport=0.3, transport_s=100)
    analysis = analysed(measured(cell.impedance()))
    transport = analysis.split.parts["transport"]
    assert transport.high is None and 0 < transport.low < cell.truth[2] and transport.at_least
    assert analysis.split.total.value >= 1e3 * AREA * cell.impedance()[-1].real * 0.995


@pytest.mark.parametrize("model", ["auto", "porous+cpe+one-rail"])
def test_a_masked_tail_stays_in_the_split_and_costs_no_grade(model):
    spectrum = measured(CELL.impedance())
    analysis = analysed(spectrum, model, Mask(fmin=20))
    transport = analysis.split.parts["transport"]
    assert analysis.fit.points_used == (SWEEP >= 20).sum() and "masked tail" in kinds(analysis)
    assert transport.at_least > 0.8 * CELL.truth[2] and analysis.grade == "good"
    assert analysis.split.largest == "ohmic"
    assert f"of {analysis.split.total.value:.0f} mΩ·cm²" in headline(analysis.split)
    assert transport.low < CELL.truth[2] < (transport.high or np.inf)
    assert analysis.split.total.value == pytest.approx(CELL.truth.sum(), rel=0.02)


def test_the_users_mask_always_wins(messy):
    spectrum = messy.entry.spectrum
    mains = int(np.abs(spectrum.frequency - 50).argmin())
    used = analysed(
        spectrum, mask=Mask(None, 3e5, frozenset({30}), kept=frozenset({mains}))
    ).fit.used
    assert used[mains] and not used[30] and used[spectrum.frequency < 3e5].sum() == used.sum()
    assert used.sum() == (spectrum.frequency < 3e5).sum() - 1


def test_one_step_turns_autos_choice_into_an_ordinary_model_with_the_same_result(messy):
    entry = fitted(made_ordinary(messy.entry), messy.cell)
    own = analyse(Project(cell=messy.cell), entry)
    assert not own.fit.automatic and own.fit.used.tolist() == messy.fit.used.tolist()
    assert values(own.split) == pytest.approx(values(messy.split), rel=0.005)


def test_suggestions_put_autos_choice_first_and_it_is_the_porous_electrode(messy):
    first, *others = suggest_models(messy.entry.spectrum, Mask(), Cell())
    assert first.fit.model.switches - {"free-rails"} == messy.fit.model.switches
    assert first.fit.model.kind == "porous" and first.fit.mask == messy.fit.mask
    assert all(each.behind >= 0 for each in others) and "Misses by" in others[-1].reason


def test_a_named_model_has_the_uncertainty_between_models_in_its_ranges():
    analysis = analysed(measured(replace(CELL, liquid=0.15).impedance()), "two-arcs")
    ohmic, own = analysis.split.parts["ohmic"], analysis.fit.parameters["R0"]
    assert ohmic.low <= CELL.truth[0] <= ohmic.high
    assert ohmic.half_width > 2 * 1e3 * AREA * own.stderr


def test_arcs_are_named_by_physics_and_not_by_their_place():
    only_transport = analysed(measured(0.05 + 0.1 / (1 + 2.5 * S)), "randles")
    assert only_transport.split.largest == "transport"
    assert [row.process for row in only_transport.breakdown.rows] == ["ohmic", "transport"]


def slow_arc(resistance, flow=None, seed=0):
    """Behind a small fast arc, with a store of 0.06 F/cm² that could be either process."""
    z = 0.1 + 0.05 / (1 + S * 1e-3) + resistance / (1 + S * resistance * 0.3)
    conditions = {"Flow (mL/min)": flow} if flow else {}
    return analysed(measured(z, seed=seed), conditions=conditions)


def test_an_arc_that_cannot_be_named_says_so_until_the_user_names_it():
    analysis = slow_arc(1.0)
    assert kinds(analysis) == ["unnamed arc"] and analysis.split.largest is None
    assert analysis.split.parts["activation"].high > 5000 > analysis.split.parts["transport"].low
    named = with_arc_named(analysis.entry, 0.3, "activation")
    decided = analyse(Project(cell=analysis.cell), named)
    assert decided.split.largest == "activation" and not decided.findings


@pytest.mark.parametrize(("power", "part"), [(-0.4, "transport"), (0.0, "activation")])
def test_a_flow_series_names_it(power, part):
    entries = tuple(slow_arc(1.5 * flow**power, flow, seed=flow).entry for flow in (1, 2, 4))
    analysis = analyse(Project(entries, Cell(area_cm2=AREA)), entries[1])
    assert analysis.split.largest == part and analysis.split.arcs[-1].name.basis == "trend"


RNG = np.random.default_rng(5)
BAD = {
    "few points": Spectrum(SWEEP[::8], CELL.impedance()[::8]),
    "noise": Spectrum(SWEEP, RNG.normal(size=65) + 1j * RNG.normal(size=65)),
    "open": measured(1 / (S * 8e-11), noise=0.01),
    "shorted": measured(2e-5 + S * 5e-8),
    "no arc": measured(10 + 0 * S),
    "negative Re": measured(-CELL.impedance()),
}


@pytest.mark.parametrize("model", ["auto", "randles"])
@pytest.mark.parametrize("kind", BAD)
def test_bad_input_is_unusable_for_its_own_reason(kind, model):
    analysis = analysed(BAD[kind], model)
    assert kinds(analysis) == [kind]
    assert (analysis.split.grade, analysis.split.largest) == ("unusable", None)


def test_a_project_keeps_autos_result_without_a_new_fit(messy, tmp_path):
    entry = with_arc_named(messy.entry, 1.0, "transport")
    save_project(Project((entry,), messy.cell), tmp_path / "auto.eisb")
    project = load_project(tmp_path / "auto.eisb")
    assert not needs_fit(project.entries[0], project.cell)
    assert analyse(project, project.entries[0]).split == analyse(project, entry).split
