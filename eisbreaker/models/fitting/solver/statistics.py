"""What the residuals and the Jacobian say about a solution."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.fitting.solver.problem import Problem

# Residuals below this share of the impedance are the rounding of an exported file.
ROUNDING = 1e-6
# A standard error above these marks a parameter as not determined.
LOOSE_VALUE, LOOSE_EXPONENT = 0.3, 0.15
# Even a pattern has some independent stretches in it.
_MOST_CORRELATION = 0.8


@dataclass(frozen=True)
class Statistics:
    residuals: Complexes
    variance: float
    # The covariance of the free coordinates is factor·factorᵀ.
    factor: Floats
    on_bound: Flags
    loose: Flags

    @property
    def stderr(self) -> Floats:
        return _lengths(self.factor)

    @property
    def structured(self) -> bool:
        return has_structure(self.residuals)


def statistics_at(problem: Problem, x: Floats) -> Statistics:
    rows = problem.rows(x)
    residuals = rows[-1]
    variance = max(float(residuals @ residuals) / problem.degrees_of_freedom, 1e-24)
    # A parameter that has run to 0 or to infinity changes nothing even when it is multiplied
    # several times over. To first order it could still stand in for others, and blank their errors.
    alone = variance**0.5 / np.maximum(_lengths(rows[:-1]), 1e-30)
    active = (alone < 1).nonzero()[0]
    factor = np.diag(np.minimum(alone, 1e12))
    sandwich = problem.space.model.weighting != "modulus"
    factor[active[:, None], active] = _error_factor(rows[active].T, residuals, variance, sandwich)
    return summarised(problem, x, residuals.view(complex), variance, factor)


def _lengths(rows: Floats) -> Floats:
    return np.asarray(np.sqrt(np.vecdot(rows, rows)))


def _error_factor(jacobian: Floats, residuals: Floats, variance: float, sandwich: bool) -> Floats:
    """By SVD, which survives parameters that only appear together."""
    left, singular, right = np.linalg.svd(jacobian, full_matrices=False)
    floor = 1e-14 * singular.max(initial=1.0)
    inverse = right.T / np.maximum(singular, floor)
    if sandwich:
        # These weights seldom match the noise, so each residual stands for its own: HC3 of
        # MacKinnon and White 1985, doi:10.1016/0304-4076(85)90158-7.
        leverage = np.minimum((left**2).sum(axis=1), 0.99)
        factor = inverse @ np.linalg.qr(left * (residuals / (1 - leverage))[:, None]).R.T
    else:
        factor = inverse * np.sqrt(variance)
    # A direction that the data do not see stays open however small the residuals are.
    return np.asarray(np.where(singular < 1e4 * floor, right.T * 1e6, factor))


def summarised(
    problem: Problem, x: Floats, residuals: Complexes, variance: float, factor: Floats
) -> Statistics:
    space = problem.space
    on_bound = (x <= space.lower + 1e-6) | (x >= space.upper - 1e-6)
    limit = np.where(space.is_exponent, LOOSE_EXPONENT, LOOSE_VALUE)
    return Statistics(residuals, variance, factor, on_bound, _lengths(factor) > limit)


def neighbour_correlation(residuals: Complexes) -> float:
    """Near 0 for noise, and near 1 when neighbouring points miss in the same direction."""
    power = float(np.vdot(residuals, residuals).real)
    return float(np.vdot(residuals[1:], residuals[:-1]).real) / power if power else 0.0


def has_structure(residuals: Complexes) -> bool:
    if np.vdot(residuals, residuals).real < ROUNDING**2 * residuals.size:
        return False
    # Fitting pushes the correlation of noise below zero, so two deviations are seldom passed.
    return neighbour_correlation(residuals) > min(max((2 / residuals.size) ** 0.5, 0.15), 0.45)


def repetition_of(residuals: Complexes) -> float:
    """How many neighbouring points make one independent test of the model.

    The effective sample size at a lag-one correlation: Bretherton et al. 1999, J. Climate 12, 1990.
    """
    correlation = min(max(neighbour_correlation(residuals), 0.0), _MOST_CORRELATION)
    return (1 + correlation) / (1 - correlation)


def widened(problem: Problem, x: Floats, summary: Statistics) -> Statistics:
    """Points that miss together count as fewer, so a pattern in the residuals widens the errors."""
    if not summary.structured:
        return summary
    factor = summary.factor * repetition_of(summary.residuals) ** 0.5
    return summarised(problem, x, summary.residuals, summary.variance, factor)
