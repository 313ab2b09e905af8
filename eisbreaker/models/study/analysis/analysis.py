"""From an entry of a project to its split, breakdown and verdict. Every face calls this."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from eisbreaker.models.base.arrays import Flags
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.finding import (
    Finding,
    Grade,
    Graded,
    grade_of,
    warnings_in,
    worst_first,
)
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.breakdown import Breakdown, break_down
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.inputs import inputs_of, with_rail_errors
from eisbreaker.models.cell.losses import FittedLosses, losses_of
from eisbreaker.models.diagnostics.drt import drt_of
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.determined import determined_parameters, determined_quantities
from eisbreaker.models.split.answer.quantities import Evidence, Quantity, quantities_of
from eisbreaker.models.split.answer.ranges import with_area_error
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.split.answer.rows import automatic_losses, named_as
from eisbreaker.models.study.analysis.splitting import Splitting, splitting_of
from eisbreaker.models.study.changes.refitting import current_fit, mask_in_force
from eisbreaker.models.study.changes.subtraction import blank_findings
from eisbreaker.models.study.project.project import Entry, Measurement, Project
from eisbreaker.models.study.states.neighbours import VARIED, condition_of, neighbours
from eisbreaker.models.voltage.logs.polarization import is_rough

_GOOD = "No fault in the points or the fit moves the answer much past its range."


@dataclass(frozen=True, eq=False)
class Analysis(Graded):
    """All results for one entry. Those that cannot be had yet are None or empty."""

    entry: Entry
    cell: Cell
    fit: Fit | None = None
    losses: FittedLosses | None = None
    electrode: dict[str, Estimate] = field(default_factory=dict)
    breakdown: Breakdown | None = None
    # Per area, or in mΩ while there is none.
    answer: Split | None = None
    quantities: dict[str, Quantity] = field(default_factory=dict)
    # Worst first.
    findings: tuple[Finding, ...] = ()

    @property
    def area_cm2(self) -> float | None:
        return self.cell.asr_factor(self.entry.spectrum)

    @property
    def split(self) -> Split | None:
        """The answer, once it is an ASR."""
        return self.answer if self.answer and self.answer.per_area else None

    @property
    def waits_for_area(self) -> bool:
        return self.cell.lacks_area_for(self.entry.spectrum)

    @cached_property
    def mask(self) -> Mask:
        # Where choosing the points is what failed, the spectrum must still be drawn.
        with suppress(InputError), faults_contained():
            return mask_in_force(self.entry)
        return self.entry.mask

    @cached_property
    def used(self) -> Flags:
        return self.mask.used(self.entry.spectrum)

    @property
    def warnings(self) -> tuple[str, ...]:
        return warnings_in(self.findings)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the reader assumed, and the findings that change no decision."""
        own = (each.text for each in self.findings if not each.matters)
        return (*self.entry.spectrum.source.notes, *own)

    @property
    def grade(self) -> Grade:
        return grade_of(self.findings)

    @property
    def reason(self) -> str:
        """The one sentence that goes with the grade."""
        return next(
            (each.sentence for each in self.findings if each.matters and each.grades), _GOOD
        )

    @property
    def is_uncertain(self) -> bool:
        return self.grade != "good"

    @cached_property
    def listed_parameters(self) -> tuple[str, ...]:
        """All of a named model's. Of Auto's, those that mean what their labels say."""
        if self.fit is None or not self.fit.automatic:
            return tuple(self.fit.parameters) if self.fit else ()
        return determined_parameters(self.fit, self.answer)


def resolved_cell(
    project: Project, entry: Measurement | None = None
) -> tuple[Cell, tuple[str, ...]]:
    """The cell with the values that other measurements supply, and any warnings about those."""
    cell = project.cell_of(entry)
    supplied: dict[str, Estimate | None] = {}
    warnings = []
    source = project.full_cell_for(entry)
    if source and not (
        isinstance(entry, Entry) and (entry.key == source.key or entry.side == "full")
    ):
        # On its own, or it would in turn ask for the full cell's values.
        whole = _alone(source, project.cell_of(source))
        supplied["high_frequency"], supplied["arc"] = _intercept_and_arc(whole)
        if supplied["arc"] is None:
            warnings.append(f"The full-cell values are missing until “{source.name}” is fitted.")
        elif any(f.matters and f.grades and f.kind != "masked tail" for f in whole.findings):
            warnings.append(
                f"The full-cell values come from an uncertain fit: see “{source.name}”."
            )
    if (curve := project.slope_for(entry)) is not None:
        supplied["polarization"] = None
        try:
            slope = curve.polarization(project.cell_of(curve)).asr
        except InputError as error:
            warnings.append(f"“{curve.name}” gives no polarization slope. {error}")
        else:
            supplied["polarization"] = slope
            if is_rough(slope):
                warnings.append(
                    f"The polarization slope from “{curve.name}” is rough: see Cell voltage."
                )
    if not supplied:
        return cell, ()
    values = {}
    for name, estimate in supplied.items():
        values[f"{name}_asr_mohm_cm2"] = estimate and estimate.value
        values[f"{name}_stderr_mohm_cm2"] = estimate and min(estimate.stderr, 1e12)
    full_cell = cell.full_cell.model_copy(update=values)
    return cell.model_copy(update={"full_cell": full_cell}), tuple(warnings)


