"""The values of a model that are known before the fit."""

from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.definitions.model import Model


def rails_of(cell: Cell, spectrum: Spectrum) -> dict[str, float]:
    """The porous electrode's rails that the cell description gives, in the spectrum's own ohms."""
    area = spectrum.asr_factor(cell.area_cm2)
    rails = {"R_liquid": cell.liquid_asr(), "R_solid": cell.electrode.solid_asr()}
    return {name: asr / 1e3 / area for name, asr in rails.items() if asr is not None and area}


def held_values(model: Model, cell: Cell, spectrum: Spectrum) -> dict[str, float]:
    """The cell's rails, and the frequency of a range step, which no descent can find."""
    if model.is_auto:
        return rails_of(cell, spectrum)
    held = {}
    if model.kind == "porous" and "free-rails" not in model.switches:
        held = rails_of(cell, spectrum)
    for leaf in model.circuit.leaves:
        if leaf.symbol == "Step" and not model.setting(leaf.names[1]).restricts:
            step = screening_of(spectrum).step
            held |= {leaf.names[1]: step.frequency} if step else dict.fromkeys(leaf.names, 1.0)
    names = model.circuit.names
    return {k: value for k, value in held.items() if k in names and not model.setting(k).restricts}
