"""Reasons not to trust a fit or its errors, in a technician's words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.fitting.problem import Problem
from eisbreaker.models.fitting.space import LOWEST_EXPONENT
from eisbreaker.models.fitting.statistics import Statistics, neighbour_correlation

# Two parameters trade when they correlate this closely and both are this uncertain.
_TRADE_CORRELATION, _TRADE_ERROR = 0.98, 0.1
_POOR_RMS, _TAIL_SHIFT = 0.05, 0.015
# A rival counts while its χ² is within this of the best: the 95% level for two parameters.
RIVAL_CHI2 = 6.0


@dataclass(frozen=True)
class Caution:
    text: str
    names: tuple[str, ...] = ()


def cautions_for(
    problem: Problem,
    x: Floats,
    summary: Statistics,
    rivals: Sequence[Floats],
    rms: float,
    tail: Floats,
) -> list[Caution]:
    judge = _Judge(problem, x, summary)
    return [
        *judge.misfit(rms),
        *judge.shifted(tail),
        *judge.undetermined(),
        *judge.trading(),
        *judge.on_bounds(),
        *judge.rivalled(rivals),
    ]


class _Judge:
    def __init__(self, problem: Problem, x: Floats, summary: Statistics) -> None:
        self.problem, self.space, self.x, self.summary = problem, problem.space, x, summary
        self.names = np.array(self.space.names, dtype=object)

    def named(self, which: Flags) -> tuple[str, tuple[str, ...]]:
        names = tuple(self.names[which])
        return listed(map(self.space.model.label, names)), names

    def misfit(self, rms: float) -> Iterator[Caution]:
        if rms > _POOR_RMS:
            yield Caution(
                f"The model misses the data by {rms:.0%}, so do not act on these values: "
                "mask the points that it cannot describe, or try another model."
            )
        elif self.summary.structured:
            correlation = min(neighbour_correlation(self.summary.residuals), 0.95)
            factor = max(round(np.sqrt((1 + correlation) / (1 - correlation))), 2)
            yield Caution(
                f"The residuals show a pattern, so the errors are too small, by {factor} times "
                "or more: mask the points that the model cannot describe, or try another model."
            )
        if self.problem.degrees_of_freedom < 10:
            yield Caution("So few points are used that the errors are rough: use more if you can.")

    def shifted(self, shift: Floats) -> Iterator[Caution]:
        matters = np.abs(shift) > np.maximum(3 * self.summary.stderr, _TAIL_SHIFT)
        if matters.any():
            labels, names = self.named(matters)
            yield Caution(
                f"The masked tail reaches into the points in use, and shifts {labels} by up to "
                f"about {np.abs(shift[matters]).max():.0%}: add a diffusion element, or mask more.",
                names,
            )

    def undetermined(self) -> Iterator[Caution]:
        if not self.summary.loose.any():
            return
        labels, names = self.named(self.summary.loose)
        advice = "fix a value that you know, widen the frequency range, or use a simpler model"
        yield Caution(f"The data do not determine {labels}: {advice}.", names)

    def trading(self) -> Iterator[Caution]:
        stderr = self.summary.stderr
        directions = self.summary.factor / np.maximum(stderr, 1e-300)[:, None]
        correlation = np.abs(directions @ directions.T)
        np.fill_diagonal(correlation, 0)
        uncertain = stderr > _TRADE_ERROR
        pairs = (correlation > _TRADE_CORRELATION) & uncertain & uncertain[:, None]
        if pairs.any():
            labels, names = self.named(np.asarray(pairs.any(axis=0)))
            yield Caution(
                f"{labels} trade against each other, so only their combination is measured: "
                "fix one of them if you know it.",
                names,
            )

    def on_bounds(self) -> Iterator[Caution]:
        space = self.space
        values = space.values(self.x[None])[space.free, 0]
        for k in np.flatnonzero(self.summary.on_bound):
            name, value = self.names[k], float(values[k])
            if space.is_exponent[k] and value > 1 - 1e-5:
                advice = "the element is ideal here, so fix it at 1 or use the ideal element"
            elif space.is_exponent[k] and abs(value - LOWEST_EXPONENT) < 1e-5:
                advice = "this part of the model does not suit the data, so try another"
            elif space.model.setting(name).restricts:
                advice = "the data pull it further, so check the bound"
            elif self.summary.loose[k]:
                continue
            else:
                advice = "the data do not need this element"
            unit = space.circuit.parameters[space.free[k]].unit
            place = f"sits on its bound of {format_value(value, unit, 3)}"
            yield Caution(f"{space.model.label(name)} {place}: {advice}.", (name,))

    def rivalled(self, rivals: Sequence[Floats]) -> Iterator[Caution]:
        differs = np.zeros(self.x.size, bool)
        for rival in rivals:
            differs |= np.abs(rival - self.x) > np.maximum(4 * self.summary.stderr, 0.05)
        differs &= ~self.summary.loose
        if differs.any():
            labels, names = self.named(differs)
            yield Caution(
                f"A different solution fits about as well, with other values of {labels}: "
                "bound or fix a value that you know to choose between them.",
                names,
            )
