"""Formulas that tie one parameter to others. They are walked as trees, never executed."""

import ast
import graphlib
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from eisbreaker.models.base.arrays import Array
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import listed
from eisbreaker.models.fitting.definitions.model import Model

MAX_LENGTH = 200
_COMPLEX_STEP = 1e-30
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_Formula = Callable[[Mapping[int, Array]], Any]


@dataclass(frozen=True)
class Constraint:
    """`target` and `sources` are positions among the circuit's parameters."""

    target: int
    sources: tuple[int, ...]
    formula: _Formula

    def value(self, values: Array) -> Any:
        return self.formula({source: values[source] for source in self.sources})

    def slope(self, values: Array, source: int) -> Any:
        """The derivative by one source, exact to rounding by the complex-step method."""
        step = _COMPLEX_STEP * np.maximum(np.abs(values[source]), 1e-100)
        moved = {k: values[k] + 1j * step * (k == source) for k in self.sources}
        return self.formula(moved).imag / step


def constraints_of(model: Model) -> list[Constraint]:
    """The model's constraints, each after those that it depends on."""
    names = model.circuit.names if model.settings else ()
    found = {
        names.index(name): _parse(name, setting.constraint, names)
        for name, setting in model.settings.items()
        if setting.constraint
    }
    sorter = graphlib.TopologicalSorter({k: found[k].sources for k in found})
    try:
        return [found[k] for k in sorter.static_order() if k in found]
    except graphlib.CycleError as error:
        ring = listed(names[k] for k in error.args[1][:-1])
        raise InputError(f"The formula for {ring} is circular: it depends on itself.") from None


def _parse(name: str, text: str, names: tuple[str, ...]) -> Constraint:
    if len(text) > MAX_LENGTH:
        raise InputError(f"The formula for {name} is longer than {MAX_LENGTH} characters.")
    refusal = InputError(
        f"The formula for {name} is not arithmetic: use parameters, numbers, + - * / ^ and ( )."
    )
    sources: set[int] = set()

    def build(node: ast.expr) -> _Formula:
        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                return lambda _: np.float64(number)
            case ast.Name(id=source):
                if source not in names:
                    raise InputError(f"The formula for {name} uses {source}, which is unknown.")
                position = names.index(source)
                sources.add(position)
                return lambda values: values[position]
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                first, second = build(left), build(right)
                return lambda values: _OPERATORS[type(op)](first(values), second(values))
            case ast.UnaryOp(sign, operand) if type(sign) in _OPERATORS:
                inner = build(operand)
                return lambda values: _OPERATORS[type(sign)](inner(values))
        raise refusal

    try:
        tree = ast.parse(text.strip().replace("^", "**").replace(",", "."), mode="eval")
    except (SyntaxError, ValueError):
        raise refusal from None
    formula = build(tree.body)
    return Constraint(names.index(name), tuple(sorted(sources)), formula)
