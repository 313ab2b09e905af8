"""Profile-likelihood intervals, which stay honest where a standard error does not.

Raue et al. 2009, doi:10.1093/bioinformatics/btp358.
"""

import copy
import math
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress, reporting
from eisbreaker.models.fitting.fits.fit import reweighted
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.solver.descent import descend
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.statistics import repetition_of, statistics_at

# None for a side on which the data set no limit.
Interval = tuple[float | None, float | None]
CONFIDENCE = 0.95


def profile_intervals(fit: Fit, progress: Progress = no_progress) -> dict[str, Interval]:
    """How far each free parameter can move, the others refitted, before the fit suffers."""
    from scipy.special import stdtrit

    if fit.shared:
        raise InputError("Intervals are for single fits, and this one shares parameters.")
    problem = Problem.of(fit.spectrum, fit.mask, fit.model, fit.held)
    space, intervals = problem.space, {}
    with np.errstate(all="ignore"):
        x = space.coordinates(fit.values)
        if fit.model.robust and x.size:
            problem, x = reweighted(problem, x)
        summary = statistics_at(problem, x)
        quantile = float(stdtrit(problem.degrees_of_freedom, (1 + CONFIDENCE) / 2))
        allowed = summary.variance * quantile**2
        allowed *= repetition_of(summary.residuals) if summary.structured else 1
        for k, name in enumerate(reporting(space.names, progress)):
            step = float(np.clip(summary.stderr[k], 1e-9, 0.03 if space.is_exponent[k] else 0.2))
            ends = (_limit(problem, x, k, sign * step, allowed) for sign in (-1, 1))
            low, high = (e if e is None or space.is_exponent[k] else math.exp(e) for e in ends)
            intervals[name] = (low, high)
    return intervals


def with_intervals(fit: Fit, progress: Progress = no_progress) -> Fit:
    return replace(fit, intervals=profile_intervals(fit, progress))


def _limit(problem: Problem, best: Floats, k: int, step: float, allowed: float) -> float | None:
    """Walks out with growing steps until the misfit has risen by `allowed`, then closes in."""
    space, floor = problem.space, float(problem.normal(best[None])[0, -1, -1])
    edge = float(space.upper[k] if step > 0 else space.lower[k])

    def pinned_at(place: float, start: Floats) -> tuple[Floats, float]:
        narrow = copy.copy(space)
        narrow.lower, narrow.upper = space.lower.copy(), space.upper.copy()
        narrow.lower[k] = narrow.upper[k] = place
        found = descend(replace(problem, space=narrow), start[None], 60, 1e-6, damping=1e-4)
        return found.x[0], float(found.misfit[0]) - floor

    inside = best
    while True:
        place = float(np.clip(inside[k] + step, space.lower[k], space.upper[k]))
        x, rise = pinned_at(place, inside)
        if rise > allowed:
            break
        if place == edge:
            # An exponent's bound and a user's bound are real limits; the search's own is not.
            setting = space.model.setting(space.names[k])
            own = setting.upper if step > 0 else setting.lower
            return edge if own or (space.is_exponent[k] and step > 0) else None
        inside, step = x, step * 1.4
    for _ in range(9):
        x, rise = pinned_at((inside[k] + place) / 2, inside)
        inside, place = (inside, float(x[k])) if rise > allowed else (x, place)
    return float(inside[k] + place) / 2
