"""Each view of the breakdown adds up, and the spectrum's own adds up to its three parts."""

from dataclasses import replace

import pytest
from support import arc, noisy

from eisbreaker.io.display.spectrum.breakdown_views import layer_views
from eisbreaker.io.sources.examples import flow_cell_example
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.analysis.layers import layers_of
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Entry, Project


def total(rows, part=None):
    return sum(row.asr.value for row in rows if part in (None, row.process))


def test_the_papers_half_cell_and_full_cell_each_add_up():
    project = flow_cell_example()
    project = project.changing(project.by_key, lambda entry: fitted(entry, project.cell))
    analysis = analyse(project, project.entries[0])
    half, full = (each.breakdown for each in layers_of(analysis))
    # Alfisi et al. 2022: 52.9 in series and 45.1 in the cathode, within the full cell's 120.
    assert total(half.rows, "ohmic") == pytest.approx(98, rel=0.005)
    assert total(full.rows, "ohmic") == pytest.approx(120, rel=0.005)
    assert half.total.value == analysis.split.total.value and half.polarization is None
    for view in (half, full):
        assert [total(view.rows), total(view.rows_by_phase)] == pytest.approx(
            [view.total.value] * 2, rel=2e-3
        )
    first, second = layer_views(analysis)
    assert "half cell" in first.title and second.title.startswith("The full cell")
    assert {bar.label for bar in first.chart.bars if bar.hatched} == {
        "Mass transport, masked points"
    }


@pytest.mark.parametrize("model", ["auto", "randles+diffusion", "R0-p(R1-Ws1,C1)", "two-arcs"])
@pytest.mark.parametrize("fmin", [None, 0.5, 8])
def test_the_rows_sum_to_each_part_whatever_the_model_and_the_mask(model, fmin):
    entry = Entry(noisy(0.1 + arc(0.2, 1e-3) + arc(0.3, 1.0)), "", mask=Mask(fmin))
    cell = Cell(area_cm2=1)
    analysis = analyse(Project(cell=cell), fitted(replace(entry, model=model_named(model)), cell))
    rows = layers_of(analysis)[0].breakdown.rows
    for part, amount in analysis.split.parts.items():
        assert total(rows, part) == pytest.approx(amount.value, abs=0.5)
        assert total([row for row in rows if row.hatched], part) == amount.at_least
