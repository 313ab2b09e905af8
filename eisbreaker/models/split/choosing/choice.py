"""The automatic model: the simplest candidate that the data support, and all that are plausible."""

import math
from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.errors import FitError
from eisbreaker.models.base.progress import Progress, no_progress, part_of, reporting
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.diagnostics.points import chosen_mask, with_slow_end
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.fitting.fits.fit import followed, polished
from eisbreaker.models.fitting.fits.readings import CellFacts, PlausibleModels, Reading
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.solver.problem import Problem
from eisbreaker.models.fitting.solver.statistics import statistics_at
from eisbreaker.models.split.choosing.candidates import (
    LIQUID_RAIL,
    RESISTOR,
    SERIES,
    SOLID_RAIL,
    core_of,
)
from eisbreaker.models.split.choosing.exploring import Explorer
from eisbreaker.models.split.choosing.flaws import flaw_of, has_too_few_points
from eisbreaker.models.split.choosing.ranking import Fitted, Ranking, is_about_as_good
from eisbreaker.models.split.choosing.reading import reading_of

_PLAINEST = Model(text=RESISTOR.name, weighting="noise")
# Ohmic resistances within this share of the total are the same answer.
_SAME_OHMIC = 0.02
# So many spectra, spread over a series, choose among so many of its commonest circuits.
_MOST_JUDGES, _MOST_CIRCUITS = 8, 5
# Repeats come back to be given one circuit, and most of the work on each can be used again.
_RECENT: deque[tuple[tuple[Spectrum, Mask, CellFacts], Explorer]] = deque(maxlen=24)


def explored(
    spectrum: Spectrum, used: Mask, asked: Model, facts: CellFacts, progress: Progress = no_progress
) -> Explorer:
    """The candidates, fitted to the points of `used`."""
    inputs = spectrum, used, facts
    explorer = next((each for known, each in tuple(_RECENT) if known == inputs), None)
    with np.errstate(all="ignore"):
        if explorer is None:
            explorer = _explorer_of(*inputs)
            explorer.explore(part_of(progress, 0, 2))
            _RECENT.append((inputs, explorer))
        return explorer.refined_for(asked, part_of(progress, 1, 2))


def _explorer_of(spectrum: Spectrum, used: Mask, facts: CellFacts) -> Explorer:
    problem, step = Problem.of(spectrum, used, _PLAINEST, {}), screening_of(spectrum).step
    inside = step is not None and np.ptp(np.sign(problem.omega - 2 * np.pi * step.frequency)) == 2
    return Explorer(problem, step if inside else None, facts)


def best_of(ranking: Ranking, asked: Model) -> Fitted:
    with np.errstate(all="ignore"):
        best = ranking.best(asked)
    if best is None:
        raise FitError("The fit failed: the points are too few for this model, or too extreme.")
    return best


def fit_auto(
    spectrum: Spectrum,
    mask: Mask,
    asked: Model,
    facts: CellFacts,
    progress: Progress = no_progress,
) -> Fit:
    """`asked` is Auto, or an electrode or a circuit for which Auto chooses the rest."""
    used, whole = chosen_mask(spectrum, mask), chosen_mask(spectrum, with_slow_end(spectrum, mask))
    steps = 1 if np.array_equal(used.used(spectrum), whole.used(spectrum)) else 2
    ranking = explored(spectrum, used, asked, facts, part_of(progress, 0, steps)).ranking
    best, plausible = _chosen(ranking, asked, spectrum, used, facts)
    if steps == 2:
        # Masked points are out of the fit, but what they hold still belongs to the answer.
        plausible = replace(
            plausible_for(spectrum, mask, facts, part_of(progress, 1, 2)), rms=plausible.rms
        )
        if has_too_few_points(spectrum.frequency[used.used(spectrum)]):
            plausible = replace(plausible, flaw="few points")
    plausible = replace(plausible, mask=mask, asked=asked.name)
    return replace(fit_of(ranking, best, spectrum, used), automatic=True, plausible=plausible)


def fit_of(ranking: Ranking, fitted: Fitted, spectrum: Spectrum, used: Mask) -> Fit:
    problem = replace(ranking.whole, space=fitted.problem.space)
    return polished(spectrum, used, fitted.held, problem, fitted.x)


def _centred(ranking: Ranking, best: Fitted, readings: Sequence[Reading], asked: Model) -> Fitted:
    """The best fit, with its series resistance held amid those of the plausible models.

    A deep pore and a shallow one often fit equally well, with ohmic resistances 15% apart. Left
    to chance, the answer would jump between the two from one sweep to the next. Plain arcs have
    no say where the user has asked for pores.
    """
    if best.held or not best.layout.has_pore or SOLID_RAIL in best.values:
        return best
    grain = _SAME_OHMIC * sum(abs(readings[0].resistances))
    weights = dict[int, tuple[float, float]]()
    for fitted, reading in zip(ranking.plausible(best), readings, strict=True):
        if asked.kind == "porous" and not fitted.layout.has_pore:
            continue
        # Many variants of one solution count once.
        place = round((reading.ohmic - readings[0].ohmic) / grain)
        weight = math.exp(-1.5 * max(ranking.lag(fitted, best), 0) ** 2)
        weights[place] = max(weights.get(place, (0.0, 0.0)), (weight, reading.ohmic))
    share, ohmic = np.array(list(weights.values())).T
    middle = float(f"{np.average(ohmic, weights=share):.4g}")
    if abs(middle - best.values[SERIES]) < grain / 2:
        return best
    name = best.model.circuit.names[best.layout.roles.index(SERIES)]
    starts = [best.values | {LIQUID_RAIL: k * best.values[LIQUID_RAIL]} for k in (0.4, 1, 4, 30)]
    found = ranking.fitted(best.model.with_setting(name, Setting(fixed=middle)), starts, {})
    held = found and Fitted(best.candidate, best.extras, *found, {}, best.cell_type)
    return held if held and ranking.lag(held, best) < 1.5 else best


