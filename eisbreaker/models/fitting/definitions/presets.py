"""Ready-made models, and finding a model by its name."""

from collections.abc import Collection
from dataclasses import replace
from typing import cast

from eisbreaker.models.circuits.arcs import is_cable
from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.circuits.tree import text_of
from eisbreaker.models.fitting.definitions.model import Model, ModelKind
from eisbreaker.models.fitting.definitions.preset_kinds import EXTRAS, PRESETS

AUTO = Model("auto")

# Name, then title and circuit.
CIRCUIT_PRESETS = {
    "two-arcs": ("Two arcs", "R0-p(R1,CPE1)-p(R2,CPE2)"),
    "three-arcs": ("Three arcs", "R0-p(R1,CPE1)-p(R2,CPE2)-p(R3,CPE3)"),
    "fuel-cell": ("Fuel or flow cell", "L0-R0-p(R1,CPE1)-p(R2,CPE2)-Ws3"),
    "battery": ("Insertion battery", "L0-R0-p(R1,CPE1)-p(R2-Wo2,CPE2)"),
    "coating": ("Coated metal", "R0-p(CPE1,R1-p(R2,CPE2))"),
    "blocking": ("Blocking electrode", "R0-CPE1"),
    "blocking-pore": ("Blocking porous electrode", "R0-PoreBQ1"),
    "solid-electrolyte": ("Solid electrolyte", "p(R1,CPE1)-CPE2"),
}
# The rest are Auto's, for a blocking cell.
_TITLES = {text: title for title, text in CIRCUIT_PRESETS.values()} | {
    "R0-Zarc1-PoreBQ1": "An arc and a blocking porous electrode",
    "R0-Zarc1-CPE1": "An arc and a blocking electrode",
    "R0-Zarc1-Zarc2-CPE1": "Two arcs and a blocking electrode",
}


def model_named(text: str) -> Model:
    """A preset such as `porous+cpe` or `two-arcs`, or a circuit in any notation.

    With `+auto` at its end, Auto chooses the rest.
    """
    kind, *switches = (part.strip() for part in text.lower().split("+"))
    if switches[-1:] == ["auto"]:
        return model_named(text.rpartition("+")[0]).left_to_auto()
    if kind == "auto" or kind in PRESETS:
        return Model(cast(ModelKind, kind), switches=frozenset(switches))
    if text.strip().lower() in CIRCUIT_PRESETS:
        text = CIRCUIT_PRESETS[kind][1]
    return Model(text=parse_circuit(text).text)


def with_switches(model: Model, switches: Collection[str]) -> Model:
    """A circuit of the user's own takes the inductor and the extras as elements."""
    if model.kind != "circuit":
        return replace(model, switches=model.switches.union(switches))
    extras = [extra.symbol for switch, extra in EXTRAS.items() if switch in switches]
    text = "-".join([*(["L"] if "inductance" in switches else []), model.text, *extras])
    return replace(model, text=parse_circuit(text).text)


def friendly_title(model: Model) -> str:
    """A preset's title where the circuit is one; otherwise the model's own."""
    if model.kind != "circuit":
        return model.title
    blocks = parse_circuit(model.text).blocks
    cell = "-".join(text_of(block) for block in blocks if not is_cable(block))
    if model.text in _TITLES or cell not in _TITLES:
        return _TITLES.get(model.text, model.title)
    return f"{_TITLES[cell]} with {'cable inductance' if model.text == f'L0-{cell}' else 'cables'}"
