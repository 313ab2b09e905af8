"""A predicted polarization curve, from either channel model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress, reporting
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.description import Cell, Channel
from eisbreaker.models.channel.boundary_layer import BoundaryLayer
from eisbreaker.models.channel.chemistry import hydrogen_bromine
from eisbreaker.models.channel.equations import NotConvergedError
from eisbreaker.models.channel.nernst_planck import NernstPlanck, Solution
from eisbreaker.models.channel.settings import check_voltages

REFERENCE_CHANNEL = {
    "height_um": 800.0,
    "length_cm": 1.3,
    "velocity_cm_s": 1.44,
    "catholyte_height_um": 200.0,
    "bromine_m": 1.0,
    "acid_m": 1.0,
}


@dataclass(frozen=True, eq=False)
class PredictedCurve:
    """Current densities are in A/cm², positive on discharge, and NaN where no answer was found."""

    title: str
    ocv: float
    limit: float
    voltage: Floats
    current: Floats
    warnings: tuple[str, ...]

    def cell_voltage(self, added_asr_mohm_cm2: float) -> Floats:
        """Behind a further resistance in series."""
        return self.voltage - self.current * added_asr_mohm_cm2 / 1e3


def channel_of(cell: Cell) -> Channel:
    if cell.channel is None:
        raise InputError("The cell has no [channel] table, which a prediction needs.")
    return cell.channel


def _plateau(model: BoundaryLayer, ocv: float) -> float:
    """A voltage at which the current has reached its limit."""
    return ocv - 0.3 - 2 * model.limit() * model.height / model.conductivity


def _sweep(model: BoundaryLayer, ocv: float, count: int) -> Floats:
    """From charge to the limit, with most points where the curve bends."""
    ohmic = model.limit() * model.height / model.conductivity
    charge = np.linspace(min(0.08 + ohmic, 0.5), 0, count // 4, endpoint=False)
    depth = min(ocv - _plateau(model, ocv), max(ocv, 0.5))
    return np.asarray(ocv + np.r_[charge, -depth * np.linspace(0, 1, count - charge.size) ** 1.4])


def boundary_layer_curve(cell: Cell, voltages: Sequence[float] | None = None) -> PredictedCurve:
    model = BoundaryLayer(channel_of(cell), cell.temperature_k)
    check_voltages(voltages or [])
    voltage = _sweep(model, model.ocv, 80) if voltages is None else np.array(voltages, float)
    return PredictedCurve(
        "Boundary layer", model.ocv, model.limit(), voltage, model.current(voltage), model.warnings
    )


def nernst_planck_model(cell: Cell, complexation: bool) -> NernstPlanck:
    return NernstPlanck(channel_of(cell), hydrogen_bromine(complexation), cell.temperature_k)


def solution_at(model: NernstPlanck, voltage: float) -> Solution | None:
    try:
        return model.solve(voltage)
    except NotConvergedError:
        return None


def nernst_planck_curve(
    cell: Cell,
    complexation: bool = True,
    voltages: Sequence[float] | None = None,
    progress: Progress = no_progress,
) -> PredictedCurve:
    check_voltages(voltages or [])
    model = nernst_planck_model(cell, complexation)
    simple = BoundaryLayer(channel_of(cell), cell.temperature_k)
    voltage = _sweep(simple, model.ocv, 25) if voltages is None else np.array(voltages, float)
    currents = []
    for each in reporting([*voltage.tolist(), _plateau(simple, model.ocv)], progress):
        solution = solution_at(model, each)
        currents.append(solution.mean_current if solution else np.nan)
    current, limit = np.array(currents[:-1]), currents[-1]
    warnings = list(simple.channel_warnings)
    failed = [f"{v:.3f} V" for v in voltage[np.isnan(current)]]
    if np.isnan(limit):
        failed.append("the limiting current")
    if failed:
        warnings.append(
            f"The Nernst–Planck solver did not converge at {listed(failed)}: nothing "
            "is shown there."
        )
    title = "Nernst–Planck with Br₃⁻" if complexation else "Nernst–Planck"
    return PredictedCurve(title, model.ocv, limit, voltage, current, tuple(warnings))
