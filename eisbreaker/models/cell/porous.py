"""What a porous fit says about the electrode: its kinetics, and where its DC loss arises.

The current's distribution follows Newman and Tobias 1962, doi:10.1149/1.2425269, and the split
of the loss Alfisi et al. 2022, doi:10.1021/acssuschemeng.2c02169.
"""

import math
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import thermal_voltage
from eisbreaker.models.base.estimate import Estimate, Uncertain
from eisbreaker.models.base.units import ASR_UNIT
from eisbreaker.models.cell.description import UM_TO_CM, Cell
from eisbreaker.models.cell.inputs import inputs_of
from eisbreaker.models.circuits.pores import dc_resistance, high_frequency_resistance
from eisbreaker.models.fitting.fits.result import RAILS, Fit

EFFECTIVE_CAPACITANCE = "C = (Q·r)^(1/α)/r, with r the Faradaic resistance (Hsu and Mansfeld)"
# Key, then title and unit.
QUANTITIES = {
    "external_asr_mohm_cm2": ("Series resistance", ASR_UNIT),
    "faradaic_resistivity_mohm_cm3": ("Faradaic resistivity", "mΩ·cm³"),
    "capacitance_mf_cm3": ("Volumetric capacitance", "mF/cm³"),
    "exchange_current_a_cm3": ("Exchange current a·i₀", "A/cm³"),
    "high_frequency_asr_mohm_cm2": ("High-frequency ASR", ASR_UNIT),
    "activation_asr_mohm_cm2": ("Activation ASR", ASR_UNIT),
    "solid_dc_asr_mohm_cm2": ("DC loss in the solid", ASR_UNIT),
    "liquid_dc_asr_mohm_cm2": ("DC loss in the liquid", ASR_UNIT),
    "faradaic_dc_asr_mohm_cm2": ("DC loss in the reaction", ASR_UNIT),
}


@dataclass(frozen=True)
class PorousElectrode:
    """The two rails and the Faradaic resistance, all in one unit."""

    liquid: Uncertain
    solid: Uncertain
    faradaic: Uncertain

    @classmethod
    def of(cls, values: dict[str, Uncertain], scale: Uncertain = 1.0) -> "PorousElectrode":
        return cls(*(scale * values.get(name, 0.0) for name in (*RAILS, "R_faradaic")))

    @property
    def high_frequency(self) -> Uncertain:
        return high_frequency_resistance(self.liquid, self.solid)

    @property
    def activation(self) -> Uncertain:
        return dc_resistance(self.liquid, self.solid, self.faradaic) - self.high_frequency

    def dc_split(self) -> tuple[Uncertain, Uncertain, Uncertain]:
        """The DC resistance by where the power is lost: solid, liquid and reaction."""
        liquid, solid, total = self.liquid, self.solid, self.liquid + self.solid
        nu = (total / self.faradaic) ** 0.5
        decay = math.e**-nu
        coth, csch = (1 + decay**2) / (1 - decay**2), 2 * decay / (1 - decay**2)
        same, cross = (liquid**2 + solid**2) / total**2, 2 * liquid * solid / total**2
        b0 = cross / 2
        b1 = cross * (liquid - solid) * (1 - decay) / (1 + decay) / nu
        b2 = (same * coth + cross * csch) / (2 * nu)
        b3 = (cross * coth + same * csch) * csch / 2
        in_solid = liquid * b0 - b1 + solid * (b2 - b3)
        return in_solid, solid * b0 + b1 + liquid * (b2 - b3), total * (b2 + b3)

    def distribution(self, depth: Floats) -> tuple[Floats, Floats]:
        """The solid's share of the DC current, and the reaction rate over its mean.

        `depth` runs from 0 at the collector to 1. The fields must be plain numbers.
        """
        total = self.liquid + self.solid
        nu = math.sqrt(total / self.faradaic)
        scale = -math.expm1(-2 * nu) * total

        def hyperbolic(u: Floats, sign: int) -> Floats:
            return np.asarray((np.exp(nu * (u - 1)) + sign * np.exp(-nu * (u + 1))) / scale)

        share = self.solid * hyperbolic(1 - depth, -1) - self.liquid * hyperbolic(depth, -1)
        rate = nu * (self.solid * hyperbolic(1 - depth, 1) + self.liquid * hyperbolic(depth, 1))
        return self.liquid / total + share, rate


def electrode_quantities(fit: Fit, cell: Cell) -> dict[str, Estimate]:
    """Per electrode. A quantity that needs a missing input is left out."""
    inputs = inputs_of(cell)
    area = inputs.area_for(fit.spectrum.area_normalised)
    if fit.model.kind != "porous" or area is None:
        return {}
    values = fit.correlated()
    electrode = PorousElectrode.of(values, 1e3 * area)
    solid, liquid, faradaic = electrode.dc_split()
    found = {
        "external_asr_mohm_cm2": 1e3 * area * values["R_ext"],
        "high_frequency_asr_mohm_cm2": electrode.high_frequency,
        "activation_asr_mohm_cm2": electrode.activation,
        "solid_dc_asr_mohm_cm2": solid,
        "liquid_dc_asr_mohm_cm2": liquid,
        "faradaic_dc_asr_mohm_cm2": faradaic,
    }
    if cell.electrode.thickness_um is not None:
        thickness_cm = inputs.thickness_um * UM_TO_CM
        found["faradaic_resistivity_mohm_cm3"] = resistivity = electrode.faradaic * thickness_cm
        found["capacitance_mf_cm3"] = 1e3 * _capacitance(values) / (area * thickness_cm)
        if cell.electrode.electrons is not None:
            thermal_v = thermal_voltage(cell.temperature_k) / cell.electrode.electrons
            found["exchange_current_a_cm3"] = 1e3 * thermal_v / resistivity
    return {k: Estimate.of(found[k], unit) for k, (_, unit) in QUANTITIES.items() if k in found}


def _capacitance(values: dict[str, Uncertain]) -> Uncertain:
    """Of a CPE, the effective one (Hsu and Mansfeld 2001, doi:10.5006/1.3280607)."""
    if "C_dl" in values:
        return values["C_dl"]
    return (values["Q"] * values["R_faradaic"]) ** (1 / values["alpha"]) / values["R_faradaic"]
