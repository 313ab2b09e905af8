"""The seeded search for the best fit, which goes on for longer where the case is hard."""

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import FitError
from eisbreaker.models.fitting.descent import EXACT, Candidates, descend
from eisbreaker.models.fitting.problem import Problem
from eisbreaker.models.fitting.starts import Starts
from eisbreaker.models.fitting.statistics import statistics_at

SEED = 20220
_COARSE_POINTS, _FINE_POINTS = 20, 200
_MAX_ROUNDS = 14
# Misfits this close count as the same solution.
_SAME = 1e-3


def search(problem: Problem, hint: Floats | None = None) -> Candidates:
    """The solutions found, best first. `hint` is one more start."""
    starts = Starts(problem, np.random.default_rng(SEED))
    size = problem.space.free.size
    fine = problem.thinned(_FINE_POINTS)
    coarse = problem.thinned(max(_COARSE_POINTS, 2 * size))
    first = starts.fresh(2 + 2 * size, spread=0)
    found, agreeing = _round(coarse, fine, first, steps=14, finalists=3)
    for extra in (_users_starts(problem, first), None if hint is None else hint[None]):
        if extra is not None:
            found = found.merged(descend(fine, extra, 60, 1e-6))
    found = _with_swaps(starts, coarse, fine, found)
    idle_rounds = 0
    for number in range(_MAX_ROUNDS):
        if idle_rounds >= _patience(fine, found, agreeing):
            break
        spread, count = (0.4, 1.0)[number % 2], 4 + 2 * size
        batch = starts.fresh(count, spread)
        if np.isfinite(found.misfit[0]):
            batch = np.concatenate([batch, starts.varied(_distinct(found, 2), count, spread)])
        # Thinning can hide a narrow feature, so some rounds see more of the points.
        grid = problem.thinned(3 * coarse.omega.size) if number % 2 else coarse
        new, hits = _round(grid, fine, batch, steps=24, finalists=5)
        if new.misfit[0] < found.misfit[0] * (1 - _SAME):
            idle_rounds, agreeing, new = 0, hits, _with_swaps(starts, grid, fine, new)
        else:
            idle_rounds += 1
            agreeing += hits * bool(new.misfit[0] < found.misfit[0] * (1 + _SAME))
        found = found.merged(new)
    if not np.isfinite(found.misfit[0]):
        raise FitError(
            "The fit failed: the fixed values or formulas leave no circuit that can be computed."
        )
    return descend(problem, _distinct(found, 4), 100, 1e-7, damping=1e-4)


def _round(
    coarse: Problem, fine: Problem, batch: Floats, steps: int, finalists: int
) -> tuple[Candidates, int]:
    """The best few of a batch on the fine grid, and how many starts reached the best."""
    rough = descend(coarse, batch, steps, 1e-3, damping=0.3)
    final = descend(fine, _distinct(rough, finalists), 40, 1e-5)
    near_best = int((rough.misfit <= rough.misfit[0] * 1.02 + EXACT).sum())
    return final, near_best


def _with_swaps(starts: Starts, coarse: Problem, fine: Problem, found: Candidates) -> Candidates:
    if not np.isfinite(found.misfit[0]) or not len(batch := starts.swapped(found.x[0])):
        return found
    return found.merged(_round(coarse, fine, batch, steps=20, finalists=2)[0])


def _distinct(candidates: Candidates, count: int) -> Floats:
    """The best `count` different solutions, less those that are far behind."""
    misfit = candidates.misfit
    new = np.r_[True, misfit[1:] > misfit[:-1] * (1 + _SAME) + EXACT]
    # Equal misfits can still be two solutions, as with circuits that have a hidden symmetry.
    ranked = np.sort(candidates.x, axis=1)
    new[1:] |= np.abs(ranked[1:] - ranked[:-1]).max(axis=1, initial=0) > 0.3
    return np.asarray(candidates.x[new & (misfit <= 4 * misfit[0] + EXACT)][:count])


def _patience(problem: Problem, found: Candidates, agreeing: int) -> int:
    """How many rounds in a row must bring nothing better before the search ends."""
    if not np.isfinite(found.misfit[0]):
        return 3
    summary = statistics_at(problem, found.x[0])
    small = problem.space.free.size <= 4
    if summary.structured:
        return 1 if small else 2 if agreeing >= 8 else 5
    if summary.loose.any() or summary.on_bound.any():
        return 1 if small else 3
    return 0 if agreeing >= 2 else 1


def _users_starts(problem: Problem, drawn: Floats) -> Floats | None:
    space = problem.space
    given = np.array([space.model.setting(name).start or np.nan for name in space.circuit.names])
    wanted = space.coordinates(given)
    return None if np.isnan(wanted).all() else np.where(np.isnan(wanted), drawn, wanted)
