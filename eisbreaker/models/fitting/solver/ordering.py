"""One numbering for solutions that differ only in which equal part is which."""

from collections import defaultdict
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.arrays import Array, Floats
from eisbreaker.models.circuits.limits import time_constant
from eisbreaker.models.circuits.tree import Circuit, Leaf, Node, shape_of
from eisbreaker.models.fitting.solver.space import Space


class Ordering:
    """Puts interchangeable arcs fastest first, and the larger of two free rails in the liquid."""

    def __init__(self, space: Space) -> None:
        self.space, self.circuit = space, space.circuit
        tied = {space.circuit.names[k] for rule in space.constraints for k in rule.sources}
        tied |= {name for name, setting in space.model.settings.items() if setting.restricts}
        self.symmetries = _symmetries_of(space.circuit, frozenset(space.names) - tied)

    def __call__(self, x: Floats) -> Floats:
        rails, families = self.symmetries.rails, self.symmetries.families
        if not rails and not families:
            return x
        values, moved = self.space.values(x[None])[:, 0].copy(), bool(rails)
        for k in rails:
            values[k : k + 2] = np.sort(values[k : k + 2])[::-1]
        for family, places in families:
            times = [time_constant(n, values[self.circuit.span(n)]) for n in family]
            if times != sorted(times):
                values[places], moved = values[places[np.argsort(times, kind="stable")]], True
        if not moved:
            return x
        x = self.space.coordinates(values)
        return np.asarray(np.minimum(np.maximum(x, self.space.lower), self.space.upper))


class _Symmetries:
    """What can change places in a circuit, among the parameters that are `movable`."""

    def __init__(self, circuit: Circuit, movable: frozenset[str]) -> None:
        self.circuit, self.movable = circuit, movable
        self.rails: list[int] = []
        self.families: list[tuple[list[Node], Array]] = []
        self._collect(circuit.root)

    def _collect(self, node: Node) -> None:
        if isinstance(node, Leaf):
            if node.element.has_twin_rails and set(node.names[:2]) <= self.movable:
                self.rails.append(self.circuit.span(node).start)
            return
        alike = defaultdict(list)
        for child in node.children:
            self._collect(child)
            if set(child.names) <= self.movable:
                alike[shape_of(child)].append(child)
        for family in alike.values():
            if len(family) > 1:
                self.families.append((family, np.array([self._places(each) for each in family])))

    def _places(self, node: Node) -> list[int]:
        """The node's parameters in an order that does not depend on how it was written."""
        if isinstance(node, Leaf):
            return [self.circuit.names.index(name) for name in node.names]
        return [k for child in sorted(node.children, key=shape_of) for k in self._places(child)]


_symmetries_of = lru_cache(maxsize=128)(_Symmetries)
