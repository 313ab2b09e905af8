"""Reading several spectra with one yardstick, so that the uncertainty which they share cancels.

Each spectrum's ohmic part is uncertain by about a tenth, because models disagree on how much of
the electrode hides above the sweep. Left alone, two sweeps of one cell may fall on opposite sides
of that range. Here the border is drawn once for all, and then moved as the measured points move.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.split.answer.laws import ACTIVATION, OHMIC, TOTAL, TRANSPORT
from eisbreaker.models.study.project.reference import StoredResult

# Steps of the grid that are averaged: the fastest three, and the three below them.
_BAND = 3
# What hides above the upper band, over the rise from that to the lower one: next to nothing for
# a plain arc, and up to 1 for a deep pore. A change in the rise leaves this much of it uncertain.
_MOST_HIDDEN, _HIDDEN_UNCERTAINTY = 1.0, 0.6
# Diffusion's flank runs on under the double layer's arc, so a change on one side of that border
# may be counted on the other by this share.
_SPILL = 0.04
# What half a kelvin does to each part. No bench holds a cell steadier than that between sweeps.
_REPEATABILITY = np.array([0.01, 0.02, 0.01])
# With fewer models in common, each spectrum keeps its own uncertainty between models.
_LEAST_SHARED = 2


@dataclass(frozen=True, eq=False)
class Aligned:
    """One state of the cell, from one sweep or the mean of several. Arrays go by `MEASURES`."""

    results: tuple[StoredResult, ...]
    # A row for each sweep.
    sweeps: Floats
    # The 95% scatter of one sweep's noise.
    noise: Floats
    # The rise of Re Z at the fast end; None where the spectra have no such end in common.
    rise: float | None

    @cached_property
    def values(self) -> Floats:
        return np.asarray(self.sweeps.mean(axis=0))

    @cached_property
    def between(self) -> Floats:
        """The 95% scatter between sweeps. They share their drift, so more do not shrink it."""
        return np.asarray(COVERAGE * self.sweeps.std(axis=0, ddof=int(len(self.sweeps) > 1)))

    @cached_property
    def scatter(self) -> Floats:
        return np.asarray(np.maximum(self.noise / np.sqrt(len(self.results)), self.between))

    @cached_property
    def endless(self) -> Flags:
        return np.asarray(np.any([each.endless for each in self.results], axis=0))

    @property
    def per_area(self) -> bool:
        return self.results[0].per_area

    def mean_of(self, field: str) -> Floats:
        return np.asarray(np.mean([getattr(each, field) for each in self.results], axis=0))

    @cached_property
    def ends(self) -> tuple[Floats, Floats]:
        """The 95% range of this state by itself, without the area's error."""
        own, values = self.mean_of("values"), self.values
        below = np.maximum(values - own + self.mean_of("below"), self.noise)
        above = np.maximum(own + self.mean_of("above") - values, self.noise)
        return values - np.hypot(below, self.between), values + np.hypot(above, self.between)

    @cached_property
    def leanings(self) -> dict[str, Floats]:
        """By model, how far it lies from the middle one."""
        found: dict[str, list[tuple[float, float, float]]] = {}
        for result, sweep in zip(self.results, self.sweeps, strict=True):
            for name, transport, total in result.by_model:
                slow, whole = transport - sweep[TRANSPORT], total - sweep[TOTAL]
                found.setdefault(name, []).append((whole - slow, slow, whole))
        return {
            name: np.median(rows, axis=0) if rows[1:] else np.array(rows[0])
            for name, rows in found.items()
        }


def aligned(groups: Sequence[Sequence[StoredResult]]) -> list[Aligned]:
    """Each group is the repeated sweeps of one state."""
    results = [each for group in groups for each in group]
    values, noise = (
        np.array([getattr(p, name) for p in results]) for name in ("values", "scatter")
    )
    # The middle model is steadier than the best, unless it would add an arc that the best lacks.
    middles = np.array([np.median([row[1:] for row in p.by_model], axis=0) for p in results])
    has_arc = values[:, TRANSPORT] > 0
    values[has_arc, TRANSPORT:] = middles[has_arc]
    # What noise does to the slow end, it can hide or feign of transport.
    noise[:, TRANSPORT] = noise[:, TRANSPORT:].max(axis=1)
    rises = None
    if (border := _border(results)) is not None:
        values[:, OHMIC], noise[:, OHMIC], rises = border
        noise[:, ACTIVATION] = np.hypot(noise[:, OHMIC], noise[:, TRANSPORT])
    else:
        noise[:, :TRANSPORT] = [np.maximum(p.below, p.above)[:TRANSPORT] for p in results]
    values[:, ACTIVATION] = values[:, TOTAL] - values[:, OHMIC] - values[:, TRANSPORT]
    # Only a slow inductive loop makes activation negative.
    deficit = np.minimum(values[:, ACTIVATION], 0) * [p.values[ACTIVATION] >= 0 for p in results]
    values[:, :TRANSPORT] += np.outer(deficit, (1, -1))
    found, start = [], 0
    for group in groups:
        rows = slice(start, start := start + len(group))
        rise = None if rises is None else float(rises[rows].mean())
        found.append(Aligned(tuple(group), values[rows], np.median(noise[rows], axis=0), rise))
    return found


