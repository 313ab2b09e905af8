"""Impedances in series and in parallel, with their derivatives, for many sets of values at once.

The arrays of a fit are so small that the number of NumPy calls sets its speed. A circuit is
therefore put together once, from these functions, and then only run.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Array, Complexes
from eisbreaker.models.circuits.element import Response

# Takes ω, values (parameter, set, 1) and room for the slopes (parameter, set, frequency); gives Z.
Evaluator = Callable[[Array, Array, Complexes], Array]


@dataclass(frozen=True)
class Piece:
    evaluator: Evaluator
    # Where its parameters stand among those of the group.
    span: slice
    admittance: Callable[..., Response] | None = None


def alone(response: Callable[..., Response], count: int, copies: int) -> Evaluator:
    """One element with `count` parameters, or several equal ones in series."""
    rows = range(count)

    def evaluator(omega: Array, values: Array, slopes: Complexes) -> Array:
        z, derivatives = response(omega, *[values[row] for row in rows])
        for row in rows:
            slopes[row] = derivatives[row]
        if copies == 1:
            return z
        slopes *= copies
        return z * copies

    return evaluator


def stacked(one: Evaluator, count: int) -> Evaluator:
    """Like parts in series, each with values of its own, for the calls of one."""

    def evaluator(omega: Array, values: Array, slopes: Complexes) -> Array:
        size = len(values) // count
        each = one(
            omega,
            values.reshape((count, size, *(values.shape[1:] or (1,)))).swapaxes(0, 1),
            slopes.reshape((count, size, *slopes.shape[1:])).swapaxes(0, 1),
        )
        z: Array = each[0]
        for k in range(1, count):
            z = z + each[k]
        return z

    return evaluator


def in_series(parts: Sequence[Piece], factors: Sequence[Piece]) -> Evaluator:
    """`factors` scale the sum of the `parts`."""
    first, *others = parts

    def evaluator(omega: Array, values: Array, slopes: Complexes) -> Array:
        z = first.evaluator(omega, values[first.span], slopes[first.span])
        for part in others:
            z = z + part.evaluator(omega, values[part.span], slopes[part.span])
        for part in factors:
            # Rows of factors yet to come hold no numbers so far, and are left alone.
            own = slopes[part.span]
            factor = part.evaluator(omega, values[part.span], own)
            own *= z
            for span in scaled[part.span.start]:
                slopes[span] *= factor
            z = z * factor
        return z

    scaled = {
        factor.span.start: _merged([part.span for part in (*parts, *factors[:k])])
        for k, factor in enumerate(factors)
    }
    return evaluator


def _merged(spans: list[slice]) -> list[slice]:
    merged: list[slice] = []
    for span in sorted(spans, key=lambda span: span.start):
        joins = merged and merged[-1].stop == span.start
        merged.append(slice(merged.pop().start, span.stop) if joins else span)
    return merged


def in_parallel(parts: Sequence[Piece]) -> Evaluator:
    direct = [(p.admittance, range(p.span.start, p.span.stop)) for p in parts if p.admittance]
    inverted = [part for part in parts if not part.admittance]
    direct_rows = [row for _, rows in direct for row in rows]

    def evaluator(omega: Array, values: Array, slopes: Complexes) -> Array:
        admittances = [
            np.reciprocal(part.evaluator(omega, values[part.span], slopes[part.span]))
            for part in inverted
        ]
        derivatives: list[Array] = []
        for admittance_of, rows in direct:
            admittance, own = admittance_of(omega, *[values[row] for row in rows])
            admittances.append(admittance)
            derivatives += own
        z: Array = np.reciprocal(sum(admittances[1:], admittances[0]))
        for part, admittance in zip(inverted, admittances, strict=False):
            share = z * admittance
            slopes[part.span] *= share * share
        if direct:
            by_admittance = z * -z
            for row, derivative in zip(direct_rows, derivatives, strict=True):
                np.multiply(by_admittance, derivative, out=slopes[row])
        return z

    return evaluator
