"""The free parameters of a model, as the coordinates that the search moves in.

A coordinate is the logarithm of a positive parameter, or an exponent itself.
"""

from collections.abc import Mapping
from itertools import product

import numpy as np

from eisbreaker.models.base.arrays import Array, Complexes, Floats
from eisbreaker.models.circuits.tree import evaluator_of
from eisbreaker.models.fitting.constraints import constraints_of
from eisbreaker.models.fitting.model import Model

LOWEST_EXPONENT = 0.3
# How far past the measured impedances and periods a parameter may go.
_REACH = 1e6


class Space:
    def __init__(
        self, model: Model, held: Mapping[str, float], omega: Floats, modulus: Floats
    ) -> None:
        """`held` fixes parameters besides those that the model's own settings fix."""
        self.model, self.circuit = model, model.circuit
        self.evaluator = evaluator_of(self.circuit.root)
        self.constraints = constraints_of(model)
        settings = [model.setting(name) for name in self.circuit.names]
        fixed = [
            held.get(name, setting.fixed)
            for name, setting in zip(self.circuit.names, settings, strict=True)
        ]
        self.free = np.flatnonzero(
            [v is None and not s.constraint for v, s in zip(fixed, settings, strict=True)]
        )
        self.all_free = self.free.size == len(settings)
        # A column, or one for each set where sets belong to different spectra.
        self.base = np.array([[1.0 if value is None else value] for value in fixed])
        self.is_exponent = self.circuit.is_exponent[self.free]
        lower, upper = self._natural_limits(omega, modulus)
        for k, setting in enumerate(settings):
            wanted = [v for v in (setting.start, setting.lower, setting.upper) if v]
            lower[k] = setting.lower or min([lower[k], *(v / 10 for v in wanted)])
            if not self.circuit.is_exponent[k]:
                upper[k] = max([upper[k], *(v * 10 for v in wanted)])
            upper[k] = setting.upper or upper[k]
        self.lower, self.upper = self.coordinates(lower), self.coordinates(upper)

    @property
    def names(self) -> list[str]:
        return [self.circuit.names[k] for k in self.free]

    def coordinates(self, values: Floats) -> Floats:
        """From all values (…, parameter) to the free coordinates (…, free)."""
        free = values[..., self.free]
        return np.where(self.is_exponent, free, np.log(np.maximum(free, 1e-300)))

    def values(self, x: Floats) -> Floats:
        """From coordinates (set, free) to all values (parameter, set)."""
        free = np.where(self.is_exponent, x, np.exp(x)).T
        if self.all_free:
            return free
        values = np.broadcast_to(self.base, (len(self.base), len(x))).copy()
        values[self.free] = free
        for constraint in self.constraints:
            value = constraint.value(values)
            ceiling = 1 if self.circuit.is_exponent[constraint.target] else np.inf
            values[constraint.target] = np.where((value > 0) & (value <= ceiling), value, np.nan)
        return values

    def free_slopes(self, slopes: Complexes, values: Floats) -> Array:
        """From derivatives by every coordinate to those by the free ones. Changes `slopes`."""
        for constraint in reversed(self.constraints):
            target = constraint.target
            for source in constraint.sources:
                gain = constraint.slope(values, source) * self.scale(values, source)
                slopes[source] += slopes[target] * (gain / self.scale(values, target))[:, None]
        return slopes if self.all_free else slopes[self.free]

    def scale(self, values: Floats, position: int) -> Array:
        """The change of a value per change of its coordinate."""
        value = values[position]
        return np.asarray(np.ones_like(value) if self.circuit.is_exponent[position] else value)

    def value_slopes(self, x: Floats) -> Floats:
        """d(value)/d(coordinate) at one point, as (parameter, free)."""
        values = self.values(x[None])
        scales = np.where(self.circuit.is_exponent, 1.0, values[:, 0])
        slopes = self.free_slopes(np.diag(scales).astype(complex)[:, None, :], values)
        return np.asarray(slopes[:, 0, :].real.T)

    def _natural_limits(self, omega: Floats, modulus: Floats) -> tuple[Floats, Floats]:
        resistances = (modulus.min() / _REACH, modulus.max() * _REACH)
        times = (1e-3 / omega.max(), 1e4 / omega.min())
        corners = np.array(list(product(resistances, times, (LOWEST_EXPONENT, 1.0)))).T
        reached = np.array(
            [v for leaf in self.circuit.leaves for v in leaf.element.start(*corners)]
        )
        exponent = self.circuit.is_exponent
        lower = np.where(exponent, LOWEST_EXPONENT, reached.min(axis=1))
        return lower, np.where(exponent, 1.0, reached.max(axis=1))
