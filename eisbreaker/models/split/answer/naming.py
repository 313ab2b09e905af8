"""Which loss an arc is. No circuit and no single rule can tell, so the evidence is weighed.

From strong to weak: the user's word, a series, the Tafel law, the arc's shape, its capacitance
beside the faster arcs', and what is usual for the type of cell. Naming by capacitance follows
Irvine, Sinclair and West 1990, doi:10.1002/adma.19900020304.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from eisbreaker.models.base.thresholds import (
    DIELECTRIC,
    ENDLESS,
    SAME_ARC,
    SLIGHT,
    UNLIKE_DOUBLE_LAYER,
)
from eisbreaker.models.base.units import format_value
from eisbreaker.models.cell.losses import Part
from eisbreaker.models.cell.types.declaration import UNKNOWN, CellType, Usual
from eisbreaker.models.fitting.fits.readings import Arc, Reading
from eisbreaker.models.split.answer.laws import followed_by

# The "law" is Tafel's; "load" is that law where the current is not known.
Basis = Literal["physics", "law", "load", "trend", "user"]


@dataclass(frozen=True)
class Circumstances:
    # That which turns the spectrum's ohms into Ω·cm² of one cell.
    area_cm2: float | None = None
    thickness_um: float | None = None
    # The direct current, in the unit that gives one cell's volts with the spectrum's ohms.
    current: float | None = None
    type: CellType = UNKNOWN
    # Where a diffusion element wins clearly: the stretch of the real axis that it covers.
    diffusing: tuple[float, float] = (0.0, 0.0)
    # The pores' whole ionic resistance.
    pore: float = 0.0


@dataclass(frozen=True)
class Assignment:
    """The arc near this time constant is that part."""

    tau: float
    part: Part


@dataclass(frozen=True)
class Name:
    part: Part
    why: str
    # The part that it could be instead; None when the name is certain.
    alternative: Part | None = None
    basis: Basis = "physics"
    # How much of the arc could be that.
    share: float = 1.0


def names_for(
    reading: Reading, known: Circumstances, settled: Mapping[int, Name] | None = None
) -> list[Name]:
    """One for each arc. `settled` has what the user or a series says of some."""
    arcs, names, start = reading.arcs, list[Name](), reading.ohmic
    for place, arc in enumerate(arcs):
        layers = [
            faster
            for faster, name in zip(arcs, names, strict=False)
            if name.part == "activation" and faster.resistance > SLIGHT * abs(arc.resistance)
        ]
        slower = arcs[place + 1 :]
        name = _by_its_end(arc, slower, known) or _weighed(
            list(_evidence(arc, start + arc.resistance / 2, layers, slower, known)), arc, known
        )
        names.append(_heeding((settled or {}).get(place), name))
        start += arc.resistance
    return with_loops_named(arcs, names)


def with_loops_named(arcs: Sequence[Arc], names: Sequence[Name]) -> list[Name]:
    def named(loop: Arc, name: Name) -> Name:
        before = followed_by(loop, arcs)
        owner = Name("activation", "") if before is None else names[before]
        why = "it is a loop, which eases the process before it"
        return name if name.basis == "user" else replace(owner, why=why)

    return [named(a, n) if a.resistance < 0 else n for a, n in zip(arcs, names, strict=True)]


def _heeding(given: Name | None, own: Name) -> Name:
    if given is None:
        return own
    if given.basis == "user" or own.alternative or own.part == given.part:
        return given
    return replace(given, why=f"{given.why}, but {own.why}", alternative=own.part)


def _by_its_end(arc: Arc, slower: Sequence[Arc], known: Circumstances) -> Name | None:
    """The arcs that are no electrode's reaction, and no reactant's transport either."""
    if arc.is_endless and (known.type.endless or arc.end) == "blocking":
        return Name("activation", "it is a capacitor, through which no reaction passes")
    if arc.is_endless:
        return Name("transport", "it is a tail with no end")
    # An electrode is about a square centimetre, to a decade or two.
    area = _area(known) or 1.0
    electrode = [x for x in slower if x.end != "closed" or x.capacitance / area > DIELECTRIC]
    if (electrode or known.type.endless) and arc.capacitance / area < DIELECTRIC:
        return Name("ohmic", "its capacitance is too small for a double layer")
    # Pores that block have about the capacitance of the line that follows them.
    is_pore = any(
        x.end == "blocking" and x.capacitance < SAME_ARC * arc.capacitance for x in slower
    )
    if known.type.endless != "blocking" and not is_pore:
        return None
    if electrode and UNLIKE_DOUBLE_LAYER * arc.capacitance < electrode[-1].capacitance:
        return Name("ohmic", "it is a contact or the electrolyte, in series with the capacitor")
    return Name("activation", "it is the current's way into the pores")


def _area(known: Circumstances) -> float | None:
    return known.area_cm2 if known.type.has_area else None


def _evidence(
    arc: Arc, middle: float, layers: Sequence[Arc], slower: Sequence[Arc], known: Circumstances
) -> Iterator[Name]:
    """Strongest first. `layers` are the faster arcs that are a double layer's."""
    diffuses = arc.diffuses or known.diffusing[0] < middle < known.diffusing[1]
    if diffuses and any(SAME_ARC * each.tau < arc.tau for each in layers):
        yield Name("transport", "it has the shape of diffusion, after the double layer's arc")
    usual, area = _usual_for(known), _area(known)
    is_layer = area and arc.capacitance / area < usual.double_layer_f_cm2
    if is_layer and slower and slower[0].end == "diffusive":
        yield Name("activation", "it is the double layer's arc, from which diffusion's tail starts")
    if layers and arc.capacitance > UNLIKE_DOUBLE_LAYER * max(x.capacitance for x in layers):
        yield Name("transport", "its capacitance is hundreds of times the double layer's")
    yield from _usual(arc, not layers, usual, area)


