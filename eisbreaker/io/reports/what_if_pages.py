"""What would help, as blocks of a report and as a JSON record."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from eisbreaker.io.display.series.lever_laws import scope_in
from eisbreaker.io.display.spectrum import what_if_views as views
from eisbreaker.io.reports.content import Block, Text, row_of, untitled
from eisbreaker.io.reports.records import Record, identity, range_record
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.levers import Case
from eisbreaker.models.study.analysis.analysis import Analysis, analyse
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.study.what_if.operation import operation_of
from eisbreaker.models.study.what_if.predictions import (
    Prediction,
    changes_in,
    predict,
    ranked_levers,
    thickness_curve,
)
from eisbreaker.models.study.what_if.scope import Scope


def what_if_blocks(
    project: Project, reported: Sequence[Analysis], analysis: Analysis
) -> list[Block]:
    """The levers, the kept cases and what is held. Empty where there is no lever.

    A case that was tried on the mean of repeats keeps its numbers, if all of them are reported.
    """
    known, entry = {each.entry.key: each for each in reported}, analysis.entry
    is_of_mean = entry.cases and known.keys() >= set(project.groupings.repeats_of(entry.key))
    start = None if is_of_mean else analysis
    with suppress(InputError):
        return _blocks(
            scope_in(project, entry, lambda e: known.get(e.key) or analyse(project, e), start)
        )
    return []


def _blocks(scope: Scope) -> list[Block]:
    if (levers := views.lever_table(scope)) is None:
        return []
    blocks: list[Block] = [Text(views.TITLE, "heading")]
    blocks += [Text(views.lead_sentence(scope), "plain"), levers]
    kept: list[tuple[Case, Prediction]] = []
    for case in scope.analysis.entry.cases:
        # The table gives the reason for a case that no longer applies.
        with suppress(InputError):
            kept.append((case, predict(scope, changes_in(scope, case))))
    if cases := views.cases_table(scope, scope.analysis.entry.cases):
        blocks.append(cases)
    if kept:
        named = [(f"Predicted: {case.name[:60]}", each) for case, each in kept]
        blocks += untitled(views.bars_chart(scope, named), height_mm=27 + 11 * len(kept))
    for case, prediction in kept:
        with suppress(InputError):
            if operation := operation_of(scope, prediction, case):
                blocks.append(Text(f"{case.name}. {views.operation_sentence(operation)}", "plain"))
    curve, spectrum = thickness_curve(scope, {}), None
    if kept:
        spectrum = views.spectrum_chart(scope, kept[-1][1].changes)
        spectrum = replace(spectrum, title=f"{kept[-1][0].name[:24]}. {spectrum.title}")
    blocks += row_of(views.thickness_chart(scope, curve), spectrum, height_mm=50)
    blocks += [Text(views.thickness_sentence(scope, curve), "plain")] if curve else []
    notes = " ".join(views.held_notes(scope)), *views.left_out_notes(scope)
    return [*blocks, *map(Text, notes)]


def _change_record(prediction: Prediction) -> Record:
    """The end that the sweep leaves open is null."""
    record = range_record("asr_mohm_cm2", prediction.change)
    open_end = "high" if prediction.change.value > 0 else "low"
    return record | ({open_end: None} if prediction.is_open else {})


def what_if_record(scope: Scope, case: Case) -> Record:
    """Raises an InputError for a case that cannot be."""
    prediction = predict(scope, changes_in(scope, case))
    operation, curve = operation_of(scope, prediction, case), thickness_curve(scope, {})
    amounts = prediction.after.amounts.items()
    record = identity(scope.analysis.entry.spectrum) | {
        "grade": scope.analysis.grade,
        "sentence": views.lead_sentence(scope),
        "total": range_record("asr_mohm_cm2", scope.now.total),
        "levers": [
            {"name": each.lever.name, "description": each.lever.phrase}
            | _change_record(each.prediction)
            for each in ranked_levers(scope)
        ],
        "left_out": [{"name": name, "reason": why} for name, why in scope.left_out.items()],
        "change": _change_record(prediction),
        "predicted": {key: range_record("asr_mohm_cm2", each) for key, each in amounts},
        "best_thickness_um": range_record("value", curve.best if curve else None),
        "held": views.held_notes(scope),
        "warnings": list(scope.analysis.warnings),
    }
    for key in ("voltage_v", "peak_power_w_cm2"):
        if pair := getattr(operation, key, None):
            record[key] = {"now": pair[0].value} | range_record("value", pair[1])
    return record
