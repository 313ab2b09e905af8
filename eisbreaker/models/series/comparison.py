"""What changed between two spectra, two groups of repeats, or two runs of steps.

There is one verdict on each part, whether the spectra, the polarization curves or both give it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding, Grade, grade_of, worst_first
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import capitalised, counted, listed
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.series.alignment import Aligned, aligned
from eisbreaker.models.series.changes import (
    NO_PART,
    WORDS,
    Changes,
    change_between,
    changes_along,
    moved,
    moves_text,
    verdict_text,
)
from eisbreaker.models.series.groups import group_name, mean_condition, setting_text
from eisbreaker.models.series.load_changes import LossChanges
from eisbreaker.models.series.repeats import (
    drift_findings,
    left_out_findings,
    mean_split,
    mixed_findings,
    quoted,
    rough_findings,
    usable_group,
)
from eisbreaker.models.series.runs import compares_spectra, marked_curves, under_load, under_load_in
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.analysis import Analysis, analyse
from eisbreaker.models.study.analysis.load_run import LoadRun
from eisbreaker.models.study.analysis.stored_results import (
    are_in_ohms,
    stored_result_of,
    whole_sweeps,
)
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.conditions import kind_of
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.project.reference import StoredResult
from eisbreaker.models.study.states.states import (
    states_of,
    with_found_repeats,
)
from eisbreaker.models.study.states.tolerance import CLOCKS, Tolerance
from eisbreaker.models.voltage.load.wording import density_text

Sweeps = tuple[Analysis, ...]
# Sweeps whose slow or fast ends lie further apart than these factors see other processes.
_OTHER_SLOW_END, _OTHER_FAST_END = 3.0, 8.0
# Each of two voltages at rest repeats to about half of this.
_REST_SHIFT_MV = 2
# What the spectra of two runs and their curves would both say.
_SAID_BY_THE_SPECTRA = ("left out", "rough", "unlike areas")


@dataclass(frozen=True, eq=False)
class Step:
    """One state, before and after. `setting` is its value of the condition that the runs vary."""

    setting: float | None
    before: Sweeps
    after: Sweeps
    changes: Changes


@dataclass(frozen=True, eq=False)
class ComparisonResult:
    names: tuple[str, str]
    findings: tuple[Finding, ...]
    # Of the spectra; all are empty for two curves that have none. Both splits are read with one
    # yardstick, so that the bars differ by the changes.
    splits: tuple[Split, ...] = ()
    changes: Changes = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    # What the steps vary; empty where each side is one state.
    condition: str = ""
    # Where both sides have a polarization curve.
    load: LossChanges | None = None

    @property
    def changed(self) -> list[str]:
        """In its loss or in its resistance: a poisoned catalyst moves only the first."""
        real = {*moved(self.changes), *(moved(self.load.changes) if self.load else ())}
        return [name for name in WORDS if name in real]

    @property
    def grade(self) -> Grade:
        return grade_of(self.findings)

    @property
    def sentence(self) -> str:
        if self.load is not None:
            return self._sentence_under_load(self.load)
        text, settings = verdict_text(self.changes), [step.setting or 0.0 for step in self.steps]
        if not self.condition:
            return f"{capitalised(text)}."
        low, high = (setting_text(self.condition, pick(settings)) for pick in (min, max))
        where = f"Over {len(settings)} steps from {low} to {high}" if settings[1:] else f"At {low}"
        return f"{where}, {text}."

    def _sentence_under_load(self, load: LossChanges) -> str:
        changes, losses = load.changes, moved(load.changes)
        clauses = [moves_text(losses, changes)] if losses else []
        if abs(shift := 1e3 * load.rest_shift_v) >= _REST_SHIFT_MV:
            way = "rose" if shift > 0 else "fell"
            clauses.append(f"the voltage at rest {way} by {abs(shift):.0f} mV")
        others = [part for part in moved(self.changes) if part not in losses]
        if not (others or clauses) and self.changes and self.changes["total"].is_real:
            others = ["total"]
        if others:
            clauses.append(f"in the spectra, {moves_text(others, self.changes)}")
        is_real = changes["voltage"].is_real
        whole = moves_text(["voltage"], changes) if is_real else "the voltage did not change"
        opening = f"At {density_text(load.density[-1])} {whole}"
        if not clauses:
            return f"{opening}, {NO_PART if is_real else 'nor did any loss'}."
        if others != ["total"] and load.parts.keys() - {*self.changed}:
            clauses.append("nothing else changed")
        return f"{opening}: {'; '.join(clauses)}."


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


def comparison_in(project: Project) -> ComparisonResult:
    """Of the two sides that the project has marked, whose fits must be up to date."""
    load = under_load_in(project)
    if load is not None and not compares_spectra(project):
        before, after = (curve.name for curve in marked_curves(project) if curve)
        return ComparisonResult((before, after), worst_first(load[1]), load=load[0])
    sides = project.groupings.compared or ((), ())
    old, new = ([analyse(project, project.by_key[key]) for key in keys] for keys in sides)
    comparison = compared(old, new)
    if load is None:
        return comparison
    more = (each for each in load[1] if each.kind not in _SAID_BY_THE_SPECTRA)
    return replace(comparison, findings=worst_first([*comparison.findings, *more]), load=load[0])


def curves_compared(before: LoadRun, after: LoadRun, at_ma_cm2: float | None) -> ComparisonResult:
    load, findings = under_load(before, after, at_ma_cm2)
    return ComparisonResult((before.entry.name, after.entry.name), worst_first(findings), load=load)


def compared(before: Sequence[Analysis], after: Sequence[Analysis]) -> ComparisonResult:
    (old, lost), (new, lost_too) = usable_group(before), usable_group(after)
    if are_in_ohms(old) != are_in_ohms(new):
        raise InputError("Only one side has an area. Give the other its area too.")
    findings = [*lost, *lost_too]
    condition, matches = _matched(old, new)
    if not matches:
        matches = [(None, tuple(old), tuple(new))]
        findings += [*mixed_findings(old), *mixed_findings(new)]
    steps, pairs, short = [], [], []
    for setting, *sides in matches:
        (first, stopped), (second, stopped_too) = map(whole_sweeps, sides)
        states = aligned([[*map(stored_result_of, side)] for side in (first, second)])
        pairs.append((states[0], states[1]))
        steps.append(Step(setting, tuple(first), tuple(second), change_between(*pairs[-1])))
        short += [*stopped, *stopped_too]
    findings += left_out_findings(short)
    matched = {a for _, *sides in matches for side in sides for a in side}
    used = [a for step in steps for a in step.before], [a for step in steps for a in step.after]
    if alone := [a.entry.name for a in (*old, *new) if a not in matched]:
        sentence = f"Left out, with no like step on the other side: {quoted(alone)}."
        findings.append(Finding("no partner", "note", sentence))
    findings += unlike_findings(pairs[0][0].results[0], pairs[0][1].results[0])
    if not any(each.kind == "not one state" for each in findings):
        drifts = (each for pair in pairs for state in pair for each in drift_findings(state))
        findings += [each for each in drifts if each.matters][:2]
    findings += rough_findings([*used[0], *used[1]])
    settings = [setting_text(condition, step.setting or 0.0) for step in steps]
    changes = changes_along(pairs, settings)
    findings += _against_the_mean(pairs, settings, changes)
    return ComparisonResult(
        (group_name([a.entry for a in used[0]]), group_name([a.entry for a in used[1]])),
        worst_first(dict.fromkeys(findings)),
        tuple(mean_split([pair[k] for pair in pairs], used[k]) for k in (0, 1)),
        changes,
        tuple(steps),
        condition,
    )


def _against_the_mean(
    pairs: Sequence[tuple[Aligned, Aligned]], settings: Sequence[str], changes: Changes
) -> Iterator[Finding]:
    steps = [change_between(before, after, len(pairs)) for before, after in pairs]
    for part in moved(changes):
        own = zip(settings, (step[part] for step in steps), strict=True)
        if odd := [x for x, each in own if each.is_real and each.way != changes[part].way]:
            sentence = f"At {listed(odd)}, {WORDS[part]} went the other way."
            yield Finding("both ways", "warning", sentence)


def _matched(
    old: Sequence[Analysis], new: Sequence[Analysis]
) -> tuple[str, list[tuple[float | None, Sweeps, Sweeps]]]:
    """Where a side has several states, those with the same setting of the condition it varies."""
    analyses = {a.entry: a for a in (*old, *new)}
    sides = [states_of(a.entry for a in side) for side in (old, new)]
    tolerance = Tolerance.of(analyses)
    varied = {
        name
        for states in sides
        for state in states
        for name in tolerance.differing(states[0][0].all_conditions, state[0].all_conditions)
    }
    # The voltage follows the current in most runs, so it wins only with more matches.
    names = sorted(varied - set(CLOCKS), key=lambda name: (name == VOLTAGE, name))
    found = [(name, _pairs_on(name, sides[0], sides[1], tolerance)) for name in names]
    name, pairs = max(found, key=lambda each: len(each[1]), default=("", []))
    return name if pairs else "", [
        (setting, tuple(analyses[e] for e in first), tuple(analyses[e] for e in second))
        for setting, first, second in pairs
    ]


def _pairs_on(
    name: str, old: list[list[Entry]], new: list[list[Entry]], tolerance: Tolerance
) -> list[tuple[float, list[Entry], list[Entry]]]:
    first, second = (
        [(k, x) for k, state in enumerate(side) if (x := mean_condition(state, name)) is not None]
        for side in (old, new)
    )
    near = sorted(
        (abs(x - y), x, i, k)
        for i, x in first
        for k, y in second
        if tolerance.alike(name, x, y) and _electrode(old[i]) == _electrode(new[k])
    )
    # The closest first, so that a step which one run lacks does not shift all the others.
    partners: dict[int, tuple[float, int]] = {}
    for _, x, i, k in near:
        if i not in partners and all(k != taken for _, taken in partners.values()):
            partners[i] = x, k
    pairs = ((x, old[i], new[k]) for i, (x, k) in partners.items())
    return sorted(pairs, key=lambda pair: pair[0])


def _electrode(state: list[Entry]) -> tuple[str, str]:
    return state[0].side, state[0].spectrum.channel


def unlike_findings(before: StoredResult, after: StoredResult) -> Iterator[Finding]:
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
    unlike = Tolerance.of([before, after]).differing(before.conditions, after.conditions)
    if changed := [name for name in unlike if name != VOLTAGE]:
        moves = [
            " to ".join(setting_text(name, p.conditions[name]) for p in (before, after))
            for name in changed
        ]
        under_load = CURRENT in changed or any(kind_of(name) == "current" for name in changed)
        yield Finding(
            "unlike conditions",
            "warning" if under_load else "note",
            f"{counted(len(moves), 'condition')} changed too: from {', and from '.join(moves)}."
            if moves[1:]
            else f"The conditions went from {moves[0]}.",
            "Activation falls with the current in any cell." if under_load else "",
        )