def refit_auto(near: Fit, mask: Mask) -> Fit:
    """The model that Auto chose before, on another mask: quick enough to follow a drag."""
    assert near.plausible is not None
    fit = followed(near, chosen_mask(near.spectrum, mask), near.held)
    return replace(fit, automatic=True, plausible=replace(near.plausible, mask=mask))


def common_circuit(fits: Sequence[Fit], progress: Progress = no_progress) -> Model:
    """Of the circuits that Auto chose for these spectra, the one that suits them best together.

    The model that is returned leaves the points and the cables of each to Auto.
    """
    counts = Counter(core_of(fit.model).name for fit in fits)
    cores = {core_of(fit.model).name: core_of(fit.model) for fit in fits}
    named = (cores[name].left_to_auto() for name, _ in counts.most_common(_MOST_CIRCUITS))
    # An electrode with no option at all would read as a free choice, and never fits better.
    circuits = [each for each in named if each.names_its_circuit]
    if not circuits[1:]:
        return (circuits or [core_of(fits[0].model).left_to_auto()])[0]
    places = np.unique(np.linspace(0, len(fits) - 1, _MOST_JUDGES).round().astype(int))
    scores = np.zeros(len(circuits))
    for fit in reporting([fits[k] for k in places], progress):
        assert fit.plausible is not None
        explorer = explored(fit.spectrum, fit.mask, AUTO, fit.plausible.facts)
        with np.errstate(all="ignore"):
            for circuit in circuits:
                explorer.try_asked(circuit)
            found = map(explorer.ranking.best, circuits)
            scores += [explorer.ranking.score(each) if each else np.inf for each in found]
    return circuits[int(scores.argmin())]


def ordinary_model(fit: Fit, facts: CellFacts) -> Model:
    """The one that Auto chose, starting from its solution."""
    model = fit.model
    if model.kind == "porous" and not fit.held and facts.rails:
        model = replace(model, switches=model.switches | {"free-rails"})
    for name, estimate in fit.parameters.items():
        setting = model.setting(name)
        if fit.status(name) == "fitted" and estimate.value > 0:
            start = min(max(estimate.value, setting.lower or 0), setting.upper or math.inf)
            model = model.with_setting(name, replace(setting, start=start))
    return model


def plausible_for(
    spectrum: Spectrum, mask: Mask, facts: CellFacts, progress: Progress = no_progress
) -> PlausibleModels:
    """What the plausible models make of a spectrum, a masked slow end included."""
    mask = with_slow_end(spectrum, mask)
    beyond = np.flatnonzero(~mask.in_range(spectrum)).tolist()
    used = chosen_mask(spectrum, Mask(excluded=mask.excluded).hiding(beyond))
    try:
        ranking = explored(spectrum, used, AUTO, facts, progress).ranking
        plausible = _chosen(ranking, AUTO, spectrum, used, facts)[1]
    except FitError:
        plausible = PlausibleModels.of(used, facts, flaw="few points")
    return replace(plausible, mask=mask)


def _chosen(
    ranking: Ranking, asked: Model, spectrum: Spectrum, used: Mask, facts: CellFacts
) -> tuple[Fitted, PlausibleModels]:
    best, free = best_of(ranking, asked), best_of(ranking, AUTO)
    with np.errstate(all="ignore"):
        readings, closest = tuple(map(_reading, ranking.plausible(best))), ranking.ranked()[0]
        centred = _centred(ranking, best, readings, asked)
        as_good = (closest, free, centred if is_about_as_good(best, free) else free)
        return centred, PlausibleModels.of(
            used,
            facts,
            readings=readings,
            flaw=flaw_of(closest, spectrum, used),
            is_dummy=ranking.is_dummy,
            diffusing=_diffusing(ranking.clear_diffusion()),
            rms=max(each.rms for each in as_good),
        )


def _diffusing(fitted: Fitted | None) -> tuple[float, float]:
    """The stretch of the real axis that its diffusion element covers."""
    if fitted is None:
        return 0.0, 0.0
    tau = next(p.tau for slot, p in fitted.processes.items() if slot.part == "diffusion")
    reading = _reading(fitted)
    place = int(np.argmin([abs(math.log(arc.tau / tau)) for arc in reading.arcs]))
    start, stop = reading.resistances.cumsum()[place : place + 2].tolist()
    return start, stop


def _reading(fitted: Fitted) -> Reading:
    problem, model = fitted.problem, fitted.model
    factor = problem.space.value_slopes(fitted.x) @ statistics_at(problem, fitted.x).factor
    # A pattern in the residuals is the model's error, of which the others already show half.
    factor = factor * fitted.repetition**0.25
    frequency = problem.omega / (2 * np.pi)
    return reading_of(model.name, model.circuit, fitted.all_values, factor, frequency)
