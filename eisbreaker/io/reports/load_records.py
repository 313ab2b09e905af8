"""A polarization curve and its losses as JSON records. The keys are a promise, as in `records`."""

from eisbreaker.io.reports.records import Record, finding_record, finite, milli
from eisbreaker.models.base.amount import Amount
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.study.analysis.load_run import LoadRun
from eisbreaker.models.voltage.load.losses import Losses, LossName
from eisbreaker.models.voltage.load.wording import headline, largest_loss
from eisbreaker.models.voltage.logs.polarization import supply_limit

_OF_LOSSES = (
    "headline",
    "largest",
    "reference_v",
    "reference_basis",
    "tafel_mv_decade",
    "tafel_range_mv_decade",
    "tafel_region_ma_cm2",
    "exchange_current_a_cm2",
    "exchange_current_range_a_cm2",
)


def run_record(run: LoadRun) -> Record:
    curve, losses = run.curve, run.losses
    steps = zip(curve.density.tolist(), curve.steps.voltage.tolist(), strict=True)
    points = [
        {"current_ma_cm2": milli(j), "voltage_v": volts} | (_point(losses, k) if losses else {})
        for k, (j, volts) in enumerate(steps)
    ]
    return {
        "ocv_v": curve.ocv,
        "asr_mohm_cm2": curve.asr.value,
        "asr_stderr": finite(curve.asr.stderr),
        "linear_region_ma_cm2": [milli(edge) for edge in curve.region],
        "peak_power_w_cm2": curve.peak[0] if curve.peak else None,
        "transport_onset_ma_cm2": milli(curve.transport_onset),
        "supply_limit_ma_cm2": milli(supply_limit(run.cell)),
        "electrodes": {
            name: {"asr_mohm_cm2": share.value, "stderr": finite(share.stderr)}
            for name, share in curve.shares.items()
        },
        "points": points,
        **(_summary(losses) if losses else dict.fromkeys(_OF_LOSSES)),
        "name": run.entry.name,
        "grade": run.grade,
        "warnings": list(run.warnings),
        "notes": list(run.notes),
        "findings": [finding_record(finding) for finding in run.findings],
    }


def _with_range(name: str, unit: str, amount: Amount | None, factor: float = 1.0) -> Record:
    if amount is None:
        return {f"{name}_{unit}": None, f"{name}_range_{unit}": None}
    ends = [None if end is None else factor * end for end in (amount.low, amount.high)]
    return {f"{name}_{unit}": factor * amount.value, f"{name}_range_{unit}": ends}


def _summary(losses: Losses) -> Record:
    tafel, to_signed = losses.tafel, -1e3 * losses.branch.way
    return {
        "headline": headline(losses),
        "largest": largest_loss(losses),
        "reference_v": losses.reference.volts,
        "reference_basis": losses.reference.basis,
        **_with_range("tafel", "mv_decade", tafel.slope if tafel else None, 1e3),
        "tafel_region_ma_cm2": sorted(to_signed * j for j in tafel.region) if tafel else None,
        **_with_range("exchange_current", "a_cm2", losses.exchange_current),
    }


def _point(losses: Losses, step: int) -> Record:
    """Steps at one current share their losses. One that runs the other way has none."""
    level = int(losses.branch.level_of[step])
    ohmic = losses.ohmic_asr_at(level) if level >= 0 else losses.step_ohmic_asr.amount(step)
    record = _with_range("ohmic_asr", "mohm_cm2", ohmic, 1e3)
    record["ir_free_voltage_v"] = float(losses.step_free_voltage[step])
    named: tuple[LossName, ...] = (*PARTS, "unexplained")
    for part in named:
        band = losses.parts.get(part) if level >= 0 else None
        record |= _with_range(f"{part}_loss", "v", band.amount(level) if band else None)
    place = next((k for k, each in enumerate(losses.spectra) if each.step == step), None)
    own = None if place is None else losses.spectra[place]
    return record | {
        "spectrum": own and own.name,
        "spectrum_ohmic_asr_mohm_cm2": own and own.split.parts["ohmic"].value,
        "spectrum_total_asr_mohm_cm2": own and own.split.total.value,
        "slope_asr_mohm_cm2": None if place is None else finite(1e3 * losses.slopes.value[place]),
    }
