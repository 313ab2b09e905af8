"""Which runs under load a comparison is of, and what their curves add to it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.series.load_changes import LossChanges, changes_under_load
from eisbreaker.models.study.analysis.load_run import LoadRun, load_run
from eisbreaker.models.study.project.groupings import Keys
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.study.states.pairing import paired
from eisbreaker.models.voltage.load.losses import Losses
from eisbreaker.models.voltage.logs.record import DcEntry
from eisbreaker.models.voltage.logs.steps import MIN_STEPS

# The changes, and what should be known about them.
UnderLoad = tuple[LossChanges, list[Finding]]


def side_for(project: Project, curve: DcEntry) -> Keys:
    """What stands for a run in a comparison: its spectra, or else the curve itself."""
    keys = tuple(entry.key for entry, _ in paired(project, curve))
    return keys if len(keys) >= MIN_STEPS else (curve.key,)


def run_sides(project: Project) -> dict[Keys, DcEntry]:
    return {side_for(project, c): c for c in project.logs if c.use == "polarization"}


def _curve_of(project: Project, side: Sequence[str]) -> DcEntry | None:
    curves = (each for each in reversed(project.logs) if each.use == "polarization")
    return next((c for c in curves if c.key in side or {*side_for(project, c)} <= {*side}), None)


def compares_spectra(project: Project) -> bool:
    """Whether both marked sides are spectra, and neither a curve that has none."""
    return all(key in project.by_key for side in project.groupings.compared or () for key in side)


def marked_curves(project: Project) -> list[DcEntry | None]:
    return [_curve_of(project, side) for side in project.groupings.compared or ((), ())]


def under_load_in(project: Project) -> UnderLoad | None:
    """None unless each of the project's two marked sides is a whole run."""
    before, after = marked_curves(project)
    if before is None or after is None:
        if not compares_spectra(project):
            raise InputError("A polarization curve can only be compared with another.")
        return None
    at = project.groupings.compared_at_ma_cm2
    try:
        return under_load(load_run(project, before), load_run(project, after), at)
    except InputError:
        # The spectra can still be compared, unless it is the current that was asked for.
        if compares_spectra(project) and at is None:
            return None
        raise


def under_load(before: LoadRun, after: LoadRun, at_ma_cm2: float | None) -> UnderLoad:
    runs, old, new = (before, after), _losses_of(before), _losses_of(after)
    changes = changes_under_load(old, new, None if at_ma_cm2 is None else abs(at_ma_cm2) / 1e3)
    findings = [
        replace(each, sentence=f"{run.entry.name}: {each.sentence}")
        for run in runs
        for each in run.findings
        if each.matters or each.kind == "left out"
    ]
    return changes, [*findings, *_unlike(runs, old, new)]


def _losses_of(run: LoadRun) -> Losses:
    if run.losses is None:
        why = "" if run.is_usable else next(iter(run.warnings), "")
        raise InputError(
            f"“{run.entry.name}” has no losses. {why or 'It needs spectra or an ohmic ASR.'}"
        )
    return run.losses


def _unlike(runs: tuple[LoadRun, LoadRun], old: Losses, new: Losses) -> Iterator[Finding]:
    if (old.tafel is None) != (new.tafel is None) and None not in (old.remainder, new.remainder):
        yield Finding(
            "unlike methods",
            "warning",
            "Only one run has a Tafel region, so activation and transport are parted in two ways.",
            "Their sum is surer than either.",
        )
    first, second = (run.cell.area_cm2 for run in runs)
    if first and second and first != second:
        yield Finding("unlike areas", "warning", f"The areas differ: {first:g} and {second:g} cm².")
    if any(each.choices.ohmic_asr_mohm_cm2 is not None for each in (old, new)):
        sentence = "An entered ohmic ASR is taken as exact, so its change is only what was entered."
        yield Finding("entered ohmic", "note", sentence)
