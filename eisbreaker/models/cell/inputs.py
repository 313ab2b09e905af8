"""The cell's values as numbers that carry their errors, and how those errors reach a fit."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.estimate import Uncertain, nominal, uncertain, unit_errors
from eisbreaker.models.cell.description import UM_TO_CM, Cell, Layer, soaked_asr
from eisbreaker.models.fitting.fits.result import RAILS, Fit
from eisbreaker.models.fitting.solver.problem import Problem


@dataclass(frozen=True)
class Inputs:
    """Each is None while it is not given. One cell has one set, so that errors correlate."""

    area_cm2: Uncertain
    conductivity_ms_cm: Uncertain
    thickness_um: Uncertain
    porosity: Uncertain
    # The porous electrode's rails, in mΩ·cm².
    liquid_asr: Uncertain
    solid_asr: Uncertain
    cells: int = 1

    def area_for(self, area_normalised: bool) -> Uncertain:
        """What turns a spectrum's values into Ω·cm² of one cell."""
        area = 1.0 if area_normalised else self.area_cm2
        return area if area is None else area / self.cells

    def layer_conductivity(self, layer: Layer) -> Uncertain:
        name = f"conductivity of {layer.name}"
        own = _given(layer.conductivity_ms_cm, layer.conductivity_stderr_ms_cm, name)
        return self.conductivity_ms_cm if own is None else own

    def layer_thickness(self, layer: Layer) -> Uncertain:
        return _given(layer.thickness_um, layer.thickness_stderr_um, f"thickness of {layer.name}")

    def layer_asr(self, layer: Layer) -> Uncertain:
        """None for the remainder, and for a soaked layer while the conductivity is unknown."""
        value, name = layer.asr_mohm_cm2, layer.name
        conductivity = self.layer_conductivity(layer)
        if layer.thickness_um is not None and conductivity is not None:
            value = soaked_asr(
                self.layer_thickness(layer),
                conductivity,
                _given(layer.porosity, layer.porosity_stderr, f"porosity of {name}"),
                layer.tortuosity,
            )
        if value is None:
            return None
        return value + uncertain(0.0, layer.stderr_mohm_cm2, f"ASR of {name}")


def _given(value: float | None, stderr: float | None, name: str) -> Uncertain:
    return None if value is None else uncertain(value, stderr, name)


@lru_cache(maxsize=64)
def inputs_of(cell: Cell) -> Inputs:
    pores = cell.electrode
    conductivity = _given(cell.conductivity_ms_cm, cell.conductivity_stderr_ms_cm, "conductivity")
    thickness = _given(pores.thickness_um, pores.thickness_stderr_um, "electrode's thickness")
    porosity = _given(pores.porosity, pores.porosity_stderr, "electrode's porosity")
    liquid = solid = None
    if cell.liquid_asr() is not None:
        liquid = soaked_asr(thickness, conductivity, porosity, pores.tortuosity)
    if (dry := pores.solid_asr()) is not None:
        solid = _given(dry, pores.solid_stderr_mohm_cm2, "dry ASR")
        if pores.solid_asr_mohm_cm2 is None and (line := pores.dry_line()) is not None:
            solid += (thickness - pores.thickness_um) * UM_TO_CM * nominal(line.slope)
    area = _given(cell.area_cm2, cell.area_stderr_cm2, "area")
    return Inputs(area, conductivity, thickness, porosity, liquid, solid, cell.cells or 1)


def with_rail_errors(fit: Fit, inputs: Inputs) -> Fit:
    """To first order: a rail moves, and the free parameters follow so that the fit stays best."""
    area = inputs.area_for(fit.spectrum.area_normalised)
    rails = {
        name: unit_errors(asr / 1e3 / area)
        for name, asr in zip(RAILS, (inputs.liquid_asr, inputs.solid_asr), strict=True)
        if fit.held.get(name)
    }
    sources = list({source.tag: source for parts in rails.values() for source, _ in parts}.values())
    tags = [source.tag for source in sources]
    if not sources:
        return fit
    others = {name: value for name, value in fit.held.items() if name not in rails}
    problem = Problem.of(fit.spectrum, fit.mask, fit.model, others)
    space, x = problem.space, problem.space.coordinates(fit.values)
    slopes, is_rail = problem.rows(x)[:-1].T, np.isin(space.names, list(rails))
    moves = np.zeros((x.size, len(sources)))
    for name, parts in rails.items():
        for source, size in parts:
            moves[space.names.index(name), tags.index(source.tag)] = size / fit.held[name]
    pushed = slopes[:, is_rail] @ moves[is_rail]
    moves[~is_rail] = -np.linalg.lstsq(slopes[:, ~is_rail], pushed, rcond=1e-8)[0]
    factor = np.hstack([fit.error_factor, space.value_slopes(x) @ moves])
    units = tuple((source - source.nominal_value) / source.std_dev for source in sources)
    return replace(fit, error_factor=factor, input_errors=units)
