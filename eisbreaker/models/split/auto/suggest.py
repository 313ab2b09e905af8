"""The models that Auto weighed for one spectrum, ranked as Auto ranks them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.base.wording import counted
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.auto.choosing import contest_of, fit_of, ordinary_model
from eisbreaker.models.split.auto.contest import Contest, Member
from eisbreaker.models.split.auto.exploring import NUISANCE
from eisbreaker.models.split.auto.points import chosen_mask


@dataclass(frozen=True)
class Suggestion:
    # With an ordinary model, and Auto's choice of points.
    fit: Fit
    # How far its score is behind the first one's, on the scale of the BIC.
    behind: float
    reason: str


def suggest_models(
    spectrum: Spectrum, mask: Mask, rails: Mapping[str, float], progress: Progress = no_progress
) -> list[Suggestion]:
    """Best first. Each model is listed once, with the cables that suit it best."""
    used = chosen_mask(spectrum, mask)
    contest = contest_of(spectrum, used, rails, progress)
    best, members = contest.best(), dict[object, Member]()
    for member in (best, *contest.ranked()):
        members.setdefault(
            (member.model.text, member.model.kind, member.model.switches - NUISANCE), member
        )
    found: list[Suggestion] = []
    for member in members.values():
        fit = fit_of(contest, member, spectrum, used)
        behind = max(contest.score(member) - contest.score(best), 0.0)
        bic = found[0].fit.bic + behind if found else fit.bic
        fit = replace(fit, model=ordinary_model(fit), bic=bic)
        found.append(Suggestion(fit, behind, _reason(contest, member, best)))
    return found


def _reason(contest: Contest, member: Member, best: Member) -> str:
    extra = member.size - best.size
    if member is best:
        rails = ", with the cell's own rails" * bool(best.held)
        return f"The simplest that the data support: {counted(best.size, 'parameter')}{rails}."
    if member.misplaces_diffusion:
        return "Its diffusion is as fast as a double layer, which physics rules out."
    if contest.lag(member, best) >= 1:
        return f"Misses by {(member.chi2 / best.chi2) ** 0.5:.1f} times as much."
    if extra > 0:
        return f"Gains too little from {counted(extra, 'more parameter')}."
    return "Fits nearly as well: choose by what you know of the cell."
