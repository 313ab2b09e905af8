"""How the fitted values move with the low-frequency cut."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import FitError
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.fitting.fits.fit import fit_spectrum
from eisbreaker.models.fitting.fits.result import Fit

_MOST_CUTS, _MOST_PARAMETERS = 25, 5


@dataclass(frozen=True, eq=False)
class CutScan:
    # The lowest frequency in use, for each cut.
    cuts: Floats
    # By label: the value and its standard error at each cut, as a share of the present value.
    values: dict[str, tuple[Floats, Floats]]
    present: float


def scan_cut(fit: Fit, progress: Progress = no_progress) -> CutScan:
    """Refits outward from the present cut, over the slower part of the spectrum."""
    spectrum, present = fit.spectrum, float(fit.spectrum.frequency[fit.used].min())
    open_below = fit.mask.with_range(None, fit.mask.fmax)
    frequency = np.unique(spectrum.frequency[open_below.used(spectrum)])
    reach = max(int(0.55 * frequency.size), int(np.searchsorted(frequency, 5 * present)))
    picks = np.linspace(0, min(reach, frequency.size - 1), _MOST_CUTS).round().astype(int)
    cuts = np.union1d(frequency[picks], [present])
    fits = {present: fit}
    for way in (cuts[cuts < present][::-1], cuts[cuts > present]):
        near = fit
        for cut in way.tolist():
            progress(len(fits) / cuts.size)
            try:
                mask = fit.mask.with_range(cut, fit.mask.fmax)
                near = fits[cut] = fit_spectrum(spectrum, fit.model, mask, fit.held, near)
            except FitError:
                break
    ordered = [fits[cut] for cut in sorted(fits)]
    free = [name for name in fit.parameters if fit.status(name) in ("fitted", "shared")]
    main = sorted(free, key=lambda name: fit.parameters[name].unit not in ("Ω", "Ω·cm²"))
    values = {}
    for name in main[:_MOST_PARAMETERS]:
        found = np.array([(f.parameters[name].value, f.parameters[name].stderr) for f in ordered])
        shares, errors = found.T / fit.parameters[name].value
        values[fit.model.label(name)] = (shares, errors)
    return CutScan(np.array(sorted(fits)), values, present)
