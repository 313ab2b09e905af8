"""The seeded search for the best fit, which goes on for longer where the case is hard."""

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import FitError
from eisbreaker.models.fitting.solver.descent import EXACT, SETTLED, Candidates, descend
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.sieve import sifted
from eisbreaker.models.fitting.solver.starts import Starts
from eisbreaker.models.fitting.solver.statistics import has_structure

SEED = 20220
_COARSE_POINTS, _SIEVE_POINTS, _FINE_POINTS = 30, 40, 150
_MAX_ROUNDS = 14
# Misfits this close count as the same solution.
_SAME = 1e-3
# A part that is known no better than this may be standing in for another.
_DETERMINED = 0.15
# One that is not known to a factor of 2 is idle, and starts that agree may all have left it so.
_IN_USE = 0.7
# From this many free parameters on, one round of starts misses the best fit too often.
_MANY = 9


def search(problem: Problem, hint: Floats | None = None) -> Candidates:
    """The solutions found, best first. `hint` is one more start."""
    starts = Starts(problem, np.random.default_rng(SEED))
    fine = problem.thinned(_FINE_POINTS)
    promising = sifted(problem.thinned(_SIEVE_POINTS), starts, 0.5)
    count = max(problem.space.free.size, 2)
    first = promising[:count]
    found = descend(fine, first, 30, SETTLED, damping=0.1, impatience=0.03, race=True)
    for extra in (_users_starts(problem, first), None if hint is None else hint[None]):
        if extra is not None:
            found = found.merged(descend(fine, extra, 60, SETTLED))
    found, patience = _judged(fine, found)
    # Unlike blocks may fit nearly as well in each other's place, and that must be reported.
    if patience := max(patience, bool(starts.unlike_pairs)):
        found = _searched_on(problem, starts, found, promising[count:], patience)
    elif fine is problem:
        return found
    if not np.isfinite(found.misfit[0]):
        raise FitError(
            "The fit failed: the fixed values or formulas leave no circuit that can be computed."
        )
    # Points that were left out so far can change the order of the finalists.
    ranked = fine is problem
    return descend(problem, _distinct(found, 4), 100, SETTLED, 1e-4, impatience=0.1, race=ranked)


def _searched_on(
    problem: Problem, starts: Starts, found: Candidates, promising: Floats, patience: int
) -> Candidates:
    """Rounds of starts of every kind, until they bring nothing better."""
    size, fine = problem.space.free.size, problem.thinned(_FINE_POINTS)
    idle_rounds = 0
    for number in range(_MAX_ROUNDS):
        # Thinning can hide a narrow feature, so the bolder rounds see more of the points.
        spread, coarse = (1.0, _coarse(problem, 2)) if number % 2 else (0.5, _coarse(problem))
        count, before = size * 3 // 2, found.misfit[0]
        batch = [(sifted(coarse, starts, spread) if number else promising)[:count]]
        batch.append(starts.fresh(size + 1, spread))
        if np.isfinite(before):
            batch.append(starts.varied(_distinct(found, 2), count, spread))
            if not idle_rounds:
                batch.append(starts.swapped(found.x[0]))
        if not number:
            # Those that the race cut short.
            batch.append(found.x[1:])
        rough = descend(coarse, np.concatenate(batch), 14, 1e-3, damping=0.1, impatience=0.02)
        final = descend(fine, _distinct(rough, 4), 30, 1e-5, impatience=0.01, to_beat=before)
        found = found.merged(final)
        idle_rounds = 0 if found.misfit[0] < before * (1 - _SAME) else idle_rounds + 1
        if idle_rounds >= patience:
            break
    return found


def _coarse(problem: Problem, factor: int = 1) -> Problem:
    return problem.thinned(factor * max(_COARSE_POINTS, 2 * problem.space.free.size))


def _judged(problem: Problem, found: Candidates) -> tuple[Candidates, int]:
    """The solutions, and how many idle rounds in a row end the search.

    None are needed where the best one needs every one of its parts, and either leaves only noise
    or is reached from several arrangements.
    """
    space, least = problem.space, found.misfit[0]
    if not np.isfinite(least):
        return found, 3
    rows = problem.rows(found.x[0])
    curvature = rows[:-1] @ rows[:-1].T
    curvature += np.diag(1e-13 * curvature.diagonal() + 1e-30)
    widest = np.linalg.inv(curvature).diagonal().max() * least / problem.degrees_of_freedom
    determined = widest < _DETERMINED**2
    if widest < _IN_USE**2 and _agree(found, least):
        return found, 0
    if not has_structure(rows[-1].view(complex)):
        return found, 0 if determined else 1
    if determined:
        # The race may have ended just before others arrived.
        found = descend(problem, found.x, 4, 1e-3, damping=0.03, impatience=0.01)
        if _agree(found, least):
            return found, 0
    # The sieve knows nothing of fixed values and formulas.
    return found, 1 + (space.free.size >= _MANY) + (not space.all_free)


def _agree(found: Candidates, least: float) -> bool:
    """Whether a third of the starts, and three or more, come near a misfit that none beats."""
    near = np.count_nonzero(found.misfit < 1.02 * least)
    return bool(found.misfit[0] > least * (1 - _SAME) and near >= max(3, len(found.x) / 3))


def _distinct(candidates: Candidates, count: int) -> Floats:
    """The best `count` different solutions, less those that are far behind."""
    misfit, ranked = candidates.misfit, np.sort(candidates.x, axis=1)
    new = misfit <= 4 * misfit[0] + EXACT
    # Equal misfits can still be two solutions, as with circuits that have a hidden symmetry.
    elsewhere = np.abs(ranked[1:] - ranked[:-1]).max(axis=1, initial=0) > 0.3
    new[1:] &= elsewhere | (misfit[1:] > misfit[:-1] * (1 + _SAME) + EXACT)
    return np.asarray(candidates.x[new][:count])


def _users_starts(problem: Problem, drawn: Floats) -> Floats | None:
    space = problem.space
    if not space.model.settings:
        return None
    given = np.array([space.model.setting(name).start or np.nan for name in space.circuit.names])
    wanted = space.coordinates(given)
    return None if np.isnan(wanted).all() else np.where(np.isnan(wanted), drawn, wanted)
