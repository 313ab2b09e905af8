"""The three parts against a condition, and what that says about the losses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Final

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding, worst_first
from eisbreaker.models.base.thresholds import NEGLIGIBLE
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.losses import Part
from eisbreaker.models.series.alignment import Aligned, aligned
from eisbreaker.models.series.changes import (
    NO_PART,
    WORDS,
    Changes,
    change_between,
    changes_along,
    moved,
    moves_text,
    scale_of,
    size_text,
    verdict_text,
)
from eisbreaker.models.series.groups import SeriesGroup, groups_of, setting_text
from eisbreaker.models.series.laws import LAWS, Law
from eisbreaker.models.series.quantities import IN_NAME, NUMBER
from eisbreaker.models.series.repeats import drift_findings, left_out_findings, quoted
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.stored_results import (
    are_in_ohms,
    stored_result_of,
    whole_sweeps,
    why_unusable,
)
from eisbreaker.models.study.project.conditions import ConditionKind, kind_of
from eisbreaker.models.study.project.reference import MEASURES
from eisbreaker.models.study.states.tolerance import Tolerance

# The parts that a condition should leave alone.
_BYSTANDERS: dict[ConditionKind | None, tuple[Part, ...]] = {
    "flow": ("ohmic", "activation"),
    "thickness": ("activation", "transport"),
}


@dataclass(frozen=True, eq=False)
class Trend:
    condition: str
    group: SeriesGroup
    # For each setting of the group.
    x: Floats
    states: tuple[Aligned, ...]
    law: Law | None
    # Empty for a group with one setting.
    sentence: str
    findings: tuple[Finding, ...]

    @property
    def text(self) -> str:
        label = self.group.label
        return (
            f"{label[0].upper()}{label[1:]}: {self.sentence}"
            if label and self.sentence
            else self.sentence
        )


@dataclass(frozen=True, eq=False)
class Trends:
    condition: str
    by_group: tuple[Trend, ...]
    # Those of all groups, and which spectra are left out.
    findings: tuple[Finding, ...]
    # What changed from the first group to the last, where they are runs of one electrode.
    between: str = ""


def trends_of(analyses: Sequence[Analysis], condition: str, x: Floats) -> Trends:
    """`x` has each spectrum's value of the condition, or NaN."""
    missing = f"{condition} is not known."
    in_ohms = are_in_ohms(analyses)
    whys = [
        why_unusable(a, in_ohms) or (missing if np.isnan(v) else "")
        for a, v in zip(analyses, x, strict=True)
    ]
    places = [k for k, why in enumerate(whys) if not why]
    groups = groups_of([analysis.entry for analysis in analyses], places, condition, x)
    by_group = tuple(_trend(analyses, group, condition, x) for group in groups)
    findings = [
        *_contradicted([analyses[k] for k in places]),
        *dict.fromkeys(finding for trend in by_group for finding in trend.findings),
        *left_out_findings(
            [(a.entry.name, why) for a, why in zip(analyses, whys, strict=True) if why]
        ),
    ]
    return Trends(condition, by_group, worst_first(findings), _between(by_group))


def _between(by_group: Sequence[Trend]) -> str:
    if not by_group[1:] or len({t.states[0].results[0].electrode for t in by_group}) > 1:
        return ""
    first, last = by_group[0], by_group[-1]
    tolerance = Tolerance.of(p for t in (first, last) for s in t.states for p in s.results)
    rising = last.x.tolist()
    pairs = {
        setting_text(first.condition, x): aligned([old.results, new.results])
        for x, old in zip(first.x, first.states, strict=True)
        for new in last.states[tolerance.stretch_like(first.condition, x, rising)][-1:]
    }
    if not (pairs and first.group.label and last.group.label):
        return ""
    text = verdict_text(changes_along([(old, new) for old, new in pairs.values()], [*pairs]))
    return f"From {first.group.label} to {last.group.label}, {text}."


