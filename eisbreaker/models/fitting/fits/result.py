"""A finished fit, with everything it was made from."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.base.estimate import Estimate, Uncertain, uncertain
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.fits.readings import PlausibleModels

MISFIT_DEFINITION = "rms misfit = √(mean of |Z fit − Z|²/|Z|²) over the points used"
_PER_AREA = {"Ω": "Ω·cm²", "F": "F/cm²", "H": "H·cm²"}
RAILS = ("R_liquid", "R_solid")
Status = Literal["fitted", "shared", "fixed", "tied", "cell"]


@dataclass(frozen=True, eq=False)
class Fit:
    spectrum: Spectrum
    mask: Mask
    model: Model
    # Values that the cell description fixed.
    held: dict[str, float]
    # In the order of the circuit's names.
    values: Floats
    # The covariance of `values` is error_factor·error_factorᵀ.
    error_factor: Floats
    bic: float
    # About its parameters. Those about its points need no fit to be kept: see `Analysis`.
    findings: tuple[Finding, ...] = ()
    # Parameters that have one value for a whole series.
    shared: frozenset[str] = field(default_factory=frozenset)
    # A quick refit during a drag, which the full search has yet to confirm.
    provisional: bool = False
    # 95% profile-likelihood intervals, once asked for. None is a side with no limit.
    intervals: dict[str, tuple[float | None, float | None]] = field(default_factory=dict)
    # Auto chose the model and added to the mask; `plausible` then has the user's own mask.
    automatic: bool = False
    # What other models make of the spectrum. A named model gets it once there is an area.
    plausible: PlausibleModels | None = None
    # It was stored in format 1 or 2, and keeps the names that its arcs had then.
    has_former_names: bool = False
    # The last columns of `error_factor` come from these inputs of the cell, each of size 1.
    input_errors: tuple[Uncertain, ...] = ()

    @property
    def flagged(self) -> frozenset[str]:
        """The parameters that a warning names."""
        warnings = (each for each in self.findings if each.matters and not self.automatic)
        return frozenset(name for each in warnings for name in each.parameters)

    @property
    def has_cell_rails(self) -> bool:
        return all(rail in self.held for rail in RAILS)

    def is_by(self, model: Model | None) -> bool:
        """Whether this is the model that was asked for, whatever the mask."""
        if self.automatic and self.plausible is not None and model is not None:
            return (self.plausible.asked or "auto") == model.name
        return self.model == model

    @property
    def is_wholly_automatic(self) -> bool:
        """Whether Auto chose the electrode too."""
        return (
            self.automatic and self.plausible is not None and self.plausible.asked in ("", "auto")
        )

    @property
    def fits_like_auto(self) -> bool:
        """Whether it comes as close to its points as Auto's choice, to a quarter."""
        if self.is_wholly_automatic or self.plausible is None:
            return self.automatic
        return self.rms < 1.25 * self.plausible.rms

    @property
    def asked_mask(self) -> Mask:
        """The user's own, without what Auto added."""
        return self.plausible.mask if self.automatic and self.plausible else self.mask

    @cached_property
    def used(self) -> Flags:
        return self.mask.used(self.spectrum)

    @property
    def points_used(self) -> int:
        return int(self.used.sum())

    @cached_property
    def parameters(self) -> dict[str, Estimate]:
        circuit = self.model.circuit
        errors = np.linalg.norm(self.error_factor, axis=1)
        return {
            name: Estimate(
                float(value),
                float(error) if error <= 1e3 * value else math.inf,
                unit_of(parameter.unit, self.spectrum.area_normalised),
            )
            for name, parameter, value, error in zip(
                circuit.names, circuit.parameters, self.values, errors, strict=True
            )
        }

    def status(self, name: str) -> Status:
        setting = self.model.setting(name)
        if name in self.held:
            return "cell" if name in RAILS else "fixed"
        if setting.constraint:
            return "tied"
        if setting.fixed is not None:
            return "fixed"
        return "shared" if name in self.shared else "fitted"

    @property
    def free_count(self) -> int:
        return sum(self.status(name) in ("fitted", "shared") for name in self.model.circuit.names)

    def correlated(self) -> dict[str, Uncertain]:
        """The values as numbers that carry their errors and correlations through arithmetic."""
        sources = [uncertain(0.0, 1.0) for _ in range(self.error_factor.shape[1])]
        sources[len(sources) - len(self.input_errors) :] = self.input_errors
        rows = zip(self.values.tolist(), self.error_factor.tolist(), strict=True)
        return {
            name: value + sum(k * source for k, source in zip(row, sources, strict=True) if k)
            for name, (value, row) in zip(self.model.circuit.names, rows, strict=True)
        }

    def impedance(self, frequency: Floats) -> Complexes:
        return self.model.circuit.impedance(self.values, frequency)

    @cached_property
    def residuals(self) -> Complexes:
        """(Z − Z fit)/|Z| at every point, masked or not."""
        z = self.spectrum.z
        return (z - self.impedance(self.spectrum.frequency)) / np.where(z == 0, 1, np.abs(z))

    @cached_property
    def misses(self) -> Complexes:
        """The residuals of the points in use, by rising frequency."""
        return self.residuals[self.used][np.argsort(self.spectrum.frequency[self.used])]

    @cached_property
    def rms(self) -> float:
        return float(np.sqrt(np.mean(np.abs(self.residuals[self.used]) ** 2)))


def unit_of(unit: str, area_normalised: bool) -> str:
    """A parameter's unit, which has an area in it when the data have."""
    if not area_normalised or unit[:1] not in _PER_AREA:
        return unit
    return _PER_AREA[unit[0]] + unit[1:]
