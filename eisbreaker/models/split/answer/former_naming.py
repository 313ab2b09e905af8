"""The names that arcs had in projects of formats 1 and 2, which keep them until they are refitted.

Nothing here may change: it is what those projects' numbers rest on.
"""

from collections.abc import Mapping, Sequence

from eisbreaker.models.base.units import format_value
from eisbreaker.models.fitting.fits.readings import Arc, Reading
from eisbreaker.models.split.answer.naming import Circumstances, Name, with_loops_named

# In F/cm² of geometric area. The double layer of 3 mm of felt stays below the first; above the
# second, the capacitance can only be the electrolyte's concentration.
_DOUBLE_LAYER, _CONCENTRATION, _FELT_UM = 0.5, 2.0, 3000.0
# Those formats called any smaller capacitance activation, though a dilute solution's diffusion
# can have less.
_LEAST_CONCENTRATION = 0.02
# Even a passive film has ten times this. Less is the dielectric of a solid's bulk or its grains.
_DIELECTRIC = 1e-7
# In seconds. A wetted electrode's double layer relaxes within the first. Diffusion across
# 10 µm of liquid takes the second.
_FAST, _SLOW = 0.05, 0.1
# In the Tafel region, resistance times current is RT/αnF: in this range of volts.
_TAFEL_V = (0.008, 0.08)
# A capacitance this many times larger than the double layer's is not a double layer.
_OTHER_CAPACITANCE = 4.0
# The two electrodes of one cell seldom differ by this much in their double layers, and carbon
# paper or a catalyst layer holds about the second value, in F/cm².
_UNLIKE_ELECTRODES, _THIN_LAYER = 15.0, 0.1
# An arc below this share of another says nothing about that one.
_SLIVER = 0.02


def former_names(
    reading: Reading, known: Circumstances, settled: Mapping[int, Name] | None = None
) -> list[Name]:
    arcs, names = reading.arcs, list[Name]()
    for place, arc in enumerate(arcs):
        layers = [
            faster
            for faster, name in zip(arcs, names, strict=False)
            if name.part == "activation" and faster.resistance > _SLIVER * abs(arc.resistance)
        ]
        # One that could itself be the flank of transport is no yardstick.
        layer = max(layers, key=lambda x: (x.tau < _FAST / 2, x.resistance), default=None)
        slower = [
            each
            for each in arcs[place + 1 :]
            if each.end != "closed" or each.resistance > _SLIVER * arc.resistance
        ]
        names.append(_name(arc, layer, slower, known))
    given = {k: n for k, n in (settled or {}).items() if n.basis == "user" or names[k].alternative}
    return with_loops_named(arcs, [given.get(k, name) for k, name in enumerate(names)])


def _name(arc: Arc, layer: Arc | None, slower: Sequence[Arc], known: Circumstances) -> Name:
    """`layer` is the largest faster arc that is a double layer's."""
    if arc.resistance < 0:
        return Name("activation", "")
    if known.area_cm2 is None:
        why = "only its time is known, without the area"
        slow = arc.tau > _SLOW
        return (
            Name("transport", why, "activation") if slow else Name("activation", why, "transport")
        )
    area, scale = known.area_cm2, max((known.thickness_um or _FELT_UM) / _FELT_UM, 0.5)
    capacitance = arc.capacitance / area
    size = _size(capacitance)
    electrode_follows = any(
        x.end == "blocking" or x.capacitance / area > _DIELECTRIC for x in slower
    )
    if capacitance < _DIELECTRIC and electrode_follows:
        return Name("ohmic", f"{size} is too small for a double layer")
    if capacitance > _CONCENTRATION * scale:
        return Name("transport", f"{size} is too large for a double layer")
    if arc.end == "diffusive" and layer:
        return Name("transport", "it climbs at about 45° after the double layer's arc")
    if capacitance < _LEAST_CONCENTRATION:
        return Name("activation", f"{size} is that of a double layer")
    small = capacitance < _DOUBLE_LAYER * scale
    is_alike = layer is not None and arc.capacitance < _OTHER_CAPACITANCE * layer.capacitance
    if name := _by_current(arc, None if is_alike else layer, small, known.current):
        return name
    if is_alike and arc.tau > _SLOW:
        return Name(
            "activation", "it is slow for a double layer, but has a like capacitance", "transport"
        )
    return _by_time(arc, None if is_alike else layer, slower, capacitance, small)


def _by_current(arc: Arc, layer: Arc | None, small: bool, current: float | None) -> Name | None:
    if not current:
        return None
    own, before = (abs(current) * each.resistance if each else 0.0 for each in (arc, layer))
    if small and _TAFEL_V[0] < own < _TAFEL_V[1] and before < own:
        return Name("activation", "its resistance times the current is that of a Tafel slope")
    if before > _TAFEL_V[0] and (own > _TAFEL_V[1] or arc.tau > _SLOW):
        return Name("transport", "a faster arc already accounts for the Tafel slope")
    return None


def _by_time(
    arc: Arc, layer: Arc | None, slower: Sequence[Arc], capacitance: float, small: bool
) -> Name:
    """For a capacitance that a thick electrode and a dilute electrolyte can both have."""
    size = _size(capacitance)
    unknown = f"{size} suits both a double layer and mass transport"
    if layer is None:
        if small:
            return Name("activation", f"{size} is that of a double layer")
        if arc.tau < _FAST:
            return Name("activation", "it is the first arc, and too fast for diffusion")
        return Name("transport", unknown, "activation")
    # Diffusion has no one time constant: its arc sets in long before its top.
    flank = any(each.tau > _SLOW and each.resistance > arc.resistance for each in slower)
    # A sluggish second electrode would dwarf the first one's arc, and have a like double layer.
    unlike = arc.capacitance > _UNLIKE_ELECTRODES * layer.capacitance and capacitance > _THIN_LAYER
    unlike = unlike and layer.resistance > 0.1 * arc.resistance
    if (unlike and (arc.tau > _SLOW or flank)) or (not small and (flank or arc.tau > _SLOW)):
        return Name("transport", "the double layer has its own arc, with a far smaller capacitance")
    if not small or arc.tau > _SLOW or (flank and arc.tau > _FAST):
        return Name("transport", unknown, "activation")
    if arc.tau > (_FAST / 2 if flank else _FAST):
        return Name("activation", unknown, "transport")
    return Name("activation", f"{size} is that of a double layer")


def _size(capacitance: float) -> str:
    return f"its capacitance of {format_value(capacitance, 'F/cm²', 2)}"
