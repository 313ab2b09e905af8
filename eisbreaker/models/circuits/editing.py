"""Changes to a circuit, one element at a time, for those who build it by clicking."""

from collections.abc import Callable

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.circuits.parser import numbered, parse_circuit
from eisbreaker.models.circuits.tree import Circuit, Leaf, Node, joined, text_of


def add(circuit: Circuit, target: Node, new: Node, parallel: bool) -> Circuit:
    """Puts `new`, whose elements have no names yet, beside or after `target`."""
    return _changed(circuit, target, lambda node: joined(parallel, [node, new]))


def substitute(circuit: Circuit, target: Node, new: Node) -> Circuit:
    return _changed(circuit, target, lambda _: new)


def remove(circuit: Circuit, target: Node) -> Circuit:
    return _changed(circuit, target, lambda _: None)


def _changed(circuit: Circuit, target: Node, change: Callable[[Node], Node | None]) -> Circuit:
    def visit(node: Node) -> Node | None:
        if node == target:
            return change(node)
        if isinstance(node, Leaf):
            return node
        kept = [child for child in map(visit, node.children) if child is not None]
        return joined(node.parallel, kept)

    root = visit(circuit.root)
    if root is None:
        raise InputError("A circuit needs at least one element.")
    # Going through the parser applies its limits on size and depth.
    return parse_circuit(text_of(numbered(root)))
