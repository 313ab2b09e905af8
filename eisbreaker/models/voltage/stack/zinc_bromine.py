"""The open-circuit voltage of a zinc–bromine cell (Knehr et al. 2017, doi:10.1149/2.0821713jes)."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import FARADAY, thermal_voltage
from eisbreaker.models.base.errors import FitError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.cell.description import ZincBromine

STANDARD_V = 1.849
_POOR_FIT_V = 0.003
MISFIT_KEY = "rms_misfit_v"
Complexation = Literal["none", "constant", "varying"]
COMPLEXATION_TITLES: dict[Complexation, str] = {
    "none": "No complexation",
    "constant": "Constant K",
    "varying": "K varies with bromine",
}


@dataclass(frozen=True, eq=False)
class State:
    """Volts and mol/L; NaN at a charge that the cell cannot hold."""

    voltage: Floats
    free: Floats
    complexed: Floats


def state_at(
    charge_mah: Floats, cell: ZincBromine, temperature_k: float, complexation: Complexation
) -> State:
    constant = 0.0 if complexation == "none" else cell.complexation_k
    growth = cell.complexation_growth_m if complexation == "varying" else 0.0
    return _state(charge_mah, cell, temperature_k, constant, growth)


def _state(
    charge_mah: Floats, cell: ZincBromine, kelvin: float, constant: float, growth: float
) -> State:
    pores_l = cell.porosity * cell.electrode_volume_ml / 1e3
    moles = charge_mah * 3.6 / (2 * FARADAY)
    zinc = cell.salt_m - moles / (cell.cell_volume_ml / 1e3 - pores_l)
    possible = (moles > 0) & (moles / pores_l < cell.salt_m) & (zinc > 0)
    bromine = np.where(possible, moles / pores_l, np.nan)
    bromide = 2 * (cell.salt_m - bromine)
    k = constant * np.exp(np.clip(growth / bromine, -200, 200))
    # Each free amount from its own quadratic: a difference would cancel when K is large.
    free, free_bromide = _unbound(bromine, bromide, k), _unbound(bromide, bromine, k)
    activity = free / (free_bromide**2 * np.where(possible, zinc, np.nan))
    return State(STANDARD_V + thermal_voltage(kelvin) / 2 * np.log(activity), free, bromine - free)


def _unbound(own: Floats, partner: Floats, k: Floats) -> Floats:
    """x from own − x = K·x·(partner − own + x)."""
    linear = 1 + k * (partner - own)
    root = np.abs(linear) + np.sqrt(linear**2 + 4 * k * own)
    return np.asarray(np.where(linear > 0, 2 * own / root, root / (2 * np.maximum(k, 1e-300))))


def fit_complexation(
    charge_mah: Floats, ocv: Floats, cell: ZincBromine, temperature_k: float, varying: bool
) -> dict[str, Estimate]:
    """The constants of the cell file that fit the rest voltages best, and the misfit."""
    import lmfit

    possible = np.isfinite(state_at(charge_mah, cell, temperature_k, "none").voltage)
    if np.unique(charge_mah[possible].round(3)).size < 3:
        raise FitError("Fitting K needs three rest voltages at charges that this cell can hold.")

    def misses(trial: Any) -> Floats:
        constants = np.exp(trial["log_k"].value), trial["growth"].value
        return _state(charge_mah[possible], cell, temperature_k, *constants).voltage - ocv[possible]

    start = lmfit.Parameters()
    start.add("log_k", np.log(30.0), min=-12, max=25)
    start.add("growth", 0.05 if varying else 0.0, vary=varying, min=-10, max=10)
    result = lmfit.minimize(misses, start)
    log_k, growth = result.params["log_k"], result.params["growth"]
    if not result.success or log_k.stderr is None or not log_k.stderr < 2:
        raise FitError("The rest voltages do not determine K: check the cell's volumes and salt.")
    constant = float(np.exp(log_k.value))
    found = {"complexation_k": Estimate(constant, constant * float(log_k.stderr), "L/mol")}
    if varying:
        found["complexation_growth_m"] = Estimate(
            float(growth.value), float(growth.stderr), "mol/L"
        )
    return found | {MISFIT_KEY: Estimate(float(np.sqrt(np.mean(result.residual**2))), 0.0, "V")}


def fit_warnings(found: dict[str, Estimate], cell: ZincBromine) -> list[str]:
    warnings = []
    if found[MISFIT_KEY].value > _POOR_FIT_V:
        warnings.append("The model misses the rest voltages by more than 3 mV, so do not act on K.")
    paper, sizes = ZincBromine(), ("salt_m", "cell_volume_ml", "electrode_volume_ml")
    if all(cell.at(size) == paper.at(size) for size in sizes):
        warnings.append(
            "K rests on the salt and the volumes of Knehr et al.'s cell: enter your own."
        )
    return warnings
