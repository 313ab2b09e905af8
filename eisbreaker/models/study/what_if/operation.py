"""What a change does to the voltage and the peak power, while the cell is linear."""

import math
from contextlib import suppress
from dataclasses import dataclass

from eisbreaker.models.base.amount import Amount, around
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.cell.levers import Case
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.what_if.predictions import Prediction
from eisbreaker.models.study.what_if.scope import Scope


@dataclass(frozen=True)
class Operation:
    """Each pair is the present value and the predicted one."""

    ocv_v: float
    current_ma_cm2: float | None
    # The straight line's resistance, and whether it is a measured polarization slope.
    asr_mohm_cm2: tuple[Amount, Amount]
    is_slope: bool
    voltage_v: tuple[Amount, Amount] | None
    # None for a cell that is driven.
    peak_power_w_cm2: tuple[Amount, Amount] | None


def operation_of(scope: Scope, prediction: Prediction, case: Case) -> Operation | None:
    """V = OCV − j·ASR, and so a peak of OCV²/(4·ASR). None without an open-circuit voltage."""
    ocv, current = case.ocv_v, case.current_ma_cm2
    if ocv is None:
        if current is not None:
            raise InputError("The voltage at a current needs the open-circuit voltage too.")
        return None
    is_driven = scope.now.type.key == "electrolyser" or (current or 0) < 0
    if is_driven and current is None:
        raise InputError("An electrolyser has no peak power. Give the current for its voltage.")
    rows = scope.analysis.breakdown
    slope = rows.polarization if rows else None
    asr = scope.now.total, prediction.after.total
    if slope is not None:
        # What the rows leave unexplained stays as it is.
        reach, change = COVERAGE * slope.stderr, prediction.change
        value, high = slope.value + change.value, change.high or 0.0
        below, above = (math.hypot(reach, end - change.value) for end in (change.low, high))
        asr = around(slope.value, reach), Amount(value, value - below, value + above)
    elif scope.now.total.high is None or scope.now.type.endless:
        raise InputError(
            "The sweep does not reach the cell's DC resistance, so it gives no voltage. "
            "Enter the polarization slope under Cell."
        )
    elif scope.analysis.entry.side in ("positive", "negative") and not scope.is_full_cell:
        raise InputError("A half cell gives no cell voltage. Enter the full cell's values.")
    if min(each.low for each in asr) <= 0:
        raise InputError("The resistance could be zero within its range, so it gives no voltage.")
    voltage = None
    if current is not None:
        drawn = -abs(current) if is_driven else current
        voltage = _voltage(ocv, drawn, asr[0]), _voltage(ocv, drawn, asr[1])
        if min(each.value for each in voltage) <= 0:
            most = 1e6 * ocv / max(each.value for each in asr)
            raise InputError(
                f"The cell cannot deliver {current:g} mA/cm²: its voltage is zero at {most:.0f}."
            )
    peak = None if is_driven else (_peak(ocv, asr[0]), _peak(ocv, asr[1]))
    return Operation(ocv, current, asr, slope is not None, voltage, peak)


def measured_ocv(project: Project, entry: Entry) -> float | None:
    """That of the spectrum's polarization curve."""
    if (curve := project.slope_for(entry)) is not None:
        with suppress(InputError):
            ocv = curve.polarization(project.cell_of(entry)).ocv
            return round(float(ocv), 3) if ocv and ocv > 1e-3 else None
    return None


def _values(asr: Amount) -> tuple[float, float, float]:
    return asr.value, asr.low, asr.high or asr.value


def _voltage(ocv: float, current_ma_cm2: float, asr: Amount) -> Amount:
    value, *ends = (ocv - 1e-6 * current_ma_cm2 * each for each in _values(asr))
    return Amount(value, min(ends), max(ends))


def _peak(ocv: float, asr: Amount) -> Amount:
    value, high, low = (1e3 * ocv**2 / (4 * each) for each in _values(asr))
    return Amount(value, low, high)
