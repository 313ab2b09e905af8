"""Comparisons, means, checks and trends as JSON records. The keys are a promise."""

from eisbreaker.io.reports.records import (
    Record,
    finding_record,
    findings_record,
    finite,
    range_record,
    split_record,
)
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.series.changes import Changes, moved
from eisbreaker.models.series.comparison import ComparisonResult
from eisbreaker.models.series.limits import Judgement
from eisbreaker.models.series.repeats import Repeats
from eisbreaker.models.series.trends import Trend, Trends

_IN_OHMS = ("ohm", "ohm", 1e-3)


def changes_record(changes: Changes) -> Record:
    record: Record = {"changed": [part for part in PARTS if changes[part].is_real]}
    for measure, change in changes.items():
        own, unit, factor = ("asr_mohm_cm2", "mohm_cm2", 1.0) if change.per_area else _IN_OHMS
        record[measure] = range_record(own, change, factor) | {
            f"before_{unit}": finite(factor * change.before),
            f"after_{unit}": finite(factor * change.after),
        }
    return record


def _outcome_record(comparison: ComparisonResult) -> Record:
    return {
        "before": comparison.names[0],
        "after": comparison.names[1],
        "sentence": comparison.sentence,
        "grade": comparison.grade,
        **findings_record(comparison.findings),
    }


def comparison_record(comparison: ComparisonResult) -> Record:
    steps = comparison.steps if comparison.condition else ()
    record = changes_record(comparison.changes)
    for measure, change in comparison.changes.items():
        record[measure]["at"] = change.where or None
    return record | {
        "changed": [part for part in PARTS if part in comparison.changed],
        **_outcome_record(comparison),
        "condition": comparison.condition or None,
        "steps": [{"setting": step.setting} | changes_record(step.changes) for step in steps],
        "under_load": under_load_record(comparison),
    }


def under_load_record(comparison: ComparisonResult) -> Record | None:
    """The same comparison in volts, where its sides have curves."""
    if (load := comparison.load) is None:
        return None
    keys = "change_v", "low", "high", "before_v", "after_v"
    changes = [
        {"part": name} | {key: mv / 1e3 for key, mv in zip(keys, millivolts, strict=True)}
        for name, c in load.changes.items()
        for millivolts in [(c.value, c.low, c.value + c.reach, c.before, c.after)]
    ]
    return _outcome_record(comparison) | {
        "current_ma_cm2": float(-1e3 * load.way * load.density[-1]),
        "changed": [*dict.fromkeys([*moved(load.changes), *comparison.changed])],
        "changes": changes,
    }


def repeats_record(repeats: Repeats) -> Record:
    return split_record(repeats.split) | {
        "name": repeats.name,
        "sweeps": len(repeats.sweeps),
        "findings": [finding_record(each) for each in repeats.findings],
    }


def judgement_record(judgement: Judgement) -> Record:
    return {
        "outcome": judgement.outcome,
        "certain": judgement.certain,
        "failed": list(judgement.failed),
        "sentence": judgement.text,
    }


def trend_record(trend: Trend) -> Record:
    quantities = [
        {"name": each.key, "part": each.part, "unit": each.unit}
        | range_record("value", each.amount)
        for each in (trend.law.quantities if trend.law else ())
    ]
    return {"group": trend.group.label, "sentence": trend.sentence, "quantities": quantities}


def trends_record(trends: Trends) -> Record:
    return {
        "condition": trends.condition,
        "trends": [trend_record(trend) for trend in trends.by_group if trend.sentence],
        **findings_record(trends.findings),
    }
