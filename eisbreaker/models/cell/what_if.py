"""A cell's DC losses as a function of its make-up, in mΩ·cm².

Every quantity is an array over variants of the cell. The first is the best estimate. The others
come in pairs, each pair at the two ends of one independent uncertainty.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import GAS_CONSTANT, ZERO_CELSIUS
from eisbreaker.models.base.estimate import Uncertain, nominal, unit_errors
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.cell.levers import LeverChange
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.circuits.pores import dc_resistance, high_frequency_resistance

Factors = Mapping[str, Floats]


@dataclass
class Variants:
    """Collects quantities, and spreads them over the variants that their ranges leave possible."""

    _best: dict[str, float] = field(default_factory=dict)
    # For each independent uncertainty, the quantities that it moves, at its two ends.
    _ends: dict[str, dict[str, tuple[float, float]]] = field(default_factory=dict)

    def add(self, key: str, number: Uncertain) -> None:
        """With the errors of the cell's inputs, which it shares with all else that has them."""
        value = self._best[key] = nominal(number)
        for source, size in unit_errors(number):
            reach = COVERAGE * size
            ends = value - reach, value + reach
            if value > 0:
                # The same to first order, and never below zero.
                ratio = float(np.exp(np.clip(reach / value, -10, 10)))
                ends = value / ratio, value * ratio
            self._ends.setdefault(f"input {source.tag}", {})[key] = ends

    def add_range(self, key: str, amount: Amount) -> None:
        """With a range of its own. An open end adds nothing: that is said in words."""
        high = amount.value if amount.high is None else amount.high
        self._best[key], self._ends[key] = amount.value, {key: (amount.low, high)}

    @property
    def has_input_errors(self) -> bool:
        return any(source.startswith("input ") for source in self._ends)

    def spread(self) -> Mapping[str, Floats]:
        spread = {}
        for key, value in self._best.items():
            ends = (end for each in self._ends.values() for end in each.get(key, (value, value)))
            spread[key] = np.array([value, *ends])
        return spread


def range_over(variants: Floats) -> tuple[Floats, Floats, Floats]:
    """The best estimate and the ends of its range, along the last axis."""
    best = variants[..., 0]
    moves = (variants[..., 1:] - variants[..., :1]).reshape(*best.shape, -1, 2)
    below, above = np.minimum(moves.min(axis=-1), 0), np.maximum(moves.max(axis=-1), 0)
    return best, best - np.linalg.norm(below, axis=-1), best + np.linalg.norm(above, axis=-1)


def wall_for(liquid: Floats, solid: Floats, arc: Floats) -> Floats:
    """The resistance of the pores' wall that gives the electrode an arc of this width."""
    wanted = arc + high_frequency_resistance(liquid, solid)
    # The arc is at least as wide as the wall's own resistance, and grows with it.
    low, high = 1e-12 * arc, arc
    for _ in range(45):
        middle = np.sqrt(low * high)
        is_over = dc_resistance(liquid, solid, middle) > wanted
        low, high = np.where(is_over, low, middle), np.where(is_over, middle, high)
    return high


@dataclass(frozen=True)
class Pores:
    """Of all the cell's like electrodes together (Alfisi et al. 2022, as in `porous`)."""

    liquid: Floats
    solid: Floats
    faradaic: Floats
    # Transport to the pores' wall, in series with the reaction.
    supply: Floats
    # The liquid rail goes as the porosity to minus this: 1.5 by Bruggeman, 1 at a given tortuosity.
    porosity_power: float = 1.5

    def changed(self, factors: Factors) -> "Pores":
        def by(name: str) -> Floats | float:
            return factors.get(name, 1.0)

        thickness = by("thickness")
        return Pores(
            self.liquid * thickness / by("conductivity") / by("porosity") ** self.porosity_power,
            self.solid * thickness * by("solid_resistivity"),
            self.faradaic / thickness / by("exchange_current"),
            self.supply / thickness,
        )

    def parts(self) -> tuple[Floats, Floats, Floats]:
        ohmic = high_frequency_resistance(self.liquid, self.solid)
        reacting = dc_resistance(self.liquid, self.solid, self.faradaic)
        whole = dc_resistance(self.liquid, self.solid, self.faradaic + self.supply)
        return ohmic, reacting - ohmic, whole - reacting


