"""Projects of several simulated sweeps, each fitted once for all tests."""

from dataclasses import replace
from functools import cache

from untidy import AREA, FlowCell, measured, with_cables
from untidy import SWEEP as FREQUENCY

from eisbreaker.models.base.spectrum import Source
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Project, entries_for

CELL, USUAL = Cell(area_cm2=AREA), FlowCell()
SLOWER = replace(USUAL, transport=0.09, transport_s=3.0)
DRIER = replace(USUAL, series=0.096)


def spectrum_of(cell, seed=0, frequency=FREQUENCY):
    return measured(with_cables(cell.impedance(frequency), frequency), frequency, seed=seed)


@cache
def _fitted(cell, seed):
    return fitted(entries_for([spectrum_of(cell, seed)])[0], CELL)


def sweep(cell=USUAL, seed=0, file="simulated.csv", **fields):
    """A fitted entry with a key of its own."""
    done = _fitted(cell, seed)
    (entry,) = entries_for([spectrum := replace(done.spectrum, source=Source(file))])
    return replace(entry, fit=replace(done.fit, spectrum=spectrum), **fields)


def pure_noise(name="noise.csv"):
    noise = measured(1 + 0 * FREQUENCY, noise=3.0, source=Source(name))
    return fitted(entries_for([noise])[0], CELL)


def analyses(*entries, cell=CELL):
    project = Project(entries, cell)
    return [analyse(project, entry) for entry in entries]
