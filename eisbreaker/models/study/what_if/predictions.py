"""The predictions themselves: one case with its spectrum, ranked levers, the best thickness."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.cell.levers import Case, Lever, LeverChange
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.cell.what_if import range_over
from eisbreaker.models.circuits.arcs import relaxations
from eisbreaker.models.fitting.fits.readings import OPEN_END
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.arc_curves import terms_of
from eisbreaker.models.study.what_if.scope import Scope

# Tenfold either way spans all electrodes that are made, from one carbon paper to a thick felt.
THICKNESS_REACH = 10.0
# No model of a cell is exact. This is the share that the split's ranges allow for that too.
_MODEL_ERROR = 0.01


@dataclass(frozen=True, eq=False)
class Prediction:
    changes: Mapping[str, LeverChange]
    # Of the total, in mΩ·cm²; negative for a gain.
    change: Amount
    # It moves a part that the sweep does not see to its end, so it may be larger than its range.
    is_open: bool
    after: Split


@dataclass(frozen=True)
class Ranked:
    lever: Lever
    prediction: Prediction


def amount_of(variants: Floats) -> Amount:
    return Amount(*map(float, range_over(variants)))


def _change_of(variants: Floats) -> Amount:
    value, low, high = map(float, range_over(variants))
    below, above = (math.hypot(end - value, _MODEL_ERROR * value) for end in (low, high))
    return Amount(value, value - below, value + above)


def changes_in(scope: Scope, case: Case) -> dict[str, LeverChange]:
    """Raises an InputError for an unknown lever, or a value that cannot be."""
    pairs = [(scope.lever(name), text) for name, text in case.changes.items()]
    return {lever.name: lever.change_from(text) for lever, text in pairs}


def predict(scope: Scope, changes: Mapping[str, LeverChange]) -> Prediction:
    model, now = scope.model, scope.now
    moved = zip(PARTS, model.parts, model.parts_with(model.factors_of(changes)), strict=True)
    moves = {part: new - old for part, old, new in moved}
    parts = {part: _moved(now.parts[part], _change_of(move)) for part, move in moves.items()}
    change = _change_of(np.asarray(sum(moves.values())))
    is_open = any(now.parts[part].high is None and moves[part][0] for part in PARTS)
    after = replace(now, parts=parts, total=_moved(now.total, change), largest=None)
    return Prediction(changes, change, is_open, after)


def _moved(now: Amount, change: Amount) -> Amount:
    """What is left keeps its share of the present range, and gains that of the change."""
    value = max(now.value + change.value, 0.0)
    share = value / now.value if now.value else 1.0
    low = value - math.hypot(share * (now.value - now.low), change.value - change.low)
    high = now.high and value + math.hypot(
        share * (now.high - now.value), (change.high or 0.0) - change.value
    )
    return Amount(value, max(low, 0.0), high, share * now.at_least)


@lru_cache(maxsize=16)
def ranked_levers(scope: Scope) -> tuple[Ranked, ...]:
    """Each made twice as good, best first."""
    found = [
        Ranked(lever, predict(scope, {lever.name: lever.better}))
        for lever in scope.levers.values()
        if lever.better is not None
    ]
    return tuple(sorted(found, key=lambda each: each.prediction.change.value))


@dataclass(frozen=True, eq=False)
class ThicknessCurve:
    """The total against the electrode's thickness in µm, with all other changes made."""

    thickness: Floats
    total: Floats
    low: Floats
    high: Floats
    # No upper end where the loss may go on falling; None where it does so in the best estimate.
    best: Amount | None
    # The total's change on going there from the present thickness.
    change: Amount


def thickness_curve(scope: Scope, changes: Mapping[str, LeverChange]) -> ThicknessCurve | None:
    model = scope.model
    if model.pores is None:
        return None
    factors, now = model.factors_of(changes), model.present["thickness"]
    thickness = now[0] * np.geomspace(1 / THICKNESS_REACH, THICKNESS_REACH, 61)
    curves = range_over(model.change_with({**factors, "thickness": thickness[:, None] / now}))
    found = model.best_thickness(factors, THICKNESS_REACH)
    best, is_far = amount_of(found * now), np.isclose(found, THICKNESS_REACH, rtol=1e-2)
    others = {name: factor for name, factor in factors.items() if name != "thickness"}
    there = model.change_with({**others, "thickness": best.value / now})
    change = _change_of(there - model.change_with(others))
    best = replace(best, low=max(best.low, 0.0), high=None if is_far.any() else best.high)
    total, low, high = (scope.now.total.value + each for each in curves)
    return ThicknessCurve(thickness, total, low, high, None if is_far[0] else best, change)


def predicted_spectrum(
    scope: Scope, changes: Mapping[str, LeverChange], frequency: Floats
) -> Complexes:
    """In the spectrum's own ohms. A part that is scaled whole keeps its time constants."""
    model, analysis, factors = scope.model, scope.analysis, scope.model.factors_of(changes)
    fit, split = analysis.fit, analysis.split
    assert fit is not None and split is not None and analysis.area_cm2 is not None
    circuit, values, ohmic = fit.model.circuit, fit.values, split.parts["ohmic"].value
    parts = {each.arc.key: each.name.part for each in split.arcs}
    if model.pores is not None:
        old, new = model.pores, model.pores.changed(factors)
        thickness = float(factors["thickness"][0]) if "thickness" in factors else 1.0
        reacting = new.faradaic[0] / old.faradaic[0]
        ratios = {
            "R_liquid": new.liquid[0] / old.liquid[0],
            "R_solid": new.solid[0] / (old.solid[0] or 1.0),
            "R_faradaic": reacting,
            "R_other": factors["other_electrode"][0] if "other_electrode" in factors else 1.0,
            "C_dl": thickness,
            "Q": thickness,
        }
        pore = next(leaf for leaf in circuit.leaves if leaf.name == "Electrode")
        for key in (inner.key for inner in relaxations(pore)[:-1]):
            ratios[key] = reacting if parts.get(key) == "activation" else 1 / thickness
        values = values * [ratios.get(name, 1.0) for name in circuit.names]
        ohmic += float(new.parts()[0][0] - old.parts()[0][0])
    # Nothing says which of a full cell's layers lie within a half cell's series resistance.
    layers = 0.0 if scope.is_full_cell else float(model.layer_change(factors)[0])
    shift = (ohmic + layers) * float(model.scale_of("ohmic", factors)[0]) - ohmic
    z = circuit.impedance(values, frequency) + shift / (1e3 * analysis.area_cm2)
    for term in terms_of(circuit, values):
        part = parts.get(term.key, parts.get(OPEN_END)) if relaxations(term.block) else None
        if part is not None and (scale := float(model.scale_of(part, factors)[0])) != 1:
            z = z + (scale - 1) * term.impedance(frequency)
    return np.asarray(z)
