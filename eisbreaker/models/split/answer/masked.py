"""A fit's arcs together with what its masked slow points hold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.arrays import Flags
from eisbreaker.models.cell.types.declaration import UNKNOWN, CellType
from eisbreaker.models.diagnostics.points import with_slow_end
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.readings import Arc, Reading
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.laws import Limits, lawful, limits_of
from eisbreaker.models.split.choosing.reading import reading_of

MASKED_TAIL = "masked tail"


@dataclass(frozen=True, eq=False)
class Readings:
    """All are lawful, and reach to the end of the sweep."""

    # The fit's own arcs, and then those of the masked points.
    own: Reading
    # The one whose arcs are named: that of all the points, where some are masked.
    whole: Reading
    plausible: tuple[Reading, ...]
    # The points in use and the sound ones that are masked below them, and what those say.
    points: Flags
    limits: Limits
    # What the points in use say; None where they reach to the end.
    at_mask: Limits | None


def readings_of(fit: Fit, cell_type: CellType = UNKNOWN) -> Readings:
    spectrum, models, frequency = fit.spectrum, fit.plausible, fit.spectrum.frequency[fit.used]
    with np.errstate(all="ignore"):
        own = reading_of(fit.model.name, fit.model.circuit, fit.values, fit.error_factor, frequency)
    tail = with_slow_end(spectrum, fit.asked_mask).used(spectrum) & screening_of(spectrum).sound
    tail &= spectrum.frequency < frequency.min()
    points = fit.used | tail
    limits = limits_of(spectrum, points, not cell_type.endless if cell_type.key else None)
    plausible = tuple(lawful(each, limits) for each in models.readings) if models else ()
    if not tail.any():
        own = lawful(own, limits)
        return Readings(own, own, plausible, points, limits, None)
    at_mask = limits_of(spectrum, fit.used)
    own = lawful(own, at_mask, ends_the_sweep=False)
    own = own.keeping([k for k, arc in enumerate(own.arcs) if arc.end == "closed"])
    if models and plausible and (models.asked or not fit.automatic):
        return Readings(
            _reaching(own, plausible[0]), plausible[0], plausible, points, limits, at_mask
        )
    # No model has seen the masked points, so they count as far as they reach.
    if (extra := limits.end - own.total) > limits.slack:
        z = spectrum.z[tail]
        tau = 1 / (2 * np.pi * float(spectrum.frequency[tail][np.argmax(-z.imag)]))
        own = own.keeping(
            range(len(own.arcs)), [Arc(MASKED_TAIL, extra, tau, tau / extra, "beyond")]
        )
    return Readings(own, own, (), points, limits, at_mask)


def _reaching(own: Reading, whole: Reading) -> Reading:
    """The fit's arcs up to the whole's total, and from there on the rest of the whole's."""
    arcs, excess = list(own.arcs), own.total - whole.total
    for k in reversed(range(len(arcs))):
        taken = min(max(excess, 0.0), max(arcs[k].resistance, 0.0))
        arcs[k], excess = arcs[k].less(taken), excess - taken
    own = replace(own, arcs=tuple(arcs))
    pieces, start = [], own.total
    for arc, stop in zip(whole.arcs, stops_of(whole), strict=True):
        if stop - start > 1e-9 * stop or arc.end != "closed":
            pieces.append(replace(arc, key=MASKED_TAIL, resistance=max(stop - start, 0.0)))
            start = max(start, stop)
    return own.keeping(range(len(arcs)), pieces).balanced_by(len(arcs) + len(pieces) - 1)


def stops_of(reading: Reading) -> Sequence[float]:
    """Where each arc ends on the real axis, once the loops after it have taken their share."""
    stops = reading.resistances.cumsum()[1:]
    return [float(each) for each in np.minimum.accumulate(stops[::-1])[::-1]]


def places_in(whole: Reading, own: Reading) -> list[int | None]:
    """For each of the fit's arcs, the whole's arc that covers that stretch of the real axis."""
    stops, places = np.array(stops_of(whole)), list[int | None]()
    for arc, stop in zip(own.arcs, own.resistances.cumsum()[1:], strict=True):
        if arc.key == MASKED_TAIL:
            places.append(next(k for k, its in enumerate(whole.arcs) if its.tau == arc.tau))
        elif whole.arcs:
            middle = stop - arc.resistance / 2
            places.append(min(int(np.searchsorted(stops, middle)), len(whole.arcs) - 1))
        else:
            places.append(None)
    return places
