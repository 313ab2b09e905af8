"""From the screening to a mask and its reasons, for Auto and for a suggested mask alike.

What the user has masked or brought back by hand always stands.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.finding import FindingKind
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.base.thresholds import LEAST_POINTS, NEGLIGIBLE
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted, listed
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.diagnostics.screening import Screening, near_mains, screening_of

_MOST_LISTED = 5


@dataclass(frozen=True)
class _Fault:
    kind: FindingKind
    points: Callable[[Screening, Floats], Flags]
    # What is wrong with them, in words that suit one point or several.
    what: str
    remedy: str = ""
    # It lies at an end, and so is masked by a limit.
    is_edge: bool = False


def _scatter_at(screening: Screening, frequency: Floats, is_fast: bool) -> Flags:
    sound = frequency[~screening.scatter]
    middle = np.median(sound if sound.size else frequency)
    return np.asarray(screening.scatter & ((frequency > middle) == is_fast))


_FAULTS = (
    _Fault(
        "cables",
        lambda s, _: s.cables,
        "that end shows the cables, not the cell",
        "Twist the leads and keep them short.",
        is_edge=True,
    ),
    *(
        _Fault(
            "scatter",
            partial(_scatter_at, is_fast=is_fast),
            "that end is noise, with no curve under it",
            "A larger amplitude or more periods would quieten it.",
            is_edge=True,
        )
        for is_fast in (True, False)
    ),
    _Fault(
        "mains",
        lambda s, frequency: s.strays & near_mains(frequency),
        "mains pickup",
        "Shield the cell, or skip that frequency.",
    ),
    _Fault(
        "stray",
        lambda s, frequency: s.strays & ~near_mains(frequency),
        "off the curve by far more than the noise",
        "Check the contacts, and for bubbles.",
    ),
    _Fault(
        "negative Re",
        lambda s, _: s.negative & (not s.is_active),
        "a passive cell has no negative real part",
        "Check that the sense leads are not swapped, and the reference electrode.",
    ),
    _Fault("no reading", lambda s, _: s.blank, "the instrument wrote no reading"),
)


@dataclass(frozen=True)
class FaultyPoints:
    """Points that are not the cell's, for one reason."""

    cause: FindingKind
    points: tuple[int, ...]
    # Such as `1 point at 50 Hz: mains pickup`.
    words: str
    remedy: str
    is_edge: bool

    @property
    def sentence(self) -> str:
        return f"Left out {self.words}."


def faulty_points(spectrum: Spectrum, among: Flags) -> Iterator[FaultyPoints]:
    screening, frequency = screening_of(spectrum), spectrum.frequency
    for fault in _FAULTS:
        if points := np.flatnonzero(fault.points(screening, frequency) & among).tolist():
            places = [format_value(value, "Hz", 3) for value in np.sort(frequency[points])]
            is_range = len(places) > 1 and (fault.is_edge or len(places) > _MOST_LISTED)
            where = f"from {places[0]} to {places[-1]}" if is_range else f"at {listed(places)}"
            words = f"{counted(len(points), 'point')} {where}: {fault.what}"
            yield FaultyPoints(fault.kind, tuple(points), words, fault.remedy, fault.is_edge)


def left_out(spectrum: Spectrum, mask: Mask) -> list[FaultyPoints]:
    screening = screening_of(spectrum)
    open_to_auto = mask.used(spectrum) | (screening.blank & mask.in_range(spectrum))
    open_to_auto[[k for k in mask.kept if 0 <= k < spectrum.size]] = False
    if mask.fmax is not None:
        open_to_auto &= ~screening.cables
    found = list(faulty_points(spectrum, open_to_auto))
    # Where next to nothing would be left, as with a short, the split is to say why.
    left = open_to_auto.sum() - sum(len(each.points) for each in found)
    return found if left >= LEAST_POINTS / 2 else []


@lru_cache(maxsize=16)
def chosen_mask(spectrum: Spectrum, mask: Mask) -> Mask:
    """The user's mask with Auto's added, as an ordinary mask with its reasons."""
    chosen = Mask(mask.fmin, mask.fmax, mask.excluded)
    for each in (reasons := left_out(spectrum, mask)):
        chosen = chosen.hiding(each.points)
    if any(each.is_edge for each in reasons):
        top = chosen.tidied(spectrum).fmax
        singles = (
            k
            for k in chosen.excluded
            if k < spectrum.size and spectrum.frequency[k] < (top or np.inf)
        )
        chosen = Mask(mask.fmin, top, frozenset(singles))
    return replace(chosen, reasons=tuple(each.sentence for each in reasons))


@lru_cache(maxsize=16)
def with_slow_end(spectrum: Spectrum, mask: Mask) -> Mask:
    """The user's mask, opened at its slow end to all points that do not drift."""
    used = mask.used(spectrum)
    beyond = spectrum.frequency < spectrum.frequency[used].min(initial=np.inf)
    if not beyond.any() or not used.any():
        return Mask(None, mask.fmax, mask.excluded, kept=mask.kept)
    inside = mask.excluded.difference(np.flatnonzero(beyond).tolist())
    if (verdict := verdict_on(spectrum)).shift(beyond) > NEGLIGIBLE:
        inside = inside.union(np.flatnonzero(beyond & verdict.drifting).tolist())
    return Mask(None, mask.fmax, inside, kept=mask.kept)
