"""Ready-made models, and finding a model by its name."""

from dataclasses import replace

from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.fitting.model import Model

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


def model_named(text: str) -> Model:
    """A preset such as `porous+cpe` or `two-arcs`, or a circuit in any notation."""
    kind, *switches = (part.strip() for part in text.lower().split("+"))
    if kind in ("porous", "randles"):
        return Model("porous" if kind == "porous" else "randles", switches=frozenset(switches))
    if text.strip().lower() in CIRCUIT_PRESETS:
        text = CIRCUIT_PRESETS[kind][1]
    return Model(text=parse_circuit(text).text)


def with_inductance(model: Model) -> Model:
    if any(leaf.element.is_inductive for leaf in model.circuit.leaves):
        return model
    if model.kind == "circuit":
        return replace(model, text=f"L0-{model.text}")
    return replace(model, switches=model.switches | {"inductance"})


def friendly_title(model: Model) -> str:
    """A preset's title where the circuit is one; otherwise the model's own."""
    for title, text in CIRCUIT_PRESETS.values():
        if model.text in (text, f"L0-{text}"):
            return title + " with cable inductance" * (model.text != text)
    return model.title
