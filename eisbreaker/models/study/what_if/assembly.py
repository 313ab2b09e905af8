"""Finds a cell's levers one kind after another, and assembles the model that they act on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from eisbreaker.models.base.amount import Amount, around
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.estimate import Estimate, nominal
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import SERIES_REST, Breakdown, half_cell_layers
from eisbreaker.models.cell.description import UM_TO_CM, Layer, soaked_asr
from eisbreaker.models.cell.inputs import inputs_of
from eisbreaker.models.cell.levers import CELSIUS, Lever, LeverChange
from eisbreaker.models.cell.losses import PARTS, Part
from eisbreaker.models.cell.what_if import LossModel, Pores, Variants, wall_for
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.result import PART_TITLES, Split
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.what_if.electrode import NONE_SEEN, electrode_arcs, why_no_electrode

TWICE, HALF = LeverChange(2.0), LeverChange(0.5)
# A temperature cannot be twice as good. Ten kelvin about doubles a reaction's rate.
_WARMER_K = 10.0
ELECTRODE_LEVERS = ("exchange_current", "solid_resistivity", "thickness", "porosity")
_RESERVED = (*ELECTRODE_LEVERS, *PARTS, "conductivity", "other_electrode", "flow", "temperature")
_WHOLE_PARTS: dict[Part, str] = {
    "ohmic": "the ohmic resistance",
    "activation": "the activation",
    "transport": "the transport loss",
}


@dataclass(frozen=True)
class SeriesLaw:
    """What a series says of the flow, or of the temperature in °C, around one spectrum."""

    kind: str
    present: float
    unit: str
    measured: tuple[float, float]
    # By part: the power of the flow, or the activation energy in kJ/mol.
    constants: tuple[tuple[Part, Amount], ...]


@dataclass
class Assembly:
    analysis: Analysis
    fit: Fit
    split: Split
    variants: Variants = field(default_factory=Variants)
    levers: dict[str, Lever] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    held: list[str] = field(default_factory=list)
    soaked: set[str] = field(default_factory=set)
    layers: list[str] = field(default_factory=list)
    # The lever of what the other layers leave of the ohmic part.
    remainder: str = ""
    # Whether the fit determines the porous electrode.
    has_pores: bool = False

    def offer(self, lever: Lever) -> None:
        self.levers[lever.name] = lever

    def add_electrode(self) -> None:
        if why := why_no_electrode(self.analysis, self.fit, self.split):
            self.left_out |= dict.fromkeys(ELECTRODE_LEVERS, why)
            return
        self.has_pores = True
        cell, inputs = self.analysis.cell, inputs_of(self.analysis.cell)
        copies = self.fit.model.copies
        self.variants.add("liquid", copies * inputs.liquid_asr)
        self.variants.add("solid", copies * inputs.solid_asr)
        self.variants.add("now thickness", inputs.thickness_um)
        self.variants.add("now porosity", inputs.porosity)
        resistivity = inputs.solid_asr / (inputs.thickness_um * UM_TO_CM)
        self.variants.add("now solid_resistivity", resistivity)
        arc, inside = electrode_arcs(self.fit, self.split)
        self.variants.add_range("arc", arc)
        self.variants.add_range("inside", inside)
        if inside.value:
            self.held.append(
                "Only the transport that the model has in the pores follows the thickness."
            )
        elif self.split.parts["transport"].value:
            self.held.append(
                "Transport does not follow the thickness: the model has it outside the pores."
            )
        rate = self.analysis.electrode.get("exchange_current_a_cm3", Estimate(0.0)).value or None
        title, means = "Reaction rate a·i₀", "a catalyst, a treatment or more surface"
        phrase = "twice the reaction's rate"
        self.offer(Lever("exchange_current", title, TWICE, phrase, rate, "A/cm³", means))
        if present := nominal(resistivity):
            title, phrase = "Solid's resistivity", "half the solid's resistivity"
            self.offer(Lever("solid_resistivity", title, HALF, phrase, present, "mΩ·cm"))
        else:
            self.left_out["solid_resistivity"] = "The electrode's dry ASR is given as 0."
        pores = cell.electrode
        self.offer(
            Lever("thickness", "Electrode's thickness", present=pores.thickness_um, unit="µm")
        )
        self.offer(Lever("porosity", "Porosity", present=pores.porosity))
        self.held += ["Both electrodes change alike."] if copies == 2 else []
        self.held.append(
            "The porosity changes only the electrolyte's path. Pumping is not counted."
        )

    def add_other_electrode(self, rows: Breakdown) -> None:
        for row in rows.rows:
            reach = COVERAGE * row.asr.stderr
            is_other = (row.key, row.process) == ("other_electrode", "activation")
            if is_other and row.asr.value > reach:
                self.variants.add_range(row.key, around(row.asr.value, reach))
                self.offer(Lever(row.key, row.name, HALF, "half the other electrode's activation"))

    def add_layers(self, rows: Breakdown) -> None:
        cell, inputs = self.analysis.cell, inputs_of(self.analysis.cell)
        by_key = {row.key: row for row in rows.rows}
        described = half_cell_layers(cell, self.analysis.entry.side) or cell.layer
        for layer in described:
            if layer.name not in by_key:
                self.left_out[layer.name] = "Enter the electrolyte's conductivity under Cell."
            elif by_key[layer.name].asr.value < 0:
                self.left_out[layer.name] = "It comes out negative: check the cell's values."
            elif by_key[layer.name].asr.value > 0:
                self._add_layer(layer, by_key[layer.name].name, by_key[layer.name].asr.value)
        if (rest := by_key.get("other_ohmic")) and rest.asr.value > 0 and self.layers:
            self.remainder, phrase = rest.key, "half the other ohmic resistance"
            self.offer(
                Lever(rest.key, rest.name, HALF, phrase, means=self.split.type.advice["ohmic"])
            )
        if not (self.has_pores or self.soaked):
            self.left_out["conductivity"] = self.left_out["exchange_current"]
            return
        if cell.conductivity_ms_cm:
            self.variants.add("now conductivity", inputs.conductivity_ms_cm)
        title, phrase = "Electrolyte's conductivity", "twice the conductivity"
        self.offer(Lever("conductivity", title, TWICE, phrase, cell.conductivity_ms_cm, "mS/cm"))
        places = ["the electrode's pores"] if self.has_pores else []
        places += [self.levers[name].title for name in self.levers if name in self.soaked]
        self.held.append(f"The conductivity acts only in {listed(places)}.")

    def _add_layer(self, layer: Layer, title: str, asr: float) -> None:
        inputs, name = inputs_of(self.analysis.cell), layer.name
        while name in _RESERVED or name in self.levers:
            name += " layer"
        is_electrolyte = layer.asr_mohm_cm2 is None and layer.name != SERIES_REST
        if is_electrolyte and layer.conductivity_ms_cm is None:
            self.soaked.add(name)
        present, conductivity = layer.thickness_um, inputs.layer_conductivity(layer)
        if not layer.remainder:
            self.layers.append(name)
            self.variants.add(f"layer {name}", inputs.layer_asr(layer))
            if present is not None:
                self.variants.add(f"now {name}", inputs.layer_thickness(layer))
        else:
            self.remainder = name
            if is_electrolyte and conductivity is not None:
                one = soaked_asr(1.0, conductivity, layer.porosity, layer.tortuosity)
                self.variants.add("one micrometre", one)
                present = asr / nominal(one)
        word = title.lower() if title == title.capitalize() and not title[-1:].isdigit() else title
        self.offer(Lever(name, title, HALF, f"half the {word}", present, "µm" if present else ""))

    def add_laws(self, laws: tuple[SeriesLaw, ...]) -> None:
        for kind, words in (("flow", "flow rates"), ("temperature", "temperatures")):
            law = next((each for each in laws if each.kind == kind), None)
            if self.split.type.endless:
                if kind == "flow":
                    continue
                # What a sweep sees of a tail follows the sweep's end, and no law.
                law = law and replace(
                    law, constants=tuple(c for c in law.constants if c[0] != "transport")
                )
            if law is None or not law.constants:
                self.left_out[kind] = f"Add spectra of this cell at other {words}."
                continue
            self.variants.add(f"now {kind}", law.present)
            for part, constant in law.constants:
                self.variants.add_range(f"{kind} {part}", constant)
            if kind == "flow":
                self.offer(Lever(kind, "Flow", TWICE, "twice the flow", law.present, law.unit))
            else:
                warmer = LeverChange(law.present + _WARMER_K, is_factor=False)
                phrase = f"{_WARMER_K:g} °C more"
                self.offer(Lever(kind, "Temperature", warmer, phrase, law.present, CELSIUS))
            span = " to ".join(format_value(end, digits=3) for end in law.measured)
            moved = listed(PART_TITLES[part].lower() for part, _ in law.constants)
            self.held.append(
                f"The {kind} changes only {moved}, by the law measured from {span} {law.unit}."
            )

    def add_parts(self, now: Split) -> None:
        """A whole part is ranked only where no lever of the cell's own reaches it."""
        is_reached = {
            "ohmic": bool(self.layers or self.remainder),
            "activation": self.has_pores,
            "transport": "flow" in self.levers,
        }
        has_tail = bool(now.type.endless) or not now.has_dc_limit
        for part, amount in now.parts.items():
            if part == "transport" and now.type.endless == "blocking":
                self.left_out[part] = NONE_SEEN
            elif part == "transport" and has_tail:
                self.left_out[part] = "Its tail has no end, so there is no resistance to halve."
            elif amount.value <= 0 and amount.high is None:
                self.left_out[part] = "The sweep ends before it shows. Sweep to a lower frequency."
            elif amount.value <= 0:
                self.left_out[part] = NONE_SEEN
            elif amount.low <= 0:
                end = "higher" if part == "ohmic" else "lower"
                self.left_out[part] = f"Its range reaches to zero. Sweep to a {end} frequency."
            else:
                better, own = None if is_reached[part] else HALF, now.type.titles.get(part)
                phrase = (
                    f"half the {own.lower().partition(' /')[0]}"
                    if own
                    else f"half {_WHOLE_PARTS[part]}"
                )
                self.offer(
                    Lever(part, now.title(part), better, phrase, means=now.type.advice[part])
                )

    def model(self) -> LossModel:
        found = self.variants.spread()
        present, layers = dict(_under("now ", found)), dict(_under("layer ", found))
        pores = self._pores(found) if self.has_pores else None
        if pores is not None and (rate := self.levers["exchange_current"].present):
            # a·i₀ goes against r·l.
            resistivity = pores.faradaic * present["thickness"]
            present["exchange_current"] = rate * resistivity[0] / resistivity
        if self.remainder:
            assert self.analysis.breakdown is not None
            rest = found["ohmic"] - sum(layers.values()) - (pores.parts()[0] if pores else 0.0)
            rows = self.analysis.breakdown.rows
            size = next(
                r.asr.value for r in rows if r.source == "remainder" and r.process == "ohmic"
            )
            layers[self.remainder] = np.maximum(rest - rest[0] + size, 1e-6 * size)
            if "one micrometre" in found:
                present[self.remainder] = layers[self.remainder] / found["one micrometre"]
        return LossModel(
            (found["ohmic"], found["activation"], found["transport"]),
            pores,
            layers,
            present,
            frozenset(self.soaked),
            found.get("other_electrode", 0.0),
            found.get("flow transport"),
            dict(_under("temperature ", found)),
        )

    def _pores(self, found: Mapping[str, Floats]) -> Pores:
        """The arcs are measured, so the wall follows the rails wherever an input moves those."""
        liquid, solid = found["liquid"], found["solid"]
        faradaic = wall_for(liquid, solid, found["arc"])
        supply = np.maximum(wall_for(liquid, solid, found["arc"] + found["inside"]) - faradaic, 0)
        power = 1.0 if self.analysis.cell.electrode.tortuosity else 1.5
        return Pores(liquid, solid, faradaic, supply, power)


def _under(prefix: str, found: Mapping[str, Floats]) -> Iterator[tuple[str, Floats]]:
    return ((key.removeprefix(prefix), a) for key, a in found.items() if key.startswith(prefix))
