"""What the spectra say about each step: its ohmic ASR, and how activation grows up to it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats, group_means
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.split.answer.laws import ACTIVATION, OHMIC
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.voltage.load.branch import Band

# No model of an electrode places the end of its activation arc better than this share.
_MODEL_UNCERTAINTY = 0.01
# A cell warms, wets and ages between the steps of a run, which no spectrum sees. This share of
# the curve's slope is usual, and is no proof of a slow process.
USUAL_GAP = 0.05
# Fewer spectra cannot show whether they follow a line.
LEAST_TO_STEADY = 4


@dataclass(frozen=True, eq=False)
class StepSpectrum:
    name: str
    # Which step of the curve it was measured at.
    step: int
    # Without the area's error, which cancels in a current times a resistance.
    split: Split


def ohmic_at(wanted: Floats, density: Floats, splits: Sequence[Split]) -> Band:
    """In Ω·cm² at the `wanted` currents, from spectra at `density`.

    Each step keeps its own value as far as the spectra differ by more than their noise. The rest
    is noise, which a large current would multiply, and gives way to the trend through them all.
    """
    value = np.array([split.parts["ohmic"].value for split in splits])
    whole = np.array([split.parts["ohmic"].half_width for split in splits])
    scatter = np.array([split.scatter[OHMIC] for split in splits])
    shared = np.sqrt(np.maximum(whole**2 - scatter**2, 0))
    # One run has one level of noise: a fit that claims less has merely been lucky.
    scatter = np.maximum(scatter, max(np.median(scatter), 1e-4 * value.max(), 1e-9))
    if value.size >= LEAST_TO_STEADY and np.ptp(density):
        # A model's uncertainty that only this step has is no more lasting than its noise.
        usual = np.median(shared)
        scatter = np.hypot(scatter, np.maximum(shared - usual, 0))
        value, scatter, kept = _steadied(density, value, scatter / COVERAGE)
        shared = kept * np.minimum(shared, usual) + (1 - kept) * usual
    places, group = np.unique(density, return_inverse=True)
    means = (group_means(group, part) for part in (value, scatter, shared))
    return Band(*means).interpolated(wanted, places).times(1e-3)


def _steadied(x: Floats, y: Floats, sigma: Floats) -> tuple[Floats, Floats, Floats]:
    """A trend with random effects: the values, their 95% scatter, and the share kept.

    The real variance is a cautious form of DerSimonian and Laird's moment estimate (1986,
    doi:10.1016/0197-2456(86)90046-2).
    """

    def hat(variance: Floats, terms: int) -> Floats:
        design, spread = np.vander((x - x.mean()) / np.ptp(x), terms), np.sqrt(variance)
        return np.asarray(design @ np.linalg.pinv(design / spread[:, None]) / spread)

    def misfit(terms: int) -> float:
        return float(np.sum(((y - hat(sigma**2, terms) @ y) / sigma) ** 2))

    # A membrane that dries or warms bends the trend. It must show that by three standard errors.
    terms = 3 if x.size > LEAST_TO_STEADY and misfit(2) - misfit(3) > 9 else 2
    plain = hat(sigma**2, terms)
    # Noise alone takes this sum up to two standard deviations past its degrees of freedom.
    freedom = x.size - terms
    excess = misfit(terms) - freedom - 2 * np.sqrt(2 * freedom)
    real = max(excess / np.sum((1 - plain.diagonal()) / sigma**2), 0.0)
    variance = sigma**2 + real
    line, kept = hat(variance, terms), real / variance
    uncertainty = np.sqrt(kept * sigma**2 + (1 - kept) ** 2 * line.diagonal() * variance)
    return kept * y + (1 - kept) * (line @ y), COVERAGE * uncertainty, kept


def transport_by_spectra(
    j: Floats, free: Band, ohmic: Band, levels: Sequence[int], splits: Sequence[Split]
) -> Band | None:
    """What the spectra's activation leaves of the loss `free`, which has no ohmic part.

    A spectrum gives slopes, so activation is the integral of its resistance over the current.
    None where the spectra are too few, or end below half of the highest current.
    """
    at, group = np.unique(levels, return_inverse=True)
    if at.size < 3 or j[at[-1]] < j[-1] / 2:
        return None
    valley, scatter, shared, slow = (
        group_means(group, part) / 1e3 for part in np.array([_valley(split) for split in splits]).T
    )
    # The border between ohmic and activation is less sure than their sum.
    resistance = valley - ohmic.value[at]
    gained = _summed(j[at], resistance)
    first, last = at[0], at[-1]
    measured = free.value[at] - free.value[first] - gained + j[first] * slow[0]
    widths = np.gradient(j[at])
    scatter = np.sqrt(np.cumsum((scatter * widths) ** 2) + free.scatter[first] ** 2)
    unseen = np.abs(measured - j[first] * slow[0] - _summed(j[at], slow))
    drift = np.minimum(unseen, USUAL_GAP * _summed(j[at], valley))
    shared = np.hypot(_summed(j[at], shared) + j[first] * shared[0], drift)
    known = Band(measured, scatter, shared).interpolated(j, j[at])
    known = known.times(np.minimum(j / j[first], 1) if j[first] else 1.0)
    # Past the last spectrum, activation's resistance lies between constant and falling as 1/j.
    past = np.maximum(j, j[last])
    most = resistance[-1] * (past - j[last])
    least = resistance[-1] * j[last] * np.log(past / j[last])
    more = np.where(j > j[last], free.value - free.value[last] - (most + least) / 2, 0)
    return Band(known.value + more, np.hypot(known.scatter, (most - least) / 2), known.shared)


def transport_seen(
    j: Floats, levels: Sequence[int], splits: Sequence[Split]
) -> tuple[Band, int] | None:
    """The spectra's transport resistance summed over the current, and the last level they reach.

    None unless one whose arcs have closed reaches half of the highest current.
    """
    own = zip(levels, (split.parts["transport"] for split in splits), strict=True)
    rows = [(level, a.value, a.high - a.value) for level, a in own if a.high is not None]
    if not rows or j[last := rows[-1][0]] < j[-1] / 2:
        return None
    at, *columns = np.array(rows).T
    means = (np.interp(j, j[at.astype(int)], each / 1e3) for each in columns)
    value, reach = (np.cumsum(np.diff(j, prepend=0) * (r + np.r_[r[0], r[:-1]]) / 2) for r in means)
    return Band(value, reach, 0 * reach), last


def _valley(split: Split) -> tuple[float, float, float, float]:
    """Ohmic plus activation, its scatter, its uncertainty between models, and transport."""
    transport = split.parts["transport"].value
    valley = split.total.value - transport
    ohmic, activation, slow, total = split.scatter
    scatter = min(np.hypot(ohmic, activation), np.hypot(slow, total))
    alternatives = [abs(parts[OHMIC] + parts[ACTIVATION] - valley) for _, parts in split.by_model]
    unnamed = sum(arc.asr_mohm_cm2 for arc in split.arcs if arc.name.alternative)
    uncertainty = np.linalg.norm(
        [max(alternatives, default=0.0), _MODEL_UNCERTAINTY * valley, unnamed]
    )
    return valley, float(scatter), float(uncertainty), transport


def _summed(j: Floats, resistance: Floats) -> Floats:
    """∫R dj from the first current on. A falling R is taken as Butler–Volmer's, 1/√(a + b·j²)."""
    first, second = resistance[:-1], resistance[1:]
    with np.errstate(all="ignore"):
        root = np.sqrt(np.diff(resistance**-2) / np.diff(j**2))
        kinetic = np.log((root * j[1:] + 1 / second) / (root * j[:-1] + 1 / first)) / root
    falls = (second > 0) & (second < 0.999 * first)
    pieces = np.where(falls, kinetic, np.diff(j) * (first + second) / 2)
    return np.concatenate([[0], np.cumsum(pieces)])
