"""Results as JSON records. The keys are a promise: add to them, and never change one."""

import math
from collections.abc import Sequence
from typing import Any

from eisbreaker.io.display.spectrum.fit_views import chi_squared, error_percent
from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.finding import Finding, warnings_in
from eisbreaker.models.base.spectrum import Source, Spectrum
from eisbreaker.models.cell.breakdown import Breakdown, Row
from eisbreaker.models.diagnostics.drt import Drt
from eisbreaker.models.diagnostics.kramers_kronig import Verdict
from eisbreaker.models.split.answer.result import NamedArc, Split
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.arc_curves import ArcCurve, arc_curves, arc_of

Record = dict[str, Any]


def finite(number: float | None) -> float | None:
    return float(number) if number is not None and math.isfinite(number) else None


def milli(value: float | None) -> float | None:
    return None if value is None else finite(1e3 * value)


def estimate_record(estimate: Estimate) -> Record:
    return {
        "value": finite(estimate.value),
        "stderr": finite(estimate.stderr),
        "unit": estimate.unit,
    }


def origin(source: Source) -> Record:
    return {"file": source.file} | ({"sheet": source.sheet} if source.sheet else {})


def identity(spectrum: Spectrum) -> Record:
    return origin(spectrum.source) | {"sweep": spectrum.sweep, "channel": spectrum.channel}


def spectrum_record(spectrum: Spectrum) -> Record:
    source = spectrum.source
    return identity(spectrum) | {
        "frequency_hz": spectrum.frequency.tolist(),
        "z_real_ohm": spectrum.z.real.tolist(),
        "z_imag_ohm": spectrum.z.imag.tolist(),
        "area_normalised": spectrum.area_normalised,
        "suggested_area_cm2": source.suggested_area_cm2,
        "format": source.format,
        "conditions": spectrum.conditions,
        "metadata": source.metadata,
        "notes": list(source.notes),
    }


def fit_record(analysis: Analysis) -> Record:
    entry, fit = analysis.entry, analysis.fit
    if fit is None:
        return identity(entry.spectrum) | {"error": entry.failure or "It has not been fitted."}
    kept = entry.spectrum.frequency[fit.used]
    record: Record = identity(entry.spectrum) | {
        "model": entry.model.name if entry.model else fit.model.name,
        "fitted_model": fit.model.name,
        "circuit": fit.model.circuit.text,
        "points_used": fit.points_used,
        "mask": {
            "fmin_hz": float(kept.min()),
            "fmax_hz": float(kept.max()),
            "excluded_points": sorted(fit.mask.excluded),
            "reasons": list(fit.mask.reasons),
        },
        "weighting": fit.model.weighting,
        "robust": fit.model.robust,
        "area_cm2": analysis.cell.area_cm2,
        "cell_type": analysis.cell.type,
        "area_normalised": entry.spectrum.area_normalised,
        "rms_misfit": finite(fit.rms),
        "chi_squared": finite(chi_squared(fit)),
        "free_parameters": fit.free_count,
        "bic": finite(fit.bic),
        "parameters": {
            name: estimate_record(value)
            | {"label": fit.model.label(name), "status": fit.status(name)}
            | {"error_percent": finite(error_percent(value))}
            for name, value in fit.parameters.items()
        },
        "grade": analysis.grade,
        "reason": analysis.reason,
        **findings_record(analysis.findings),
        "notes": list(analysis.notes),
        "conditions": entry.all_conditions,
    }
    for name, setting in fit.model.settings.items():
        if fit.status(name) == "tied":
            record["parameters"][name]["constraint"] = setting.constraint
    for name, interval in fit.intervals.items():
        record["parameters"][name]["interval_95"] = list(interval)
    if fit.model.kind == "porous" and (analysis.electrode or not fit.automatic):
        record["electrode"] = {key: estimate_record(v) for key, v in analysis.electrode.items()}
    record["arcs"] = [curve_record(curve) for curve in arc_curves(analysis)]
    if (blank := entry.blank) is not None:
        record["blank"] = {
            "file": blank.spectrum.source.file,
            "resistance_ohm": blank.resistance,
            "inductance_h": blank.inductance,
        }
    if analysis.breakdown is not None:
        record["breakdown"] = breakdown_record(analysis.breakdown)
    if (split := analysis.split) is not None:
        record["split"] = split_record(split) | {
            "advice": advice(split),
            "dc_limit": split.has_dc_limit,
            "arcs": [_arc_record(each) for each in split.arcs],
        }
    if (answer := analysis.answer) is not None:
        record["resistances"] = resistances_record(answer)
    record["quantities"] = {
        key: range_record("value", each.amount) | {"unit": each.unit}
        for key, each in analysis.quantities.items()
    }
    return record


def resistances_record(split: Split) -> Record:
    return {name: range_record("ohm", a, 1 / split.scale) for name, a in split.amounts.items()}


