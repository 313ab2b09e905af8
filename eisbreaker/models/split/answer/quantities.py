"""What each type's lab reports besides the three parts. Each has a range, or is left out."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.constants import thermal_voltage
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.thresholds import COVERAGE, NEGLIGIBLE, SAME_ARC
from eisbreaker.models.base.units import ASR_UNIT
from eisbreaker.models.cell.description import UM_TO_CM, Cell
from eisbreaker.models.fitting.fits.readings import Arc, Reading
from eisbreaker.models.fitting.solver.statistics import LOOSE_VALUE
from eisbreaker.models.split.answer.result import Split


@dataclass(frozen=True)
class Quantity:
    title: str
    amount: Amount
    unit: str


@dataclass(frozen=True)
class Evidence:
    split: Split
    # The fit's own first, then those of the plausible models.
    readings: Sequence[Reading]
    cell: Cell
    electrode: Mapping[str, Estimate]
    # The direct current, where it is known to be more than an instrument's offset.
    is_loaded: bool

    @property
    def area(self) -> float | None:
        """That which turns the spectrum's ohms into Ω·cm²."""
        return self.split.scale / 1e3 if self.split.per_area else None


_Value = tuple[Amount, str] | None


def _with(amount: Amount | None, unit: str) -> _Value:
    return (amount, unit) if amount else None


def _times(amount: Amount, factor: float) -> Amount:
    high = None if amount.high is None else factor * amount.high
    return Amount(factor * amount.value, factor * amount.low, high)


def _over(factor: float, amount: Amount) -> Amount | None:
    if amount.value <= 0:
        return None
    high = factor / amount.low if amount.low > 0 else None
    return Amount(factor / amount.value, factor / amount.high if amount.high else 0.0, high)


def _spanning(values: Sequence[float], errors: Sequence[float]) -> Amount:
    """The first value, with a range that covers all."""
    pairs = list(zip(values, errors, strict=True))
    return Amount(values[0], max(min(v - e for v, e in pairs), 0.0), max(v + e for v, e in pairs))


def _as_shown(e: Evidence, amount: Amount) -> _Value:
    """An amount of the split: per area, or in ohms while there is none."""
    return (_times(amount, 1.0), ASR_UNIT) if e.area else (_times(amount, 1e-3), "Ω")


def _in_ohms(e: Evidence, amount: Amount | None) -> _Value:
    unit = "Ω·cm²" if e.split.was_normalised else "Ω"
    return (_times(amount, 1 / e.split.scale), unit) if amount else None


def _polarization(e: Evidence) -> _Value:
    ohmic, total = e.split.parts["ohmic"], e.split.total
    low = max(total.low - (ohmic.high or ohmic.value), 0.0)
    high = None if total.high is None else total.high - ohmic.low
    return _as_shown(e, Amount(total.value - ohmic.value, low, high))


def pore_resistance(readings: Sequence[Reading]) -> Amount | None:
    """In ohms, where the data determine it in the fit and in the plausible models."""
    own = readings[0]
    # Further arcs can imitate any share of a pore.
    readings = [each for each in readings if len(each.arcs) <= len(own.arcs)]
    # A pore that is idle says nothing, but one so deep that it has no bottom leaves this open.
    porous = [each for each in readings if each.pore_error < LOOSE_VALUE * each.pore]
    if own not in porous or any(each.pore > own.pore for each in readings if each not in porous):
        return None
    errors = [
        math.hypot((1 if k else COVERAGE) * each.pore_error, NEGLIGIBLE * each.pore)
        for k, each in enumerate(porous)
    ]
    amount = _spanning([each.pore for each in porous], errors)
    return amount if amount.high and amount.high < SAME_ARC * amount.low else None


def _pore_amount(e: Evidence) -> Amount | None:
    """As the split's amounts."""
    if e.split.type.endless != "blocking":
        pores = pore_resistance(e.readings)
        return _times(pores, e.split.scale) if pores else None
    # Blocking pores add a third of their resistance (de Levie 1964), whatever is fitted to it.
    third = e.split.parts["activation"]
    if third.low <= third.value / 2:
        return None
    return _times(Amount(third.value, third.low, 2 * third.value - third.low), 3)


def _pores(e: Evidence) -> _Value:
    return _as_shown(e, pores) if (pores := _pore_amount(e)) else None


def _reaction_arcs(e: Evidence) -> list[Arc]:
    arcs = (each for each in e.split.arcs if each.name.part == "activation")
    return [each.arc for each in arcs if each.arc.resistance > 0 and each.arc.end == "closed"]


def _film(e: Evidence) -> Amount | None:
    """A battery's faster arcs, where they stand apart from its slowest. As the split's amounts."""
    arcs, activation = _reaction_arcs(e), e.split.parts["activation"]
    if e.split.type.endless != "diffusive" or not arcs[1:]:
        return None
    border = math.sqrt(arcs[-1].tau * arcs[-2].tau)
    if arcs[-1].tau < SAME_ARC * arcs[-2].tau:
        return None
    ohmic = e.split.parts["ohmic"]
    # Where the film's arc ends on the real axis, by each model.
    ends = [
        e.split.scale * (r.ohmic + sum(arc.resistance for arc in r.arcs if arc.tau < border))
        for r in e.readings
    ]
    end = _spanning(ends, [NEGLIGIBLE * activation.value] * len(ends))
    low = max(end.low - (ohmic.high or ohmic.value), 0.0)
    return Amount(max(end.value - ohmic.value, low), low, (end.high or end.value) - ohmic.low)


