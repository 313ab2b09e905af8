"""Whether an entry's fit is up to date, and bringing it up to date."""

from dataclasses import replace

from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.diagnostics.points import chosen_mask, with_slow_end
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.fits.fit import fit_spectrum, followed
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.choosing.choice import (
    fit_auto,
    ordinary_model,
    plausible_for,
    refit_auto,
)
from eisbreaker.models.split.choosing.held import facts_of, held_values, model_for
from eisbreaker.models.study.project.project import Entry


def mask_in_force(entry: Entry) -> Mask:
    """The user's mask, with Auto's added where Auto is the model."""
    is_auto = entry.model is not None and entry.model.is_auto
    return chosen_mask(entry.spectrum, entry.mask) if is_auto else entry.mask


def current_fit(entry: Entry, cell: Cell) -> Fit | None:
    """The entry's fit, unless its mask, model or rails have changed since."""
    if (fit := entry.fit) is None or entry.model is None:
        return None
    model, spectrum = model_for(entry.model, cell), entry.spectrum
    if not fit.is_by(model) or fit.asked_mask != entry.mask:
        return None
    if fit.automatic and fit.plausible is not None:
        return fit if fit.plausible.facts == facts_of(cell, spectrum) else None
    return fit if fit.held == held_values(model, cell, spectrum) else None


def needs_fit(entry: Entry, cell: Cell) -> bool:
    fit = current_fit(entry, cell)
    return entry.model is not None and (
        fit is None or fit.provisional or _lacks_plausible(fit, cell)
    )


def _lacks_plausible(fit: Fit, cell: Cell) -> bool:
    """A named model gets one once the cell is confirmed, by its area or its type."""
    if fit.automatic or not (cell.asr_factor(fit.spectrum) or cell.type):
        return False
    wanted = with_slow_end(fit.spectrum, fit.mask), facts_of(cell, fit.spectrum)
    return fit.plausible is None or (fit.plausible.mask, fit.plausible.facts) != wanted


def fitted(
    entry: Entry, cell: Cell, quick: bool = False, progress: Progress = no_progress
) -> Entry:
    """The entry with a fit that is up to date, or with the reason why there is none."""
    if entry.model is None:
        return replace(entry, fit=None, failure="")
    try:
        with faults_contained():
            return replace(entry, fit=_fit(entry, entry.model, cell, quick, progress), failure="")
    except InputError as error:
        return replace(entry, fit=None, failure=str(error))


def _fit(entry: Entry, model: Model, cell: Cell, quick: bool, progress: Progress) -> Fit:
    spectrum, last, model = entry.spectrum, entry.fit, model_for(model, cell)
    warm = last if quick and last is not None and last.is_by(model) else None
    if model.is_auto and warm:
        return refit_auto(warm, entry.mask)
    if model.is_auto:
        return fit_auto(spectrum, entry.mask, model, facts_of(cell, spectrum), progress)
    held = held_values(model, cell, spectrum)
    if (standing := current_fit(entry, cell)) and not standing.provisional:
        fit = standing
    elif warm:
        fit = followed(warm, entry.mask, held)
    else:
        fit = fit_spectrum(spectrum, model, entry.mask, held)
        # The plausible models do not depend on which one the user has picked.
        fit = replace(fit, plausible=last.plausible if last and not last.automatic else None)
    if not quick and _lacks_plausible(fit, cell):
        plausible = plausible_for(spectrum, entry.mask, facts_of(cell, spectrum), progress)
        fit = replace(fit, plausible=plausible)
    return fit


def made_ordinary(entry: Entry) -> Entry:
    """The circuit and the points that Auto chose, as a model and a mask to edit."""
    if (fit := entry.fit) is None or not fit.automatic or fit.plausible is None:
        return entry
    return replace(entry, model=ordinary_model(fit, fit.plausible.facts), mask=fit.mask)
