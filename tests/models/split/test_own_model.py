"""The user picks the electrode and masks the slow points; Auto does the rest."""

from dataclasses import replace

import numpy as np
import pytest
from untidy import AREA, SWEEP, FlowCell, analysed, holds, measured, untidy, values

from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import AUTO, model_named
from eisbreaker.models.split.choosing.candidates import Candidate, core_of
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.changes.one_circuit import with_one_circuit
from eisbreaker.models.study.project.groupings import Groupings
from eisbreaker.models.study.project.project import Entry, Project

CELL, S = FlowCell(), 2j * np.pi * SWEEP


def described(**electrode):
    """With the liquid rail of `CELL`."""
    pores = {"thickness_um": 1000.0, "porosity": 1.0, "solid_asr_mohm_cm2": 0.0, "electrons": 1}
    fields = {"area_cm2": AREA, "conductivity_ms_cm": 100 / (CELL.liquid * AREA)}
    return Cell.checked(fields | {"electrode": pores | electrode})


@pytest.mark.parametrize("electrode", ["porous", "randles"])
def test_the_electrode_is_kept_and_auto_chooses_points_cables_and_arcs(electrode):
    spectrum = untidy(CELL)
    analysis = analysed(spectrum, f"{electrode}+auto")
    assert analysis.fit.model.name.startswith(electrode) and analysis.grade == "good"
    assert analysis.used.tolist() == analysed(spectrum).used.tolist()
    assert all(holds(analysis.split, CELL.truth)) and "range-step" in analysis.fit.model.switches


@pytest.mark.parametrize("model", ["auto", "porous+auto", "porous+cpe+diffusion"])
@pytest.mark.parametrize("count", [1, 2])
def test_a_described_electrode_gives_the_exchange_current_of_one(model, count):
    z = CELL.impedance() + (count - 1) * CELL.electrode(S)
    analysis = analysed(measured(z), model, cell=described(symmetric=count == 2))
    # RT/F over the reaction's resistance times the electrode's volume.
    wanted = 0.025693 / (CELL.reaction * AREA * 0.1)
    assert analysis.electrode["exchange_current_a_cm3"].value == pytest.approx(wanted, rel=0.03)


def test_rails_that_cannot_be_this_cells_are_kept_by_porous_and_dropped_by_auto():
    spectrum, cell = measured(CELL.impedance()), described(solid_asr_mohm_cm2=9e3, porosity=0.05)
    assert not analysed(spectrum, cell=cell).electrode
    assert analysed(spectrum, "porous+auto", cell=cell).grade != "good"


def test_auto_lists_no_double_layer_for_an_arc_of_transport():
    analysis = analysed(measured(0.05 + 0.1 / (1 + 2.5 * S)))
    assert [analysis.fit.model.label(name) for name in analysis.listed_parameters] == [
        "Series resistance"
    ]


def test_a_model_that_fits_like_autos_keeps_its_grade_and_the_warning_on_its_values():
    analysis = analysed(measured(CELL.impedance()), "porous+cpe+diffusion")
    assert analysis.grade == "good" and "cannot tell the liquid rail" in analysis.warnings[0]


@pytest.mark.parametrize("fmin", [0.05, 0.3, 3, 30])
def test_a_mask_moves_neither_the_answer_nor_the_grade(fmin):
    spectrum = untidy(CELL)
    whole, masked = (analysed(spectrum, "porous+auto", Mask(edge)) for edge in (None, fmin))
    assert (masked.grade, masked.split.largest) == (whole.grade, whole.split.largest)
    assert values(masked.split) == pytest.approx(values(whole.split), abs=30)
    beyond = CELL.truth.sum() - 1e3 * AREA * CELL.impedance(np.array([fmin]))[0].real
    assert masked.split.total.at_least == pytest.approx(beyond, abs=30)


def test_masked_points_are_out_of_the_fit():
    plain, larger = (
        measured(CELL.impedance() + k / (1 + 8 * S) * (SWEEP < 0.1)) for k in (0, 0.05)
    )
    first, second = (analysed(each, "porous+auto", Mask(3.0)) for each in (plain, larger))
    assert first.fit.values == pytest.approx(second.fit.values, rel=1e-3)


def sweeps():
    """A small second process that only the quieter sweeps show."""
    z = CELL.impedance() + 0.002 / (1 + S * 0.02)
    noises = enumerate((0.0005, 0.006, 0.0005, 0.006))
    entries = tuple(Entry(measured(z, noise=n, seed=k), f"{k}", model=AUTO) for k, n in noises)
    return Project(entries, Cell(area_cm2=AREA))


def circuits(project):
    fitted = up_to_date(project, list(project.by_key))
    return {core_of(entry.fit.model).name for entry in fitted.entries}


def test_repeats_get_one_circuit_and_a_series_can_be_given_one():
    project = sweeps()
    keys = tuple(project.by_key)
    assert len(circuits(project)) > 1
    assert len(circuits(replace(project, groupings=Groupings(repeats=(keys,))))) == 1
    given = with_one_circuit(up_to_date(project, keys), keys)
    (circuit,) = circuits(given)
    assert given.entries[0].model == model_named(f"{circuit}+auto")


def test_any_circuit_is_a_candidate_whose_parameters_have_roles():
    layout = Candidate("L0-R0-p(R1-Ws1,CPE1)-p(R2,C2)-Hook3-W4").layout
    parts = [role.part for role in layout.roles]
    assert parts == [
        *("cable", "series", "reaction", "diffusion", "diffusion", "reaction", "reaction"),
        *("arc", "arc", "loop", "loop", "end"),
    ]
    analysis = analysed(measured(CELL.impedance()), "R0-p(R1,CPE1)-p(R2,CPE2)-G3+auto")
    assert analysis.fit.rms < 0.01 and "G3" in analysis.fit.model.text
