"""Circuit strings in the notations of impedance.py, EC-Lab, Boukamp and NOVA."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import listed
from eisbreaker.models.circuits.tree import (
    ELEMENTS,
    Circuit,
    Group,
    Leaf,
    Node,
    joined,
    leaves,
    shape_of,
)

MAX_LENGTH, MAX_ELEMENTS, MAX_DEPTH = 1000, 30, 10

_OWN = {symbol: symbol for symbol in ELEMENTS} | {"Q": "CPE", "ZARC": "Zarc", "TLMQ": "PoreBQ"}
_EC_LAB = _OWN | {"Wd": "Ws", "M": "Wo", "Ma": "Woa"}
_LETTER_CODE = _OWN | {"O": "Ws", "T": "Wo", "H": "HC", "Ha": "HN"}
_WORD = re.compile(r"([A-Za-z]+)(_?[0-9]*)")
_CAPITAL = re.compile(
    r"(CPE|HC(?=[0-9])|HN|ZARC|TLMQ|(?:Pore|Rails)B?Q?(?:[WZ](?=[0-9]))?|[A-Z][a-z]*)([0-9]*)"
)


class CircuitError(InputError):
    """A mistyped circuit. `position` counts characters from 0."""

    def __init__(self, problem: str, text: str, position: int) -> None:
        before = text[max(position - 24, 0) : position]
        place = f"character {position + 1}" if position < len(text) else "the end"
        super().__init__(f"{problem} at {place}: {before}▸{text[position : position + 16]}")
        self.position = position


class AmbiguousCircuitError(InputError):
    """The string is valid in two notations, and means a different circuit in each."""

    def __init__(self, text: str, readings: dict[str, Circuit]) -> None:
        options = [f"{circuit.text} in {name} notation" for name, circuit in readings.items()]
        super().__init__(f"“{text}” can mean {listed(options, 'or')}: choose one.")
        self.readings = readings


class _Reader:
    """Recursive descent over one string, with a method for each rule of each notation."""

    def __init__(self, text: str) -> None:
        self.text, self.at, self.depth = text, 0, 0
        self.seen: list[str] = []

    def fail(self, problem: str) -> CircuitError:
        return CircuitError(problem, self.text, self.at)

    def peek(self) -> str:
        self.at = len(self.text) - len(self.text[self.at :].lstrip())
        return self.text[self.at : self.at + 1]

    def take(self, token: str) -> bool:
        self.peek()
        if found := self.text.startswith(token, self.at):
            self.at += len(token)
        return found

    def separated(self, rule: Callable[[], Node], mark: str) -> list[Node]:
        parts = [rule()]
        while self.take(mark):
            parts.append(rule())
        return parts

    def enclosed(self, rule: Callable[[], Node], closer: str = ")") -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.fail(f"Brackets are nested more than {MAX_DEPTH} deep")
        node = rule()
        if not self.take(closer):
            raise self.fail(f"A closing “{closer}” is expected")
        self.depth -= 1
        return node

    def leaf(self, pattern: re.Pattern[str], symbols: dict[str, str]) -> Leaf:
        self.peek()
        match = pattern.match(self.text, self.at)
        if match is None:
            raise self.fail("An element such as R1 or CPE1 is expected")
        if match[1] not in symbols:
            alike = [symbol for symbol in symbols if symbol.lower() == match[1].lower()]
            hint = f" (did you mean {alike[0]}?)" if alike else ""
            raise self.fail(f"There is no element “{match[1]}”{hint}")
        symbol = symbols[match[1]]
        # impedance.py users expect its parameter names, so its own spelling is kept.
        stem = match[1] if match[1] == "TLMQ" else symbol
        name = stem + match[2] if match[2].strip("_") else ""
        if name and name in self.seen:
            raise self.fail(f"{name} is used twice; give it another number")
        if len(self.seen) == MAX_ELEMENTS:
            raise self.fail(f"The circuit passes the limit of {MAX_ELEMENTS} elements")
        self.seen.append(name)
        self.at = match.end()
        return Leaf(symbol, name)

    def dashed_series(self) -> Node:
        return joined(False, self.separated(self.dashed_term, "-"))

    def dashed_term(self) -> Node:
        if self.take("p("):
            return self.enclosed(self.dashed_branches)
        if self.take("("):
            return self.enclosed(self.dashed_series)
        return self.leaf(_WORD, _OWN)

    def dashed_branches(self) -> Node:
        branches = self.separated(self.dashed_series, ",")
        if len(branches) == 1:
            raise self.fail("p( ) needs a comma and a second branch")
        return joined(True, branches)

    def ec_lab_series(self) -> Node:
        return joined(False, self.separated(self.ec_lab_parallel, "+"))

    def ec_lab_parallel(self) -> Node:
        return joined(True, self.separated(self.ec_lab_term, "/"))

    def ec_lab_term(self) -> Node:
        return self.enclosed(self.ec_lab_series) if self.take("(") else self.leaf(_WORD, _EC_LAB)

    def letter_code(self, alternating: bool, parallel: bool = False) -> Node:
        """Boukamp's round brackets alternate; NOVA's always mean parallel."""
        parts: list[Node] = []
        inner = not (alternating and parallel)
        while not parts or self.peek() not in ("", ")", "]"):
            if self.take("("):
                parts.append(self.enclosed(lambda: self.letter_code(alternating, inner)))
            elif self.take("["):
                parts.append(self.enclosed(lambda: self.letter_code(alternating), "]"))
            else:
                parts.append(self.leaf(_CAPITAL, _LETTER_CODE))
        return joined(parallel, parts)


_NOTATIONS: dict[str, Callable[[_Reader], Node]] = {
    "impedance.py": _Reader.dashed_series,
    "EC-Lab": _Reader.ec_lab_series,
    "Boukamp": lambda reader: reader.letter_code(alternating=True),
    "NOVA": lambda reader: reader.letter_code(alternating=False),
}


@lru_cache(maxsize=256)
def parse_circuit(text: str) -> Circuit:
    if len(text) > MAX_LENGTH:
        raise InputError(f"The circuit passes the limit of {MAX_LENGTH} characters.")
    text = text.replace("–", "-").replace("−", "-")
    readings: dict[str, tuple[str, Circuit]] = {}
    errors = []
    for notation in _likely_notations(text):
        reader = _Reader(text)
        try:
            root = _NOTATIONS[notation](reader)
            if reader.peek():
                raise reader.fail(f"“{reader.peek()}” is not expected")
        except CircuitError as error:
            errors.append(error)
        else:
            readings.setdefault(shape_of(root), (notation, Circuit(numbered(root))))
    if not readings:
        raise max(errors, key=lambda error: error.position)
    if len(readings) > 1:
        raise AmbiguousCircuitError(text, dict(readings.values()))
    return next(iter(readings.values()))[1]


def numbered(root: Node) -> Node:
    """Gives each nameless element the lowest number that is free."""
    taken = {leaf.name for leaf in leaves(root)}

    def visit(node: Node, lowest: int) -> Node:
        if isinstance(node, Group):
            lowest = 1 if node.parallel else lowest
            return Group(node.parallel, tuple(visit(child, lowest) for child in node.children))
        if node.name:
            return node
        while (name := f"{node.symbol}{lowest}") in taken:
            lowest += 1
        taken.add(name)
        return replace(node, name=name)

    return visit(root, 0)


def _likely_notations(text: str) -> list[str]:
    if re.search(r"p\(|[-,]", text):
        return ["impedance.py"]
    return ["EC-Lab"] if re.search(r"[+/]", text) else list(_NOTATIONS)
