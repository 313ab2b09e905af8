"""How the errors of the cell's values reach a fit whose rails they fixed."""

from dataclasses import replace

import numpy as np

from eisbreaker.models.base.estimate import unit_errors
from eisbreaker.models.cell.inputs import Inputs
from eisbreaker.models.fitting.fits.result import RAILS, Fit
from eisbreaker.models.fitting.solver.problem import Problem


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
    slopes, is_rail = problem.rows(x[None])[0, :-1].T, np.isin(space.names, list(rails))
    moves = np.zeros((x.size, len(sources)))
    for name, parts in rails.items():
        for source, size in parts:
            moves[space.names.index(name), tags.index(source.tag)] = size / fit.held[name]
    pushed = slopes[:, is_rail] @ moves[is_rail]
    moves[~is_rail] = -np.linalg.lstsq(slopes[:, ~is_rail], pushed, rcond=1e-8)[0]
    factor = np.hstack([fit.error_factor, space.value_slopes(x) @ moves])
    units = tuple((source - source.nominal_value) / source.std_dev for source in sources)
    return replace(fit, error_factor=factor, input_errors=units)
