"""What to fit and how: a preset or a circuit, with the user's settings."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal, get_args

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import listed
from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.circuits.tree import Circuit
from eisbreaker.models.fitting.definitions.preset_kinds import PRESETS, preset_circuit

Weighting = Literal["modulus", "unit", "proportional", "noise"]
ModelKind = Literal["auto", "porous", "randles", "circuit"]
# Among a model's switches: Auto chooses what the model's name leaves open.
_AUTO = "auto"
_CHOOSES_ITSELF = "Auto chooses its own circuit: name a model to set or share its parameters."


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
    kind: ModelKind = "circuit"
    # The circuit string; empty for a preset.
    text: str = ""
    switches: frozenset[str] = frozenset()
    settings: dict[str, Setting] = field(default_factory=dict)
    weighting: Weighting = "modulus"
    robust: bool = False

    def __post_init__(self) -> None:
        if unknown := sorted(self.switches - {*self.options, _AUTO}):
            known = listed(self.options or ["none"])
            raise InputError(f"This model has no option “{unknown[0]}”; it has {known}.")
        if {"diffusion", "warburg"} <= self.switches:
            raise InputError("Choose finite or semi-infinite diffusion, not both.")
        if self.weighting not in get_args(Weighting):
            raise InputError(f"The weighting must be {listed(get_args(Weighting), 'or')}.")
        if "in-pore" in self.switches and not self.switches & {"diffusion", "arc-2"}:
            raise InputError("Transport in the pores needs finite diffusion or a second arc.")
        if self.is_auto and not self.settings:
            return
        is_exponent = self.circuit.is_exponent
        for name, setting in self.settings.items():
            _check_setting(name, setting, bool(is_exponent[self.position(name)]))

    @property
    def is_auto(self) -> bool:
        """Whether Auto chooses the points, and all of the circuit that is not named."""
        return self.kind == "auto" or _AUTO in self.switches

    @property
    def copies(self) -> int:
        """How many equal electrodes it has in series."""
        return 2 if "symmetric" in self.switches else 1

    @property
    def names_its_circuit(self) -> bool:
        """Whether more is given than the kind of electrode."""
        return bool(self.text or self.switches - {_AUTO})

    def left_to_auto(self) -> "Model":
        """With no option it keeps only its electrode; otherwise it keeps its circuit."""
        return self if self.is_auto else Model(self.kind, self.text, self.switches | {_AUTO})

    @property
    def options(self) -> dict[str, str]:
        """The switches that this kind of model has, with their titles."""
        return PRESETS[self.kind].switches if self.kind in PRESETS else {}

    @property
    def circuit(self) -> Circuit:
        if self.is_auto:
            raise InputError(_CHOOSES_ITSELF)
        if self.kind == "circuit":
            return parse_circuit(self.text)
        return preset_circuit(self.kind, self.switches)

    @property
    def name(self) -> str:
        """The text that `model_named` turns back into this model."""
        last = [_AUTO] if _AUTO in self.switches else []
        return "+".join([self.text or self.kind, *self._ordered_switches(), *last])

    @property
    def title(self) -> str:
        if self.kind == "circuit":
            return self.text
        if self.kind == "auto":
            return "Auto"
        extras = [self.options[switch] for switch in self._ordered_switches()]
        return PRESETS[self.kind].title + (f" with {listed(extras)}" if extras else "")

    def position(self, name: str) -> int:
        names = self.circuit.names
        if name not in names:
            raise InputError(f"The model has no parameter {name}; it has {listed(names)}.")
        return names.index(name)

    def label(self, name: str) -> str:
        """What people see for a parameter."""
        if self.kind != "circuit":
            return PRESETS[self.kind].label(name)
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
        if self.is_auto or other.is_auto:
            return self
        names = self.circuit.names if self.kind == other.kind else ()
        lost = set(other.circuit.names) - set(names)
        settings = {
            name: setting
            for name, setting in other.settings.items()
            if name in names and not any(gone in (setting.constraint or "") for gone in lost)
        }
        return replace(self, settings=settings, weighting=other.weighting, robust=other.robust)

    def _ordered_switches(self) -> list[str]:
        return [switch for switch in self.options if switch in self.switches]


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
