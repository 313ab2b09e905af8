"""What is known of a model before the fit."""

from dataclasses import replace

from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.fits.readings import CellFacts


def facts_of(cell: Cell, spectrum: Spectrum) -> CellFacts:
    area = cell.asr_factor(spectrum)
    given = {"R_liquid": cell.liquid_asr(), "R_solid": cell.electrode.solid_asr()}
    rails = {name: asr / 1e3 / area for name, asr in given.items() if asr is not None and area}
    return CellFacts(rails, cell.electrode.symmetric, cell.type)


def model_for(model: Model, cell: Cell) -> Model:
    """A porous model has two electrodes where the cell's description says so."""
    is_free = model.is_auto and not model.names_its_circuit
    if model.kind != "porous" or is_free or not cell.electrode.symmetric:
        return model
    return replace(model, switches=model.switches | {"symmetric"})


def held_values(model: Model, cell: Cell, spectrum: Spectrum) -> dict[str, float]:
    """A named model's rails, and the frequency of a range step, which no descent can find."""
    held = {}
    if model.kind == "porous" and "free-rails" not in model.switches:
        held = facts_of(cell, spectrum).rails
    for leaf in model.circuit.leaves:
        if leaf.symbol == "Step" and not model.setting(leaf.names[1]).restricts:
            step = screening_of(spectrum).step
            held |= {leaf.names[1]: step.frequency} if step else dict.fromkeys(leaf.names, 1.0)
    names = model.circuit.names
    return {k: value for k, value in held.items() if k in names and not model.setting(k).restricts}