def range_record(key: str, amount: Amount | None, factor: float = 1.0) -> Record:
    if amount is None:
        return dict.fromkeys((key, "low", "high"))
    ends = {key: amount.value, "low": amount.low, "high": amount.high}
    return {name: None if end is None else finite(factor * end) for name, end in ends.items()}


def curve_record(curve: ArcCurve) -> Record:
    """An arc whose top the sweep does not reach has neither an apex nor a capacitance."""
    closed = curve.top is not None
    has_capacitance = closed and curve.arc.resistance > 0
    return {
        "part": curve.name.part,
        "resistance_ohm": finite(curve.arc.resistance),
        "apex_hz": finite(curve.arc.apex_hz) if closed else None,
        "capacitance_f": finite(curve.capacitance_f) if has_capacitance else None,
        "capacitance_f_cm2": finite(curve.capacitance_f_cm2) if has_capacitance else None,
    }


def findings_record(findings: Sequence[Finding]) -> Record:
    return {
        "warnings": list(warnings_in(findings)),
        "findings": [finding_record(each) for each in findings],
    }


def finding_record(finding: Finding) -> Record:
    return {
        "kind": finding.kind,
        "severity": finding.severity,
        "sentence": finding.sentence,
        "remedy": finding.remedy,
        "frequencies_hz": list(finding.frequencies),
        "parameters": list(finding.parameters),
    }


def _arc_record(named: NamedArc) -> Record:
    """Only for a split that is per area."""
    return {
        "part": named.name.part,
        "certain": named.name.alternative is None,
        "why": named.name.why,
        "asr_mohm_cm2": finite(named.asr_mohm_cm2),
        "tau_s": finite(named.arc.tau),
        "apex_hz": finite(named.arc.apex_hz),
        "capacitance_f_cm2": finite(named.capacitance_f_cm2),
        "end": named.arc.end,
    }


def split_record(split: Split) -> Record:
    """The parts and the total: per area, or in ohms while there is none."""
    sizes = {
        name: range_record("asr_mohm_cm2", amount) | {"at_least_mohm_cm2": finite(amount.at_least)}
        for name, amount in split.amounts.items()
    }
    return (sizes if split.per_area else resistances_record(split)) | {
        "largest": split.largest,
        "grade": split.grade,
        "reason": split.reason,
        "headline": headline(split),
    }


def breakdown_record(breakdown: Breakdown) -> Record:
    def row_record(row: Row) -> Record:
        return {
            "key": row.key,
            "name": row.name,
            "asr_mohm_cm2": finite(row.asr.value),
            "stderr": finite(row.asr.stderr),
            "source": row.source,
            "process": row.process,
            "share": finite(breakdown.share(row)),
            "note": row.note,
        }

    unexplained = breakdown.unexplained
    return {
        "rows": [row_record(row) for row in breakdown.rows],
        "rows_by_phase": [row_record(row) for row in breakdown.rows_by_phase],
        "total_mohm_cm2": finite(breakdown.total.value),
        "total_stderr": finite(breakdown.total.stderr),
        "unexplained_mohm_cm2": finite(unexplained.value) if unexplained else None,
        "unexplained_stderr": finite(unexplained.stderr) if unexplained else None,
        "largest": breakdown.largest.name,
        "notes": list(breakdown.notes),
    }


def verdict_record(spectrum: Spectrum, verdict: Verdict) -> Record:
    return identity(spectrum) | {
        "valid": verdict.valid,
        "verdict": verdict.outcome,
        "reason": verdict.sentence,
        "noise": finite(verdict.noise) if verdict.residuals is not None else None,
        "drifting_hz": spectrum.frequency[verdict.drifting].tolist(),
        "outliers_hz": spectrum.frequency[verdict.outliers].tolist(),
    }


def drt_record(spectrum: Spectrum, drt: Drt, split: Split | None) -> Record:
    peaks = [
        {
            "tau_s": peak.tau,
            "resistance_ohm": peak.resistance.value,
            "stderr": finite(peak.resistance.stderr),
            "beyond_range": peak.beyond_range,
            "part": named.name.part if named else None,
            "certain": bool(named and named.name.alternative is None),
        }
        for peak, named in ((peak, arc_of(peak, split)) for peak in drt.peaks)
    ]
    return identity(spectrum) | {
        "peaks": peaks,
        "series_resistance_ohm": drt.series.value,
        "inductance_h": drt.inductance,
        "smoothing": drt.smoothing,
        "rms_misfit": finite(drt.rms),
        "area_normalised": spectrum.area_normalised,
        "circuit": drt.as_model().text,
        "tau_s": drt.tau.tolist(),
        "gamma_ohm": drt.gamma.tolist(),
        "warnings": list(drt.warnings),
    }
