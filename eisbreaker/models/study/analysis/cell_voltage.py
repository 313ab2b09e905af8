"""What the DC views and their report pages take from the project as a whole."""

import numpy as np

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.spectrum import CAPACITY
from eisbreaker.models.cell.description import Cell, ZincBromine
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.analysis.layers import series_split
from eisbreaker.models.study.changes.cells import whole_cell
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.voltage.logs.gitt import Gitt, gitt_of
from eisbreaker.models.voltage.logs.polarization import Polarization
from eisbreaker.models.voltage.logs.record import DcEntry, Use
from eisbreaker.models.voltage.stack.loss_stack import LossStack, StackSpectrum, loss_stack
from eisbreaker.models.voltage.stack.zinc_bromine import MISFIT_KEY, fit_complexation


def log_for(project: Project, use: Use, preferred_key: str | None) -> DcEntry | None:
    logs = [entry for entry in project.logs if entry.use == use]
    return next((entry for entry in logs if entry.key == preferred_key), logs[0] if logs else None)


def stack_gitt(project: Project) -> Gitt | None:
    entry = log_for(project, "gitt", project.stack_key)
    try:
        return gitt_of(entry.log, entry.reference_drift_v) if entry else None
    except InputError:
        return None


def measured_curve(project: Project) -> Polarization | None:
    entry = log_for(project, "polarization", project.slope_key)
    try:
        return entry.polarization(project.cell_of(entry)) if entry else None
    except InputError:
        return None


def gitt_cell(project: Project) -> Cell:
    return whole_cell(project, log_for(project, "gitt", project.stack_key))


def stack_spectra(project: Project) -> list[Entry]:
    """Those of one cell: the GITT log's, or else the one that was measured last."""
    sided = [entry for entry in project.entries if entry.side]
    leads = (log_for(project, "gitt", project.stack_key), *reversed(sided))
    lead = next((each for each in leads if each and project.cell_of(each).area_cm2), None)
    return [entry for entry in sided if not (lead and project.are_two_cells(entry, lead))]


def project_stack(project: Project) -> LossStack:
    analyses = [analyse(project, entry) for entry in stack_spectra(project)]
    spectra = [
        StackSpectrum(a.entry.side, capacity, a.losses, series_split(a), a.is_uncertain)
        for a in analyses
        if a.losses and not a.entry.spectrum.area_normalised
        if (capacity := a.entry.all_conditions.get(CAPACITY)) is not None
    ]
    failed = [f"Left out: “{a.entry.name}”. {a.entry.failure}" for a in analyses if a.entry.failure]
    gitt, cell = stack_gitt(project), gitt_cell(project)
    return loss_stack(spectra, failed, gitt, cell, project.stack_current_ma)


def added_asr(project: Project) -> tuple[float, tuple[str, ...]]:
    """The series ASR to add to a prediction, in mΩ·cm², and any warning about it."""
    settings = project.prediction
    if settings.added_from is None:
        return settings.added_asr_mohm_cm2 or 0.0, ()
    entry = project.by_key.get(settings.added_from)
    breakdown = analyse(project, entry).breakdown if entry else None
    rows = [row for row in breakdown.rows if row.key in settings.added_rows] if breakdown else []
    gone = ("Some rows of the breakdown that the added ASR came from are gone: choose them again.",)
    return sum(row.asr.value for row in rows), gone if len(rows) < len(settings.added_rows) else ()


def with_fitted_complexation(
    cell: Cell, gitt: Gitt, varying: bool
) -> tuple[Cell, dict[str, Estimate]]:
    """The cell with the constants that fit the rest voltages, and those with their errors."""
    model = cell.zinc_bromine or ZincBromine()
    charge, ocv = np.array([(pulse.charge_mah, pulse.ocv_v) for pulse in gitt.pulses]).T
    constants = fit_complexation(charge, ocv, model, cell.temperature_k, varying)
    fitted = {k: float(f"{e.value:.5g}") for k, e in constants.items() if k != MISFIT_KEY}
    values = {"complexation_growth_m": 0.0} | fitted
    return cell.changed(zinc_bromine=model.changed(**values)), constants
