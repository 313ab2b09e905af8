"""The change in each part between two states, and the words for it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.units import asr_unit, rounded_to
from eisbreaker.models.base.wording import listed
from eisbreaker.models.series.alignment import Aligned, doubts_between
from eisbreaker.models.split.answer.naming import PARTS
from eisbreaker.models.split.answer.ranges import COVERAGE
from eisbreaker.models.study.work.reference import MEASURES, Measure

WORDS: dict[Measure, str] = {
    "ohmic": "ohmic resistance",
    "activation": "activation",
    "transport": "transport",
    "total": "the total",
}


@dataclass(frozen=True)
class Change:
    """In mΩ·cm². An end of the 95% range is None where an arc has not closed."""

    before: float
    after: float
    doubt: float
    has_low: bool = True
    has_high: bool = True

    @property
    def value(self) -> float:
        return self.after - self.before

    @property
    def low(self) -> float | None:
        return self.value - self.doubt if self.has_low else None

    @property
    def high(self) -> float | None:
        return self.value + self.doubt if self.has_high else None

    @property
    def is_real(self) -> bool:
        """Whether the range leaves out zero."""
        return (self.low or 0) > 0 or (self.high or 0) < 0


Changes = dict[Measure, Change]


def changes_between(pairs: Sequence[tuple[Aligned, Aligned]]) -> Changes:
    """The mean over the pairs, each of which is one state before and after."""
    before, after = (np.array([pair[k].values for pair in pairs]) for k in (0, 1))
    passing, lasting = np.array([doubts_between(*pair) for pair in pairs]).swapaxes(0, 1)
    scatter: Floats = np.sqrt(np.mean(passing**2, axis=0))
    if len(pairs) > 1:
        scatter = np.maximum(scatter, COVERAGE * (after - before).std(axis=0, ddof=1))
    doubt = np.hypot(scatter / np.sqrt(len(pairs)), lasting.mean(axis=0))
    closed = [~np.any([pair[k].endless for pair in pairs], axis=0) for k in (0, 1)]
    columns = (before.mean(axis=0), after.mean(axis=0), doubt, *closed)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return {measure: Change(*row) for measure, row in zip(MEASURES, rows, strict=True)}


def scale_of(changes: Mapping[Measure, Change]) -> tuple[float, str]:
    return asr_unit(max(changes["total"].before, changes["total"].after))


def size_text(change: Change, scale: float) -> str:
    """Without its sign, such as `140 ± 20` or `at least 120`."""
    size, doubt = abs(change.value) / scale, change.doubt / scale
    if change.has_low and change.has_high:
        return f"{rounded_to(size, doubt)} ± {rounded_to(doubt, doubt)}"
    return f"at least {rounded_to(size - doubt, doubt)}"


def moves_text(measures: Iterable[Measure], changes: Mapping[Measure, Change]) -> str:
    """Such as: transport fell by 140 ± 20 and activation rose by 30 ± 9 mΩ·cm²"""
    scale, unit = scale_of(changes)
    moves = (
        f"{WORDS[m]} {'rose' if changes[m].value > 0 else 'fell'} by {size_text(changes[m], scale)}"
        for m in measures
    )
    return f"{listed(moves)} {unit}"


def sentence_on(changes: Mapping[Measure, Change]) -> str:
    """Such as: Transport fell by 140 ± 20 mΩ·cm²; nothing else changed."""
    real = sorted((p for p in PARTS if changes[p].is_real), key=lambda p: -abs(changes[p].value))
    unknown = [p for p in PARTS if p not in real and None in (changes[p].low, changes[p].high)]
    clauses = [moves_text(real, changes)] if real else []
    if unknown:
        names = listed(WORDS[part] for part in unknown)
        clauses.append(f"{names} cannot be compared, as its arc has not closed")
    if not real and changes["total"].is_real:
        clauses.insert(
            0, f"{moves_text(['total'], changes)}, but the data cannot say in which part"
        )
    elif not clauses:
        clauses.append("nothing changed beyond doubt")
    elif len(real) + len(unknown) < len(PARTS):
        clauses.append("nothing else changed")
    text = "; ".join(clauses)
    return f"{text[0].upper()}{text[1:]}."
