"""What to fit and how: a preset or a circuit, with the user's settings."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal, get_args

from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.circuits.tree import Circuit, Leaf, Node, joined
from eisbreaker.models.errors import InputError
from eisbreaker.models.wording import listed

Weighting = Literal["modulus", "unit", "proportional"]
Kind = Literal["porous", "randles", "circuit"]

# The options of each kind of model, with their titles.
SWITCHES: dict[str, dict[str, str]] = {
    "porous": {
        "inductance": "cable inductance",
        "cpe": "constant-phase interface",
        "diffusion": "finite diffusion",
        "symmetric": "symmetric cell",
        "second-arc": "other electrode's arc",
        "free-rails": "free rails",
    },
    "randles": {
        "inductance": "cable inductance",
        "cpe": "constant-phase interface",
        "diffusion": "finite diffusion",
        "warburg": "semi-infinite diffusion",
    },
    "circuit": {},
}
_TITLES = {"porous": "Porous electrode", "randles": "Randles circuit"}
_LABELS = {
    "porous": {
        "L": "Cable inductance",
        "R_ext": "Series resistance",
        "R_liquid": "Liquid rail",
        "R_solid": "Solid rail",
        "R_faradaic": "Faradaic resistance",
        "C_dl": "Double layer",
        "Q": "Double layer Q",
        "alpha": "Double layer α",
        "R_other": "Other electrode R",
        "C_other": "Other electrode C",
        "R_diffusion": "Diffusion resistance",
        "tau_diffusion": "Diffusion time",
    },
    "randles": {
        "L0": "Cable inductance",
        "R0": "Series resistance",
        "R1": "Charge transfer",
        "C1": "Double layer",
        "CPE1_0": "Double layer Q",
        "CPE1_1": "Double layer α",
        "W1": "Warburg coefficient",
        "Ws1_0": "Diffusion resistance",
        "Ws1_1": "Diffusion time",
    },
}


@dataclass(frozen=True)
class Setting:
    """The user's say on one parameter. All of it is optional."""

    start: float | None = None
    fixed: float | None = None
    lower: float | None = None
    upper: float | None = None
    # Arithmetic on other parameters, such as `2*R1`.
    constraint: str | None = None

    @property
    def restricts(self) -> bool:
        return replace(self, start=None) != Setting()


@dataclass(frozen=True)
class Model:
    kind: Kind = "circuit"
    # The circuit string; empty for a preset.
    text: str = ""
    switches: frozenset[str] = frozenset()
    settings: dict[str, Setting] = field(default_factory=dict)
    weighting: Weighting = "modulus"
    robust: bool = False

    def __post_init__(self) -> None:
        if unknown := sorted(self.switches - set(SWITCHES[self.kind])):
            known = listed(SWITCHES[self.kind] or ["none"])
            raise InputError(f"This model has no option “{unknown[0]}”; it has {known}.")
        if {"diffusion", "warburg"} <= self.switches:
            raise InputError("Choose finite or semi-infinite diffusion, not both.")
        if self.weighting not in get_args(Weighting):
            raise InputError(f"The weighting must be {listed(get_args(Weighting), 'or')}.")
        is_exponent = self.circuit.is_exponent
        for name, setting in self.settings.items():
            _check_setting(name, setting, bool(is_exponent[self.position(name)]))

    @property
    def circuit(self) -> Circuit:
        if self.kind == "circuit":
            return parse_circuit(self.text)
        return _preset_circuit(self.kind, self.switches)

    @property
    def name(self) -> str:
        """The text that `model_named` turns back into this model."""
        return self.text or "+".join([self.kind, *self._ordered_switches()])

    @property
    def title(self) -> str:
        if self.kind == "circuit":
            return self.text
        extras = [SWITCHES[self.kind][switch] for switch in self._ordered_switches()]
        return _TITLES[self.kind] + (f" with {listed(extras)}" if extras else "")

    def position(self, name: str) -> int:
        names = self.circuit.names
        if name not in names:
            raise InputError(f"The model has no parameter {name}; it has {listed(names)}.")
        return names.index(name)

    def label(self, name: str) -> str:
        """What people see for a parameter."""
        if self.kind != "circuit":
            return _LABELS[self.kind][name]
        leaf = next(leaf for leaf in self.circuit.leaves if name in leaf.names)
        label = leaf.element.parameters[leaf.names.index(name)].label
        return leaf.name if len(leaf.names) == 1 else f"{leaf.name} {label}"

    def setting(self, name: str) -> Setting:
        return self.settings.get(name, Setting())

    def with_setting(self, name: str, setting: Setting) -> "Model":
        settings = {**self.settings, name: setting}
        return replace(self, settings={k: v for k, v in settings.items() if v != Setting()})

    def with_choices_of(self, other: "Model") -> "Model":
        """Takes over the weighting, and the settings that still apply."""
        names = self.circuit.names if self.kind == other.kind else ()
        lost = set(other.circuit.names) - set(names)
        settings = {
            name: setting
            for name, setting in other.settings.items()
            if name in names and not any(gone in (setting.constraint or "") for gone in lost)
        }
        return replace(self, settings=settings, weighting=other.weighting, robust=other.robust)

    def _ordered_switches(self) -> list[str]:
        return [switch for switch in SWITCHES[self.kind] if switch in self.switches]


def _check_setting(name: str, setting: Setting, is_exponent: bool) -> None:
    given = (setting.start, setting.fixed, setting.lower, setting.upper)
    numbers = [number for number in given if number is not None]
    if not all(math.isfinite(number) and number >= 0 for number in numbers):
        raise InputError(f"{name} takes only finite values that are not negative.")
    if is_exponent and max(numbers, default=0) > 1:
        raise InputError(f"{name} is an exponent and cannot be above 1.")
    lower, upper = setting.lower or 0.0, math.inf if setting.upper is None else setting.upper
    if lower >= upper:
        raise InputError(f"The upper bound of {name} must be above its lower bound.")
    if setting.start == 0:
        raise InputError(f"{name} cannot start at 0; fix it at 0 or start it higher.")
    if any(v is not None and not lower <= v <= upper for v in (setting.start, setting.fixed)):
        raise InputError(f"The value given for {name} lies outside its bounds.")
    if setting.constraint and numbers:
        raise InputError(f"{name} follows a formula, so it takes no value or bounds as well.")


@lru_cache(maxsize=64)
def _preset_circuit(kind: str, switches: frozenset[str]) -> Circuit:
    if kind == "randles":
        transport = "-W1" * ("warburg" in switches) + "-Ws1" * ("diffusion" in switches)
        layer = "CPE1" if "cpe" in switches else "C1"
        return parse_circuit("L0-" * ("inductance" in switches) + f"R0-p(R1{transport},{layer})")
    copies = 2 if "symmetric" in switches else 1
    symbol, interface = ("RailsQ", ("Q", "alpha")) if "cpe" in switches else ("Rails", ("C_dl",))
    names = ("R_liquid", "R_solid", "R_faradaic", *interface)
    blocks: list[Node] = [Leaf("L", "Cable", ("L",))] if "inductance" in switches else []
    blocks += [Leaf("R", "Series", ("R_ext",)), Leaf(symbol, "Electrode", names, copies)]
    if "second-arc" in switches:
        arc: list[Node] = [Leaf("R", "Other R", ("R_other",)), Leaf("C", "Other C", ("C_other",))]
        blocks.append(joined(True, arc))
    if "diffusion" in switches:
        blocks.append(Leaf("Ws", "Diffusion", ("R_diffusion", "tau_diffusion"), copies))
    return Circuit(joined(False, blocks))
