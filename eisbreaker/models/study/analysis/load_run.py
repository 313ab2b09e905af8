"""A polarization curve of a project with all that its spectra add. Every face calls this."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.finding import (
    Finding,
    Grade,
    Graded,
    Severity,
    grade_of,
    warnings_in,
    worst_first,
)
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.wording import counted, listed
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.analysis.analysis import Analysis, analyse
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.project import Measurement, Project
from eisbreaker.models.study.states.named_currents import unconfirmed_findings
from eisbreaker.models.study.states.pairing import paired, stepless
from eisbreaker.models.voltage.load.checks import findings_of
from eisbreaker.models.voltage.load.losses import Choices, Losses, losses_under_load
from eisbreaker.models.voltage.load.resistances import StepSpectrum
from eisbreaker.models.voltage.logs.polarization import (
    ABOUT_THE_LINE,
    Polarization,
    area_of,
    as_currents,
)
from eisbreaker.models.voltage.logs.record import DcEntry

_MOST_NAMED = 4
# The words in which a reader notes that a voltage may not be the whole cell's.
_ONE_ELECTRODE = "one electrode's"


@dataclass(frozen=True, eq=False)
class LoadRun(Graded):
    entry: DcEntry
    cell: Cell
    curve: Polarization
    # None with neither spectra nor a typed ohmic ASR, and where the losses are impossible.
    losses: Losses | None
    # Worst first.
    findings: tuple[Finding, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        return warnings_in(self.findings)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(each.text for each in self.findings if not each.matters)

    @property
    def grade(self) -> Grade:
        return grade_of(self.findings)


def with_step_fits(project: Project, progress: Progress = no_progress) -> Project:
    """The project with fits for the spectra of all its curves."""
    keys = [entry.key for curve in project.logs for entry, _ in paired(project, curve)]
    return up_to_date(project, keys, progress) if keys else project


def with_choices(
    entry: DcEntry,
    cell: Cell,
    ohmic_asr_mohm_cm2: float | None,
    reversible_v: float | None,
    tafel_ma_cm2: Sequence[float] | None,
) -> DcEntry:
    """The Tafel region may have either sign."""
    densities = tafel_ma_cm2 and [abs(edge) / 1e3 for edge in tafel_ma_cm2]
    return replace(
        entry,
        ohmic_asr_mohm_cm2=ohmic_asr_mohm_cm2,
        reversible_v=reversible_v,
        tafel_region_a=as_currents(densities, entry.log, cell.area_cm2),
    )


def owner_of(project: Project, curve: DcEntry) -> Measurement:
    """Whose cell it uses. With none of its own, that of its spectra where they all have one."""
    spectra = [entry for entry, _ in paired(project, curve) if entry.cell_key == curve.cell_key]
    agree = len({project.cell_of(entry) for entry in spectra}) == 1
    return spectra[0] if agree and curve.cell is None else curve


def cell_of_curve(project: Project, curve: DcEntry) -> Cell:
    return project.cell_of(owner_of(project, curve))


@faults_contained()
def load_run(project: Project, entry: DcEntry) -> LoadRun:
    cell = cell_of_curve(project, entry)
    curve = entry.polarization(cell)
    spectra, left_out, rough = _step_spectra(project, entry, cell.area_cm2)
    findings, losses = [*curve.findings, *_about(left_out, bool(spectra))], None
    if spectra or entry.ohmic_asr_mohm_cm2 is not None:
        area, region = area_of(entry.log, cell.area_cm2), entry.tafel_region_a
        densities = region and (region[0] / area, region[1] / area)
        choices = Choices(entry.ohmic_asr_mohm_cm2, entry.reversible_v, densities)
        try:
            losses = losses_under_load(curve, spectra, choices, cell.temperature_k)
        except InputError as error:
            findings.append(Finding("no losses", "warning", str(error)))
        else:
            losses = replace(losses, area_error=cell.area_error(entry.log.per_area))
            # The losses owe nothing to the straight line, and say what they count from.
            findings = [
                replace(each, severity="note") if each.kind in ABOUT_THE_LINE else each
                for each in findings
                if each.kind != "no rest"
            ]
            findings += [*_about_the_evidence(entry, losses, rough), *findings_of(losses)]
    if {e.key for e, _ in paired(project, entry)} & {*project.groupings.unconfirmed}:
        findings += unconfirmed_findings(project)
    run = LoadRun(entry, cell, curve, losses, worst_first(findings))
    return run if run.is_usable else replace(run, losses=None)


def _step_spectra(
    project: Project, curve: DcEntry, area_cm2: float | None
) -> tuple[list[StepSpectrum], dict[str, list[str]], list[Analysis]]:
    """Those that can be used, the names of the others by the reason, and the rough ones."""
    spectra, left_out, rough = [], dict[str, list[str]](), []
    if names := [entry.name for entry in stepless(project, curve)]:
        left_out["matching no point of the curve"] = names
    for entry, step in paired(project, curve):
        cell = project.cell_of(entry)
        # Ohms times amperes give the same volts at any area, as long as both use the same one.
        exact = cell.model_copy(update={"area_cm2": area_cm2, "area_stderr_cm2": None})
        if entry.cell_key != curve.cell_key and entry.spectrum.asr_factor(cell.area_cm2) is None:
            exact = cell
        analysis = analyse(project, entry if exact == cell else replace(entry, cell=exact))
        if analysis.split is not None and analysis.is_usable:
            spectra.append(StepSpectrum(entry.name, step, analysis.split))
            if analysis.is_uncertain:
                rough.append(analysis)
            continue
        reason = "not fitted yet" if analysis.is_usable and not entry.failure else "unusable"
        reason = "lacking an area" if analysis.area_cm2 is None else reason
        left_out.setdefault(reason, []).append(entry.name)
    return spectra, left_out, rough


def _about_the_evidence(
    entry: DcEntry, losses: Losses, rough: Sequence[Analysis]
) -> Iterator[Finding]:
    """Losses are no surer than the voltage and the spectra that they are from."""
    if any(_ONE_ELECTRODE in note for note in entry.source.notes):
        sentence = "These may be the losses of one electrode, and not of the cell."
        yield Finding("one electrode", "warning", sentence, "Record the whole cell's voltage.")
    is_typed = entry.ohmic_asr_mohm_cm2 is not None
    if len(rough) > len(losses.spectra) / 2 and not (is_typed and losses.tafel):
        who = f"Of {counted(len(losses.spectra), 'spectrum', 'spectra')}, {len(rough)}"
        verb = "are" if rough[1:] else "is"
        sentence = f"{who} {verb} rough, such as “{rough[-1].entry.name}”. {rough[-1].reason}"
        yield Finding("rough", "warning", sentence)


def _about(left_out: dict[str, list[str]], has_others: bool) -> Iterator[Finding]:
    for reason, names in left_out.items():
        shown = [f"“{name}”" for name in names[:_MOST_NAMED]]
        if len(names) > _MOST_NAMED:
            shown.append(counted(len(names) - _MOST_NAMED, "other"))
        severity: Severity = "note" if has_others and reason == "unusable" else "warning"
        yield Finding("left out", severity, f"Left out as {reason}: {listed(shown)}.")
