"""One numbering for solutions that differ only in which equal part is which."""

from collections import defaultdict

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.circuits.limits import time_constant
from eisbreaker.models.circuits.tree import Leaf, Node, shape_of
from eisbreaker.models.fitting.space import Space


class Ordering:
    """Puts interchangeable arcs fastest first, and the larger of two free rails in the liquid."""

    def __init__(self, space: Space) -> None:
        self.space, self.circuit = space, space.circuit
        tied = {space.circuit.names[k] for rule in space.constraints for k in rule.sources}
        self.movable = {
            name for name in space.names if not space.model.setting(name).restricts
        } - tied
        self.rails: list[int] = []
        self.families: list[list[Node]] = []
        self._collect(self.circuit.root)

    def __call__(self, x: Floats) -> Floats:
        if not self.rails and not self.families:
            return x
        values = self.space.values(x[None])[:, 0].copy()
        for k in self.rails:
            values[k : k + 2] = np.sort(values[k : k + 2])[::-1]
        for family in self.families:
            times = [time_constant(node, values[self.circuit.span(node)]) for node in family]
            places = np.array([self._places(node) for node in family])
            values[places] = values[places[np.argsort(times, kind="stable")]]
        return np.clip(self.space.coordinates(values), self.space.lower, self.space.upper)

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
        self.families += [family for family in alike.values() if len(family) > 1]

    def _places(self, node: Node) -> list[int]:
        """The node's parameters in an order that does not depend on how it was written."""
        if isinstance(node, Leaf):
            return [self.circuit.names.index(name) for name in node.names]
        return [k for child in sorted(node.children, key=shape_of) for k in self._places(child)]
