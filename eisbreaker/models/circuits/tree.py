"""A circuit as a tree of series and parallel groups, and its impedance."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby

import numpy as np

from eisbreaker.models.base.arrays import Array, Complexes, Flags, Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.circuits import diffusion, instrument, lumped, pores  # noqa: F401 (they fill ELEMENTS)
from eisbreaker.models.circuits.element import ELEMENTS as ELEMENTS
from eisbreaker.models.circuits.element import Element, Parameter
from eisbreaker.models.circuits.joining import (
    Evaluator,
    Piece,
    alone,
    in_parallel,
    in_series,
    stacked,
)


@dataclass(frozen=True)
class Leaf:
    symbol: str
    name: str
    # Presets give parameters names of their own; otherwise they follow from `name`.
    own_names: tuple[str, ...] = ()
    # Equal elements in series, as in a symmetric cell.
    copies: int = 1

    @property
    def element(self) -> Element:
        return ELEMENTS[self.symbol]

    @cached_property
    def names(self) -> tuple[str, ...]:
        count = len(self.element.parameters)
        numbered = (self.name,) if count == 1 else tuple(f"{self.name}_{k}" for k in range(count))
        return self.own_names or numbered


@dataclass(frozen=True)
class Group:
    parallel: bool
    children: tuple["Node", ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(name for child in self.children for name in child.names)


Node = Leaf | Group


def joined(parallel: bool, children: list[Node]) -> Node:
    """A group with no needless nesting, so that equal circuits have equal trees."""
    flat: list[Node] = []
    for child in children:
        same_kind = isinstance(child, Group) and child.parallel == parallel
        flat += child.children if isinstance(child, Group) and same_kind else [child]
    return flat[0] if len(flat) == 1 else Group(parallel, tuple(flat))


def leaves(node: Node) -> Iterator[Leaf]:
    if isinstance(node, Leaf):
        yield node
    else:
        for child in node.children:
            yield from leaves(child)


def text_of(node: Node) -> str:
    """The circuit in the program's own notation, which is impedance.py's."""
    if isinstance(node, Leaf):
        return node.name
    parts = [text_of(child) for child in node.children]
    return f"p({','.join(parts)})" if node.parallel else "-".join(parts)


def shape_of(node: Node) -> str:
    """The same text for circuits that differ only in names and order."""
    if isinstance(node, Leaf):
        return node.symbol
    return f"{'p' if node.parallel else 's'}({','.join(sorted(map(shape_of, node.children)))})"


def evaluate(node: Node, omega: Array, values: Array, slopes: Complexes) -> Array:
    """Z for many sets of values at once.

    `values` is (parameter, set, 1). The derivatives by each parameter's coordinate are written
    to `slopes`, which is (parameter, set, frequency).
    """
    return evaluator_of(node)(omega, values, slopes)


@lru_cache(maxsize=1024)
def evaluator_of(node: Node) -> Evaluator:
    if isinstance(node, Leaf):
        return alone(node.element.response, len(node.names), node.copies)
    parts, factors, first = list[Piece](), list[Piece](), 0
    for _, run in groupby(node.children, key=layout_of):
        child, *alike = run
        single = isinstance(child, Leaf) and child.copies == 1
        admittance = child.element.admittance if isinstance(child, Leaf) and single else None
        scales = isinstance(child, Leaf) and child.element.scales
        counts = [1] * (1 + len(alike)) if node.parallel or scales else [1 + len(alike)]
        for count in counts:
            evaluator = evaluator_of(child) if count == 1 else stacked(evaluator_of(child), count)
            span = slice(first, first := first + count * len(child.names))
            (factors if scales else parts).append(Piece(evaluator, span, admittance))
    return in_parallel(parts) if node.parallel else in_series(parts, factors)


def layout_of(node: Node) -> object:
    """Equal for parts that differ only in their names."""
    if isinstance(node, Leaf):
        return node.symbol, node.copies
    return node.parallel, tuple(map(layout_of, node.children))


def impedance(node: Node, values: Floats, frequency: Floats) -> Complexes:
    slopes = np.empty((len(node.names), 1, frequency.size), complex)
    with np.errstate(all="ignore"):
        z = evaluate(node, 2 * np.pi * frequency, np.asarray(values, float)[:, None, None], slopes)
    return np.asarray(np.broadcast_to(z, slopes.shape[1:])[0].astype(complex))


@dataclass(frozen=True)
class Circuit:
    root: Node

    def __post_init__(self) -> None:
        factors = [leaf for leaf in self.leaves if leaf.element.scales]
        if factors and (len(factors) == len(self.leaves) or not set(factors) <= set(self.blocks)):
            raise InputError(
                f"{factors[0].name} acts on the whole circuit, so it must stand in series with it."
            )

    @property
    def names(self) -> tuple[str, ...]:
        return self.root.names

    @cached_property
    def leaves(self) -> tuple[Leaf, ...]:
        return tuple(leaves(self.root))

    @cached_property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(parameter for leaf in self.leaves for parameter in leaf.element.parameters)

    @cached_property
    def is_exponent(self) -> Flags:
        return np.array([parameter.is_exponent for parameter in self.parameters])

    @property
    def has_inductor(self) -> bool:
        return any(leaf.element.is_inductive for leaf in self.leaves)

    @property
    def blocks(self) -> tuple[Node, ...]:
        """The parts that stand in series with each other."""
        in_series = isinstance(self.root, Group) and not self.root.parallel
        return self.root.children if isinstance(self.root, Group) and in_series else (self.root,)

    @property
    def text(self) -> str:
        return text_of(self.root)

    def span(self, node: Node) -> slice:
        """Where a part's parameters stand among the circuit's."""
        first = self.names.index(node.names[0])
        return slice(first, first + len(node.names))

    def impedance(self, values: Floats, frequency: Floats) -> Complexes:
        return impedance(self.root, values, frequency)