@lru_cache(maxsize=4)
def _alone(entry: Entry, cell: Cell) -> Analysis:
    return analyse(Project(cell=cell), replace(entry, side="full", rows_from_peaks=False))


def _intercept_and_arc(whole: Analysis) -> tuple[Estimate | None, Estimate | None]:
    losses, area = whole.losses, whole.area_cm2
    if whole.fit is None or losses is None or area is None:
        return None, None
    scale = 1e3 * area
    return Estimate.of(scale * losses.high_frequency), Estimate.of(
        scale * losses.total("activation")
    )


def shared_inputs(project: Project) -> tuple[object, ...]:
    """All that an analysis depends on, apart from its own entry and its neighbours."""
    full_cell = project.by_key.get(project.full_cell_key or "")
    return project.cell, full_cell, project.log(project.slope_key)


def inputs_to(project: Project, entry: Entry) -> tuple[object, ...]:
    """While these stay equal, so does the entry's analysis."""
    return entry, shared_inputs(project), [neighbours(project, entry, each) for each in VARIED]


def analyse(project: Project, entry: Entry) -> Analysis:
    """Never raises: after a fault, the result is that of an entry whose fit has failed."""
    try:
        with faults_contained():
            return _analysed(project, entry)
    except InputError as error:
        return failed_analysis(entry, project.cell_of(entry), error)


def failed_analysis(entry: Entry, cell: Cell, error: InputError) -> Analysis:
    failed = replace(entry, fit=None, failure=str(error))
    return Analysis(failed, cell, findings=(Finding("no result", "fatal", failed.failure),))


def shown_fit(entry: Entry, cell: Cell) -> Fit | None:
    """The fit that an analysis would hold, without the work of one."""
    fit = current_fit(entry, cell)
    with suppress(InputError), faults_contained():
        return with_rail_errors(fit, inputs_of(cell)) if fit and fit.held else fit
    return fit


def _analysed(project: Project, entry: Entry) -> Analysis:
    cell, warnings = resolved_cell(project, entry)
    fit = current_fit(entry, cell)
    try:
        fit = fit and with_rail_errors(fit, inputs_of(cell))
        splitting = splitting_of(project, entry, fit, cell) if fit else None
        analysis = _with_rows(project, Analysis(entry, cell, fit), splitting, warnings)
    except InputError as error:
        return Analysis(entry, cell, fit, findings=(Finding("no result", "fatal", str(error)),))
    except ArithmeticError:
        problem = "No breakdown can be computed: a resistance of the model is zero or extreme."
        return Analysis(entry, cell, fit, findings=(Finding("no result", "fatal", problem),))
    if splitting is None and entry.failure and analysis.breakdown is None:
        return replace(analysis, findings=(Finding("no result", "fatal", entry.failure),))
    if splitting is None:
        return analysis
    findings = worst_first((*splitting.findings, *analysis.findings, *blank_findings(entry)))
    analysis = replace(analysis, findings=findings)
    split = splitting.split
    largest = split.largest if analysis.is_usable else None
    split = with_area_error(split, splitting.area_error)
    graded = replace(split, grade=analysis.grade, reason=analysis.reason, largest=largest)
    if not graded.is_usable:
        return replace(analysis, answer=graded)
    is_loaded = condition_of(entry, "current") is not None
    evidence = Evidence(graded, splitting.readings, cell, analysis.electrode, is_loaded)
    return replace(analysis, answer=graded, quantities=quantities_of(evidence))


def _with_rows(
    project: Project, analysis: Analysis, splitting: Splitting | None, warnings: tuple[str, ...]
) -> Analysis:
    entry, cell, fit = analysis.entry, analysis.cell, analysis.fit
    findings: list[Finding] = []
    if entry.rows_from_peaks:
        drt = drt_of(entry.spectrum, analysis.mask, entry.smoothing)
        losses = drt.losses()
        findings += [Finding("relaxation times", "warning", text) for text in drt.warnings]
    elif fit is None or splitting is None:
        return analysis
    elif fit.automatic:
        losses = automatic_losses(fit, splitting.split, splitting.readings, cell.electrode.name)
    else:
        losses = losses_of(fit, cell.electrode.name)
    if (area := inputs_of(cell).area_for(entry.spectrum.area_normalised)) is None:
        return replace(analysis, losses=losses, findings=tuple(findings))
    both_electrodes = fit is not None and fit.model.switches & {"symmetric", "second-arc"}
    side = "full" if entry.key == project.full_cell_key or both_electrodes else entry.side
    breakdown = break_down(
        losses, cell, area, side, entry.row_names, bool(fit and fit.has_cell_rails)
    )
    if splitting is not None:
        breakdown = named_as(breakdown, losses, splitting.split, entry.row_names)
    findings += [
        Finding("cell values", "warning", text) for text in (*warnings, *breakdown.warnings)
    ]
    split = splitting.split if splitting else None
    electrode = determined_quantities(fit, cell, split) if fit else {}
    return replace(
        analysis, losses=losses, electrode=electrode, breakdown=breakdown, findings=tuple(findings)
    )
