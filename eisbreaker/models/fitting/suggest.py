"""Ranking the presets for one spectrum by the Bayesian information criterion."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from eisbreaker.models.errors import FitError
from eisbreaker.models.fitting.fit import fit_spectrum
from eisbreaker.models.fitting.model import Model
from eisbreaker.models.fitting.presets import CIRCUIT_PRESETS, model_named, with_inductance
from eisbreaker.models.fitting.result import Fit
from eisbreaker.models.progress import Progress, no_progress, reporting
from eisbreaker.models.spectrum import Mask, Spectrum
from eisbreaker.models.wording import counted

_CANDIDATES = (
    *(f"randles{cpe}{tail}" for cpe in ("", "+cpe") for tail in ("", "+warburg", "+diffusion")),
    *(f"porous{cpe}{tail}" for cpe in ("", "+cpe") for tail in ("", "+diffusion")),
    "porous+second-arc",
    *CIRCUIT_PRESETS,
)
# Kass and Raftery 1995: below this difference in BIC the evidence is not strong.
_CLOSE = 6.0


@dataclass(frozen=True)
class Suggestion:
    fit: Fit
    # Its BIC less the best one's.
    behind: float
    reason: str


def suggest_models(
    spectrum: Spectrum,
    mask: Mask,
    held: Callable[[Model], Mapping[str, float]] = lambda _: {},
    progress: Progress = no_progress,
) -> list[Suggestion]:
    """Best first. Each preset is tried with and without cable inductance, and listed once."""
    fits = []
    for name in reporting(_CANDIDATES, progress):
        plain, pair = model_named(name), []
        for model in {m.name: m for m in (plain, with_inductance(plain))}.values():
            with suppress(FitError):
                pair.append(fit_spectrum(spectrum, model, mask, held(model)))
        fits += sorted(pair, key=lambda fit: fit.bic)[:1]
    if not fits:
        raise FitError("Too few points are in use to fit any model.")
    fits.sort(key=lambda fit: fit.bic)
    return [Suggestion(fit, fit.bic - fits[0].bic, _reason(fit, fits[0])) for fit in fits]


def _reason(fit: Fit, best: Fit) -> str:
    extra, ratio = fit.free_count - best.free_count, fit.rms / max(best.rms, 1e-12)
    if fit is best:
        reason = f"The closest fit for its size, {counted(fit.free_count, 'parameter')}"
    elif fit.bic - best.bic < _CLOSE:
        reason = "About as good as the first: choose by what you know of the cell"
    elif extra > 0 and ratio < 1.1:
        reason = f"Gains too little from {counted(extra, 'more parameter')}"
    else:
        reason = f"Misses by {ratio:.1f} times as much" if ratio >= 1.1 else "Fits a little worse"
    if fit.doubtful:
        return f"{reason}; some values are in doubt."
    return (
        f"{reason}; the residuals show a pattern." if fit.warnings and fit is best else f"{reason}."
    )
