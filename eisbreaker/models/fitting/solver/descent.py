"""Damped Gauss–Newton on many starts together."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.fitting.solver.problem import Problem

# The longest step: a factor e² for a value, and this much for an exponent.
_LOG_STEP, _EXPONENT_STEP = 2.0, 0.2
# A misfit this small is rounding.
EXACT = 1e-22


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
    shortest, stiffened = -longest, 1 + 1e-13 * np.eye(size)
    x = np.minimum(np.maximum(starts, lower), upper)
    normal = problem.normal(x)
    ended: list[tuple[Floats, Floats]] = []
    if np.count_nonzero(sound := _is_finite(normal)) < len(x):
        ended.append((x[~sound], np.full((~sound).sum(), np.inf)))
        x, normal = x[sound], normal[sound]
    dampings, arrived = np.full(len(x), damping), not len(x)
    for _ in range(steps if len(x) else 0):
        misfit, gradient = normal[:, -1, -1], normal[:, -1, :-1]
        system = normal[:, :-1, :-1] * stiffened
        pressed = x == np.where(gradient > 0, lower, upper)
        # Damping in step with the misfit fades as the fit closes in, and ignores the units.
        diagonal = system.reshape(len(x), -1)[:, :: size + 1]
        diagonal += np.where(pressed, 1e100, (dampings * misfit + 1e-30)[:, None])
        step = np.linalg.solve(system, gradient[..., None])[..., 0]
        wanted = tolerance * misfit + EXACT
        if impatience:
            to_beat = min(to_beat, *misfit.tolist())
            wanted += impatience * (misfit - to_beat)
        going = np.vecdot(step, gradient) > wanted
        if (count := np.count_nonzero(going)) < len(x):
            if not count or (race and not going[misfit.argmin()]):
                arrived = True
                break
            kept, left = going.nonzero()[0], (~going).nonzero()[0]
            ended.append((x.take(left, 0), misfit[left]))
            x, normal, step = x.take(kept, 0), normal.take(kept, 0), step.take(kept, 0)
            misfit, dampings = misfit[kept], dampings[kept]
        step /= np.sqrt(np.maximum.reduce(np.abs(step) / longest, 1, keepdims=True, initial=1))
        trial = x - np.minimum(np.maximum(step, shortest), longest)
        trial = np.minimum(np.maximum(trial, lower), upper)
        tried = problem.normal(trial)
        better = (tried[:, -1, -1] < misfit) & _is_finite(tried)
        if np.count_nonzero(better) == count:
            x, normal, dampings = trial, tried, dampings * 0.4
        else:
            np.copyto(x, trial, where=better[:, None])
            np.copyto(normal, tried, where=better[:, None, None])
            dampings *= np.where(better, 0.4, 8.0)
    if not ended:
        return Candidates.ranked(x, normal[:, -1, -1], arrived)
    ended.append((x, normal[:, -1, -1]))
    x, misfit = (np.concatenate(part) for part in zip(*ended, strict=True))
    return Candidates.ranked(x, misfit, arrived)


def _is_finite(normal: Floats) -> Flags:
    finite: Flags = np.isfinite(np.add.reduce(normal, (1, 2)))
    return finite