def _trend(
    analyses: Sequence[Analysis], group: SeriesGroup, condition: str, values: Floats
) -> Trend:
    sorted_runs = [(run, *whole_sweeps([analyses[k] for k in run])) for run in group.settings]
    kept = {analysis for _, whole, _ in sorted_runs for analysis in whole}
    runs = (tuple(k for k in run if analyses[k] in kept) for run in group.settings)
    group = replace(group, settings=tuple(runs))
    short = left_out_findings([each for *_, lost in sorted_runs for each in lost])
    states = aligned([[stored_result_of(analyses[k]) for k in run] for run in group.settings])
    x = np.array([values[list(run)].mean() for run in group.settings])
    if not states[1:]:
        return Trend(condition, group, x, tuple(states), None, "", tuple(short))
    law, findings, kind = None, [*_unlike(states, group, condition), *short], kind_of(condition)
    if kind is not None:
        try:
            law = LAWS[kind](states, condition, x)
        except InputError as error:
            findings.append(Finding("no law", "note", str(error)))
    changes = change_between(states[0], states[-1])
    span = " to ".join(setting_text(condition, value) for value in x[[0, -1]].tolist())
    span = "the first to the last" if condition == NUMBER else span
    if law is not None and law.missed:
        names = listed(WORDS[part] for part in law.missed)
        sentence = f"The points of {names} stray from the law by more than their errors."
        findings.append(Finding("off the law", "note", sentence, "Its range is widened for that."))
    least = NEGLIGIBLE * changes["total"].before
    bystanders = (part for part in _BYSTANDERS.get(kind, ()) if changes[part].is_real)
    if strays := [part for part in bystanders if abs(changes[part].value) > least]:
        sentence = f"From {span}, {moves_text(strays, changes)} too."
        remedy = f"The {kind} alone should not do that: the cell may have changed in between."
        findings.append(Finding("other parts move", "warning", sentence, remedy))
    if not group.also_varied:
        findings += [each for state in states for each in drift_findings(state) if each.matters][:2]
    sentence = f"From {span}, {verdict_text(changes)}."
    files = {analyses[run[0]].entry.source.file for run in group.settings}
    if condition == IN_NAME or (condition == NUMBER and len(files) > 1):
        sentence = _without_direction(states)
    elif law and (law.curves or not any(each.is_real for each in changes.values())):
        # A law with no curve has found no rate, though the cell may move in fits and starts.
        sentence = law.sentence
    return Trend(condition, group, x, tuple(states), law, sentence, tuple(findings))


def _without_direction(states: Sequence[Aligned]) -> str:
    """Along a number that could stand for anything, a part can only be said to differ."""
    pairs, spreads = len(states) * (len(states) - 1) // 2, Changes()
    for k, measure in enumerate(MEASURES):
        closed = [state for state in states if not state.endless[k]] or states
        least, most = (
            pick(each, key=lambda s: s.values[k]) for pick, each in ((min, closed), (max, states))
        )
        change = change_between(least, most, pairs)[measure]
        spreads[measure] = replace(change, where=most.results[0].name)
    scale, unit = scale_of(spreads)
    parts = moved(spreads)
    if not (named := parts or (["total"] if spreads["total"].is_real else [])):
        return "No part differs beyond the uncertainty between these spectra."
    text = listed(
        f"{WORDS[name]} differs by {size_text(spreads[name], scale, unit)} {unit} "
        f"(most in “{spreads[name].where}”)"
        for name in named
    )
    return f"Between these spectra, {text}{'' if parts else f', {NO_PART}'}."


def _unlike(states: Sequence[Aligned], group: SeriesGroup, condition: str) -> Iterator[Finding]:
    areas = {each.area_cm2 for state in states for each in state.results} - {0.0}
    if others := [*group.also_varied, *(["the area"] if len(areas) > 1 else [])]:
        sentence = f"Along with {condition}, these spectra differ in {listed(others)}."
        yield Finding("unlike conditions", "warning", sentence, "Change one thing at a time.")


def _contradicted(analyses: Sequence[Analysis]) -> Iterator[Finding]:
    kind: Final = "trend against name"
    found = [(a.entry.name, f) for a in analyses for f in a.findings if f.kind == kind]
    if found:
        (name, first), others = found[0], list(dict.fromkeys(name for name, _ in found))[1:]
        likewise = f" Likewise in {quoted(others, 3)}." if others else ""
        sentence = f"In “{name}”: {first.sentence}{likewise}"
        yield Finding(kind, "warning", sentence, first.remedy)
