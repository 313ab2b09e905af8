"""An entry's split: its fit read as arcs, and those named with all that the project knows."""

from dataclasses import dataclass, replace

from eisbreaker.models.base.finding import ABOUT_VALUES, Finding, prevailing
from eisbreaker.models.base.thresholds import ROUGH
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.types import type_named
from eisbreaker.models.fitting.fits.readings import Reading
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.causes import fit_findings, physics_findings
from eisbreaker.models.split.answer.grading import (
    area_finding,
    contradiction,
    flaw_finding,
    split_findings,
)
from eisbreaker.models.split.answer.masked import Readings, readings_of
from eisbreaker.models.split.answer.naming import Circumstances, Name, names_for, nearest
from eisbreaker.models.split.answer.ranges import split_of
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.split.answer.trend_names import name_by_trend
from eisbreaker.models.study.project.conditions import milliamperes_in
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.states.neighbours import VARIED, neighbours


@dataclass(frozen=True)
class Splitting:
    # The fit's own first, then those of the plausible models.
    readings: tuple[Reading, ...]
    # Ungraded, and without the area's error.
    split: Split
    # As a share of the area.
    area_error: float
    findings: tuple[Finding, ...]


def circumstances_of(entry: Entry, fit: Fit, cell: Cell) -> Circumstances:
    current = milliamperes_in(entry.all_conditions, cell.area_cm2)
    if current is not None:
        per = cell.area_cm2 if entry.spectrum.area_normalised else 1.0
        current = current / 1e3 / per / (cell.cells or 1) if per else None
    area, diffusing = (
        cell.asr_factor(entry.spectrum),
        fit.plausible.diffusing if fit.plausible else (0.0, 0.0),
    )
    return Circumstances(
        area, cell.electrode.thickness_um, current, type_named(cell.type), diffusing
    )


def splitting_of(project: Project, entry: Entry, fit: Fit, cell: Cell) -> Splitting:
    known = circumstances_of(entry, fit, cell)
    readings = readings_of(fit, known.type)
    settled = _by_series(project, entry, readings.whole, known)
    overruled = []
    for assignment in entry.assigned:
        if (k := nearest(readings.whole.arcs, assignment.tau)) is not None:
            if k in settled and settled[k].part != assignment.part:
                overruled.append(contradiction(readings.whole.arcs[k], assignment.part, settled[k]))
            settled[k] = Name(assignment.part, "you named it", basis="user")
    split = split_of(fit, readings, known, settled)
    findings = prevailing([*_findings(fit, readings, split, known), *overruled])
    relative = cell.area_error(entry.spectrum.area_normalised)
    if relative and split.total.value:
        findings += tuple(filter(None, [area_finding(split, relative)]))
    return Splitting((readings.own, *readings.plausible), split, relative, findings)


def _by_series(
    project: Project, entry: Entry, reading: Reading, known: Circumstances
) -> dict[int, Name]:
    settled: dict[int, Name] = {}
    for varied in VARIED:
        if not (series := neighbours(project, entry, varied)):
            continue
        for k, (arc, own) in enumerate(zip(reading.arcs, names_for(reading, known), strict=True)):
            # Two spectra may differ for any reason, and models divide small arcs each in their way.
            can_overrule = len(series) > 2 and arc.resistance > ROUGH * reading.total
            # A reaction's arc that grows with the current is for Tafel's law to divide.
            can_overrule &= varied == "flow" or own.part == "transport"
            if (own.alternative or can_overrule) and (name := name_by_trend(arc, varied, series)):
                settled[k] = name
    return settled


def _findings(
    fit: Fit, readings: Readings, split: Split, known: Circumstances
) -> tuple[Finding, ...]:
    # A named model with no area and no type is only a fit, with no other model to judge its split.
    judged = split if fit.plausible or split.per_area else None
    if judged and (flaw := flaw_finding(fit, known)):
        return (flaw,)
    found = [*fit_findings(fit, judged), *physics_findings(fit, judged)]
    if fit.plausible is not None:
        # The plausible models judge the split, whatever is said of the model's own values.
        about_values = (*ABOUT_VALUES, "impossible value")
        found = [replace(each, grades=each.kind not in about_values) for each in found]
    return (*found, *(split_findings(split, fit, readings) if judged else ()))