@dataclass(frozen=True)
class LossModel:
    # Ohmic, activation and transport as they are now. What no lever reaches stays as it is.
    parts: tuple[Floats, Floats, Floats]
    pores: Pores | None = None
    # By lever: each layer's ASR, and the value that a lever has now, in its own unit.
    layers: Mapping[str, Floats] = field(default_factory=dict)
    present: Mapping[str, Floats] = field(default_factory=dict)
    # The layers whose conductivity is the electrolyte's.
    soaked: frozenset[str] = frozenset()
    # The activation of an electrode that `pores` does not describe.
    other_electrode: Floats | float = 0.0
    # Transport goes as the flow to this power.
    flow_power: Floats | None = None
    # Arrhenius energies in kJ/mol, by part.
    energies: Mapping[str, Floats] = field(default_factory=dict)

    def factors_of(self, changes: Mapping[str, LeverChange]) -> dict[str, Floats]:
        """A new value is exact, so its factor has the error of the present one."""
        factors = {}
        for name, change in changes.items():
            zero = ZERO_CELSIUS if name == "temperature" else 0.0
            now = np.ones_like(self.parts[0]) if change.is_factor else self.present[name]
            factors[name] = (change.value + zero) / (now + zero)
        return factors

    def layer_change(self, factors: Factors) -> Floats:
        change = np.zeros_like(self.parts[0])
        for name, asr in self.layers.items():
            conducts = factors.get("conductivity", 1.0) if name in self.soaked else 1.0
            change = change + asr * (factors.get(name, 1.0) / conducts - 1)
        return change

    def scale_of(self, part: str, factors: Factors) -> Floats:
        """What multiplies a whole part: a factor of its own, and the laws of a series."""
        scale = factors.get(part, np.ones_like(self.parts[0]))
        if part == "transport" and "flow" in factors and self.flow_power is not None:
            scale = scale * factors["flow"] ** self.flow_power
        if "temperature" in factors and part in self.energies:
            kelvin = self.present["temperature"] + ZERO_CELSIUS
            cooling = (1 / factors["temperature"] - 1) / kelvin
            scale = scale * np.exp(1e3 * self.energies[part] / GAS_CONSTANT * cooling)
        return scale

    def parts_with(self, factors: Factors) -> list[Floats]:
        other = self.other_electrode * (factors.get("other_electrode", 1.0) - 1)
        parts = [self.parts[0] + self.layer_change(factors), self.parts[1] + other, self.parts[2]]
        if self.pores is not None:
            moves = zip(parts, self.pores.parts(), self.pores.changed(factors).parts(), strict=True)
            parts = [part + (new - old) for part, old, new in moves]
        return [a * self.scale_of(name, factors) for name, a in zip(PARTS, parts, strict=True)]

    def change_with(self, factors: Factors) -> Floats:
        pairs = zip(self.parts_with(factors), self.parts, strict=True)
        return np.asarray(sum(new - old for new, old in pairs))

    def best_thickness(self, factors: Factors, reach: float) -> Floats:
        """The factor, within `reach` either way, at which each variant loses least."""
        best, span = np.zeros_like(self.parts[0]), np.log(reach)
        for _ in range(3):
            tried = np.clip(
                best + span * np.linspace(-1, 1, 41)[:, None], *np.log([1 / reach, reach])
            )
            # Thickest first, so that a loss which only levels off has its best at the far end.
            tried = tried[::-1]
            losses = self.change_with({**factors, "thickness": np.exp(tried)})
            least = losses <= losses.min(axis=0) + 1e-12 * np.abs(losses).max()
            best, span = np.take_along_axis(tried, least.argmax(axis=0)[None], 0)[0], span / 20
        return np.asarray(np.exp(best))
