"""The voltage of each step, stacked into ohmic, activation and transport."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from eisbreaker.models.base.amount import Amount, around
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.voltage.load.branch import Band, Branch, branch_of, local_slope
from eisbreaker.models.voltage.load.reference import ReferenceVoltage, reference_for
from eisbreaker.models.voltage.load.resistances import (
    USUAL_GAP,
    StepSpectrum,
    ohmic_at,
    transport_by_spectra,
    transport_seen,
)
from eisbreaker.models.voltage.load.tafel import Tafel, find_tafel, tafel_between
from eisbreaker.models.voltage.logs.polarization import Polarization

# "rest" stands for activation and transport where nothing tells them apart, and "unexplained"
# for what the curve loses beyond all that the spectra allow.
LossName = Literal["ohmic", "activation", "transport", "rest", "unexplained"]
# Twice what a cell's drift between steps usually adds to a remainder, and in any case these volts.
_CONTRADICTS, _LEAST_UNEXPLAINED_V = 2 * USUAL_GAP, 0.01


@dataclass(frozen=True)
class Choices:
    """What the user has set. None leaves each to the program."""

    ohmic_asr_mohm_cm2: float | None = None
    reversible_v: float | None = None
    # In A/cm², without a sign.
    tafel_region: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Losses:
    """Each band runs over the levels of the branch. Losses are positive volts."""

    curve: Polarization
    branch: Branch
    choices: Choices
    # Those on the branch, by rising current.
    spectra: tuple[StepSpectrum, ...]
    # In Ω·cm², at the levels and at every step of the curve.
    ohmic_asr: Band
    step_ohmic_asr: Band
    reference: ReferenceVoltage
    # Activation and transport together.
    overpotential: Band
    tafel: Tafel | None
    # Before it is held between zero and the overpotential; None if it cannot be had.
    remainder: Band | None
    # The area's standard error as a share of it. It cancels in every voltage.
    area_error: float = 0.0

    @cached_property
    def parts(self) -> dict[LossName, Band]:
        ohmic, both = self.ohmic_asr.times(self.branch.density), self.overpotential
        if self.remainder is None:
            return {"ohmic": ohmic, "rest": both}
        held = self.remainder.value.clip(0, np.maximum(both.value, 0))
        # A remainder that had to be cut shows that the split is off by at least as much.
        uncertainty = np.hypot(self.remainder.scatter, self.remainder.value - held)
        transport = Band(held, uncertainty, self.remainder.shared)
        activation = both.minus(transport)
        if self.tafel is not None:
            # Above its region, activation is the line and owes nothing to the step's own noise.
            above = self.branch.density > self.tafel.region[1]
            scatter = activation.scatter.copy()
            line = self.tafel.at(self.branch.density[above])
            scatter[above] = np.hypot(line.scatter, (self.remainder.value - held)[above])
            activation = replace(activation, scatter=scatter)
        else:
            # Its border with the ohmic loss and its border with transport err independently.
            activation = replace(activation, shared=np.hypot(both.shared, transport.shared))
        parts: dict[LossName, Band] = {
            "ohmic": ohmic,
            "activation": activation,
            "transport": transport,
        }
        if (seen := self._transport_instead(transport)) is not None:
            parts |= {"transport": seen, "unexplained": transport.minus(seen)}
        return parts

    def _transport_instead(self, remainder: Band) -> Band | None:
        """The spectra's own transport, where the remainder is far more than they leave room for."""
        j, splits = self.branch.density, [each.split for each in self.spectra]
        if (seen := transport_seen(j, self.levels_of_spectra, splits)) is None:
            return None
        band, last = seen
        slack = max(_CONTRADICTS * self.total.value[last], _LEAST_UNEXPLAINED_V)
        if remainder.ends[0][last] <= band.ends[1][last] + slack:
            return None
        return replace(band, value=np.minimum(band.value, remainder.value))

    @property
    def total(self) -> Band:
        voltage = self.branch.voltage
        return replace(voltage, value=self.branch.way * (voltage.value - self.reference.volts))

    def ohmic_asr_at(self, level: int) -> Amount:
        value, uncertainty = self.ohmic_asr.value[level], self.ohmic_asr.half_width[level]
        amount = around(value, np.hypot(uncertainty, COVERAGE * self.area_error * value))
        return replace(amount, low=max(amount.low, min(amount.value, 0.0)))

    @property
    def exchange_current(self) -> Amount | None:
        """In A/cm². It needs a voltage of equilibrium that is not itself a guess from the curve."""
        if self.tafel is None or self.reference.basis == "extended":
            return None
        return self.tafel.exchange_current(COVERAGE * self.area_error)

    @property
    def step_free_voltage(self) -> Floats:
        """The voltage of every step of the curve without its ohmic loss."""
        return self.curve.steps.voltage + self.curve.density * self.step_ohmic_asr.value

    @property
    def levels_of_spectra(self) -> list[int]:
        return [int(self.branch.level_of[each.step]) for each in self.spectra]

    @cached_property
    def slopes(self) -> Band:
        """The curve's own slope at each spectrum, in Ω·cm²; NaN where it has none."""
        pairs = [local_slope(self.branch, level) for level in self.levels_of_spectra]
        slope, uncertainty = np.array(pairs).reshape(-1, 2).T
        return Band(slope, uncertainty, 0 * uncertainty)


def losses_under_load(
    curve: Polarization, spectra: Sequence[StepSpectrum], choices: Choices, temperature_k: float
) -> Losses:
    """Needs spectra or a typed ohmic ASR, which goes before theirs."""
    branch = branch_of(curve)
    j, way = branch.density, branch.way
    own = [each for each in spectra if branch.level_of[each.step] >= 0]
    own.sort(key=lambda each: branch.level_of[each.step])
    ohmic, at_steps = (_ohmic(curve, each, spectra, choices) for each in (-way * j, curve.density))
    free = branch.voltage.times(way).minus(ohmic.times(j))
    reference = reference_for(way, j, way * free.value, choices.reversible_v, temperature_k)
    # A cell at rest loses nothing, wherever its voltage lies.
    loss = replace(free, value=free.value - way * reference.volts).times(j > 0)
    if choices.tafel_region is None:
        tafel = find_tafel(j, loss, reference)
    else:
        tafel = tafel_between(j, loss, choices.tafel_region)
    if tafel is not None:
        remainder: Band | None = _beyond(tafel, j, loss)
    else:
        levels = [int(branch.level_of[each.step]) for each in own]
        remainder = transport_by_spectra(j, loss, ohmic, levels, [each.split for each in own])
    return Losses(
        curve, branch, choices, tuple(own), ohmic, at_steps, reference, loss, tafel, remainder
    )


def _ohmic(
    curve: Polarization, wanted: Floats, spectra: Sequence[StepSpectrum], choices: Choices
) -> Band:
    if (typed := choices.ohmic_asr_mohm_cm2) is not None:
        return Band(np.full(wanted.size, typed / 1e3), 0 * wanted, 0 * wanted)
    if not spectra:
        raise InputError("The losses need spectra of the steps, or an ohmic ASR.")
    density = curve.density[[each.step for each in spectra]]
    return ohmic_at(wanted, density, [each.split for each in spectra])


def _beyond(tafel: Tafel, j: Floats, loss: Band) -> Band:
    """The loss above the line. Up to the region's end it is zero, or what a slight bend hides."""
    above = j > tafel.region[1]
    rest = loss.minus(tafel.at(np.maximum(j, tafel.region[0]))).times(above)
    return replace(rest, scatter=np.where(above, rest.scatter, tafel.leftover * j))
