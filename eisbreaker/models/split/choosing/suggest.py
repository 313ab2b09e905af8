"""The models that Auto weighed for one spectrum, ranked as Auto ranks them."""

from dataclasses import dataclass, replace

from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.points import chosen_mask
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.choosing.candidates import core_of
from eisbreaker.models.split.choosing.choice import best_of, explored, fit_of, ordinary_model
from eisbreaker.models.split.choosing.held import facts_of
from eisbreaker.models.split.choosing.ranking import Fitted, Ranking


@dataclass(frozen=True)
class Suggestion:
    # With an ordinary model, and Auto's choice of points.
    fit: Fit
    # How far its score is behind the first one's, on the scale of the BIC.
    behind: float
    reason: str


def suggest_models(
    spectrum: Spectrum, mask: Mask, cell: Cell, progress: Progress = no_progress
) -> list[Suggestion]:
    """Best first. Each model is listed once, with the cables that suit it best."""
    used, facts = chosen_mask(spectrum, mask), facts_of(cell, spectrum)
    ranking = explored(spectrum, used, AUTO, facts, progress).ranking
    best, by_circuit = best_of(ranking, AUTO), dict[str, Fitted]()
    for fitted in (best, *ranking.ranked()):
        by_circuit.setdefault(core_of(fitted.model).name, fitted)
    found = []
    for fitted in by_circuit.values():
        fit = fit_of(ranking, fitted, spectrum, used)
        behind = max(ranking.score(fitted) - ranking.score(best), 0.0)
        fit = replace(fit, model=ordinary_model(fit, facts))
        found.append(Suggestion(fit, behind, _reason(ranking, fitted, best)))
    return found


def _reason(ranking: Ranking, fitted: Fitted, best: Fitted) -> str:
    extra = fitted.size - best.size
    if fitted is best:
        rails = ", with the cell's own rails" if best.held else ""
        return f"The simplest that the data support: {counted(best.size, 'parameter')}{rails}."
    if fitted.misplaces_diffusion:
        return "Its diffusion is as fast as a double layer, which physics rules out."
    if ranking.lag(fitted, best) >= 1:
        return f"Misses by {(fitted.chi2 / best.chi2) ** 0.5:.1f} times as much."
    if fitted.misplaces_electrode:
        return "Its electrode has not taken the reaction's arc."
    if extra > 0:
        return f"Gains too little from {counted(extra, 'more parameter')}."
    return "Fits nearly as well: choose by what you know of the cell."
