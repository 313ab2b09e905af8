"""A model that Auto may choose. Each parameter has a role, so no code picks one by its name."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from eisbreaker.models.circuits.diffusion import LAYER_APEX
from eisbreaker.models.circuits.element import AtDc, Parameter
from eisbreaker.models.circuits.pores import LIQUID, SOLID
from eisbreaker.models.circuits.tree import Circuit, Leaf, Node, leaves, text_of
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.definitions.presets import model_named, with_switches

# The reaction is the electrode's own arc; a plain `arc` describes a process and explains nothing.
# The `end` is what keeps a spectrum from ever closing.
Component = Literal["series", "cable", "step", "reaction", "arc", "diffusion", "loop", "end"]
# The options that describe the bench, and not the cell.
CABLES = frozenset({"inductance", "delay", "skin", "coupling"})
NUISANCE = CABLES | {"range-step"}

_BY_UNIT = {"Ω": "resistance", "s": "time", "F": "capacitance", "Hz": "frequency", "": "gain"}
_BY_SYMBOL = {"L": "inductance", "La": "lossy", "Lm": "mutual", "W": "warburg"}
_PROCESSES: tuple[Component, ...] = ("reaction", "arc", "diffusion")


class ParameterRole(NamedTuple):
    """The same in every candidate, so one's values can start another. `number` tells arcs apart."""

    part: Component
    quantity: str
    number: int = 0


SERIES = ParameterRole("series", "resistance")
# The pore's two rails.
LIQUID_RAIL, SOLID_RAIL = ParameterRole("reaction", "liquid"), ParameterRole("reaction", "solid")
Values = dict[ParameterRole, float]


@dataclass(frozen=True)
class Slot:
    """The place for one process in a circuit."""

    part: Component
    number: int
    # Equal elements in series, as in a symmetric cell.
    copies: int
    # It feeds the reaction from behind the double layer, and so must be slower.
    feeds: bool

    def role(self, quantity: str) -> ParameterRole:
        return ParameterRole(self.part, quantity, self.number)

    @property
    def apex(self) -> float:
        """The time at the top of its arc, over its time constant."""
        return LAYER_APEX if self.part == "diffusion" else 1.0


@dataclass(frozen=True)
class Layout:
    # In the order of the circuit's parameters.
    roles: tuple[ParameterRole, ...]
    # In the order in which the processes usually come.
    slots: tuple[Slot, ...]

    @cached_property
    def has_pore(self) -> bool:
        return LIQUID_RAIL in self.roles

    @cached_property
    def has_diffusion(self) -> bool:
        return any(slot.part == "diffusion" for slot in self.slots)

    @cached_property
    def is_endless(self) -> bool:
        return any(role.part == "end" for role in self.roles)


@dataclass(frozen=True)
class Candidate:
    """Declared by its name alone: a preset with its options, or any circuit."""

    name: str

    @property
    def layout(self) -> Layout:
        return layout_of(self.model(frozenset()).circuit)

    def model(self, extras: Collection[str]) -> Model:
        """With the cables and whatever else the spectrum needs, as far as it has such options."""
        return _model(self.name, frozenset(extras))


@lru_cache(maxsize=512)
def _model(name: str, extras: frozenset[str]) -> Model:
    model = model_named(name)
    return with_switches(model, extras if model.kind == "porous" else extras - {"symmetric"})


def core_of(model: Model) -> Model:
    """The cell's part of a model: no cables, no range step and no settings."""
    if model.kind != "circuit":
        return Model(model.kind, switches=model.switches - NUISANCE - {"auto"})
    circuit = replace(model, switches=frozenset()).circuit
    parts = dict(zip(circuit.names, layout_of(circuit).roles, strict=True))
    own = (b for b in circuit.blocks if parts[b.names[0]].part not in ("cable", "step"))
    return Model(text="-".join(map(text_of, own)))


@lru_cache(maxsize=512)
def layout_of(circuit: Circuit) -> Layout:
    roles, slots = list[ParameterRole](), list[Slot]()
    for block in circuit.blocks:
        numbers: dict[tuple[Component, bool], int] = {}
        for leaf, parameter, part, feeds in _parts_of(block):
            if part == "reaction" and not numbers and any(s.part == part for s in slots):
                numbers["reaction", False] = -1
            # Only the first such block is the electrode.
            part = "arc" if part == "reaction" and numbers.get((part, False)) == -1 else part
            if part in _PROCESSES and (part, feeds) not in numbers:
                numbers[part, feeds] = sum(slot.part == part for slot in slots)
                slots.append(Slot(part, numbers[part, feeds], leaf.copies, feeds))
            roles.append(
                ParameterRole(part, _quantity(leaf, parameter), numbers.get((part, feeds), 0))
            )
    return Layout(tuple(roles), tuple(sorted(slots, key=lambda s: _PROCESSES.index(s.part))))


def _parts_of(block: Node) -> Iterator[tuple[Leaf, Parameter, Component, bool]]:
    for leaf in leaves(block):
        element, inner = leaf.element, leaf.element.inner
        part = _part_of(leaf, alone=leaf is block)
        for k, parameter in enumerate(element.parameters):
            if inner and k >= inner.size:
                yield leaf, parameter, "arc" if inner.apex == 1 else "diffusion", True
            else:
                yield leaf, parameter, part, part == "diffusion"


def _part_of(leaf: Leaf, alone: bool) -> Component:
    element = leaf.element
    if element.is_inductive or element.scales:
        return "step" if leaf.symbol == "Step" else "cable"
    if element.at_dc is AtDc.DIVERGES or (alone and element.at_dc is AtDc.OPEN):
        return "end"
    if element.is_diffusion:
        return "diffusion"
    if not alone or LIQUID in element.parameters:
        return "reaction"
    by_symbol: dict[str, Component] = {"R": "series", "Hook": "loop"}
    return by_symbol.get(leaf.symbol, "arc")


def _quantity(leaf: Leaf, parameter: Parameter) -> str:
    if parameter.is_exponent:
        return "exponent"
    if parameter in (LIQUID, SOLID):
        return "liquid" if parameter == LIQUID else "solid"
    # What is left is the Q of a constant-phase element.
    return _BY_SYMBOL.get(leaf.symbol) or _BY_UNIT.get(parameter.unit, "strength")


RESISTOR = Candidate("R0")
# Plain depressed arcs, one more in each. They sketch the spectrum, and start all other candidates.
SKETCHES = tuple(
    Candidate("+".join(["randles+cpe", *(f"arc-{k}" for k in range(2, count + 1))]))
    for count in range(1, 5)
)
