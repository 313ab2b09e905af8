"""The last stretch of a fit, on every point."""

from typing import Any

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.fitting.solver.descent import SETTLED, descend
from eisbreaker.models.fitting.solver.problem import Problem


def finish(problem: Problem, start: Floats) -> Floats:
    """Never worse than the start. lmfit takes over where the descent does not arrive."""
    found = descend(problem, start[None], 100, SETTLED, damping=1e-4)
    return found.x[0] if found.arrived else by_lmfit(problem, found.x[0])


def by_lmfit(problem: Problem, start: Floats) -> Floats:
    """MINPACK's Levenberg–Marquardt, whose trust region follows a bent valley further.

    Moré 1978, doi:10.1007/BFb0067700.
    """
    space = problem.space
    # lmfit's transform of bounds has no slope at a bound, so a parameter there stays there.
    moving = np.flatnonzero((start > space.lower + 1e-6) & (start < space.upper - 1e-6))
    if not moving.size:
        return start
    import lmfit  # Takes a second, so not before it is needed.

    parameters = lmfit.Parameters()
    for k in moving:
        parameters.add(f"x{k}", start[k], min=space.lower[k], max=space.upper[k])

    def point(trial: Any) -> Floats:
        x = start.copy()
        x[moving] = [parameter.value for parameter in trial.values()]
        return x

    def rows(x: Floats) -> Floats:
        """A new array each time, since MINPACK writes into what it is given."""
        return np.nan_to_num(problem.rows(x), nan=1e6, posinf=1e6, neginf=1e6)

    result = lmfit.minimize(
        lambda trial: rows(point(trial))[-1],
        parameters,
        Dfun=lambda trial: rows(point(trial))[moving],
        col_deriv=True,
        nan_policy="propagate",
        ftol=1e-8,
        max_nfev=40,
    )
    return min(point(result.params), start, key=lambda x: np.linalg.norm(rows(x)[-1]))
