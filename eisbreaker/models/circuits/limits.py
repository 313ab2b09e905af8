"""What a part of a circuit amounts to: its DC resistance and its time constant."""

import math
from collections.abc import Mapping

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.estimate import Uncertain, nominal
from eisbreaker.models.circuits.element import AtDc
from eisbreaker.models.circuits.pores import high_frequency_resistance
from eisbreaker.models.circuits.tree import Group, Leaf, Node, impedance, leaves, shape_of

_SCAN_HZ = np.logspace(-8, 11, 381)


def dc_limit(node: Node, values: Mapping[str, Uncertain]) -> tuple[Uncertain, AtDc]:
    """The DC resistance, or the finite part where the impedance has no DC limit."""
    if isinstance(node, Leaf):
        resistance = node.element.resistance(*(values[name] for name in node.names))
        return node.copies * resistance, node.element.at_dc
    parts = [dc_limit(child, values) for child in node.children]
    kinds = {kind for _, kind in parts}
    if not node.parallel:
        kind = next(iter(kinds)) if len(kinds) == 1 else AtDc.DIVERGES
        return sum(resistance for resistance, _ in parts), kind
    # At low frequency the current takes the branches that block it least.
    kind = next(kind for kind in AtDc if kind in kinds)
    farads = [_capacitance(child, values) for child in node.children]
    if kind is not AtDc.CONDUCTS and all(c is not None for c in farads):
        # Ideal capacitors divide the current by their size, and loss goes with its square.
        return sum(
            r * (c / sum(farads)) ** 2 for (r, _), c in zip(parts, farads, strict=True)
        ), kind
    return _in_parallel([resistance for resistance, its_kind in parts if its_kind is kind]), kind


def _capacitance(node: Node, values: Mapping[str, Uncertain]) -> Uncertain:
    """That of a capacitor with only resistors in series; None for any other branch."""
    own = [leaf for leaf in leaves(node) if leaf.symbol != "R"]
    in_series = isinstance(node, Leaf) or not any(isinstance(c, Group) for c in node.children)
    return values[own[0].names[0]] if in_series and [leaf.symbol for leaf in own] == ["C"] else None


def high_frequency_limit(node: Node, values: Mapping[str, Uncertain]) -> Uncertain:
    """The resistance left once every capacitor is a short. Inductors count as cable, so as 0."""
    if isinstance(node, Leaf):
        own = [values[name] for name in node.names]
        if node.element.has_twin_rails:
            return node.copies * high_frequency_resistance(*own[:2])
        return own[0] if node.symbol == "R" else 0.0
    parts = [high_frequency_limit(child, values) for child in node.children]
    return _in_parallel(parts) if node.parallel else sum(parts)


def _in_parallel(resistances: list[Uncertain]) -> Uncertain:
    if any(nominal(resistance) == 0 for resistance in resistances):
        return 0.0
    return 1 / sum(1 / resistance for resistance in resistances)


def time_constant(node: Node, values: Floats) -> float:
    """1/ω at the top of the part's arc; 0 for a resistor, infinite where there is no top."""
    symbols = [leaf.symbol for leaf in leaves(node)]
    if symbols == ["R"]:
        return 0.0
    if shape_of(node) in ("p(C,R)", "p(CPE,R)"):
        r, *capacitor = values if symbols[0] == "R" else np.roll(values, 1)
        exponent = capacitor[1] if len(capacitor) == 2 else 1.0
        with np.errstate(all="ignore"):
            return float((r * capacitor[0]) ** (1 / exponent))
    if symbols in (["K"], ["Zarc"], ["Hook"]):
        return float(values[1])
    if isinstance(node, Leaf) and node.element.scales:
        return 0.0
    height = np.abs(impedance(node, values, _SCAN_HZ).imag)
    tops = np.flatnonzero((height[1:-1] > height[:-2]) & (height[1:-1] >= height[2:])) + 1
    if not tops.size:
        return math.inf if height[0] > height[-1] else 0.0
    return float(1 / (2 * np.pi * _SCAN_HZ[tops[height[tops].argmax()]]))
