"""Damped Gauss–Newton on many starts together."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.fitting.problem import Problem

# The longest step: a factor e² for a value, and this much for an exponent.
_LOG_STEP, _EXPONENT_STEP = 2.0, 0.2
# A misfit this small is rounding.
EXACT = 1e-22


@dataclass(frozen=True)
class Candidates:
    """Coordinates (set, free) and their misfits, best first."""

    x: Floats
    misfit: Floats

    @classmethod
    def ranked(cls, x: Floats, misfit: Floats) -> "Candidates":
        order = np.argsort(misfit, kind="stable")
        return cls(x[order], misfit[order])

    def merged(self, other: "Candidates") -> "Candidates":
        return self.ranked(np.concatenate([self.x, other.x]), np.r_[self.misfit, other.misfit])


def descend(
    problem: Problem, starts: Floats, steps: int, tolerance: float, damping: float = 1e-2
) -> Candidates:
    """Moves each start downhill until a step promises less than `tolerance` of its misfit."""
    space = problem.space
    lower, upper = space.lower, space.upper
    longest = np.where(space.is_exponent, _EXPONENT_STEP, _LOG_STEP)
    identity = np.eye(longest.size)
    x = np.clip(starts, lower, upper)
    normal = problem.normal(x)
    sound = np.isfinite(normal).all(axis=(1, 2))
    ended = [(x[~sound], np.full((~sound).sum(), np.inf))]
    x, normal = x[sound], normal[sound]
    dampings = np.full(len(x), damping)
    for _ in range(steps if len(x) else 0):
        misfit, gradient, curvature = normal[:, -1, -1], normal[:, -1, :-1], normal[:, :-1, :-1]
        # Damping in step with the misfit fades as the fit closes in, and ignores the units.
        ridge = (dampings * misfit)[:, None] + 1e-13 * curvature.diagonal(axis1=1, axis2=2) + 1e-30
        pressed = np.where(gradient > 0, x <= lower, x >= upper)
        ridge[pressed] = 1e100
        step = np.linalg.solve(curvature + ridge[:, None] * identity, gradient[..., None])[..., 0]
        going = (step * gradient).sum(axis=1) > tolerance * misfit + EXACT
        if not going.all():
            ended.append((x[~going], misfit[~going]))
            x, normal, dampings, step = x[going], normal[going], dampings[going], step[going]
            if not len(x):
                break
        step /= np.maximum((np.abs(step) / longest).max(axis=1, keepdims=True), 1) ** 0.5
        trial = x - np.minimum(np.maximum(step, -longest), longest)
        trial = np.minimum(np.maximum(trial, lower), upper)
        tried = problem.normal(trial)
        better = (tried[:, -1, -1] < normal[:, -1, -1]) & np.isfinite(tried.sum(axis=(1, 2)))
        np.copyto(x, trial, where=better[:, None])
        np.copyto(normal, tried, where=better[:, None, None])
        dampings *= np.where(better, 0.4, 8.0)
    ended.append((x, normal[:, -1, -1]))
    return Candidates.ranked(*(np.concatenate(part) for part in zip(*ended, strict=True)))
