"""The porous electrode and the Randles circuit: each one declaration, with its options."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.circuits.tree import Circuit, Leaf, Node, joined


@dataclass(frozen=True)
class Extra:
    """An element that any preset can take in series. `labels` go by parameter name."""

    title: str
    symbol: str
    name: str
    labels: dict[str, str]

    @property
    def leaf(self) -> Leaf:
        return Leaf(self.symbol, self.name, tuple(self.labels))


def _arc(number: int, ordinal: str) -> Extra:
    labels = {"R": "resistance", "tau": "time", "alpha": "α"}
    return Extra(
        f"a {ordinal} arc",
        "Zarc",
        f"Arc {number}",
        {f"{key}_arc{number}": f"Arc {number} {label}" for key, label in labels.items()},
    )


EXTRAS = {
    "arc-2": _arc(2, "second"),
    "arc-3": _arc(3, "third"),
    "arc-4": _arc(4, "fourth"),
    "loop": Extra(
        "a slow inductive loop", "Hook", "Loop", {"R_loop": "Loop depth", "tau_loop": "Loop time"}
    ),
    "open-end": Extra(
        "an end with no DC limit",
        "CPE",
        "Open end",
        {"Q_end": "Open end Q", "alpha_end": "Open end α"},
    ),
    "skin": Extra(
        "lossy cables", "La", "Cable", {"L_skin": "Cable inductance", "alpha_skin": "Cable α"}
    ),
    "coupling": Extra("coupled leads", "Lm", "Leads", {"M": "Coupling of the leads"}),
    "delay": Extra("cable delay", "Delay", "Delay", {"t_delay": "Cable delay"}),
    "range-step": Extra(
        "a range step", "Step", "Range", {"g_step": "Range step factor", "f_step": "Range step at"}
    ),
}


@dataclass(frozen=True)
class Preset:
    title: str
    # Titles by switch. The extras come on top of these.
    options: dict[str, str]
    labels: dict[str, str]
    blocks: Callable[[frozenset[str]], list[Node]]

    @property
    def switches(self) -> dict[str, str]:
        return self.options | {switch: extra.title for switch, extra in EXTRAS.items()}

    def label(self, name: str) -> str:
        extras = (extra.labels[name] for extra in EXTRAS.values() if name in extra.labels)
        return self.labels.get(name) or next(extras)


def _porous(switches: frozenset[str]) -> list[Node]:
    copies, has_cpe = 2 if "symmetric" in switches else 1, "cpe" in switches
    has_solid = "one-rail" not in switches
    symbol = ("Rails" if has_solid else "Pore") + ("Q" if has_cpe else "")
    names: tuple[str, ...] = ("R_liquid", "R_solid") if has_solid else ("R_liquid",)
    names += ("R_faradaic", "Q", "alpha") if has_cpe else ("R_faradaic", "C_dl")
    layer = ("R_diffusion", "tau_diffusion")
    if "in-pore" in switches and "diffusion" in switches:
        symbol, names = symbol + "W", names + layer
    elif "in-pore" in switches:
        symbol, names = symbol + "Z", names + EXTRAS["arc-2"].leaf.names
    blocks: list[Node] = [Leaf("L", "Cable", ("L",))] if "inductance" in switches else []
    blocks += [Leaf("R", "Series", ("R_ext",)), Leaf(symbol, "Electrode", names, copies)]
    if "second-arc" in switches:
        arc: list[Node] = [Leaf("R", "Other R", ("R_other",)), Leaf("C", "Other C", ("C_other",))]
        blocks.append(joined(True, arc))
    if "diffusion" in switches and "in-pore" not in switches:
        blocks.append(Leaf("Ws", "Diffusion", layer, copies))
    return blocks


def _randles(switches: frozenset[str]) -> list[Node]:
    transport = "-W1" if "warburg" in switches else ""
    transport += "-Ws1" if "diffusion" in switches else ""
    layer = "CPE1" if "cpe" in switches else "C1"
    text = ("L0-" if "inductance" in switches else "") + f"R0-p(R1{transport},{layer})"
    return list(parse_circuit(text).blocks)


_COMMON = {
    "inductance": "cable inductance",
    "cpe": "constant-phase interface",
    "diffusion": "finite diffusion",
}
PRESETS = {
    "porous": Preset(
        "Porous electrode",
        _COMMON
        | {
            "symmetric": "symmetric cell",
            "second-arc": "other electrode's arc",
            "free-rails": "free rails",
            "one-rail": "no solid resistance",
            "in-pore": "transport in the pores",
        },
        {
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
        _porous,
    ),
    "randles": Preset(
        "Randles circuit",
        _COMMON | {"warburg": "semi-infinite diffusion"},
        {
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
        _randles,
    ),
}


@lru_cache(maxsize=512)
def preset_circuit(kind: str, switches: frozenset[str]) -> Circuit:
    blocks = PRESETS[kind].blocks(switches)
    taken = {name for block in blocks for name in block.names}
    extras = [extra.leaf for switch, extra in EXTRAS.items() if switch in switches]
    return Circuit(joined(False, [*blocks, *(x for x in extras if x.names[0] not in taken)]))