def _usual_for(known: Circumstances) -> Usual:
    usual = known.type.usual
    if not (usual.thickness_um and known.thickness_um):
        return usual
    # A thin electrode is made of finer fibres, so its double layer does not shrink in step.
    scale = max(known.thickness_um / usual.thickness_um, 0.5)
    layer, transport = scale * usual.double_layer_f_cm2, scale * usual.transport_f_cm2
    return replace(usual, double_layer_f_cm2=layer, transport_f_cm2=transport)


def _usual(arc: Arc, is_first: bool, usual: Usual, area: float | None) -> Iterator[Name]:
    per_area = arc.capacitance / area if area else math.nan
    size = f"its capacitance of {format_value(per_area, 'F/cm²', 2)}" if area else ""
    # An arc that has not closed is slower than the sweep shows.
    is_fast = arc.tau * (1 if arc.end == "closed" or is_first else ENDLESS) < usual.activation_s
    if per_area > usual.transport_f_cm2:
        yield Name("transport", f"{size} is too large for a double layer")
    elif per_area < usual.double_layer_f_cm2 and (is_fast or is_first):
        # Every electrode has a double layer, so a first arc of that size is one however slow.
        yield Name("activation", f"{size} is that of a double layer")
    elif is_fast and (is_first or not area):
        yield Name("activation", "it is too fast for transport")
    elif arc.tau > usual.transport_s:
        yield Name("transport", "it is as slow as transport usually is")
        if is_first:
            yield Name("activation", "no faster arc shows a double layer")
        elif per_area < usual.least_transport_f_cm2:
            yield Name("activation", f"{size} is that of a double layer")


def _weighed(evidence: Sequence[Name], arc: Arc, known: Circumstances) -> Name:
    """The strongest names it. It is uncertain unless that side has twice the other's evidence."""
    if not evidence:
        usual, why = known.type.usual, "its time and its capacitance suit both"
        is_slow = arc.tau**2 > usual.activation_s * usual.transport_s or arc.end != "closed"
        return (
            Name("transport", why, "activation")
            if is_slow
            else Name("activation", why, "transport")
        )
    first = evidence[0]
    against = [each for each in evidence if each.part != first.part]
    if len(evidence) - len(against) > 2 * len(against) - bool(against):
        return first
    return Name(first.part, f"{first.why}, but {against[0].why}", against[0].part)


def nearest(arcs: Sequence[Arc], tau: float) -> int | None:
    """The arc that a time constant stands for, if any is near enough."""
    distances = [abs(math.log(arc.tau / tau)) for arc in arcs]
    near = min(distances, default=math.inf) < math.log(SAME_ARC)
    return distances.index(min(distances)) if near else None
