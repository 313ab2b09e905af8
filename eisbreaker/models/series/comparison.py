"""What changed between two spectra, two groups of repeats, or two runs of steps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from eisbreaker.models.base.finding import Finding, Grade, grade_of, worst_first
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted, listed
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.series.alignment import aligned
from eisbreaker.models.series.changes import Changes, changes_between, sentence_on
from eisbreaker.models.series.repeats import (
    drift_findings,
    left_out_findings,
    mean_split,
    mixed_findings,
    quoted,
    rough_findings,
    usable_group,
)
from eisbreaker.models.series.states import group_name, mean_condition, setting_text
from eisbreaker.models.split.answer.naming import PARTS, Part
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.results.analysis import Analysis, analyse
from eisbreaker.models.study.results.footprints import footprint_of, whole_sweeps
from eisbreaker.models.study.work.batch import up_to_date
from eisbreaker.models.study.work.conditions import kind_of
from eisbreaker.models.study.work.project import Entry, Project
from eisbreaker.models.study.work.reference import Footprint
from eisbreaker.models.study.work.states import (
    CLOCKS,
    alike,
    differing,
    states_of,
    with_found_repeats,
)

Group = tuple[Analysis, ...]
# Sweeps whose slow or fast ends lie further apart than these factors see other processes.
_OTHER_SLOW_END, _OTHER_FAST_END = 3.0, 8.0


@dataclass(frozen=True, eq=False)
class Step:
    """One state, before and after. `setting` is its value of the condition that the runs vary."""

    setting: float | None
    before: Group
    after: Group
    changes: Changes


@dataclass(frozen=True, eq=False)
class Comparison:
    names: tuple[str, str]
    # Both read with one yardstick, so that the bars differ by the changes.
    splits: tuple[Split, Split]
    # The mean over the steps, where there are several.
    changes: Changes
    steps: tuple[Step, ...]
    # What the steps vary; empty where each side is one state.
    condition: str
    findings: tuple[Finding, ...]

    @property
    def changed(self) -> list[Part]:
        return [part for part in PARTS if self.changes[part].is_real]

    @property
    def grade(self) -> Grade:
        return grade_of(self.findings)

    @property
    def sentence(self) -> str:
        text, settings = sentence_on(self.changes), [step.setting or 0.0 for step in self.steps]
        if not self.condition:
            return text
        low, high = (setting_text(self.condition, pick(settings)) for pick in (min, max))
        where = f"Over {len(settings)} steps from {low} to {high}" if settings[1:] else f"At {low}"
        return f"{where}, {text[0].lower()}{text[1:]}"


def prepared(
    project: Project,
    before: Sequence[Entry],
    after: Sequence[Entry],
    cell_after: Cell,
    progress: Progress = no_progress,
) -> Project:
    """The project with these entries added, fitted and marked as the two sides."""
    own = None if cell_after == project.cell else cell_after
    entries = [*before, *(replace(entry, cell=own) for entry in after)]
    project = with_found_repeats(project.adding(entries), entries)
    old, new = (tuple(entry.key for entry in side) for side in (before, after))
    project = replace(project, groupings=replace(project.groupings, compared=(old, new)))
    return up_to_date(project, {*old, *new}, progress)


def comparison_in(project: Project) -> Comparison:
    """Of the two sides that the project has marked, whose fits must be up to date."""
    sides = project.groupings.compared or ((), ())
    before, after = ([analyse(project, project.by_key[key]) for key in keys] for keys in sides)
    return compared(before, after)


def compared(before: Sequence[Analysis], after: Sequence[Analysis]) -> Comparison:
    (old, lost), (new, lost_too) = usable_group(before), usable_group(after)
    findings = [*lost, *lost_too]
    condition, matches = _matched(old, new)
    if not matches:
        matches = [(None, tuple(old), tuple(new))]
        findings += [*mixed_findings(old), *mixed_findings(new)]
    whole = [(x, whole_sweeps(first), whole_sweeps(second)) for x, first, second in matches]
    short = [each for _, *sides in whole for _, lost_sweeps in sides for each in lost_sweeps]
    findings += left_out_findings(short)
    matched = {a for _, *sides in matches for side in sides for a in side}
    matches = [(x, tuple(first[0]), tuple(second[0])) for x, first, second in whole]
    pairs = [aligned([[*map(footprint_of, side)] for side in sides]) for _, *sides in matches]
    steps = tuple(
        Step(*match, changes_between([(first, second)]))
        for match, (first, second) in zip(matches, pairs, strict=True)
    )
    used = [a for step in steps for a in step.before], [a for step in steps for a in step.after]
    if alone := [a.entry.name for a in (*old, *new) if a not in matched]:
        sentence = f"Left out, with no like step on the other side: {quoted(alone)}."
        findings.append(Finding("no partner", "note", sentence))
    findings += unlike_findings(pairs[0][0].footprints[0], pairs[0][1].footprints[0])
    if not any(each.kind == "not one state" for each in findings):
        drifts = (each for pair in pairs for state in pair for each in drift_findings(state))
        findings += [each for each in drifts if each.matters][:2]
    findings += rough_findings([*used[0], *used[1]])
    first, second = (mean_split([pair[k] for pair in pairs], used[k]) for k in (0, 1))
    return Comparison(
        (group_name([a.entry for a in used[0]]), group_name([a.entry for a in used[1]])),
        (first, second),
        changes_between([(first, second) for first, second in pairs]),
        steps,
        condition,
        worst_first(dict.fromkeys(findings)),
    )


def _matched(
    old: Sequence[Analysis], new: Sequence[Analysis]
) -> tuple[str, list[tuple[float | None, Group, Group]]]:
    """Where a side has several states, those with the same setting of the condition it varies."""
    analyses = {a.entry: a for a in (*old, *new)}
    sides = [states_of(a.entry for a in side) for side in (old, new)]
    varied = {
        name
        for states in sides
        for state in states
        for name in differing(states[0][0].all_conditions, state[0].all_conditions)
    }
    # The voltage follows the current in most runs, so it wins only with more matches.
    names = sorted(varied - set(CLOCKS), key=lambda name: (name == VOLTAGE, name))
    found = [(name, _pairs_on(name, sides[0], sides[1])) for name in names]
    name, pairs = max(found, key=lambda each: len(each[1]), default=("", []))
    return name if pairs else "", [
        (setting, tuple(analyses[e] for e in first), tuple(analyses[e] for e in second))
        for setting, first, second in pairs
    ]


def _pairs_on(
    name: str, old: list[list[Entry]], new: list[list[Entry]]
) -> list[tuple[float, list[Entry], list[Entry]]]:
    free = [(x, state) for state in new if (x := mean_condition(state, name)) is not None]
    pairs = []
    for state in old:
        if (setting := mean_condition(state, name)) is None:
            continue
        near = [
            (abs(x - setting), k)
            for k, (x, other) in enumerate(free)
            if alike(name, x, setting) and _electrode(other) == _electrode(state)
        ]
        if near:
            pairs.append((setting, state, free.pop(min(near)[1])[1]))
    return sorted(pairs, key=lambda pair: pair[0])


def _electrode(state: list[Entry]) -> tuple[str, str]:
    return state[0].side, state[0].spectrum.channel


def unlike_findings(before: Footprint, after: Footprint) -> Iterator[Finding]:
    """What else differs between two spectra, and could pass for a change of the cell."""
    if before.area_cm2 != after.area_cm2 and before.area_cm2 and after.area_cm2:
        yield Finding(
            "unlike areas",
            "warning",
            f"The areas differ: {before.area_cm2:g} and {after.area_cm2:g} cm².",
            "The parts are per area, but edges, contacts and flow do not scale with it.",
        )
    if before.electrode != after.electrode:
        names = (each.electrode or "unmarked" for each in (before, after))
        yield Finding("unlike electrodes", "warning", f"The electrodes differ: {listed(names)}.")
    ends = zip(before.band_hz, after.band_hz, (_OTHER_SLOW_END, _OTHER_FAST_END), strict=True)
    if any(max(one / other, other / one) > factor for one, other, factor in ends):
        bands = (" to ".join(format_value(f, "Hz", 2) for f in p.band_hz) for p in (before, after))
        yield Finding(
            "unlike frequencies",
            "warning",
            f"The frequency ranges differ: {listed(bands)}.",
            "A process that only one sweep reaches looks like a change: measure both alike.",
        )
    if names_ := [n for n in differing(before.conditions, after.conditions) if n != VOLTAGE]:
        moves = [
            " to ".join(setting_text(name, p.conditions[name]) for p in (before, after))
            for name in names_
        ]
        under_load = CURRENT in names_ or any(kind_of(name) == "current" for name in names_)
        yield Finding(
            "unlike conditions",
            "warning" if under_load else "note",
            f"{counted(len(moves), 'condition')} changed too: from {', and from '.join(moves)}."
            if moves[1:]
            else f"The conditions went from {moves[0]}.",
            "Activation falls with the current in any cell." * under_load,
        )
