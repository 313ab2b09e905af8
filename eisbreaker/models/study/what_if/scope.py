"""Which levers a fitted cell has, which it lacks and why, and the model that they act on."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.amount import Amount, around
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import FARADAY, GAS_CONSTANT
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate, nominal
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import SERIES_REST, Breakdown, half_cell_layers
from eisbreaker.models.cell.description import UM_TO_CM, Layer, soaked_asr
from eisbreaker.models.cell.inputs import inputs_of
from eisbreaker.models.cell.levers import CELSIUS, Change, Lever
from eisbreaker.models.cell.what_if import LossModel, Pores, wall_for
from eisbreaker.models.circuits.arcs import arc_resistances, relaxations
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.naming import PARTS, Part
from eisbreaker.models.split.answer.ranges import COVERAGE
from eisbreaker.models.split.answer.result import PART_TITLES, Split
from eisbreaker.models.study.results.analysis import Analysis
from eisbreaker.models.study.results.splitting import circumstances_of
from eisbreaker.models.study.what_if.variants import Variants

TWICE, HALF = Change(2.0), Change(0.5)
# A temperature cannot be twice as good. Ten kelvin about doubles a reaction's rate.
_WARMER_K = 10.0
ELECTRODE_LEVERS = ("exchange_current", "solid_resistivity", "thickness", "porosity")
NONE_SEEN = "The spectrum shows none."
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


@dataclass(frozen=True, eq=False)
class Scope:
    analysis: Analysis
    # What the predictions start from: the spectrum's split, or the full cell around a half cell.
    now: Split
    is_full_cell: bool
    model: LossModel
    levers: Mapping[str, Lever]
    # By lever: why it is left out, and what would unlock it.
    left_out: Mapping[str, str]
    held: tuple[str, ...]
    # The levers rest on values of the cell, and none of those has an error.
    takes_inputs_as_exact: bool

    def lever(self, name: str) -> Lever:
        for lever in self.levers.values():
            if name == lever.name:
                return lever
        for lever in self.levers.values():
            if name.casefold() in (lever.name.casefold(), lever.title.casefold()):
                return lever
        if why := self.left_out.get(name):
            raise InputError(f"“{name}” cannot be predicted. {why}")
        known = listed(f"“{each}”" for each in self.levers) if self.levers else "none"
        raise InputError(f"This cell has no lever or layer called “{name}”. It has {known}.")


@lru_cache(maxsize=16)
def scope_of(analysis: Analysis, laws: tuple[SeriesLaw, ...] = ()) -> Scope:
    """Raises an InputError where there is no answer to start from."""
    fit, split, rows = analysis.fit, analysis.split, analysis.breakdown
    if fit is not None and analysis.area_cm2 is None:
        raise InputError("A prediction needs the electrode's area.")
    if fit is None or split is None or rows is None or analysis.grade == "unusable":
        why = analysis.entry.failure or (analysis.reason if fit else "It has not been fitted.")
        raise InputError(f"There is no usable result to predict from. {why}")
    now = _full_cell(analysis, split, rows) if rows.completing else split
    found = _Builder(analysis, fit, split)
    for part, amount in now.parts.items():
        found.variants.add_range(part, amount)
    has_pores = found.add_electrode()
    found.add_layers(rows, has_pores)
    if has_pores:
        found.add_other_electrode(rows)
    found.add_laws(laws)
    found.add_parts(now, has_pores)
    model = found.model(has_pores)
    held = tuple(found.held)
    is_exact = bool(has_pores or model.layers) and not found.variants.has_input_errors
    return Scope(
        analysis, now, bool(rows.completing), model, found.levers, found.left_out, held, is_exact
    )


def _full_cell(analysis: Analysis, split: Split, rows: Breakdown) -> Split:
    def given(value: float, stderr: float | None) -> Amount:
        amount = around(value, COVERAGE * (stderr or 0.0))
        return replace(amount, low=max(amount.low, 0.0))

    full, parts = analysis.cell.full_cell, dict(split.parts)
    if full.high_frequency_asr_mohm_cm2 is not None:
        parts["ohmic"] = given(
            full.high_frequency_asr_mohm_cm2, full.high_frequency_stderr_mohm_cm2
        )
    if full.arc_asr_mohm_cm2 is not None:
        parts["activation"] = given(full.arc_asr_mohm_cm2, full.arc_stderr_mohm_cm2)
    own = parts["transport"]
    # As in the breakdown's view of the full cell, which a named model's masked points are not in.
    counted = sum(row.asr.value for row in rows.rows if row.process == "transport")
    if own.at_least and counted < own.value - own.at_least / 2:
        parts["transport"] = Amount(counted, min(own.low, counted), counted)
    value = sum(each.value for each in parts.values())
    below = float(np.linalg.norm([a.value - a.low for a in parts.values()]))
    above = [None if a.high is None else a.high - a.value for a in parts.values()]
    high = None if None in above else value + float(np.linalg.norm(np.array(above)))
    return replace(split, parts=parts, total=Amount(value, value - below, high))


@dataclass
class _Builder:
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

    def offer(self, lever: Lever) -> None:
        self.levers[lever.name] = lever

    def add_electrode(self) -> bool:
        if why := self._why_no_electrode():
            self.left_out |= dict.fromkeys(ELECTRODE_LEVERS, why)
            return False
        cell, inputs = self.analysis.cell, inputs_of(self.analysis.cell)
        copies = 2 if "symmetric" in self.fit.model.switches else 1
        self.variants.add("liquid", copies * inputs.liquid_asr)
        self.variants.add("solid", copies * inputs.solid_asr)
        self.variants.add("now thickness", inputs.thickness_um)
        self.variants.add("now porosity", inputs.porosity)
        resistivity = inputs.solid_asr / (inputs.thickness_um * UM_TO_CM)
        self.variants.add("now solid_resistivity", resistivity)
        self._add_arcs()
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
        return True

    def _why_no_electrode(self) -> str:
        cell, fit, pores = self.analysis.cell, self.fit, self.analysis.cell.electrode
        wanted = {
            "the electrode's thickness": pores.thickness_um,
            "its porosity" if pores.thickness_um is None else "the porosity": pores.porosity,
            "the dry ASR": pores.solid_asr(),
            "the electrolyte's conductivity": cell.conductivity_ms_cm,
        }
        if missing := [name for name, value in wanted.items() if value is None]:
            return f"Enter {listed(missing)} under Cell."
        if fit.model.kind != "porous" or not fit.has_cell_rails:
            return "Fit the model Porous, with its rails taken from the cell."
        arc = next((each for each in self.split.arcs if each.arc.key == "Electrode"), None)
        if arc is None or arc.name.part != "activation" or not self.analysis.electrode:
            return (
                "The spectrum shows no closed arc of the electrode's reaction. "
                "Measure over a wider band, and check the cell's values."
            )
        # Butler–Volmer: i·Rct climbs to RT/αF, and has left the straight line at a quarter of that.
        amperes = circumstances_of(self.analysis.entry, fit, cell).current or 0.0
        volts = abs(amperes) * arc.arc.resistance / (2 if "symmetric" in fit.model.switches else 1)
        if volts > GAS_CONSTANT * cell.temperature_k / (2 * FARADAY):
            return (
                "At this current Tafel's law sets the reaction's resistance, and not a·i₀. "
                "Measure a spectrum at open circuit."
            )
        return ""

    def _add_arcs(self) -> None:
        """The electrode's arc and the transport in its pores, as far as the models differ."""
        fit, split, scale = self.fit, self.split, 1e3 * (self.analysis.area_cm2 or 0.0)
        activation, transport = split.parts["activation"], split.parts["transport"]
        pore = next(leaf for leaf in fit.model.circuit.leaves if leaf.name == "Electrode")
        values = dict(zip(fit.model.circuit.names, fit.values.tolist(), strict=True))
        parts = {each.arc.key: each.name.part for each in split.arcs}
        sizes = zip(relaxations(pore), arc_resistances(pore, values)[1:], strict=True)
        own: dict[Part, float] = dict.fromkeys(PARTS, 0.0)
        for relaxation, size in sizes:
            own[parts.get(relaxation.key, "transport")] += scale * size
        arc, inside = (
            min(own["activation"], activation.value),
            min(own["transport"], transport.value),
        )
        # An arc that the model gives to no electrode may be this one's too.
        other = scale * values.get("R_other", 0.0)
        most = max((activation.high or activation.value) - other, arc)
        least = max(arc - (activation.value - activation.low), 1e-3 * arc)
        self.variants.add_range("arc", Amount(arc, least, most))
        # The key of an arc inside the pores is its parameter's name.
        readings = fit.survey.readings if fit.survey else ()
        by_model = [sum(a.resistance for a in r.arcs if a.key.startswith("R_")) for r in readings]
        ends = [inside, *(min(scale * max(each, 0), transport.value) for each in by_model)]
        self.variants.add_range("inside", Amount(inside, min(ends), max(ends)))
        if transport.value:
            self.held.append(
                "The model has transport inside the pores, and only that follows the thickness."
                if inside
                else "Transport does not follow the thickness: the model has it outside the pores."
            )

    def add_other_electrode(self, rows: Breakdown) -> None:
        for row in rows.rows:
            reach = COVERAGE * row.asr.stderr
            if (row.key, row.process) == (
                "other_electrode",
                "activation",
            ) and row.asr.value > reach:
                self.variants.add_range(row.key, around(row.asr.value, reach))
                self.offer(Lever(row.key, row.name, HALF, "half the other electrode's activation"))

    def add_layers(self, rows: Breakdown, has_pores: bool) -> None:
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
        if not (has_pores or self.soaked):
            self.left_out["conductivity"] = self.left_out["exchange_current"]
            return
        if cell.conductivity_ms_cm:
            self.variants.add("now conductivity", inputs.conductivity_ms_cm)
        title, phrase = "Electrolyte's conductivity", "twice the conductivity"
        self.offer(Lever("conductivity", title, TWICE, phrase, cell.conductivity_ms_cm, "mS/cm"))
        places = ["the electrode's pores"] if has_pores else []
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
            if (law := next((each for each in laws if each.kind == kind), None)) is None:
                self.left_out[kind] = f"Add spectra of this cell at other {words}."
                continue
            self.variants.add(f"now {kind}", law.present)
            for part, constant in law.constants:
                self.variants.add_range(f"{kind} {part}", constant)
            if kind == "flow":
                self.offer(Lever(kind, "Flow", TWICE, "twice the flow", law.present, law.unit))
            else:
                warmer, phrase = Change(law.present + _WARMER_K, False), f"{_WARMER_K:g} °C more"
                self.offer(Lever(kind, "Temperature", warmer, phrase, law.present, CELSIUS))
            span = " to ".join(format_value(end, digits=3) for end in law.measured)
            moved = listed(PART_TITLES[part].lower() for part, _ in law.constants)
            self.held.append(
                f"The {kind} changes only {moved}, by the law measured from {span} {law.unit}."
            )

    def add_parts(self, now: Split, has_pores: bool) -> None:
        """A whole part is ranked only where no lever of the cell's own reaches it."""
        is_reached = {
            "ohmic": bool(self.layers or self.remainder),
            "activation": has_pores,
            "transport": "flow" in self.levers,
        }
        endless = {e.name.part for e in now.arcs if e.arc.end in ("diffusive", "blocking")}
        for part, amount in now.parts.items():
            if part in endless:
                self.left_out[part] = "It has no DC limit, so there is no resistance to halve."
            elif amount.value <= 0 and amount.high is None:
                self.left_out[part] = "The sweep ends before it shows. Sweep to a lower frequency."
            elif amount.value <= 0:
                self.left_out[part] = NONE_SEEN
            elif amount.low <= 0:
                end = "higher" if part == "ohmic" else "lower"
                self.left_out[part] = f"Its range reaches to zero. Sweep to a {end} frequency."
            else:
                better, phrase = None if is_reached[part] else HALF, f"half {_WHOLE_PARTS[part]}"
                self.offer(
                    Lever(
                        part, PART_TITLES[part], better, phrase, means=self.split.type.advice[part]
                    )
                )

    def model(self, has_pores: bool) -> LossModel:
        found = self.variants.spread()
        present, layers = dict(_under("now ", found)), dict(_under("layer ", found))
        pores = self._pores(found) if has_pores else None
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
