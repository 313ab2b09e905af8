"""From an entry of a project to its fit and its breakdown. Every face of the program calls this."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from eisbreaker.models.cell.breakdown import Breakdown, break_down
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.losses import FittedLosses, losses_of
from eisbreaker.models.cell.porous import electrode_quantities, held_rails, rail_warnings
from eisbreaker.models.dc.polarization import is_rough, polarization_of
from eisbreaker.models.diagnostics.drt import drt_of
from eisbreaker.models.diagnostics.kramers_kronig import Verdict, verdict_on
from eisbreaker.models.errors import InputError
from eisbreaker.models.estimate import Estimate
from eisbreaker.models.fitting.fit import fit_spectrum
from eisbreaker.models.fitting.result import Fit
from eisbreaker.models.project import Entry, Project


@dataclass(frozen=True, eq=False)
class Analysis:
    """All results for one entry. Those that cannot be had yet are None or empty."""

    entry: Entry
    cell: Cell
    fit: Fit | None = None
    losses: FittedLosses | None = None
    electrode: dict[str, Estimate] = field(default_factory=dict)
    breakdown: Breakdown | None = None
    warnings: tuple[str, ...] = ()

    @property
    def area_cm2(self) -> float | None:
        return self.entry.spectrum.asr_factor(self.cell.area_cm2)

    def in_doubt(self, verdict: Verdict | None) -> bool:
        """By the fit's warnings, or by the verdict on the points that it uses."""
        used = self.entry.mask.used(self.entry.spectrum)
        return bool(self.warnings or (verdict and verdict.spoils(used)))


def current_fit(entry: Entry, cell: Cell) -> Fit | None:
    """The entry's fit, unless its mask, model or rails have changed since."""
    if entry.fit is None or entry.model is None:
        return None
    held = held_rails(entry.model, cell, entry.spectrum)
    return entry.fit if entry.fit.answers(entry.mask, entry.model, held) else None


def needs_fit(entry: Entry, cell: Cell) -> bool:
    fit = current_fit(entry, cell)
    return entry.model is not None and (fit is None or fit.provisional)


def fitted(entry: Entry, cell: Cell, quick: bool = False) -> Entry:
    """The entry with a new fit, or with the reason why there is none."""
    if entry.model is None:
        return replace(entry, fit=None, failure="")
    warm = quick and entry.fit is not None and entry.fit.model == entry.model
    held = held_rails(entry.model, cell, entry.spectrum)
    try:
        fit = fit_spectrum(
            entry.spectrum, entry.model, entry.mask, held, entry.fit if warm else None
        )
    except InputError as error:
        return replace(entry, fit=None, failure=str(error))
    return replace(entry, fit=fit, failure="")


def resolved_cell(project: Project, entry: Entry | None = None) -> tuple[Cell, tuple[str, ...]]:
    """The cell with the values that other measurements supply, and any doubts about those."""
    cell = project.cell_of(entry) if entry else project.cell
    supplied: dict[str, Estimate | None] = {}
    doubts = []
    source = project.by_key.get(project.full_cell_key or "")
    if source is not None and not (entry and (entry.key == source.key or entry.side == "full")):
        fit = current_fit(source, project.cell_of(source))
        area = source.spectrum.asr_factor(project.cell_of(source).area_cm2)
        supplied["high_frequency"], supplied["arc"] = _intercept_and_arc(fit, area)
        if fit is None or supplied["arc"] is None:
            doubts.append(f"The full-cell values are missing until “{source.name}” is fitted.")
        elif fit.warnings or verdict_on(source.spectrum).spoils(source.mask.used(source.spectrum)):
            doubts.append(f"The full-cell values come from a doubtful fit: see “{source.name}”.")
    if (curve := project.log(project.slope_key)) is not None:
        supplied["polarization"] = None
        try:
            slope = polarization_of(curve.log, project.cell.area_cm2, curve.region_a).asr
        except InputError as error:
            doubts.append(f"“{curve.name}” gives no polarization slope. {error}")
        else:
            supplied["polarization"] = slope
            if is_rough(slope):
                doubts.append(
                    f"The polarization slope from “{curve.name}” is rough: see Cell voltage."
                )
    if not supplied:
        return cell, ()
    values = {}
    for name, estimate in supplied.items():
        values[f"{name}_asr_mohm_cm2"] = estimate and estimate.value
        values[f"{name}_stderr_mohm_cm2"] = estimate and min(estimate.stderr, 1e12)
    full_cell = cell.full_cell.model_copy(update=values)
    return cell.model_copy(update={"full_cell": full_cell}), tuple(doubts)


@lru_cache(maxsize=4)
def _intercept_and_arc(
    fit: Fit | None, area: float | None
) -> tuple[Estimate | None, Estimate | None]:
    if fit is None or area is None:
        return None, None
    try:
        losses = losses_of(fit)
    except ArithmeticError:
        return None, None
    scale = 1e3 * area
    return Estimate.of(scale * losses.high_frequency), Estimate.of(
        scale * losses.total("activation")
    )


def shared_inputs(project: Project) -> tuple[object, ...]:
    """All that an analysis depends on, apart from its own entry."""
    full_cell = project.by_key.get(project.full_cell_key or "")
    return project.cell, full_cell, project.log(project.slope_key)


def analyse(project: Project, entry: Entry) -> Analysis:
    cell, doubts = resolved_cell(project, entry)
    fit = current_fit(entry, cell)
    warnings = (*fit.warnings, *rail_warnings(fit)) if fit else ()
    try:
        electrode = electrode_quantities(fit, cell) if fit else {}
        if entry.rows_from_peaks:
            drt = drt_of(entry.spectrum, entry.mask, entry.smoothing)
            losses, warnings = drt.losses(), (*warnings, *drt.warnings)
        elif fit is not None:
            losses = losses_of(fit, cell.electrode.name)
        else:
            return Analysis(entry, cell)
    except InputError as error:
        return Analysis(entry, cell, fit, warnings=(*warnings, str(error)))
    except ArithmeticError:
        problem = "No breakdown can be computed: a resistance of the model is zero or extreme."
        return Analysis(entry, cell, fit, warnings=(*warnings, problem))
    area = entry.spectrum.asr_factor(cell.area_cm2)
    if area is None:
        return Analysis(entry, cell, fit, losses, warnings=warnings)
    both_electrodes = fit is not None and fit.model.switches & {"symmetric", "second-arc"}
    side = "full" if entry.key == project.full_cell_key or both_electrodes else entry.side
    rails_known = fit is not None and len(fit.held) == 2
    breakdown = break_down(losses, cell, area, side, entry.row_names, rails_known)
    warnings = (*warnings, *doubts, *breakdown.warnings)
    return Analysis(entry, cell, fit, losses, electrode, breakdown, warnings)
