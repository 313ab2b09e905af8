"""The free parameters of a model, as the coordinates that the search moves in.

A coordinate is the logarithm of a positive parameter, or an exponent itself.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import product

import numpy as np

from eisbreaker.models.base.arrays import Array, Complexes, Floats
from eisbreaker.models.circuits.element import Element
from eisbreaker.models.circuits.tree import evaluator_of
from eisbreaker.models.fitting.definitions.constraints import constraints_of
from eisbreaker.models.fitting.definitions.model import Model

# Flatter than this, an element is closer to a resistor than to any interface or diffusion.
LOWEST_EXPONENT = 0.3
# A preset's parts are those things. A circuit of the user's own is fitted as it stands.
_LOWEST_OWN_EXPONENT = 0.01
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
        names = self.circuit.names
        settings = {names.index(name): setting for name, setting in model.settings.items()}
        fixed = {k: s.fixed for k, s in settings.items() if s.fixed is not None}
        fixed |= {k: held[name] for k, name in enumerate(names) if name in held}
        taken = {*fixed, *(constraint.target for constraint in self.constraints)}
        self.free = np.array([k for k in range(len(names)) if k not in taken], int)
        self.all_free = not taken
        # A column, or one for each set where sets belong to different spectra.
        self.base = np.array([fixed.get(k, 1.0) for k in range(len(names))], float)[:, None]
        self.is_exponent = self.circuit.is_exponent[self.free]
        limits = self._natural_limits(omega, modulus)
        lower, upper = limits
        for k, setting in settings.items():
            wanted = [v for v in (setting.start, setting.lower, setting.upper) if v]
            lower[k] = setting.lower or min([lower[k], *(v / 10 for v in wanted)])
            if not self.circuit.is_exponent[k]:
                upper[k] = max([upper[k], *(v * 10 for v in wanted)])
            upper[k] = setting.upper or upper[k]
        self.lower, self.upper = self.coordinates(limits)

    @property
    def names(self) -> list[str]:
        return [self.circuit.names[k] for k in self.free]

    def coordinates(self, values: Floats) -> Floats:
        """From all values (…, parameter) to the free coordinates (…, free)."""
        free = values if self.all_free else values.take(self.free, -1)
        return np.where(self.is_exponent, free, np.log(np.maximum(free, 1e-300)))

    def values(self, x: Floats) -> Floats:
        """From coordinates (set, free) to all values (parameter, set)."""
        free = np.where(self.is_exponent, x, np.exp(x)).T
        if self.all_free:
            return free
        values = np.empty((len(self.base), len(x)))
        values[:] = self.base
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
        if not self.constraints:
            return np.diag(scales).take(self.free, 1)
        slopes = self.free_slopes(np.diag(scales).astype(complex)[:, None, :], values)
        return np.asarray(slopes[:, 0, :].real.T)

    def _natural_limits(self, omega: Floats, modulus: Floats) -> Floats:
        """The lowest values, and the highest."""
        resistances = (float(modulus.min()) / _REACH, float(modulus.max()) * _REACH)
        times = (1e-3 / float(omega.max()), 1e4 / float(omega.min()))
        leaves = self.circuit.leaves
        limits = np.concatenate([_reach(leaf.element, resistances, times) for leaf in leaves], 1)
        if self.model.kind == "circuit":
            limits[0, self.circuit.is_exponent] = _LOWEST_OWN_EXPONENT
        return limits


# The models that are tried on one spectrum have most of their elements in common.
@lru_cache(maxsize=64)
def _reach(
    element: Element, resistances: tuple[float, float], times: tuple[float, float]
) -> Floats:
    corners = np.array(list(product(resistances, times, (LOWEST_EXPONENT, 1.0)))).T
    reached = np.array(element.start(*corners)).tolist()
    return np.array(
        [
            (LOWEST_EXPONENT, 1.0) if parameter.is_exponent else (min(values), max(values))
            for parameter, values in zip(element.parameters, reached, strict=True)
        ]
    ).T
