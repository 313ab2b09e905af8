"""Fitting one spectrum: search, finish, order, judge."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.base.errors import FitError
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.fits.cautions import (
    OTHER_SOLUTION,
    PLAUSIBLE_CHI2,
    cautions_for,
    tail_shift,
)
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.solver.descent import SETTLED, descend
from eisbreaker.models.fitting.solver.finish import finish
from eisbreaker.models.fitting.solver.ordering import Ordering
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.search import search
from eisbreaker.models.fitting.solver.statistics import ROUNDING, Statistics, statistics_at, widened

# The robust loss gives full weight to residuals within this many times their median.
_ROBUST_REACH = 3.0
_NO_MASK = Mask()


def fit_spectrum(
    spectrum: Spectrum,
    model: Model,
    mask: Mask = _NO_MASK,
    held: Mapping[str, float] | None = None,
    near: Fit | None = None,
) -> Fit:
    """The best fit, with no starting values.

    With `near`, an earlier fit of the same circuit, there is no search and the result is
    provisional.
    """
    held = dict(held or {})
    problem = Problem.of(spectrum, mask, model, held)
    space = problem.space
    with np.errstate(all="ignore"):
        if not space.free.size:
            found = descend(problem, np.empty((1, 0)), 0, 0)
        elif near is not None:
            found = descend(problem, space.coordinates(near.values)[None], 25, 1e-6, damping=1e-4)
        else:
            found = search(problem)
        _require_finite(found.misfit[0])
        if model.robust and space.free.size:
            weighted, x = reweighted(problem, found.x[0])
            if near is None:
                weighted, x = reweighted(problem, search(weighted, x).x[0])
            problem, found = weighted, descend(weighted, np.vstack([x, found.x]), 40, SETTLED)
        order = Ordering(space)
        x = order(found.x[0] if found.arrived and near is None else finish(problem, found.x[0]))
        summary = statistics_at(problem, x)
        close = found.misfit[1:] < found.misfit[0] + PLAUSIBLE_CHI2 * summary.variance
        # Most have only arrived at the same place.
        close &= np.abs(found.x[1:] - found.x[0]).max(axis=1, initial=0) > OTHER_SOLUTION
        alternatives = [order(alternative) for alternative in found.x[1:][close]]
        fit = assembled(spectrum, mask, held, problem, x, summary, alternatives)
    return replace(fit, provisional=True) if near is not None else fit


def followed(near: Fit, mask: Mask, held: Mapping[str, float]) -> Fit:
    """`near` moved a few steps toward another mask, for one frame of a drag. Its errors stay."""
    problem = Problem.of(near.spectrum, mask, near.model, held)
    space = problem.space
    with np.errstate(all="ignore"):
        found = descend(problem, space.coordinates(near.values)[None], 6, 1e-3, damping=1e-4)
    _require_finite(found.misfit[0])
    values = space.values(found.x)[:, 0]
    moved = replace(near, mask=mask, held=dict(held), values=values)
    return replace(moved, provisional=True, intervals={}, shared=frozenset())


def _require_finite(computed: Complexes | float) -> None:
    if not np.isfinite(computed).all():
        raise FitError("The fit failed: the circuit cannot be computed with these values.")


def polished(
    spectrum: Spectrum, mask: Mask, held: dict[str, float], problem: Problem, x: Floats
) -> Fit:
    """The fit from a solution that a search of the caller's own has found."""
    with np.errstate(all="ignore"):
        x = finish(problem, x)
        return assembled(spectrum, mask, held, problem, x, statistics_at(problem, x))


def reweighted(problem: Problem, x: Floats) -> tuple[Problem, Floats]:
    """The robust loss, by refitting with less and less weight on the points that lie far off."""
    weighted = problem
    for _ in range(12):
        distance = np.abs(problem.residuals(x))
        reach = max(_ROBUST_REACH * float(np.median(distance)), ROUNDING)
        trust = reach / np.maximum(distance, reach)
        weighted = replace(problem, weights=problem.weights * np.repeat(trust, 2))
        x, before = descend(weighted, x[None], 15, 1e-6).x[0], x
        if np.abs(x - before).max() < 1e-4:
            break
    return weighted, x


def assembled(
    spectrum: Spectrum,
    mask: Mask,
    held: dict[str, float],
    problem: Problem,
    x: Floats,
    summary: Statistics,
    alternatives: Sequence[Floats] = (),
) -> Fit:
    space, count = problem.space, problem.weights.size
    values = space.values(x[None])[:, 0]
    _require_finite(summary.residuals)
    summary = widened(problem, x, summary)
    findings = cautions_for(
        problem, x, summary, alternatives, tail_shift(problem, x, spectrum, mask)
    )
    mean_square = max(
        float(np.vdot(summary.residuals, summary.residuals).real) / count, ROUNDING**2
    )
    return Fit(
        spectrum,
        mask,
        space.model,
        held,
        values,
        space.value_slopes(x) @ summary.factor,
        bic=float(count * np.log(mean_square) + x.size * np.log(count)),
        findings=findings,
    )
