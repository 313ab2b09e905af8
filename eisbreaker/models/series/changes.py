"""The change in each part between two states or two runs, and the words for it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.base.units import asr_unit, rounded_to
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.losses import PARTS
from eisbreaker.models.series.alignment import Aligned, uncertainties_between
from eisbreaker.models.study.project.reference import MEASURES
from eisbreaker.models.voltage.load.wording import LOSS_NAMES
from eisbreaker.models.voltage.logs.log import noise_of

WORDS: dict[str, str] = {**{str(k): name for k, name in LOSS_NAMES.items()}, "total": "the total"}
WORDS["unexplained"] = "the unexplained loss"
NO_PART = "but the data cannot say in which part"
# Fewer steps cannot tell a change that bends with the setting from one that scatters.
_LEAST_TO_SCATTER = 5


@dataclass(frozen=True, kw_only=True)
class Change(Amount):
    """After less before: in mΩ·cm², or under load in mV. An arc that is open leaves an end open."""

    before: float
    # How far each end lies from the value, or would lie if it were not open.
    reach: float
    # The step of a run that it is of, such as `2.5 A`; empty where it is of all of them.
    where: str = ""
    # False for cells with no area, whose changes are in mΩ.
    per_area: bool = True

    @classmethod
    def of(
        cls, before: float, after: float, reach: float, closed: Sequence[bool] = (True, True)
    ) -> "Change":
        value, reach = float(after - before), float(reach)
        low, high = value - reach if closed[0] else -math.inf, value + reach if closed[1] else None
        return cls(value, low, high, before=float(before), reach=reach)

    @property
    def after(self) -> float:
        return self.before + self.value

    @property
    def has_low(self) -> bool:
        return math.isfinite(self.low)

    @property
    def way(self) -> str:
        return "rose" if self.value > 0 else "fell"


# By `MEASURES`; under load by loss, and then "voltage".
Changes = dict[str, Change]


def change_between(before: Aligned, after: Aligned, among: int = 1) -> Changes:
    """A change that is picked from `among` others needs a wider range to hold as often."""
    return _changes(
        [(before, after)], _widening(among) * np.hypot(*uncertainties_between(before, after))
    )


def changes_along(pairs: Sequence[tuple[Aligned, Aligned]], settings: Sequence[str]) -> Changes:
    """The mean over the steps of two runs, or the clearest step's if only a few of them change.

    Steps are not repeats: a change may differ from one to the next by any amount. Only how far it
    jumps about its own smooth course is noise.
    """
    passing, lasting = np.array([uncertainties_between(*pair) for pair in pairs]).swapaxes(0, 1)
    scatter = np.maximum(passing, _roughness(pairs))
    of_mean = np.linalg.norm(scatter, axis=0) / len(pairs)
    changes = _changes(pairs, np.hypot(of_mean, lasting.mean(axis=0)))
    reaches = _widening(len(pairs)) * np.hypot(scatter, lasting)
    steps = [_changes([pair], reach) for pair, reach in zip(pairs, reaches, strict=True)]
    for measure, mean in changes.items():
        own = (replace(step[measure], where=x) for step, x in zip(steps, settings, strict=True))
        real = [each for each in own if each.is_real]
        if real and (not mean.is_real or len(real) < len(steps) / 2):
            candidates = [mean, *real] if mean.is_real else real
            changes[measure] = max(candidates, key=lambda each: abs(each.value) / each.reach)
    return changes


def _widening(count: int) -> float:
    """All of `count` ranges then hold at once, 95 times in 100.

    Bonferroni's bound: Dunn 1961, doi:10.1080/01621459.1961.10482090.
    """
    return NormalDist().inv_cdf(1 - 0.025 / count) / NormalDist().inv_cdf(0.975)


def _roughness(pairs: Sequence[tuple[Aligned, Aligned]]) -> Floats:
    """For each step, the 95% scatter about a change that is smooth as an amount or as a share."""
    before, after = (np.array([pair[k].values for pair in pairs]) for k in (0, 1))
    if len(pairs) < _LEAST_TO_SCATTER:
        return 0 * before
    sizes = np.maximum(np.maximum(np.abs(before), np.abs(after)), 1e-9)
    amounts, shares = (
        np.array([*map(noise_of, each.T)]) for each in (after - before, (after - before) / sizes)
    )
    is_amount = amounts < shares * np.median(sizes, axis=0)
    return np.asarray(COVERAGE * np.where(is_amount, amounts, shares * sizes))


def _changes(pairs: Sequence[tuple[Aligned, Aligned]], reach: Floats) -> Changes:
    before, after = (np.mean([pair[k].values for pair in pairs], axis=0) for k in (0, 1))
    closed = ~np.any([[state.endless for state in pair] for pair in pairs], axis=0)
    return {
        measure: replace(
            Change.of(before[k], after[k], reach[k], closed[:, k].tolist()),
            per_area=pairs[0][0].per_area,
        )
        for k, measure in enumerate(MEASURES)
    }


def scale_of(changes: Mapping[str, Change]) -> tuple[float, str]:
    if "voltage" in changes:
        return 1.0, "mV"
    total = changes["total"]
    return asr_unit(max(total.before, total.after), total.per_area)


def precision_of(change: Change, unit: str) -> float:
    """What a change is rounded by. No cell repeats a fraction of a millivolt."""
    return max(change.reach, 3) if unit == "mV" else change.reach


def size_text(change: Change, scale: float, unit: str) -> str:
    """Without its sign, such as `140 ± 20` or `at least 120`."""
    size, reach = abs(change.value) / scale, change.reach / scale
    precision = precision_of(change, unit) / scale
    if not change.is_closed:
        return f"at least {rounded_to(size - reach, precision)}"
    reach = max(reach, 1) if unit == "mV" else reach
    return f"{rounded_to(size, precision)} ± {rounded_to(reach, precision)}"


def moves_text(measures: Iterable[str], changes: Mapping[str, Change]) -> str:
    """Such as: transport fell by 140 ± 20 and activation rose by 30 ± 9 mΩ·cm²"""
    scale, unit = scale_of(changes)
    words = WORDS | {"ohmic": "the ohmic loss", "voltage": "the voltage"} if unit == "mV" else WORDS
    moves = (
        f"{words[m]}{f' at {c.where}' if c.where else ''} {c.way} by {size_text(c, scale, unit)}"
        for m in measures
        for c in [changes[m]]
    )
    return f"{listed(moves)} {unit}"


def moved(changes: Mapping[str, Change]) -> list[str]:
    """The parts whose ranges leave out zero, the largest change first."""
    real = (name for name, c in changes.items() if c.is_real and name not in ("total", "voltage"))
    return sorted(real, key=lambda name: -abs(changes[name].value))


def verdict_text(changes: Mapping[str, Change]) -> str:
    """Such as: transport fell by 140 ± 20 mΩ·cm²; nothing else changed"""
    real = moved(changes)
    unknown = [part for part in PARTS if part not in real and not changes[part].is_closed]
    clauses = [moves_text(real, changes)] if real else []
    if unknown:
        names = listed(WORDS[part] for part in unknown)
        clauses.append(f"{names} cannot be compared, as its arc has not closed")
    if not real and changes["total"].is_real:
        clauses.insert(0, f"{moves_text(['total'], changes)}, {NO_PART}")
    elif not clauses:
        clauses.append("nothing changed beyond the uncertainty")
    elif len(real) + len(unknown) < len(PARTS):
        clauses.append("nothing else changed")
    return "; ".join(clauses)
