"""Reasons not to trust a fit's values, in a technician's words."""

from collections.abc import Sequence

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.circuits.arcs import is_cable
from eisbreaker.models.fitting.fits.result import RAILS
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.space import LOWEST_EXPONENT
from eisbreaker.models.fitting.solver.statistics import Statistics

# Two parameters trade when they correlate this closely and both are this uncertain.
_TRADE_CORRELATION, _TRADE_ERROR = 0.98, 0.1
_TAIL_SHIFT, _TAIL_POINTS = 0.015, 4
# With fewer, the scatter itself is known only to a quarter.
_LEAST_FREEDOM = 10
# Another fit counts while its χ² is within this of the best: the 95% level for two parameters.
PLAUSIBLE_CHI2 = 6.0
# Values within 5% of each other are the same solution, however small their errors.
OTHER_SOLUTION = 0.05


def cautions_for(
    problem: Problem, x: Floats, summary: Statistics, alternatives: Sequence[Floats], tail: Floats
) -> tuple[Finding, ...]:
    judge = _Judge(problem, x, summary)
    found = (
        judge.few_points(),
        judge.shifted(tail),
        judge.undetermined(alternatives),
        *judge.on_bounds(),
    )
    return tuple(filter(None, found))


class _Judge:
    def __init__(self, problem: Problem, x: Floats, summary: Statistics) -> None:
        self.problem, self.space, self.x, self.summary = problem, problem.space, x, summary
        self.names = np.array(self.space.names, dtype=object)
        cables = {
            name for block in self.space.circuit.blocks if is_cable(block) for name in block.names
        }
        # Nobody measures a cell to learn about its cables.
        self.of_cell = np.array([name not in cables for name in self.names], bool)

    def named(self, which: Flags) -> tuple[str, tuple[str, ...]]:
        names = tuple(self.names[which])
        return listed(map(self.space.model.label, names)), names

    def few_points(self) -> Finding | None:
        if self.problem.degrees_of_freedom >= _LEAST_FREEDOM:
            return None
        sentence = "So few points are used that the errors are rough."
        return Finding("few points", "warning", sentence, "Use more if you can.")

    def shifted(self, shift: Floats) -> Finding | None:
        matters = self.of_cell & (np.abs(shift) > np.maximum(3 * self.summary.stderr, _TAIL_SHIFT))
        if not matters.any():
            return None
        labels, names = self.named(matters)
        return Finding(
            "tail overlaps",
            "warning",
            f"The masked tail reaches into the points in use, and shifts {labels} by up to "
            f"about {np.abs(shift[matters]).max():.0%}.",
            "Let Auto include the tail in the fit, or mask more of it.",
            parameters=names,
            action="auto",
        )

    def undetermined(self, alternatives: Sequence[Floats]) -> Finding | None:
        """Too wide an error, values that trade and a second solution are all one lack of data."""
        stderr, loose = self.summary.stderr, self.summary.loose
        directions = self.summary.factor / np.maximum(stderr, 1e-300)[:, None]
        correlation = np.abs(directions @ directions.T)
        np.fill_diagonal(correlation, 0)
        wide = stderr > _TRADE_ERROR
        trading = ((correlation > _TRADE_CORRELATION) & wide & wide[:, None]).any(axis=0)
        differs = np.zeros(self.x.size, bool)
        for alternative in alternatives:
            differs |= np.abs(alternative - self.x) > np.maximum(4 * stderr, OTHER_SOLUTION)
        open_ = loose | trading | differs
        if self.space.model.kind == "porous" and set(self.names) >= set(RAILS):
            return self._rails(open_ & self.of_cell)
        if not open_.any():
            return None
        if not (open_ & self.of_cell).any():
            labels, names = self.named(open_)
            return Finding(
                "undetermined", "note", f"The data do not need {labels}.", parameters=names
            )
        labels, names = self.named(open_ & self.of_cell)
        why = ", which trade against each other" if (trading & self.of_cell).sum() > 1 else ""
        if not why and differs.any() and not loose.any():
            why = ": a different solution fits about as well"
        return Finding(
            "undetermined",
            "warning",
            f"The data do not determine {labels}{why}.",
            "Fix a value that you know, widen the frequency range, or use a simpler model.",
            parameters=names,
            action="auto",
        )

    def _rails(self, open_: Flags) -> Finding:
        labels, names = self.named(open_ | np.isin(self.names, RAILS))
        return Finding(
            "undetermined",
            "warning",
            f"A spectrum cannot tell the liquid rail from the solid one, so the data do not "
            f"determine {labels}. The larger rail is taken as the liquid.",
            "Give the conductivity, and the electrode's thickness, porosity and dry ASR.",
            parameters=names,
        )

    def on_bounds(self) -> list[Finding]:
        space, summary, found = self.space, self.summary, []
        is_flat = space.is_exponent & (self.x < LOWEST_EXPONENT + 1e-5)
        for k in ((summary.on_bound | is_flat) & self.of_cell & ~summary.loose).nonzero()[0]:
            name = self.names[k]
            value = float(self.x[k] if space.is_exponent[k] else np.exp(self.x[k]))
            if space.is_exponent[k] and value > 1 - 1e-5:
                # An ideal element is a result, and no fault.
                continue
            if is_flat[k]:
                advice = "This part of the model does not suit the data: try another."
            elif space.model.setting(name).restricts:
                advice = "The data pull it further: check the bound."
            else:
                advice = "The data do not need this element."
            bound = format_value(value, space.circuit.parameters[space.free[k]].unit, 3)
            state = "sits on its bound of" if summary.on_bound[k] else "is nearly a resistor's, at"
            sentence = f"{space.model.label(name)} {state} {bound}."
            found.append(Finding("on a bound", "warning", sentence, advice, parameters=(name,)))
        return found


def tail_shift(problem: Problem, x: Floats, spectrum: Spectrum, mask: Mask) -> Floats:
    """How far a masked low-frequency tail still shifts each free coordinate.

    What the model misses in the decade below the cut is taken as a power of s, continued into
    the points in use, and passed through the fit to first order.
    """
    space, omega = problem.space, 2 * np.pi * spectrum.frequency
    below = (omega < problem.omega[-1]) & (omega > problem.omega[-1] / 12) & (spectrum.z != 0)
    if mask.fmin is None or below.sum() < _TAIL_POINTS or not x.size:
        return np.zeros(x.size)
    rows = problem.rows(x)[:-1]
    weights = np.repeat(1 / np.abs(spectrum.z[below]), 2)
    masked = Problem(space, omega[below], spectrum.z[below], weights).rows(x)
    missed = -masked[-1]
    best, least = np.zeros(x.size), 0.1 * float(missed @ missed)
    for exponent in (0.5, 0.75, 1.0):
        inside, outside = (
            ((1j * w / problem.omega[-1]) ** -exponent).view(float)
            for w in (problem.omega, omega[below])
        )
        shift = np.linalg.lstsq(rows.T, inside * problem.weights, rcond=1e-6)[0]
        # The fit has absorbed part of the tail, so below the cut only the rest of it shows.
        shape = outside * weights - shift @ masked[:-1]
        size = float(shape @ missed / (shape @ shape))
        if size > 0 and (left := float(np.sum((missed - size * shape) ** 2))) < least:
            best, least = size * shift, left
    return best
