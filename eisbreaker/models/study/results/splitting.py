"""An entry's split: its fit read as arcs, and those named with all that the project knows."""

from dataclasses import dataclass, replace

from eisbreaker.models.base.finding import Finding, grade_of
from eisbreaker.models.base.spectrum import CURRENT
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.fits.survey import Reading
from eisbreaker.models.split.answer.causes import ABOUT_VALUES, fit_findings, physics_findings
from eisbreaker.models.split.answer.grading import area_finding, flaw_finding, split_findings
from eisbreaker.models.split.answer.masked import Readings, readings_of
from eisbreaker.models.split.answer.naming import Circumstances, Name, names_for, nearest
from eisbreaker.models.split.answer.ranges import named_arcs, split_of
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.split.answer.trend_names import name_by_trend
from eisbreaker.models.study.results.contradictions import contradictions, is_in_series
from eisbreaker.models.study.results.neighbours import neighbours
from eisbreaker.models.study.work.project import Entry, Project


@dataclass(frozen=True)
class Splitting:
    reading: Reading
    names: list[Name]
    # Ungraded, without the area's error, and None until the area is known.
    split: Split | None
    # As a share of the area.
    area_error: float
    findings: tuple[Finding, ...]
    leans_on_series: bool


def circumstances_of(entry: Entry, cell: Cell) -> Circumstances:
    area, amperes = cell.area_cm2, entry.all_conditions.get(CURRENT, 0.0) / 1e3
    per_ohm = amperes if not entry.spectrum.area_normalised else area and amperes / area
    return Circumstances(entry.spectrum.asr_factor(area), cell.electrode.thickness_um, per_ohm)


def splitting_of(project: Project, entry: Entry, fit: Fit, cell: Cell) -> Splitting:
    readings, known = readings_of(fit), circumstances_of(entry, cell)
    reading = readings.whole
    names = names_for(reading.arcs, known)
    unsure = [k for k, name in enumerate(names) if name.rival]
    settled: dict[int, Name] = {}
    for varied in ("current", "flow") if unsure else ():
        series = neighbours(project, entry, varied)
        found = {k: name_by_trend(reading.arcs[k], varied, series) for k in unsure}
        settled |= {k: name for k, name in found.items() if name}
    for assignment in entry.assigned:
        if (k := nearest(reading.arcs, assignment.tau)) is not None:
            settled[k] = Name(assignment.part, "you named it", basis="user")
    reading, names = named_arcs(readings, known, settled)
    split = split_of(fit, readings, known, settled) if known.area_cm2 else None
    findings = _findings(fit, readings, split, known)
    relative = (
        0.0
        if entry.spectrum.area_normalised
        else (cell.area_stderr_cm2 or 0) / (cell.area_cm2 or 1)
    )
    if split is not None and relative and split.total.value:
        findings += tuple(filter(None, [area_finding(split, relative)]))
    if split is not None and grade_of(findings) != "unusable":
        findings += tuple(contradictions(project, entry, split))
    return Splitting(reading, names, split, relative, findings, bool(unsure) or is_in_series(entry))


def _findings(
    fit: Fit, readings: Readings, split: Split | None, known: Circumstances
) -> tuple[Finding, ...]:
    """Once the result is void, only the reason for that is worth reading."""
    if (flaw := flaw_finding(fit, known)) and (split or fit.automatic):
        return (flaw,)
    found = fit_findings(fit, split)
    if fatal := [each for each in found if each.severity == "fatal"]:
        # Spoilt points put any value anywhere; a misfit of sound ones may be down to a mix-up.
        return (*fatal, *(physics_findings(fit, split) if fatal[0].kind == "misfit" else ()))
    if impossible := list(physics_findings(fit, split)):
        # A model that has its parts mixed up misses for that reason.
        found = [
            *impossible,
            *(each for each in found if each.kind not in ("misfit", "undetermined")),
        ]
    if fit.survey is not None:
        # The plausible models judge the split, whatever is said of the model's own values.
        found = [replace(each, grades=each.kind not in ABOUT_VALUES) for each in found]
    if split is not None:
        found += split_findings(split, fit, readings, explained=grade_of(found) != "good")
    return tuple(found)
