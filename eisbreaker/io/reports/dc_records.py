"""DC results and predictions as JSON records. The keys are a promise, as in `records`."""

import unicodedata

from eisbreaker.io.reports.records import Record, finite, milli, origin
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.channel.nernst_planck import Solution
from eisbreaker.models.channel.prediction import PredictedCurve
from eisbreaker.models.voltage.logs.gitt import Cycle, Gitt, Pulse
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.stack.loss_stack import LossStack
from eisbreaker.models.voltage.stack.parts import StackPart


def log_record(log: Log) -> Record:
    columns = {
        "time_s": log.time,
        "voltage_v": log.voltage,
        "current_a": None if log.per_area else log.current,
        "current_a_cm2": log.current if log.per_area else None,
        "counter_v": log.counter,
    }
    source = log.source
    return (
        origin(source)
        | {key: None if values is None else values.tolist() for key, values in columns.items()}
        | {"format": source.format, "metadata": source.metadata, "notes": list(source.notes)}
    )


def gitt_record(gitt: Gitt) -> Record:
    return {
        "pulses": [_pulse_record(pulse) for pulse in gitt.pulses],
        "cycles": [_cycle_record(cycle) for cycle in gitt.cycles],
        "warnings": list(gitt.warnings),
    }


def _cycle_record(cycle: Cycle) -> Record:
    return {
        "charged_mah": cycle.charge_mah,
        "discharged_mah": cycle.discharge_mah,
        "coulombic_efficiency": finite(cycle.coulombic_efficiency),
        "energy_efficiency": finite(cycle.energy_efficiency),
        "ends_the_log": cycle.ends_the_log,
    }


def _pulse_record(pulse: Pulse) -> Record:
    record = {
        "ir_ohm": pulse.ir_ohm,
        "relaxation_v": pulse.relaxation_v,
        "ocv_v": pulse.ocv_v,
        "charge_mah": pulse.charge_mah,
        "current_ma": 1e3 * pulse.current,
        "delay_s": pulse.delay_s,
        "levelled": pulse.levelled,
        "resolved": pulse.resolved,
    }
    if pulse.electrode_ir_ohm and pulse.electrode_rest_v:
        for k, side in enumerate(("positive", "negative")):
            record[f"{side}_ir_ohm"] = pulse.electrode_ir_ohm[k]
            record[f"{side}_ocv_v"] = pulse.electrode_rest_v[k]
    return record


def stack_record(stack: LossStack) -> Record:
    return {
        "current_ma": stack.current_ma,
        "capacity_mah": stack.capacity.tolist(),
        "losses": [_part_record(stack, part) for part in stack.parts],
        "total_v": stack.mean(stack.total),
        "total_stderr_v": finite(stack.estimate(stack.total).stderr),
        "largest": stack.largest.name,
        "warnings": list(stack.missing),
        "notes": list(stack.notes),
    }


def _part_record(stack: LossStack, part: StackPart) -> Record:
    return {
        "name": part.name,
        "mean_v": stack.mean(part),
        "mean_stderr_v": finite(stack.estimate(part).stderr),
        "loss_v": part.volts.tolist(),
        "stderr_v": [finite(each) for each in part.stderr.tolist()],
    }


def prediction_record(prediction: PredictedCurve, added_asr_mohm_cm2: float) -> Record:
    columns = prediction.voltage, prediction.current, prediction.cell_voltage(added_asr_mohm_cm2)
    return {
        "ocv_v": prediction.ocv,
        "limiting_current_ma_cm2": milli(prediction.limit),
        "points": [
            {
                "voltage_v": float(voltage),
                "current_ma_cm2": milli(j),
                "cell_voltage_v": finite(behind),
            }
            for voltage, j, behind in zip(*columns, strict=True)
        ],
        "warnings": list(prediction.warnings),
    }


def _by_species(arrays: dict[str, Floats], factor: float = 1.0) -> Record:
    """With keys that can be typed: Br3- for Br₃⁻."""
    return {
        unicodedata.normalize("NFKC", name).replace("−", "-"): (factor * values).tolist()
        for name, values in arrays.items()
    }


def solution_record(solution: Solution) -> Record:
    return {
        "voltage_v": solution.voltage,
        "x_cm": solution.x.tolist(),
        "y_cm": solution.y.tolist(),
        "current_ma_cm2": (1e3 * solution.current).tolist(),
        "concentration_m": _by_species(solution.concentration),
        "cathode_flux_mol_cm2_s": _by_species(solution.cathode_flux),
        "carried_ma_cm2": _by_species(solution.carried, 1e3),
        "losses_v": {name.lower(): volts.tolist() for name, volts in solution.losses.items()},
        "crossover": solution.crossover,
    }
