"""The errors of the cell's values reach every result. Refitting with a moved value checks them."""

import pytest
from support import CATHODE, paper_cell
from untidy import FlowCell, analysed, measured

from eisbreaker.io.readers.read import read_spectra
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell

INPUTS = {
    "area_cm2": ("area_stderr_cm2", "area"),
    "conductivity_ms_cm": ("conductivity_stderr_ms_cm", "conductivity"),
    "electrode.thickness_um": ("electrode.thickness_stderr_um", "electrode's thickness"),
    "electrode.porosity": ("electrode.porosity_stderr", "electrode's porosity"),
    "electrode.solid_asr_mohm_cm2": ("electrode.solid_stderr_mohm_cm2", "dry ASR"),
}


def results(cell):
    analysis = analysed(read_spectra(CATHODE)[0], "porous", Mask(fmin=2.8), cell)
    return analysis.electrode | {row.key: row.asr for row in analysis.breakdown.rows}


@pytest.mark.parametrize("path", INPUTS)
def test_an_inputs_error_is_how_far_the_results_move_with_it(path):
    cell, (error_path, name) = paper_cell(), INPUTS[path]
    step = 0.02 * cell.at(path)
    exact, given = results(cell), results(cell.changed_at(error_path, step))
    low, high = (results(cell.changed_at(path, cell.at(path) + k * step)) for k in (-1, 1))
    for key, estimate in given.items():
        added = max(estimate.stderr**2 - exact[key].stderr ** 2, 0) ** 0.5
        moved = abs(high[key].value - low[key].value) / 2
        assert added == pytest.approx(moved, rel=0.1, abs=2e-4 * abs(estimate.value)), key
    assert name in {estimate.mostly for estimate in given.values()}


def test_a_layer_takes_the_errors_of_its_own_values():
    layer = {"name": "Gap", "thickness_um": 1000.0, "thickness_stderr_um": 30.0}
    given = {"area_cm2": 5.0, "conductivity_ms_cm": 500.0, "conductivity_stderr_ms_cm": 20.0}
    cell = Cell.checked(given | {"layer": [layer]})
    row = analysed(measured(FlowCell().impedance()), cell=cell).breakdown.rows[0]
    assert (row.asr.value, row.asr.stderr) == pytest.approx((200, 200 * 0.05))
    assert "conductivity" in row.note


def test_the_areas_error_widens_the_split_but_leaves_the_largest_loss_named():
    cell = Cell(area_cm2=5.0, area_stderr_cm2=0.5)
    analysis = analysed(measured(FlowCell().impedance()), cell=cell)
    total = analysis.split.total
    assert total.half_width == pytest.approx(0.196 * total.value, rel=0.01)
    assert (analysis.split.largest, analysis.grade) == ("ohmic", "good")
    assert "area's error dominates" in analysis.notes[0]
