"""The automatic model: the simplest member of the family that the data support, and its rivals."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.errors import FitError
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.fitting.fits.fit import followed, polished
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.fits.survey import Reading, Survey
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.statistics import statistics_at
from eisbreaker.models.split.auto import family
from eisbreaker.models.split.auto.contest import Contest, Member
from eisbreaker.models.split.auto.exploring import explored
from eisbreaker.models.split.auto.flaws import flaw_of
from eisbreaker.models.split.auto.points import chosen_mask
from eisbreaker.models.split.auto.reading import reading_of

_PLAINEST = Model(text=family.RESISTOR, weighting="noise")
# Ohmic resistances within this share of the total are the same answer.
_SAME_OHMIC = 0.02


def contest_of(
    spectrum: Spectrum, used: Mask, rails: Mapping[str, float], progress: Progress = no_progress
) -> Contest:
    """The family, fitted to the points of `used`."""
    problem, step = Problem.of(spectrum, used, _PLAINEST, {}), screening_of(spectrum).step
    inside = step is not None and np.ptp(np.sign(problem.omega - 2 * np.pi * step.frequency)) == 2
    fixed = {"g_step": step.gain, "f_step": step.frequency} if step and inside else {}
    with np.errstate(all="ignore"):
        contest = explored(problem, fixed, rails, progress)
    if not contest.members:
        raise FitError("The fit failed: no model can be computed for these points.")
    return contest


def fit_auto(
    spectrum: Spectrum, mask: Mask, rails: Mapping[str, float], progress: Progress = no_progress
) -> Fit:
    """`rails` are the porous electrode's, where the cell description gives them."""
    used = chosen_mask(spectrum, mask)
    contest = contest_of(spectrum, used, rails, progress)
    survey = _survey(contest, spectrum, mask, used, rails)
    with np.errstate(all="ignore"):
        best = _centred(contest, survey.readings)
    return replace(fit_of(contest, best, spectrum, used), automatic=True, survey=survey)


def fit_of(contest: Contest, member: Member, spectrum: Spectrum, used: Mask) -> Fit:
    problem = replace(contest.whole, space=member.problem.space)
    return polished(spectrum, used, member.held, problem, member.x)


def _centred(contest: Contest, readings: Sequence[Reading]) -> Member:
    """The best member, with its series resistance held amid those of its rivals.

    A deep pore and a shallow one often fit equally well, with ohmic resistances 15% apart. Left
    to chance, the answer would jump between the two from one sweep to the next.
    """
    best, *_ = members = contest.plausible()
    if best.held or "one-rail" not in best.model.switches:
        return best
    grain, weights = _SAME_OHMIC * readings[0].total, dict[int, tuple[float, float]]()
    for member, reading in zip(members, readings, strict=True):
        # Many variants of one solution count once.
        place = round((reading.ohmic - readings[0].ohmic) / grain)
        weight = math.exp(-1.5 * max(contest.lag(member, best), 0) ** 2)
        weights[place] = max(weights.get(place, (0.0, 0.0)), (weight, reading.ohmic))
    share, ohmic = np.array(list(weights.values())).T
    middle = float(f"{np.average(ohmic, weights=share):.4g}")
    if abs(middle - best.values["R_ext"]) < grain / 2:
        return best
    model = best.model.with_setting("R_ext", Setting(fixed=middle))
    starts = [best.values | {"R_liquid": k * best.values["R_liquid"]} for k in (0.4, 1, 4, 30)]
    held = contest.fitted(model, starts)
    return held if held and contest.lag(held, best) < 1.5 else best


def refit_auto(near: Fit, mask: Mask) -> Fit:
    """The model that Auto chose before, on another mask: quick enough to follow a drag."""
    assert near.survey is not None
    fit = followed(near, chosen_mask(near.spectrum, mask), near.held)
    return replace(fit, automatic=True, survey=replace(near.survey, mask=mask))


def ordinary_model(fit: Fit) -> Model:
    """The one that Auto chose, starting from its solution."""
    model = fit.model
    if model.kind == "porous" and not fit.held:
        model = replace(model, switches=model.switches | {"free-rails"})
    for name, estimate in fit.parameters.items():
        setting = model.setting(name)
        if fit.status(name) == "fitted" and estimate.value > 0:
            start = min(max(estimate.value, setting.lower or 0), setting.upper or math.inf)
            model = model.with_setting(name, replace(setting, start=start))
    return model


def survey_mask(mask: Mask) -> Mask:
    """For a named model. The rivals see a masked tail too, since it still belongs to the split."""
    return Mask(None, mask.fmax, mask.excluded)


def survey_for(
    spectrum: Spectrum, mask: Mask, rails: Mapping[str, float], progress: Progress = no_progress
) -> Survey:
    """What other models make of a spectrum to which the user has fitted a named one."""
    mask = survey_mask(mask)
    beyond = np.flatnonzero(~mask.in_range(spectrum)).tolist()
    used = chosen_mask(spectrum, Mask(excluded=mask.excluded).hiding(beyond))
    try:
        return _survey(contest_of(spectrum, used, rails, progress), spectrum, mask, used, rails)
    except FitError:
        return Survey(mask, dict(rails), flaw="few points")


def _survey(
    contest: Contest, spectrum: Spectrum, mask: Mask, used: Mask, rails: Mapping[str, float]
) -> Survey:
    with np.errstate(all="ignore"):
        readings = tuple(_reading(member) for member in contest.plausible())
        return Survey(
            mask, dict(rails), readings, flaw_of(contest, spectrum, used), contest.is_dummy
        )


def _reading(member: Member) -> Reading:
    problem = member.problem
    factor = problem.space.value_slopes(member.x) @ statistics_at(problem, member.x).factor
    values = np.array(list(member.values.values()))
    # A pattern in the residuals is the model's error, of which the rivals already show half.
    factor = factor * member.repetition**0.25
    return reading_of(
        member.model.name, member.model.circuit, values, factor, problem.omega / (2 * np.pi)
    )
