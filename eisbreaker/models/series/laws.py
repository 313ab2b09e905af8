"""The law that each kind of condition should follow, fitted to the states along a strand."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.special import stdtrit

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import GAS_CONSTANT
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import ASR_UNIT, rounded_to
from eisbreaker.models.base.wording import listed
from eisbreaker.models.series.alignment import Aligned, doubt_along
from eisbreaker.models.series.changes import WORDS
from eisbreaker.models.series.states import setting_text
from eisbreaker.models.split.answer.naming import PARTS, Part
from eisbreaker.models.split.answer.ranges import COVERAGE
from eisbreaker.models.study.work.conditions import ZERO_CELSIUS, Kind, unit_in
from eisbreaker.models.study.work.reference import MEASURES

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
class Quantity:
    """A result of a law, with half the width of its 95% range."""

    key: str
    part: Part
    title: str
    value: float
    doubt: float
    unit: str = ""

    @property
    def number(self) -> str:
        return f"{rounded_to(self.value, self.doubt)} ± {rounded_to(self.doubt, self.doubt)}"

    @property
    def text(self) -> str:
        return f"{self.number} {self.unit}".strip()

    @property
    def is_real(self) -> bool:
        return abs(self.value) > self.doubt


@dataclass(frozen=True)
class Law:
    sentence: str
    quantities: tuple[Quantity, ...]
    # By part, values of the condition and of the law in mΩ·cm².
    curves: dict[Part, tuple[Floats, Floats]] = field(default_factory=dict)
    # The parts whose points stray from the law by more than their errors.
    missed: tuple[Part, ...] = ()


@dataclass(frozen=True)
class _Line:
    slope: float
    slope_doubt: float
    at_zero: float
    at_zero_doubt: float
    curve: tuple[Floats, Floats]
    misses: bool


def _line(
    states: Sequence[Aligned], part: Part, x: Floats, along: Callable[[Floats], Floats], log: bool
) -> _Line | None:
    """The part, or its logarithm, against `along(x)`. None with fewer than two known values."""
    k = MEASURES.index(part)
    y, doubt = np.array([(state.values[k], doubt_along(state)[k]) for state in states]).T
    ends = np.array([[end[k] for end in state.ends] for state in states]).T
    with np.errstate(all="ignore"):
        u = along(x)
    known = np.isfinite(u) & ~np.array([state.endless[k] for state in states]) & (doubt > 0)
    known &= y > doubt if log else True
    if known.sum() < 2 or not np.ptp(u[known]):
        return None
    u, y, error, ends = u[known], y[known], doubt[known] / COVERAGE, ends[:, known]
    if log:
        y, error, ends = np.log(y), error / y, np.log(np.maximum(ends, y / 4))
    weights = error**-2.0
    offset = u - (centre := np.average(u, weights=weights))
    to_slope = weights * offset / (weights @ offset**2)
    to_zero = weights / weights.sum() - centre * to_slope
    slope, at_zero, spare = float(to_slope @ y), float(to_zero @ y), y.size - 2
    misfit = math.sqrt(weights @ (y - at_zero - slope * u) ** 2 / spare) if spare else 0.0
    reach = max(COVERAGE, misfit * float(stdtrit(max(spare, 2), 0.975)))

    def doubt_of(row: Floats) -> float:
        # The border between two parts is in doubt for all points at once.
        shared = np.abs((ends - y) @ row).max()
        return math.hypot(reach * float(np.linalg.norm(row * error)), shared)

    grid = np.linspace(x[known].min(), x[known].max(), _CURVE_POINTS)
    grid = np.geomspace(grid[0], grid[-1], _CURVE_POINTS) if grid[0] > 0 else grid
    height = at_zero + slope * along(grid)
    curve = grid, np.exp(height) if log else height
    return _Line(slope, doubt_of(to_slope), at_zero, doubt_of(to_zero), curve, misfit > _MISSES)


def _law(sentence: str, quantities: Sequence[Quantity], lines: dict[Part, _Line]) -> Law:
    curves = {part: line.curve for part, line in lines.items()}
    missed = tuple(part for part, line in lines.items() if line.misses)
    return Law(sentence, tuple(quantities), curves, missed)


def _area_share(states: Sequence[Aligned]) -> float:
    return COVERAGE * float(states[0].mean_of("area_error"))


def _flow(states: Sequence[Aligned], condition: str, x: Floats) -> Law:
    """R = k·Qⁿ"""
    if (line := _line(states, "transport", x, np.log, log=True)) is None:
        raise InputError("Transport is known at fewer than two flow rates, so it has no power law.")
    power = Quantity(
        "flow_exponent", "transport", "Power of the flow", line.slope, line.slope_doubt
    )
    if not (power.is_real and power.value < 0):
        sentence = f"Transport does not fall with the flow: its power is {power.text}."
        return _law(sentence, [power], {"transport": line})
    fastest, transport = (float(values[-1]) for values in line.curve)
    state, left = states[int(np.abs(x - fastest).argmin())], 2**power.value
    own_doubt = math.hypot(np.diff(state.ends, axis=0)[0, 2] / 2, _area_share(states) * transport)
    doubt = math.hypot((1 - left) * own_doubt, transport * left * math.log(2) * power.doubt)
    gain, doubled = transport * (1 - left), setting_text(condition, 2 * fastest)
    won = Quantity("doubling_gain", "transport", f"Won at {doubled}", gain, doubt, ASR_UNIT)
    sentence = (
        f"Transport goes as the flow to the power {power.text}, so each doubling cuts it by "
        f"{1 - left:.0%}. Going on to {doubled} would win {won.text}, "
        f"{rounded_to(100 * gain / state.values[3], 0, 2)}% of the total."
    )
    return _law(sentence, [power, won], {"transport": line})


def _current(states: Sequence[Aligned], _condition: str, x: Floats) -> Law:
    """R = k·Iⁿ, where n is −1 in a Tafel region."""
    if x.min() < 0 < x.max():
        raise InputError("The current runs both ways, so activation has no one power law.")
    if (line := _line(states, "activation", x, lambda i: np.log(np.abs(i)), log=True)) is None:
        raise InputError("Activation is known at fewer than two currents, so it has no power law.")
    title = "Power of the current"
    power = Quantity("current_exponent", "activation", title, line.slope, line.slope_doubt)
    sentence = f"Activation goes as the current to the power {power.text}; Tafel's law gives −1."
    return _law(sentence, [power], {"activation": line})


def _temperature(states: Sequence[Aligned], condition: str, x: Floats) -> Law:
    """R = k·exp(E/RT)"""
    kelvin = _KELVINS.get(unit_in(condition).upper().replace("DEG", "").strip("°º "))
    if kelvin is None:
        raise InputError("For activation energies, put the unit in the name: Temperature (°C).")
    if kelvin(x).min() <= 0:
        raise InputError("A temperature lies below absolute zero.")
    found = {p: _line(states, p, x, lambda t: 1e3 / GAS_CONSTANT / kelvin(t), True) for p in PARTS}
    if not (lines := {part: line for part, line in found.items() if line}):
        raise InputError("No part is known at two temperatures.")
    energies = [
        Quantity(
            "activation_energy", part, "Activation energy", line.slope, line.slope_doubt, "kJ/mol"
        )
        for part, line in lines.items()
    ]
    values = listed(f"{each.number} for {WORDS[each.part]}" for each in energies)
    return _law(f"The activation energy in kJ/mol is {values}.", energies, lines)


def _thickness(states: Sequence[Aligned], condition: str, x: Floats) -> Law:
    """R = R₀ + d/σ"""
    if (factor := _CENTIMETRES.get(unit_in(condition))) is None:
        raise InputError("For a conductivity, put the unit in the name: Thickness (µm).")
    line = _line(states, "ohmic", x, lambda d: d * factor, log=False)
    # Past half, the range of 1/slope is too lopsided for a ±.
    if line is None or line.slope <= 2 * line.slope_doubt:
        raise InputError(
            "The ohmic part does not rise clearly with the thickness, so it gives no conductivity."
        )
    area, value = _area_share(states), 1e6 / line.slope
    share = line.slope_doubt / line.slope
    doubt = value * math.hypot(share / (1 - share), area)
    sigma = Quantity("conductivity", "ohmic", "Conductivity", value, doubt, "mS/cm")
    doubt = math.hypot(line.at_zero_doubt, area * line.at_zero)
    rest = Quantity("ohmic_rest", "ohmic", "At no thickness", line.at_zero, doubt, ASR_UNIT)
    sentence = f"The membrane conducts {sigma.text}. The rest of the ohmic part is {rest.text}."
    return _law(sentence, [sigma, rest], {"ohmic": line})


def _age(states: Sequence[Aligned], condition: str, x: Floats) -> Law:
    """R = R₀ + r·t"""
    unit = unit_in(condition)
    factor, per = (1 / 3600, "h") if unit == "s" else (1.0, unit.removesuffix("s") or "unit")
    found = {part: _line(states, part, x, lambda t: t * factor, log=False) for part in PARTS}
    lines, area = {part: line for part, line in found.items() if line}, _area_share(states)
    rates = [
        Quantity(
            "rate", part, "Rate", s, math.hypot(line.slope_doubt, area * s), f"{ASR_UNIT} per {per}"
        )
        for part, line in lines.items()
        for s in [line.slope]
    ]
    real = [each for each in rates if each.is_real]
    words = [
        f"{WORDS[each.part]} {'rises' if each.value > 0 else 'falls'} by {each.text.lstrip('−')}"
        for each in real
    ]
    text = listed(words) if words else "no part moves steadily with time"
    return _law(
        f"{text[0].upper()}{text[1:]}.", rates, {each.part: lines[each.part] for each in real}
    )


LAWS: dict[Kind, Callable[[Sequence[Aligned], str, Floats], Law]] = {
    "flow": _flow,
    "current": _current,
    "temperature": _temperature,
    "thickness": _thickness,
    "age": _age,
}