def _border(results: Sequence[StoredResult]) -> tuple[Floats, Floats, Floats] | None:
    """Each one's ohmic part, its scatter and its rise. None if one yardstick cannot serve all."""
    common = set.intersection(*({row[0] for row in each.fast_end} for each in results))
    steps = sorted(common, reverse=True)[: 2 * _BAND]
    if len(steps) < 2 * _BAND:
        return None
    ends = np.array([[row[1:] for row in each.fast_end if row[0] in steps] for each in results])
    upper, lower = ends[:, :, 0].reshape(-1, 2, _BAND).mean(axis=2).T
    errors = np.sqrt((ends[:, :, 1] ** 2).reshape(-1, 2, _BAND).sum(axis=2)) / _BAND
    own, rises = np.array([each.values[OHMIC] for each in results]), lower - upper
    hidden = (upper - own).mean() / rises.mean() if rises.mean() > 0 else 0.0
    hidden = float(np.clip(hidden, 0, _MOST_HIDDEN))
    ohmic = upper - hidden * rises
    ohmic += (own - ohmic).mean()
    scatter = COVERAGE * np.hypot((1 + hidden) * errors[:, 0], hidden * errors[:, 1])
    widths = np.array([each.below[OHMIC] + each.above[OHMIC] for each in results])
    # As with a solid electrolyte, whose own arc is ohmic and lies below the fast end.
    strays = np.abs(ohmic - own) > widths + widths.mean() + scatter
    # Where the arcs reach into the bands and change, each spectrum's own fit is the surer guide.
    is_blunt = _HIDDEN_UNCERTAINTY * np.ptp(rises) > widths.mean() / math.sqrt(2) + scatter.max()
    return None if is_blunt or strays.any() else (ohmic, scatter, rises)


def uncertainties_between(before: Aligned, after: Aligned) -> tuple[Floats, Floats]:
    """The 95% uncertainty of `after − before`: what repeating would shrink, and the rest."""
    change = after.values - before.values
    sizes = np.maximum(np.abs(before.values), np.abs(after.values))
    valley, slow, whole = _model_uncertainties(before, after)
    fast = 0.0
    if before.rise is not None and after.rise is not None:
        fast = _HIDDEN_UNCERTAINTY * abs(after.rise - before.rise)
    renamed = np.abs(after.mean_of("unnamed") - before.mean_of("unnamed")).max()
    border = math.hypot(_SPILL * np.abs(change[ACTIVATION:TOTAL]).max(), renamed)
    models = np.array([fast, math.hypot(fast, valley, border), math.hypot(slow, border), whole])
    step = abs(float(after.mean_of("step") - before.mean_of("step")))
    lasting = np.linalg.norm(
        [models, _bench(sizes), step * sizes, _area_uncertainty(before, after)], axis=0
    )
    return np.hypot(before.scatter, after.scatter), lasting


def uncertainty_along(state: Aligned) -> Floats:
    """The 95% uncertainty of one state of a trend, apart from what all of them share."""
    valley, slow, whole = COVERAGE * _rms([*state.leanings.values()])
    terms = [state.scatter, _bench(np.abs(state.values)), np.array([0, valley, slow, whole])]
    return np.asarray(np.linalg.norm(terms, axis=0))


def _bench(sizes: Floats) -> Floats:
    return np.append(_REPEATABILITY * sizes[:TOTAL], _REPEATABILITY @ sizes[:TOTAL])


def _model_uncertainties(before: Aligned, after: Aligned) -> Floats:
    """How far the models disagree on the change in all but transport, in that, and in all."""
    first, second = before.leanings, after.leanings
    if len(shared := sorted(first.keys() & second.keys())) >= _LEAST_SHARED:
        return COVERAGE * _rms([second[name] - first[name] for name in shared])
    return np.asarray(COVERAGE * np.hypot(_rms([*first.values()]), _rms([*second.values()])))


def _rms(rows: Sequence[Floats]) -> Floats:
    return np.asarray(np.sqrt(np.mean(np.square(rows), axis=0)))


def _area_uncertainty(before: Aligned, after: Aligned) -> Floats:
    """One area's error scales the difference. Two areas have an error each."""
    first, second = before.results[0], after.results[0]
    old, new = first.area_error * before.values, second.area_error * after.values
    if first.area_cm2 != second.area_cm2:
        return np.asarray(COVERAGE * np.hypot(old, new))
    shared = max(first.area_error, second.area_error)
    return np.asarray(COVERAGE * shared * np.abs(after.values - before.values))
