"""From an entry of a project to its fit and its breakdown. Every face of the program calls this."""

from dataclasses import dataclass, field, replace

from eisbreaker.models.cell.breakdown import Breakdown, break_down
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.losses import FittedLosses, losses_of
from eisbreaker.models.cell.porous import electrode_quantities, held_rails, rail_warnings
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
    source = project.by_key.get(project.full_cell_key or "")
    if source is None or source is entry or (entry and entry.side == "full"):
        return cell, ()
    fit = current_fit(source, project.cell_of(source))
    area = source.spectrum.asr_factor(project.cell_of(source).area_cm2)
    values: dict[str, float | None] = {
        "high_frequency_asr_mohm_cm2": None,
        "arc_asr_mohm_cm2": None,
    }
    doubts = (f"The full-cell values are missing until “{source.name}” is fitted.",)
    if fit is not None and area is not None:
        losses = losses_of(fit)
        parts = {"high_frequency": losses.high_frequency, "arc": losses.total("activation")}
        for name, resistance in parts.items():
            estimate = Estimate.of(1e3 * area * resistance)
            values[f"{name}_asr_mohm_cm2"] = estimate.value
            values[f"{name}_stderr_mohm_cm2"] = min(estimate.stderr, 1e12)
        doubts = (f"The full-cell values come from a doubtful fit: look at “{source.name}”.",)
    update = {"full_cell": cell.full_cell.model_copy(update=values)}
    return cell.model_copy(update=update), () if fit and not fit.warnings else doubts


def analyse(project: Project, entry: Entry) -> Analysis:
    cell, doubts = resolved_cell(project, entry)
    fit = current_fit(entry, cell)
    if fit is None:
        return Analysis(entry, cell)
    warnings = (*fit.warnings, *rail_warnings(fit))
    try:
        losses, electrode = losses_of(fit, cell.electrode.name), electrode_quantities(fit, cell)
    except ArithmeticError:
        problem = "No breakdown can be computed: a resistance of the model is zero or extreme."
        return Analysis(entry, cell, fit, warnings=(*warnings, problem))
    area = entry.spectrum.asr_factor(cell.area_cm2)
    if area is None:
        return Analysis(entry, cell, fit, losses, warnings=warnings)
    whole = entry.key == project.full_cell_key or fit.model.switches & {"symmetric", "second-arc"}
    side = "full" if whole else entry.side
    breakdown = break_down(losses, cell, area, side, entry.row_names, len(fit.held) == 2)
    warnings = (*warnings, *doubts, *breakdown.warnings)
    return Analysis(entry, cell, fit, losses, electrode, breakdown, warnings)
