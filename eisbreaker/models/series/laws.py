"""The law that each kind of condition should follow, fitted to the states along a group."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from eisbreaker.models.base.amount import Amount, around
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import GAS_CONSTANT, ZERO_CELSIUS
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.line_fit import fit_line
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.base.units import ASR_UNIT, resistance_unit, rounded_to
from eisbreaker.models.base.wording import capitalised, listed
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.series.alignment import Aligned, uncertainty_along
from eisbreaker.models.series.changes import NO_PART, WORDS
from eisbreaker.models.series.groups import setting_text
from eisbreaker.models.split.answer.laws import TOTAL, TRANSPORT
from eisbreaker.models.study.project.conditions import ConditionKind, unit_in
from eisbreaker.models.study.project.reference import MEASURES, Measure

_CENTIMETRES = {"nm": 1e-7, "µm": 1e-4, "μm": 1e-4, "um": 1e-4, "mil": 2.54e-3, "mm": 0.1, "cm": 1}
_KELVINS: dict[str, Callable[[Floats], Floats]] = {
    "C": lambda t: t + ZERO_CELSIUS,
    "K": lambda t: t,
    "F": lambda t: (t - 32) / 1.8 + ZERO_CELSIUS,
}
# Points miss a law when they lie this many times their own errors from it.
_MISSES = 2.0
_CURVE_POINTS = 60


@dataclass(frozen=True)
class LawResult:
    key: str
    part: Measure
    title: str
    amount: Amount
    unit: str = ""

    @property
    def number(self) -> str:
        value, reach = self.amount.value, self.amount.half_width
        return f"{rounded_to(value, reach)} ± {rounded_to(reach, reach)}"

    @property
    def text(self) -> str:
        return f"{self.number} {self.unit}".strip()


@dataclass(frozen=True)
class Law:
    sentence: str
    quantities: tuple[LawResult, ...]
    # By part, values of the condition and of the law in mΩ·cm².
    curves: dict[Measure, tuple[Floats, Floats]] = field(default_factory=dict)
    # The parts whose points stray from the law by more than their errors.
    missed: tuple[Measure, ...] = ()


@dataclass(frozen=True)
class _Followed:
    """What a straight line through one part says."""

    slope: Amount
    at_zero: Amount
    curve: tuple[Floats, Floats]
    misses: bool


def _line(
    states: Sequence[Aligned],
    part: Measure,
    x: Floats,
    along: Callable[[Floats], Floats],
    log: bool,
) -> _Followed | None:
    """The part, or its logarithm, against `along(x)`. None with fewer than two known values."""
    k = MEASURES.index(part)
    y, uncertainty = np.array(
        [(state.values[k], uncertainty_along(state)[k]) for state in states]
    ).T
    ends = np.array([[end[k] for end in state.ends] for state in states]).T
    with np.errstate(all="ignore"):
        u = along(x)
    known = np.isfinite(u) & ~np.array([state.endless[k] for state in states]) & (uncertainty > 0)
    known &= y > uncertainty if log else True
    if known.sum() < 2 or not np.ptp(u[known]):
        return None
    u, y, error, ends = u[known], y[known], uncertainty[known] / COVERAGE, ends[:, known]
    if log:
        y, error, ends = np.log(y), error / y, np.log(np.maximum(ends, y / 4))
    line = fit_line(u, y, error)
    from scipy.special import stdtrit  # Slow to load.

    reach = max(COVERAGE, line.scatter * float(stdtrit(max(y.size - 2, 2), 0.975)))
    # The border between two parts is uncertain for all points at once.
    shared = np.abs([fit_line(u, end - y, error).terms for end in ends]).max(axis=0)
    at_zero, slope = (
        around(each.value, math.hypot(reach * each.stderr, shift))
        for each, shift in zip(map(Estimate.of, (line.at(0), line.slope)), shared, strict=True)
    )
    grid = np.linspace(x[known].min(), x[known].max(), _CURVE_POINTS)
    grid = np.geomspace(grid[0], grid[-1], _CURVE_POINTS) if grid[0] > 0 else grid
    height = line.curve(along(grid))
    curve = grid, np.exp(height) if log else height
    return _Followed(slope, at_zero, curve, line.scatter > _MISSES)


def _law(sentence: str, quantities: Sequence[LawResult], lines: dict[Measure, _Followed]) -> Law:
    curves = {part: line.curve for part, line in lines.items()}
    missed = tuple(part for part, line in lines.items() if line.misses)
    return Law(sentence, tuple(quantities), curves, missed)


def _area_share(states: Sequence[Aligned]) -> float:
    return COVERAGE * float(states[0].mean_of("area_error"))


def _with_area(amount: Amount, states: Sequence[Aligned]) -> Amount:
    return around(amount.value, math.hypot(amount.half_width, _area_share(states) * amount.value))


def _flow(states: Sequence[Aligned], condition: str, x: Floats) -> Law:
    """R = k·Qⁿ"""
    if (line := _line(states, "transport", x, np.log, log=True)) is None:
        raise InputError("Transport is known at fewer than two flow rates, so it has no power law.")
    power = LawResult("flow_exponent", "transport", "Power of the flow", line.slope)
    if not (line.slope.is_real and line.slope.value < 0):
        sentence = f"Transport does not fall with the flow: its power is {power.text}."
        return _law(sentence, [power], {"transport": line})
    fastest, transport = (float(values[-1]) for values in line.curve)
    state, left = states[int(np.abs(x - fastest).argmin())], 2**line.slope.value
    own_uncertainty = math.hypot(
        np.diff(state.ends, axis=0)[0, TRANSPORT] / 2, _area_share(states) * transport
    )
    uncertainty = math.hypot(
        (1 - left) * own_uncertainty, transport * left * math.log(2) * line.slope.half_width
    )
    gain, doubled = transport * (1 - left), setting_text(condition, 2 * fastest)
    amount, unit = around(gain, uncertainty), resistance_unit(state.per_area)
    won = LawResult("doubling_gain", "transport", f"Won at {doubled}", amount, unit)
    sentence = (
        f"Transport goes as the flow to the power {power.text}, so each doubling cuts it by "
        f"{1 - left:.0%}. Going on to {doubled} would win {won.text}, "
        f"{rounded_to(100 * gain / state.values[TOTAL], 0, 2)}% of the total."
    )
    return _law(sentence, [power, won], {"transport": line})


def _current(states: Sequence[Aligned], _condition: str, x: Floats) -> Law:
    """R = k·Iⁿ, where n is −1 in a Tafel region (Tafel 1905, doi:10.1515/zpch-1905-5043)."""
    if x.min() < 0 < x.max():
        raise InputError("The current runs both ways, so activation has no one power law.")
    if (line := _line(states, "activation", x, lambda i: np.log(np.abs(i)), log=True)) is None:
        raise InputError("Activation is known at fewer than two currents, so it has no power law.")
    power = LawResult("current_exponent", "activation", "Power of the current", line.slope)
    sentence = f"Activation goes as the current to the power {power.text}; Tafel's law gives −1."
    return _law(sentence, [power], {"activation": line})


def _temperature(states: Sequence[Aligned], condition: str, x: Floats) -> Law:
    """R = k·exp(E/RT) (Arrhenius 1889, doi:10.1515/zpch-1889-0416)."""
    kelvin = _KELVINS.get(unit_in(condition).upper().replace("DEG", "").strip("°º "))
    if kelvin is None:
        raise InputError("For activation energies, put the unit in the name: Temperature (°C).")
    if kelvin(x).min() <= 0:
        raise InputError("A temperature lies below absolute zero.")
    found = {p: _line(states, p, x, lambda t: 1e3 / GAS_CONSTANT / kelvin(t), True) for p in PARTS}
    lines: dict[Measure, _Followed] = {part: line for part, line in found.items() if line}
    if not lines:
        raise InputError("No part is known at two temperatures.")
    energies = [
        LawResult("activation_energy", part, "Activation energy", line.slope, "kJ/mol")
        for part, line in lines.items()
    ]
    values = listed(f"{each.number} for {WORDS[each.part]}" for each in energies)
    return _law(f"The activation energy in kJ/mol is {values}.", energies, lines)


def _thickness(states: Sequence[Aligned], condition: str, x: Floats) -> Law:
    """R = R₀ + d/σ"""
    if (factor := _CENTIMETRES.get(unit_in(condition))) is None:
        raise InputError("For a conductivity, put the unit in the name: Thickness (µm).")
    if not states[0].per_area:
        raise InputError("A conductivity needs the area.")
    line = _line(states, "ohmic", x, lambda d: d * factor, log=False)
    # Past half, the range of 1/slope is too lopsided for a ±.
    if line is None or line.slope.value <= 2 * line.slope.half_width:
        raise InputError(
            "The ohmic part does not rise clearly with the thickness, so it gives no conductivity."
        )
    area, value = _area_share(states), 1e6 / line.slope.value
    share = line.slope.half_width / line.slope.value
    uncertainty = value * math.hypot(share / (1 - share), area)
    sigma = LawResult("conductivity", "ohmic", "Conductivity", around(value, uncertainty), "mS/cm")
    at_zero = _with_area(line.at_zero, states)
    rest = LawResult("ohmic_rest", "ohmic", "At no thickness", at_zero, ASR_UNIT)
    sentence = f"The membrane conducts {sigma.text}. The rest of the ohmic part is {rest.text}."
    return _law(sentence, [sigma, rest], {"ohmic": line})


def _age(states: Sequence[Aligned], condition: str, x: Floats) -> Law:
    """R = R₀ + r·t"""
    unit = unit_in(condition)
    factor, per = (1 / 3600, "h") if unit == "s" else (1.0, unit.removesuffix("s") or "unit")
    found = {part: _line(states, part, x, lambda t: t * factor, log=False) for part in MEASURES}
    lines = {part: line for part, line in found.items() if line}
    unit = f"{resistance_unit(states[0].per_area)} per {per}"
    rates = [
        LawResult("rate", part, "Rate", _with_area(line.slope, states), unit)
        for part, line in lines.items()
    ]
    moving = [each for each in rates if each.amount.is_real]
    parts = [each for each in moving if each.part != "total"]
    if not moving:
        return _law("No part moves steadily with time.", rates, {})
    text = listed(
        f"{WORDS[each.part]} {'rises' if each.amount.value > 0 else 'falls'} by "
        + each.text.lstrip("−")
        for each in parts or moving
    )
    text = text if parts else f"{text}, {NO_PART}"
    return _law(f"{capitalised(text)}.", rates, {e.part: lines[e.part] for e in parts or moving})


LAWS: dict[ConditionKind, Callable[[Sequence[Aligned], str, Floats], Law]] = {
    "flow": _flow,
    "current": _current,
    "temperature": _temperature,
    "thickness": _thickness,
    "age": _age,
}
