"""The resistances that a fit holds, before anything is known about the cell."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from eisbreaker.models.base.estimate import Uncertain, nominal
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.porous import PorousElectrode
from eisbreaker.models.circuits.arcs import arc_resistances, relaxations
from eisbreaker.models.circuits.element import AtDc
from eisbreaker.models.circuits.limits import dc_limit, high_frequency_limit, time_constant
from eisbreaker.models.circuits.tree import Leaf, Node, leaves, text_of
from eisbreaker.models.fitting.definitions.preset_kinds import EXTRAS
from eisbreaker.models.fitting.fits.result import Fit

Part = Literal["ohmic", "activation", "transport"]
PARTS: tuple[Part, ...] = ("ohmic", "activation", "transport")
# Those that are whole before a tail with no end.
FINITE_PARTS: tuple[Part, ...] = ("ohmic", "activation")
OTHER_ELECTRODE = "Other electrode, activation"
NO_DC_LIMIT = "has no DC limit, so only its finite part is counted"


@dataclass(frozen=True)
class Loss:
    """`key` stays the same when the user renames the row."""

    key: str
    name: str
    resistance: Uncertain
    process: Part
    note: str = ""
    # The part of an arc that is there at any frequency, and so counts toward the intercept.
    ohmic_part: Uncertain = 0.0
    # The part of an arc that comes from a diffusion element inside it.
    transport_part: Uncertain = 0.0
    # The key of the circuit's arc that this is.
    arc: str = ""

    def part(self, process: Part) -> Uncertain:
        others: dict[Part, Uncertain] = {
            "ohmic": self.ohmic_part,
            "transport": self.transport_part,
        }
        own = self.resistance - sum(others.values()) if process == self.process else 0.0
        return own + others.get(process, 0.0)


@dataclass(frozen=True)
class FittedLosses:
    """In the spectrum's own ohms."""

    series: Uncertain
    losses: tuple[Loss, ...]
    # What stands in for the electrode's losses in the second view, after a porous fit.
    by_phase: tuple[Loss, ...] = ()
    notes: tuple[str, ...] = ()
    # Empty for a model's own series resistance.
    series_name: str = ""

    def total(self, process: Part) -> Uncertain:
        return sum(loss.part(process) for loss in self.losses)

    @property
    def high_frequency(self) -> Uncertain:
        return self.series + self.total("ohmic")


def losses_of(fit: Fit, electrode_name: str = "Electrode") -> FittedLosses:
    values, circuit = fit.correlated(), fit.model.circuit
    if fit.model.kind == "circuit":
        return _circuit(fit, values, circuit.blocks)
    own = (
        _porous(fit, values, electrode_name)
        if fit.model.kind == "porous"
        else _randles(fit, values)
    )
    leaves_added = {extra.leaf for extra in EXTRAS.values()}
    extras = _circuit(fit, values, [block for block in circuit.blocks if block in leaves_added])
    return replace(own, losses=(*own.losses, *extras.losses), notes=(*own.notes, *extras.notes))


def _porous(fit: Fit, values: dict[str, Uncertain], name: str) -> FittedLosses:
    copies = fit.model.copies
    name, note = ("Both electrodes", "half of it in each") if copies == 2 else (name, "")
    electrode = PorousElectrode.of(values, copies)
    arc, (solid, liquid, faradaic) = electrode.activation, electrode.dc_split()
    losses = [
        Loss("high_frequency", f"{name}, high frequency", electrode.high_frequency, "ohmic", note),
        Loss("activation", f"{name}, activation", arc, "activation", note, arc="Electrode"),
    ]
    if "R_other" in values:
        other = Loss("other_electrode", OTHER_ELECTRODE, values["R_other"], "activation")
        losses.append(replace(other, arc="p(Other R,Other C)"))
    if "in-pore" in fit.model.switches:
        pore = next(leaf for leaf in fit.model.circuit.leaves if leaf.element.inner)
        losses.append(_transport(arc_resistances(pore, values)[1], relaxations(pore)[0].key))
    elif "R_diffusion" in values:
        losses.append(_transport(copies * values["R_diffusion"], "Diffusion"))
    by_phase = (
        Loss("solid", f"{name}, solid", solid, "ohmic", note),
        Loss("liquid", f"{name}, liquid", liquid, "ohmic", note),
        Loss("faradaic", f"{name}, Faradaic", faradaic, "activation", note),
    )
    return FittedLosses(values["R_ext"], tuple(losses), by_phase)


def _randles(fit: Fit, values: dict[str, Uncertain]) -> FittedLosses:
    arc = next(text_of(block) for block in fit.model.circuit.blocks if "R1" in block.names)
    losses = [Loss("charge_transfer", "Charge transfer", values["R1"], "activation", arc=arc)]
    if "Ws1_0" in values:
        losses.append(_transport(values["Ws1_0"], "Ws1"))
    notes = (f"The arc with semi-infinite diffusion {NO_DC_LIMIT}.",) if "W1" in values else ()
    return FittedLosses(values["R0"], tuple(losses), notes=notes)


def _transport(resistance: Uncertain, arc: str) -> Loss:
    return Loss("transport", "Mass transport", resistance, "transport", arc=arc)


def _circuit(fit: Fit, values: dict[str, Uncertain], blocks: Sequence[Node]) -> FittedLosses:
    circuit = fit.model.circuit
    times = {block: time_constant(block, fit.values[circuit.span(block)]) for block in blocks}
    sizes = [leaf.names[0] for leaf in circuit.leaves if leaf.element.is_diffusion]
    without_diffusion = values | {name: 1e-12 * values[name] for name in sizes}
    series: Uncertain = 0.0
    process: Part
    losses, notes = [], []
    for block in sorted(times, key=times.__getitem__):
        resistance, at_dc = dc_limit(block, values)
        elements = [leaf.name for leaf in leaves(block)]
        if at_dc is not AtDc.CONDUCTS:
            notes.append(f"The part with {listed(elements)} {NO_DC_LIMIT}.")
        if isinstance(block, Leaf) and block.symbol == "R":
            series += resistance
        elif nominal(resistance) != 0:
            timed = 0 < times[block] < float("inf")
            remarks = [f"τ = {format_value(times[block], 's', 2)}"] if timed else []
            if at_dc is not AtDc.CONDUCTS:
                remarks.append("finite part only")
            if all(leaf.element.is_diffusion for leaf in leaves(block)):
                process, word, nested = "transport", "Diffusion", 0.0
            else:
                process, word = "activation", "Arc"
                nested = resistance - dc_limit(block, without_diffusion)[0]
            if nominal(nested) > 1e-6 * nominal(resistance):
                remarks.append("includes diffusion")
            name = f"{word} ({', '.join(elements)})" if fit.model.kind == "circuit" else elements[0]
            key, note, ohmic = (
                text_of(block),
                ", ".join(remarks),
                high_frequency_limit(block, values),
            )
            losses.append(Loss(key, name, resistance, process, note, ohmic, nested, arc=key))
    return FittedLosses(series, tuple(losses), notes=tuple(notes))
