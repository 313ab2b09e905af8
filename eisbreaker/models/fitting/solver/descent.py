"""Damped Gauss–Newton on many starts together.

After Marquardt 1963, doi:10.1137/0111030.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.fitting.solver.problem import Problem

# The longest step: a factor e² for a value, and this much for an exponent.
_LOG_STEP, _EXPONENT_STEP = 2.0, 0.2
# A misfit this small is rounding.
EXACT = 1e-22
# A step that promises less than this share of the misfit moves no value by 1% of its error.
SETTLED = 1e-7


@dataclass(frozen=True)
class Candidates:
    """Coordinates (set, free) and their misfits, best first."""

    x: Floats
    misfit: Floats
    # The descent ended because no step promised enough, and not for lack of steps.
    arrived: bool = False

    @classmethod
    def ranked(cls, x: Floats, misfit: Floats, arrived: bool = False) -> "Candidates":
        order = misfit.argsort(kind="stable")
        return cls(x[order], misfit[order], arrived)

    def merged(self, other: "Candidates") -> "Candidates":
        return self.ranked(
            np.concatenate([self.x, other.x]), np.concatenate([self.misfit, other.misfit])
        )


def descend(
    problem: Problem,
    starts: Floats,
    steps: int,
    tolerance: float,
    damping: float = 1e-2,
    impatience: float = 0.0,
    to_beat: float = np.inf,
    race: bool = False,
) -> Candidates:
    """Moves each start downhill until a step promises less than `tolerance` of its misfit.

    A start is also given up once a step promises less than `impatience` of what it lacks to the
    best of them, or to the misfit `to_beat`. A `race` ends for all once the best has arrived.
    """
    space = problem.space
    lower, upper, size = space.lower, space.upper, space.lower.size
    longest = np.where(space.is_exponent, _EXPONENT_STEP, _LOG_STEP)
    stiffened = _stiffened(size)
    x = np.minimum(np.maximum(starts, lower), upper)
    normal = problem.normal(x)
    # With so few starts, lists keep their accounts quicker than arrays do.
    misfits, dampings = _misfits(normal), [damping] * len(x)
    ended_x, ended_misfits, arrived = list[Floats](), list[float](), False
    if math.inf in misfits:
        # With no slope, they end at once.
        normal[np.isinf(misfits)] = 0
    for _ in range(steps):
        gradient, system = normal[:, -1, :-1], normal[:, :-1, :-1] * stiffened
        pressed = x == np.where(gradient > 0, lower, upper)
        # Damping in step with the misfit fades as the fit closes in, and ignores the units.
        added = np.array([each * m + 1e-30 for each, m in zip(dampings, misfits, strict=True)])
        diagonal = system.reshape(len(x), -1)[:, :: size + 1]
        diagonal += np.where(pressed, 1e100, added[:, None])
        step = np.linalg.solve(system, gradient[..., None])[..., 0]
        promises, least = np.vecdot(step, gradient).tolist(), min(misfits)
        to_beat = min(to_beat, least)
        going = [
            k
            for k, m in enumerate(misfits)
            if promises[k] > tolerance * m + EXACT + impatience * (m - to_beat)
        ]
        if len(going) < len(x):
            if arrived := not going or (race and misfits.index(least) not in going):
                break
            left = [k for k in range(len(x)) if k not in going]
            ended_x.append(x.take(left, 0))
            ended_misfits += [misfits[k] for k in left]
            x, normal, step = x.take(going, 0), normal.take(going, 0), step.take(going, 0)
            misfits, dampings = [misfits[k] for k in going], [dampings[k] for k in going]
        if max((excess := np.maximum.reduce(np.abs(step) / longest, 1)).tolist()) > 1:
            step /= np.sqrt(np.maximum(excess, 1))[:, None]
            step = np.minimum(np.maximum(step, -longest), longest)
        trial = np.minimum(np.maximum(x - step, lower), upper)
        tried = problem.normal(trial)
        for k, misfit in enumerate(_misfits(tried)):
            if misfit < misfits[k]:
                misfits[k] = misfit
                dampings[k] *= 0.4
            else:
                trial[k], tried[k] = x[k], normal[k]
                dampings[k] *= 8
        x, normal = trial, tried
    x = np.concatenate([*ended_x, x]) if ended_x else x
    return Candidates.ranked(x, np.array(ended_misfits + misfits), arrived)


@cache
def _stiffened(size: int) -> Floats:
    return 1 + 1e-13 * np.eye(size)


def _misfits(normal: Floats) -> list[float]:
    """Infinite where the circuit or one of its slopes cannot be computed."""
    return [
        diagonal[-1] if sum(diagonal) < math.inf else math.inf
        for diagonal in normal.diagonal(0, 1, 2).tolist()
    ]
