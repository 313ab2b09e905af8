"""A circuit as an ohmic resistance and a list of arcs, whatever its elements."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.estimate import Uncertain
from eisbreaker.models.circuits.limits import dc_limit, high_frequency_limit, time_constant
from eisbreaker.models.circuits.tree import Leaf, Node, leaves, text_of

_SHORTED = 1e-12


@dataclass(frozen=True)
class Relaxation:
    """One arc of a circuit. Its key is the text of its part, or a parameter's name."""

    key: str
    node: Node
    # The resistances that short it, where it lies inside another arc.
    sizes: tuple[str, ...] = ()

    def apex_time(self, values: Mapping[str, float]) -> float:
        node = self.node
        if isinstance(node, Leaf) and self.sizes and (inner := node.element.inner):
            return inner.apex * values[node.names[inner.size + 1]]
        return time_constant(node, np.array([values[name] for name in node.names]))


def is_cable(node: Node) -> bool:
    return isinstance(node, Leaf) and (node.element.is_inductive or node.element.scales)


def is_lossy_inductor(node: Node) -> bool:
    kinds = {leaf.symbol == "R" or is_cable(leaf) for leaf in leaves(node)}
    return kinds == {True} and any(map(is_cable, leaves(node)))


@lru_cache(maxsize=512)
def relaxations(block: Node) -> tuple[Relaxation, ...]:
    """Those of one series block, innermost first. The block's own comes last."""
    if all(leaf.symbol == "R" or is_cable(leaf) for leaf in leaves(block)):
        return ()
    inner = [found for child in _children(block) for found in _nested(child)]
    if isinstance(block, Leaf) and block.element.inner:
        size = block.names[block.element.inner.size]
        inner.append(Relaxation(size, block, (size,)))
    return (*inner, Relaxation(text_of(block), block))


def _children(node: Node) -> tuple[Node, ...]:
    return () if isinstance(node, Leaf) else node.children


def _nested(branch: Node) -> Iterator[Relaxation]:
    """What stands in series within one branch of an arc."""
    for part in _children(branch):
        sizes = tuple(leaf.names[0] for leaf in leaves(part) if _is_resistive(leaf))
        if sizes and relaxations(part):
            yield from relaxations(part)[:-1]
            yield Relaxation(text_of(part), part, sizes)


def _is_resistive(leaf: Leaf) -> bool:
    return leaf.element.parameters[0].unit.startswith("Ω")


def arc_resistances(block: Node, values: Mapping[str, Uncertain]) -> list[Uncertain]:
    """The block's ohmic part, then what each of its relaxations adds on the way to DC."""
    arcs, left = [], dc_limit(block, values)[0]
    if not (found := relaxations(block)):
        return [left]
    for relaxation in found[:-1]:
        values = _without(relaxation, values)
        rest = dc_limit(block, values)[0]
        arcs.append(left - rest)
        left = rest
    ohmic = high_frequency_limit(block, values)
    return [ohmic, *arcs, left - ohmic]


def arc_times(block: Node, values: Mapping[str, float]) -> list[float]:
    """1/ω at the top of each relaxation's arc; infinite where it has no top."""
    times = []
    for relaxation in relaxations(block):
        time = relaxation.apex_time(values)
        times.append(time if time >= 0 else math.inf)
        values = _without(relaxation, values)
    return times


def _without(relaxation: Relaxation, values: Mapping[str, Uncertain]) -> dict[str, Uncertain]:
    return {**values, **{name: _SHORTED * values[name] for name in relaxation.sizes}}