def _charge_transfer(e: Evidence) -> Amount | None:
    activation, film = e.split.parts["activation"], _film(e)
    if not activation.value:
        return None
    if film is None or activation.high is None:
        return activation
    low = max(activation.low - (film.high or film.value), 0.0)
    return Amount(max(activation.value - film.value, low), low, activation.high - film.low)


def _capacitance_of(e: Evidence, own: Arc | None) -> Amount | None:
    if own is None or math.isinf(own.capacitance):
        return None
    twins = (
        min(r.arcs, key=lambda arc: abs(math.log(arc.tau / own.tau))) for r in e.readings if r.arcs
    )
    values = [own.capacitance, *(twin.capacitance for twin in twins)]
    # A constant-phase interface has no one capacitance: it changes by a tenth within the arc.
    return _spanning(values, [0.1 * value for value in values])


def _per_area(e: Evidence, farads: Amount | None) -> _Value:
    return _with(_times(farads, 1 / e.area), "F/cm²") if farads and e.area else _with(farads, "F")


def _double_layer(e: Evidence) -> _Value:
    main = max(_reaction_arcs(e), key=lambda arc: arc.resistance, default=None)
    return _per_area(e, _capacitance_of(e, main))


def _capacitance(e: Evidence) -> _Value:
    end = next((each.arc for each in e.split.arcs if each.arc.end == "blocking"), None)
    farads = _capacitance_of(e, end)
    return _per_area(e, farads) if e.split.was_normalised else _with(farads, "F")


def _exchange_current(e: Evidence) -> _Value:
    """i₀ = RT/(nF·Rct), which holds at rest."""
    transfer, electrons = _charge_transfer(e), e.cell.electrode.electrons or 1
    volts = thermal_voltage(e.cell.temperature_k) / electrons
    current = None if transfer is None or e.is_loaded else _over(1e3 * volts, transfer)
    return _with(current, "A/cm²" if e.area else "A")


def _conductivity(e: Evidence) -> _Value:
    """Of a pellet, whose thickness is given and which has no pores."""
    pellet = e.cell.electrode
    if not (pellet.thickness_um and e.area) or pellet.porosity:
        return None
    sigma = _over(1e3 * pellet.thickness_um * UM_TO_CM, e.split.parts["ohmic"])
    return _with(sigma, "S/cm")


def _tortuosity(e: Evidence) -> _Value:
    """τ = R·A·σ·p/l for each electrode (Landesfeind et al. 2016, doi:10.1149/2.1141607jes)."""
    pores, own, sigma = _pore_amount(e), e.cell.electrode, e.cell.conductivity_ms_cm
    if not (pores and e.area and own.thickness_um and own.porosity and sigma):
        return None
    path_cm = own.thickness_um * UM_TO_CM * (2 if own.symmetric else 1)
    return _times(pores, 1e-6 * sigma * own.porosity / path_cm), ""


def _of_electrode(key: str) -> Callable[[Evidence], _Value]:
    def value(e: Evidence) -> _Value:
        if (found := e.electrode.get(key)) is None or not math.isfinite(found.stderr):
            return None
        error, arcs = COVERAGE * found.stderr, e.split.parts["activation"]
        if e.cell.liquid_asr() is None and arcs.value:
            # With free rails it moves with the ohmic border, which one fit's errors do not show.
            error = math.hypot(error, found.value * arcs.half_width / arcs.value)
        return _spanning([found.value], [error]), found.unit

    return value


def _ohmic(e: Evidence) -> _Value:
    return _as_shown(e, e.split.parts["ohmic"])


QUANTITIES: dict[str, tuple[str, Callable[[Evidence], _Value]]] = {
    "hfr": ("High-frequency resistance (HFR)", _ohmic),
    "ohmic_asr": ("Ohmic resistance", _ohmic),
    "polarization_asr": ("Polarization resistance", _polarization),
    "pore_asr": ("Ionic resistance of the pores", _pores),
    "esr": ("Series resistance (ESR)", lambda e: _in_ohms(e, e.split.parts["ohmic"])),
    "ohmic_resistance": ("Ohmic resistance", lambda e: _in_ohms(e, e.split.parts["ohmic"])),
    "film_resistance": ("Film resistance", lambda e: _in_ohms(e, _film(e))),
    "charge_transfer_resistance": (
        "Charge transfer (Rct)",
        lambda e: _in_ohms(e, _charge_transfer(e)),
    ),
    "double_layer": ("Double layer (Cdl)", _double_layer),
    "capacitance": ("Capacitance at the lowest frequency", _capacitance),
    "exchange_current": ("Exchange current i₀, at rest", _exchange_current),
    "conductivity": ("Conductivity", _conductivity),
    "tortuosity": ("Tortuosity", _tortuosity),
    "exchange_current_density": ("Exchange current a·i₀", _of_electrode("exchange_current_a_cm3")),
    "solid_asr": ("Loss in the electrode's solid", _of_electrode("solid_dc_asr_mohm_cm2")),
    "liquid_asr": ("Loss in the electrode's liquid", _of_electrode("liquid_dc_asr_mohm_cm2")),
    "reaction_asr": ("Loss in the reaction", _of_electrode("faradaic_dc_asr_mohm_cm2")),
}


def quantities_of(evidence: Evidence) -> dict[str, Quantity]:
    wanted = ((key, *QUANTITIES[key]) for key in evidence.split.type.quantities)
    found = ((key, title, compute(evidence)) for key, title, compute in wanted)
    return {key: Quantity(title, *value) for key, title, value in found if value}
