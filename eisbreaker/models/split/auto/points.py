"""Which points Auto uses. What the user has masked or brought back by hand always stands."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.arrays import Flags
from eisbreaker.models.base.finding import NEGLIGIBLE
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted, listed
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.diagnostics.screening import near_mains, screening_of


@dataclass(frozen=True)
class LeftOut:
    """Points that Auto leaves out for one reason. `cause` is a word or two."""

    cause: str
    points: tuple[int, ...]
    sentence: str


def left_out(spectrum: Spectrum, mask: Mask) -> list[LeftOut]:
    screening, frequency = screening_of(spectrum), spectrum.frequency
    open_to_auto = mask.used(spectrum)
    open_to_auto[[k for k in mask.kept if 0 <= k < spectrum.size]] = False
    found = []
    if mask.fmax is None and (cables := screening.cables & open_to_auto).any():
        lowest = format_value(frequency[cables].min(), "Hz", 3)
        why = f"from {lowest} up: that end shows the cables, not the cell"
        found.append(_left_out("cables", cables, why))
    strays, mains = screening.strays & open_to_auto, near_mains(frequency)
    for cause, which, why in (
        ("mains", strays & mains, "mains pickup"),
        ("stray", strays & ~mains, "off the curve by far more than the noise"),
        ("negative Re", screening.negative & open_to_auto, "a passive cell has no negative Re"),
    ):
        if which.any():
            places = listed(format_value(value, "Hz", 3) for value in frequency[which])
            found.append(_left_out(cause, which, f"at {places}: {why}"))
    if (blank := screening.blank & mask.in_range(spectrum)).any():
        found.append(_left_out("no reading", blank, "for which the instrument wrote no reading"))
    # Where next to nothing would be left, as with a short, the split is to say why.
    return found if open_to_auto.sum() - sum(len(each.points) for each in found) >= 6 else []


def _left_out(cause: str, which: Flags, why: str) -> LeftOut:
    points = tuple(np.flatnonzero(which).tolist())
    return LeftOut(cause, points, f"Left out {counted(len(points), 'point')} {why}.")


@lru_cache(maxsize=16)
def chosen_mask(spectrum: Spectrum, mask: Mask) -> Mask:
    """The user's mask with Auto's added, as an ordinary mask with its reasons."""
    chosen = Mask(mask.fmin, mask.fmax, mask.excluded)
    for each in (reasons := left_out(spectrum, mask)):
        chosen = chosen.hiding(each.points)
    if any(each.cause == "cables" for each in reasons):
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
