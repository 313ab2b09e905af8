"""From named arcs to losses: a tail with no end is none, and under load Tafel's law binds.

Tafel 1905, doi:10.1515/zpch-1905-5043.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from eisbreaker.models.base.thresholds import COMPLETE, THERMAL_V, WIDTH_OVER_HEIGHT
from eisbreaker.models.fitting.fits.readings import OPEN_END, Arc, End, Reading
from eisbreaker.models.split.answer.laws import without_negative_parts
from eisbreaker.models.split.answer.naming import Circumstances, Name

Named = tuple[Reading, list[Name]]
# Longer than any sweep.
_NEVER_S = 1e6


def as_losses(reading: Reading, names: Sequence[Name], known: Circumstances) -> Named:
    reading = without_negative_parts(reading, [name.part for name in names])
    return _within_tafel(*_without_tail(reading, list(names), known), known)


def _without_tail(reading: Reading, names: list[Name], known: Circumstances) -> Named:
    """Its size says only where the sweep stopped, so all of it becomes one end of no size."""
    ends = [k for k, arc in enumerate(reading.arcs) if arc.is_endless]
    is_battery = known.type.endless == "diffusive"
    if not ends and not known.type.endless:
        return reading, names
    # A sweep may also stop before the tail begins.
    unseen = Arc(OPEN_END, 0.0, math.inf, math.inf)
    slowest = next((arc for arc in reading.arcs if arc.end != "closed"), unseen)
    end: End = (
        "blocking" if known.type.endless == "blocking" else slowest.end if ends else "diffusive"
    )
    tail = replace(slowest, key=OPEN_END, resistance=0.0, tau=min(slowest.tau, _NEVER_S), end=end)

    def is_tail(arc: Arc, name: Name) -> bool:
        if name.basis == "user" or name.part == "ohmic":
            return False
        if is_battery:
            return name.part == "transport"
        # Pores have half of the capacitor's capacitance. An arc with far more is only its bend.
        is_bend = end == "blocking" and arc.capacitance > 2 * tail.capacitance
        return is_bend or arc.tau > COMPLETE * tail.tau

    pairs = enumerate(zip(reading.arcs, names, strict=True))
    kept = [k for k, pair in pairs if k not in ends and not is_tail(*pair)]
    part = Name("transport" if is_battery else "activation", "it is a tail with no end")
    return reading.keeping(kept, [tail]), [
        *(names[k] for k in kept),
        names[ends[0]] if ends else part,
    ]


def _within_tafel(reading: Reading, names: list[Name], known: Circumstances) -> Named:
    """Activation times the current is at most the Tafel slope. The rest is transport."""
    usual = known.type.usual_load_a_cm2 * (known.area_cm2 or 0.0)
    current = usual if known.current is None else abs(known.current)
    places = [k for k, name in enumerate(names) if name.part == "activation"]
    if not current or not places or any(names[k].basis == "user" for k in places):
        return reading, names
    activation = sum(reading.arcs[k].resistance for k in places)
    slope = known.type.tafel_v / current
    # The pores add a third of their resistance, until the doubled slope takes over.
    excess = activation - slope - min(known.pore / 3, slope)
    if excess <= 0:
        return reading, names
    # The further the arc is past the law, the less it says of where the reaction's part ends.
    unsure = min(WIDTH_OVER_HEIGHT * excess, activation - excess - THERMAL_V / current)
    if known.current is None:
        why = "under a high load, an arc this large is partly transport"
        return reading, _unsure(reading, names, excess, Name("activation", why, basis="load"))
    for k in reversed(places):
        if (taken := min(excess, reading.arcs[k].resistance)) > 0:
            why = "at this current the arc is too large for the reaction alone"
            moved, excess = Name("transport", why, basis="law"), excess - taken
            if taken < reading.arcs[k].resistance:
                reading = reading.divided(k, taken)
                names.insert(k + 1, moved)
            else:
                names[k] = moved
    why = "the Tafel law sets only an upper end for the reaction's part"
    return reading, _unsure(reading, names, unsure, Name("activation", why, basis="law"))


def _unsure(reading: Reading, names: Sequence[Name], size: float, name: Name) -> list[Name]:
    """So much of the slowest activation could be transport."""
    found = list(names)
    for k, arc in reversed(list(enumerate(reading.arcs))):
        if names[k].part == "activation" and size > 0 and arc.resistance > 0:
            share = min(size / arc.resistance, 1.0)
            found[k] = (
                names[k]
                if names[k].alternative
                else replace(name, alternative="transport", share=share)
            )
            size -= arc.resistance
    return found
