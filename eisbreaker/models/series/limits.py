"""Pass or fail against the project's reference."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE
from eisbreaker.models.base.wording import listed
from eisbreaker.models.series.alignment import aligned
from eisbreaker.models.series.changes import WORDS, Change, Changes, change_between, moves_text
from eisbreaker.models.series.comparison import unlike_findings
from eisbreaker.models.study.analysis.analysis import Analysis, analyse
from eisbreaker.models.study.analysis.stored_results import (
    stored_result_of,
    usable,
    whole_sweeps,
    why_unusable,
)
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.project.reference import Limit, Measure, Reference, StoredResult
from eisbreaker.models.study.states.tolerance import Tolerance

JudgedAs = Literal["pass", "fail", "reference", "not judged"]
# Two potentiostats hold one voltage to within this.
_HELD_V = 0.002


@dataclass(frozen=True)
class Judgement:
    outcome: JudgedAs
    sentence: str
    changes: Changes | None = None
    failed: tuple[Measure, ...] = ()
    # False where a range reaches across its limit, so that a repeat could read otherwise.
    certain: bool = True
    findings: tuple[Finding, ...] = ()

    @property
    def word(self) -> str:
        return self.outcome if self.certain else f"{self.outcome}, narrowly"

    @property
    def is_uncertain(self) -> bool:
        return not self.certain or any(each.matters for each in self.findings)

    @property
    def text(self) -> str:
        return " ".join([self.sentence, *(each.sentence for each in self.findings if each.matters)])


def judge_of(
    project: Project, analysis_of: Callable[[Entry], Analysis] | None = None
) -> Callable[[Analysis], Judgement | None]:
    """It gives None while the project has no reference."""
    if (reference := project.groupings.reference) is None:
        return lambda _: None
    entries = [project.by_key[key] for key in reference.keys]
    sweeps, lost = usable(analysis_of(e) if analysis_of else analyse(project, e) for e in entries)
    results = reference.results or [stored_result_of(sweep) for sweep in whole_sweeps(sweeps)[0]]

    def judge(analysis: Analysis) -> Judgement:
        if analysis.entry.key in reference.keys:
            return Judgement("reference", f"This is the reference. {limits_text(reference)}")
        if not results:
            name, why = lost[0]
            return Judgement("not judged", f"The reference “{name}” has no usable result. {why}")
        if why := why_unusable(analysis, in_ohms := not results[0].per_area):
            return Judgement("not judged", f"It cannot be checked against the reference. {why}")
        if in_ohms and not all(limit.percent for limit in reference.limits.values()):
            return Judgement("not judged", "With no area, give the limits in percent.")
        if not (like := _like(results, own := stored_result_of(analysis))):
            return Judgement("not judged", "The reference has no spectrum at these conditions.")
        return _judged(reference, like, own)

    return judge


def limits_text(reference: Reference) -> str:
    limits = (f"{WORDS[measure]} by {limit.text}" for measure, limit in reference.limits.items())
    return f"Others may {'move' if reference.either_way else 'rise'} in {listed(limits)}."


def _like(results: Sequence[StoredResult], own: StoredResult) -> list[StoredResult]:
    """Of a reference with several states, such as a run of steps, those at the same setting."""
    among, differing = Tolerance.of(results).differing, Tolerance.of([*results, own]).differing
    varied = {name for each in results for name in among(results[0].conditions, each.conditions)}
    # At one current, the voltage is a result and no setting.
    settings = varied - {VOLTAGE} if CURRENT in varied else varied
    if not settings <= own.conditions.keys():
        return []
    unlike = [settings.intersection(differing(p.conditions, own.conditions)) for p in results]
    like = [p for p, names in zip(results, unlike, strict=True) if not names]
    if not like and VOLTAGE in varied and (volts := own.conditions.get(VOLTAGE)) is not None:
        # In a run of held voltages, a worse cell draws another current.
        held = (p for p, names in zip(results, unlike, strict=True) if names == {CURRENT})
        like = [p for p in held if abs(p.conditions.get(VOLTAGE, math.inf) - volts) <= _HELD_V]
    return [each for each in like if each.electrode == own.electrode] or like


def _judged(reference: Reference, results: Sequence[StoredResult], own: StoredResult) -> Judgement:
    before, after = aligned([results, [own]])
    changes, unlike = change_between(before, after), tuple(unlike_findings(results[0], own))
    allowed = {m: limit.allowed(changes[m].before) for m, limit in reference.limits.items()}
    excess = {m: _excess(changes[m], room, reference.either_way) for m, room in allowed.items()}
    name = results[0].name
    against = f"against “{name.partition(', sweep')[0] if results[1:] else name}”"
    if failed := tuple(m for m, over in excess.items() if over is not None and over > 0):
        reasons = listed(_breach(m, changes, reference.limits[m]) for m in failed)
        certain = any((excess[m] or 0) > changes[m].reach for m in failed)
        sentence = f"Fail {against}: {reasons}."
        if not certain:
            sentence += " The range reaches the limit."
        return Judgement("fail", sentence, changes, failed, certain, unlike)
    if unknown := [WORDS[m] for m, over in excess.items() if over is None]:
        sentence = (
            f"Not judged {against}: {listed(unknown)} is not known, as an arc has not closed."
        )
        return Judgement("not judged", sentence, changes, findings=unlike)
    close = [WORDS[m] for m, over in excess.items() if (over or 0) > -changes[m].reach]
    rest = f", but the range of {listed(close)} reaches its limit" if close else ""
    sentence = f"Pass {against}: every part is within its limit{rest}."
    return Judgement("pass", sentence, changes, certain=not close, findings=unlike)


def _breach(measure: Measure, changes: Changes, limit: Limit) -> str:
    change = changes[measure]
    share = f"{abs(change.value / change.before):.1%}; " if limit.percent and change.before else ""
    return f"{moves_text([measure], changes)} ({share}limit {limit.text})"


def _excess(change: Change, allowed: float, either_way: bool) -> float | None:
    """By how much the limit is broken. None where an open arc could hide that, or feign it."""
    rise, fall = change.value - allowed, -change.value - allowed
    if rise > 0:
        return rise if change.has_low else None
    if either_way and fall > 0:
        return fall if change.high is not None else None
    if change.high is None or (either_way and not change.has_low):
        return None
    return max(rise, fall) if either_way else rise
