"""Repeated sweeps of one state, taken together."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding, grade_of, worst_first
from eisbreaker.models.base.line_fit import fit_line
from eisbreaker.models.base.thresholds import NEGLIGIBLE
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.series.alignment import Aligned, aligned
from eisbreaker.models.series.changes import change_between, moves_text
from eisbreaker.models.series.groups import group_name
from eisbreaker.models.split.answer.laws import TOTAL
from eisbreaker.models.split.answer.ranges import largest_of, with_area_error
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.stored_results import (
    STOPPED,
    stops_early,
    stored_result_of,
    usable,
    whole_sweeps,
    why_unusable,
)
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.project.reference import MEASURES
from eisbreaker.models.study.states.tolerance import Tolerance

_AGREE = "The sweeps agree, and the scatter between them is in the ranges."


@dataclass(frozen=True, eq=False)
class Repeats:
    name: str
    # The usable ones.
    sweeps: tuple[Analysis, ...]
    state: Aligned
    # Their mean, with the scatter between them in its ranges.
    split: Split
    findings: tuple[Finding, ...]

    @property
    def is_mean(self) -> bool:
        """False where one sweep is left, whose own answer stands."""
        return len(self.sweeps) > 1


def taken_together(analyses: Sequence[Analysis]) -> Repeats:
    sweeps, short = whole_sweeps(usable_group(analyses)[0])
    slowest = min(sweep.entry.spectrum.frequency.min() for sweep in sweeps)
    lost = []
    for each in analyses:
        if why := why_unusable(each, sweeps[0].area_cm2 is None):
            # A sweep that was broken off says nothing against the whole ones.
            stopped = stops_early(each.entry.spectrum.frequency.min(), slowest)
            lost.append((each.entry.name, STOPPED if stopped else why))
    left_out = left_out_findings([*lost, *short])
    (state,) = aligned([[stored_result_of(sweep) for sweep in sweeps]])
    name = group_name([sweep.entry for sweep in sweeps])
    found = (*left_out, *mixed_findings(sweeps), *drift_findings(state), *rough_findings(sweeps))
    findings = worst_first(found)
    reason = next((each.sentence for each in findings if each.matters), _AGREE)
    split = replace(mean_split([state], sweeps), grade=grade_of(findings), reason=reason)
    return Repeats(name, tuple(sweeps), state, split, findings)


def repeats_in(
    project: Project, analysis_of: Callable[[Entry], Analysis], touching: Collection[str] = ()
) -> list[Repeats]:
    """Each group with something usable in it; given keys, only those with one of them."""
    found, wanted = [], set(touching or project.by_key)
    for keys in filter(wanted.intersection, project.groupings.repeats):
        with suppress(InputError):
            found.append(taken_together([analysis_of(project.by_key[key]) for key in keys]))
    return found


def usable_group(analyses: Sequence[Analysis]) -> tuple[list[Analysis], list[Finding]]:
    """Refuses a group with nothing usable in it."""
    sweeps, left_out = usable(analyses)
    if not sweeps:
        name, why = left_out[0] if left_out else ("The group", "It has no spectra.")
        raise InputError(f"“{name}” has no usable result. {why}")
    return sweeps, left_out_findings(left_out)


def left_out_findings(left_out: Sequence[tuple[str, str]]) -> list[Finding]:
    names: dict[str, list[str]] = {}
    for name, why in left_out:
        names.setdefault(why, []).append(name)
    return [
        Finding(
            "left out", "note" if why == STOPPED else "warning", f"Left out: {quoted(each)}. {why}"
        )
        for why, each in names.items()
    ]


def quoted(names: Sequence[str], most: int = 6) -> str:
    rest = [f"{len(names) - most} more"] if len(names) > most else []
    return listed([*(f"“{name}”" for name in names[:most]), *rest])


def mean_split(states: Sequence[Aligned], sweeps: Sequence[Analysis]) -> Split:
    """Ungraded. Its arcs are those of the first sweep."""
    values = np.mean([state.values for state in states], axis=0)
    low, high = np.mean([state.ends for state in states], axis=0)
    endless = np.any([state.endless for state in states], axis=0)
    splits = [sweep.answer for sweep in sweeps if sweep.answer]
    unseen = np.mean([[a.at_least for a in s.amounts.values()] for s in splits], axis=0)
    low, unseen = np.where(values >= 0, np.maximum(low, 0), low), np.minimum(unseen, abs(values))
    rows = zip(*(each.tolist() for each in (values, low, high, endless, unseen)), strict=True)
    amounts = [Amount(v, lo, None if open_ else hi, hatched) for v, lo, hi, open_, hatched in rows]
    parts = dict(zip(PARTS, amounts, strict=False))
    largest = largest_of(parts) if splits[0].has_dc_limit else None
    split = replace(splits[0], parts=parts, total=amounts[TOTAL], largest=largest, by_model=())
    return with_area_error(split, float(states[0].mean_of("area_error")))


def mixed_findings(sweeps: Sequence[Analysis]) -> Iterator[Finding]:
    results = [stored_result_of(sweep) for sweep in sweeps]
    differing = Tolerance.of(results).differing
    names = [name for each in results for name in differing(results[0].conditions, each.conditions)]
    if len({each.electrode for each in results}) > 1:
        names.append("the electrode")
    if len({each.area_cm2 for each in results}) > 1:
        names.append("the area")
    if names:
        yield Finding(
            "not one state",
            "warning",
            f"The spectra of “{group_name([m.entry for m in sweeps])}” are not of one state: "
            f"they differ in {listed(dict.fromkeys(names))}.",
            "Their mean describes none of them: take only repeats together.",
        )


def rough_findings(sweeps: Sequence[Analysis]) -> Iterator[Finding]:
    if rough := [sweep for sweep in sweeps if sweep.is_uncertain]:
        name, reason = rough[0].entry.name, rough[0].reason
        who = (
            f"{len(rough)} spectra are rough, such as “{name}”"
            if rough[1:]
            else f"“{name}” is rough"
        )
        yield Finding("rough", "warning", f"{who}. {reason}")


def drift_findings(state: Aligned) -> Iterator[Finding]:
    """The line through the sweeps must move by more than noise and the bench can explain."""
    if (count := len(state.results)) < 2:
        return
    order = np.linspace(-0.5, 0.5, count)
    middle, slope = np.array([fit_line(order, each).terms for each in state.sweeps.T]).T
    misses = state.sweeps - middle - np.outer(order, slope)
    scatter = 2 * np.sqrt((misses**2).sum(axis=0) / max(count - 2, 1))
    # The ends of a line through many sweeps are surer than one sweep.
    noise = np.maximum(state.noise, scatter) / np.sqrt(2 * order @ order)
    first, last = (
        Aligned((state.results[k],), (middle + end * slope)[None], noise, state.rise)
        for k, end in ((0, -0.5), (-1, 0.5))
    )
    changes = change_between(first, last)
    real = [measure for measure in MEASURES if changes[measure].is_real]
    if moved := [measure for measure in real if measure != "total"] or real:
        share = max(abs(changes[measure].value) for measure in moved) / state.values[TOTAL]
        yield Finding(
            "drift between sweeps",
            "warning" if share > NEGLIGIBLE else "note",
            f"The sweeps drift: from “{first.results[0].name}” to the last of the {count}, "
            f"{moves_text(moved, changes)}.",
            "Wait longer before the first sweep, or use only the later ones.",
        )
