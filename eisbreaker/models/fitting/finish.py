"""The last stretch of a fit, by lmfit's Levenberg–Marquardt on every point."""

from typing import Any

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.fitting.problem import Problem


def finish(problem: Problem, start: Floats) -> Floats:
    import lmfit  # Takes seconds, so not before it is needed.

    space = problem.space
    # lmfit's transform of bounds has no slope at a bound, so a parameter there stays there.
    moving = np.flatnonzero((start > space.lower + 1e-6) & (start < space.upper - 1e-6))
    if not moving.size:
        return start
    parameters = lmfit.Parameters()
    for k in moving:
        parameters.add(f"x{k}", start[k], min=space.lower[k], max=space.upper[k])
    cache: dict[bytes, Floats] = {}

    def point(trial: Any) -> Floats:
        x = start.copy()
        x[moving] = [parameter.value for parameter in trial.values()]
        return x

    def rows(x: Floats) -> Floats:
        if (key := x.tobytes()) not in cache:
            cache[key] = np.nan_to_num(problem.rows(x[None])[0], nan=1e6, posinf=1e6, neginf=1e6)
        return cache[key]

    minimizer = lmfit.Minimizer(
        lambda trial: rows(point(trial))[-1], parameters, nan_policy="propagate", calc_covar=False
    )
    result = minimizer.leastsq(
        Dfun=lambda trial: rows(point(trial))[moving], col_deriv=True, ftol=1e-8, max_nfev=40
    )
    end = point(result.params)
    return end if np.sum(rows(end)[-1] ** 2) <= np.sum(rows(start)[-1] ** 2) else start
