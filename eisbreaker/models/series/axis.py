"""The condition that an experiment seems to vary."""

from collections.abc import Mapping, Sequence

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.spectrum import CAPACITY, CURRENT, TIME, VOLTAGE
from eisbreaker.models.series.groups import by_setting
from eisbreaker.models.series.quantities import IN_NAME, NUMBER
from eisbreaker.models.study.project.project import Entry
from eisbreaker.models.study.states.tolerance import Tolerance

# These move without being set.
_RECORDED = (CAPACITY, VOLTAGE, CURRENT, TIME)
_FEW_STEPS = 4
# A step is meant to move the cell: by this many offsets, or by this many volts.
_STEP_OFFSETS, _STEP_V = 20, 0.05
# At one current a battery's voltage moves by more than this share, and an ageing cell's by less.
_EMPTYING = 0.1


def likely_axis(entries: Sequence[Entry], values: Mapping[str, Floats]) -> str:
    """A condition that was set; else a state that was moved; else time; else a bare number."""
    tolerance = Tolerance.of(entries)
    known = {name: x for name, x in values.items() if np.isfinite(x).sum() > len(entries) / 2}
    spans = {name: float(np.nanmax(x) - np.nanmin(x)) for name, x in known.items()}
    counts = {name: len(by_setting(range(x.size), name, x, tolerance)) for name, x in known.items()}
    currents = counts.get(CURRENT, 0)
    # A run of steps is read along its current, also where it was repeated on another day.
    least = _FEW_STEPS if currents > _FEW_STEPS else 1
    own = [n for n in counts if n not in (*_RECORDED, IN_NAME, NUMBER) and counts[n] > least]
    if own:
        return max(own, key=lambda name: counts[name])
    moved = (
        (CURRENT, currents > 2 and spans[CURRENT] > _STEP_OFFSETS * tolerance.offset_ma),
        (CAPACITY, _was_charged(known, spans, currents, tolerance)),
        (VOLTAGE, spans.get(VOLTAGE, 0) > _STEP_V and not _is_held(known, currents, tolerance)),
        (CURRENT, currents > 1),
        (TIME, spans.get(TIME, 0) > 0),
        (IN_NAME, IN_NAME in known),
    )
    return next((name for name, has_moved in moved if has_moved), NUMBER)


def _is_held(known: Mapping[str, Floats], currents: int, tolerance: Tolerance) -> bool:
    """At one current that is not rest, with a voltage that only creeps: a test of ageing."""
    if currents != 1 or tolerance.alike(CURRENT, float(np.nanmean(known[CURRENT])), 0):
        return False
    volts = np.abs(known.get(VOLTAGE, np.ones(1)))
    return bool(np.nanmin(volts) > (1 - _EMPTYING) * np.nanmax(volts))


def _was_charged(
    known: Mapping[str, Floats], spans: Mapping[str, float], currents: int, tolerance: Tolerance
) -> bool:
    """The charge that an instrument's offset adds up to is no change of the cell."""
    if not spans.get(CAPACITY):
        return False
    if not (hours := spans.get(TIME, 0) / 3600):
        return spans.get(VOLTAGE, np.inf) > _STEP_V
    is_offset = spans[CAPACITY] <= 2 * tolerance.offset_ma * hours
    return not is_offset and not _is_held(known, currents, tolerance)
