"""The last stretch of a fit, by lmfit's Levenberg–Marquardt on every point."""

import threading
from functools import lru_cache
from typing import Any

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.fitting.solver.problem import Problem


def finish(problem: Problem, start: Floats) -> Floats:
    space = problem.space
    # lmfit's transform of bounds has no slope at a bound, so a parameter there stays there.
    moving = np.flatnonzero((start > space.lower + 1e-6) & (start < space.upper - 1e-6))
    if not moving.size:
        return start
    minimizer_type, parameters = _lmfit_for(moving.size, threading.get_ident())
    settings = np.array([space.lower, space.upper, start]).T[moving].tolist()
    for parameter, setting in zip(parameters.values(), settings, strict=True):
        parameter.min, parameter.max, parameter.value = setting
    seen: dict[tuple[float, ...], tuple[Floats, Floats]] = {}

    def at(trial: Any) -> tuple[Floats, Floats]:
        """The point and its rows."""
        if (key := tuple([parameter.value for parameter in trial.values()])) not in seen:
            x = start.copy()
            x[moving] = key
            rows = problem.rows(x[None])[0]
            if not np.isfinite(rows).all():
                rows = np.nan_to_num(rows, nan=1e6, posinf=1e6, neginf=1e6)
            seen[key] = x, rows
        return seen[key]

    minimizer = minimizer_type(lambda trial: at(trial)[1][-1], parameters, nan_policy="propagate")
    result = minimizer.leastsq(
        Dfun=lambda trial: at(trial)[1][moving], col_deriv=True, ftol=1e-8, max_nfev=40
    )
    (_, first), (end, last) = next(iter(seen.values())), at(result.params)
    return end if last[-1] @ last[-1] <= first[-1] @ first[-1] else start


@lru_cache(maxsize=64)
def _lmfit_for(count: int, thread: int) -> tuple[Any, Any]:
    """A minimizer's class, and parameters that one thread uses again and again.

    Left to itself, lmfit spends four times as long on building and copying parameters, and on
    errors that are not used here, as on the fit.
    """
    import lmfit  # Takes seconds, so not before it is needed.

    class Reused(lmfit.Parameters):  # type: ignore[misc]
        def __deepcopy__(self, memo: object) -> "Reused":
            return self

    class WithoutErrors(lmfit.Minimizer):  # type: ignore[misc]
        def _calculate_uncertainties_correlations(self) -> None:
            pass

    parameters = Reused()
    parameters.add_many(*((f"x{k}", 0.0) for k in range(count)))
    return WithoutErrors, parameters
