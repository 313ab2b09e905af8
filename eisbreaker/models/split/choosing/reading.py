"""From a fitted circuit to its ohmic resistance and its arcs, with their errors."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.base.thresholds import (
    BANDWIDTH_HZ,
    BLOCKING_SLOPE,
    ENDLESS,
    SAME_ARC,
    SLIGHT,
    TOP_SEEN,
)
from eisbreaker.models.circuits.arcs import (
    arc_resistances,
    arc_times,
    is_lossy_inductor,
    relaxations,
)
from eisbreaker.models.circuits.element import AtDc
from eisbreaker.models.circuits.limits import dc_limit, time_constant
from eisbreaker.models.circuits.lumped import CAPACITANCE, CPE_STRENGTH, EXPONENT
from eisbreaker.models.circuits.pores import FARADAIC, LIQUID, SOLID
from eisbreaker.models.circuits.tree import (
    Circuit,
    Leaf,
    Node,
    evaluate,
    impedance,
    leaves,
    text_of,
)
from eisbreaker.models.fitting.fits.readings import OPEN_END, Arc, End, Reading

_NUDGE = 1e-6


def reading_of(
    name: str, circuit: Circuit, values: Floats, error_factor: Floats, frequency: Floats
) -> Reading:
    """What lies below the frequencies in use counts only as far as their points prove it."""
    named = dict(zip(circuit.names, values.tolist(), strict=True))
    omega = 2 * math.pi * float(frequency.min())
    ohmic, ohmic_errors = 0.0, np.zeros(error_factor.shape[1])
    found: list[tuple[Arc, Floats]] = []
    tail, tail_errors = 0j, np.zeros(ohmic_errors.size, complex)
    pore, slowest = (0.0, 0.0, 0.0), 0.0
    for block in circuit.blocks:
        sizes, slopes = _resistances_and_slopes(block, named, bool(error_factor.size))
        errors = slopes @ error_factor[circuit.span(block)]
        ohmic, ohmic_errors = ohmic + sizes[0], ohmic_errors + errors[0]
        keys, times = [each.key for each in relaxations(block)], _times(block, named, sizes[1:])
        slowest = max(slowest, *times, 0.0)
        if loop := _slow_loop(block, circuit, values):
            ohmic -= loop.resistance
            found.append((loop, np.zeros_like(ohmic_errors)))
        endless = dc_limit(block, named)[1] is not AtDc.CONDUCTS
        if isinstance(block, Leaf) and LIQUID in block.element.parameters:
            rail_errors = error_factor[circuit.span(block)][: 1 + block.element.has_twin_rails]
            pore = _pore(block, named, sizes[-1], rail_errors[0])
            if line := _as_blocking(block, named, omega, times[-1]):
                # Its 45° branch is an arc of its own, which ends where the wall's line begins.
                third, times[-1], endless = *line, True
                sizes[-1] = third - sizes[0]
                errors[-1] = block.copies * rail_errors.sum(axis=0) / 3 - errors[0]
        seen, seen_errors = sizes[0], errors[0]
        for key, time, size, error in zip(keys, times, sizes[1:], errors[1:], strict=True):
            if size < 0 or (size > 0 and omega * time <= TOP_SEEN):
                time = min(max(time, 1e-12), ENDLESS / omega)
                found.append((Arc(key, size, time, time / abs(size)), error))
                seen, seen_errors = seen + size, seen_errors + error
            else:
                endless = endless or size > 0
        if endless:
            z, z_errors = _at(omega, block, circuit, values, error_factor)
            tail, tail_errors = tail + z - seen, tail_errors + z_errors - seen_errors
    if tail.imag < 0:
        # The model's slow end may be an arc whose top lies not far beyond the sweep.
        conducts = dc_limit(circuit.root, named)[1] is AtDc.CONDUCTS
        end = _open_end(tail, omega, bends_over=conducts and omega * slowest < ENDLESS)
        if abs(tail) < SLIGHT * (ohmic + sum(arc.resistance for arc, _ in found)):
            end = replace(end, key="slow end", resistance=abs(tail), end="closed")
        found.append((end, tail_errors.real * bool(end.resistance)))
    found.sort(key=lambda pair: pair[0].tau)
    while found[1:] and found[0][0].apex_hz > max(frequency.max(), BANDWIDTH_HZ):
        unseen, errors = found.pop(0)
        ohmic, ohmic_errors = ohmic + unseen.resistance, ohmic_errors + errors
    rows = np.nan_to_num(np.array([ohmic_errors, *(error for _, error in found)]))
    covariance = tuple(map(tuple, np.clip(rows @ rows.T, -1e200, 1e200).tolist()))
    return Reading(name, ohmic, tuple(arc for arc, _ in found), covariance, *pore)


def _times(block: Node, values: Mapping[str, float], sizes: Sequence[float]) -> list[float]:
    """A large arc behind a double layer must charge it, and so is slower than it is by itself."""
    times = arc_times(block, values)
    if times[1:] and sizes[0] > sum(sizes[1:]):
        top = time_constant(block, np.array([values[name] for name in block.names]))
        times[0] = top if SAME_ARC * times[0] < top < math.inf else times[0]
    return times


def _pore(
    leaf: Leaf, values: Mapping[str, float], width: float, errors: Floats
) -> tuple[float, float, float]:
    """Its whole ionic resistance, the error of that, and what it adds to the reaction's arc."""
    own = dict(zip(leaf.element.parameters, leaf.names, strict=True))
    reaction = leaf.copies * values[own[FARADAIC]] if FARADAIC in own else 0.0
    error = min(float(np.linalg.norm(np.nan_to_num(errors))), 1e100)
    return leaf.copies * values[own[LIQUID]], leaf.copies * error, max(width - reaction, 0.0)


def _as_blocking(
    leaf: Leaf, values: Mapping[str, float], omega: float, apex_time: float
) -> tuple[float, float] | None:
    """For a pore in which the sweep shows no reaction: a third of its rails, and its knee.

    That is the time at which its wall has an impedance of a third of its liquid's.
    """
    own = {p: values[name] for p, name in zip(leaf.element.parameters, leaf.names, strict=True)}
    rails = own[LIQUID] + own.get(SOLID, 0.0)
    if FARADAIC in own and (omega * apex_time < ENDLESS or own[FARADAIC] < rails):
        return None
    strength = own.get(CPE_STRENGTH) or own[CAPACITANCE]
    return leaf.copies * rails / 3, (own[LIQUID] * strength / 3) ** (1 / own.get(EXPONENT, 1.0))


def _resistances_and_slopes(
    block: Node, values: Mapping[str, float], with_slopes: bool
) -> tuple[list[float], Floats]:
    """As `arc_resistances`, and the slope of each by each of the block's parameters."""
    sizes = [float(size) for size in arc_resistances(block, values)]
    slopes = np.zeros((len(sizes), len(block.names)))
    units = (p.unit for leaf in leaves(block) for p in leaf.element.parameters)
    for k, (name, unit) in enumerate(zip(block.names, units, strict=True)):
        if with_slopes and unit == "Ω" and values[name]:
            nudged = arc_resistances(block, {**values, name: values[name] * (1 + _NUDGE)})
            slopes[:, k] = (np.array(nudged, float) - sizes) / (_NUDGE * values[name])
    return sizes, slopes


def _at(
    omega: float, block: Node, circuit: Circuit, values: Floats, error_factor: Floats
) -> tuple[complex, Complexes]:
    """The block's impedance at one frequency, and its errors."""
    span = circuit.span(block)
    slopes = np.empty((len(block.names), 1, 1), complex)
    z = evaluate(block, np.array([omega]), values[span, None, None], slopes)
    by_value = slopes.ravel() / np.where(circuit.is_exponent[span], 1, values[span])
    return complex(z.item()), np.asarray(np.nan_to_num(by_value) @ error_factor[span], complex)


def _slow_loop(block: Node, circuit: Circuit, values: Floats) -> Arc | None:
    """A resistor beside an inductor is cable, unless it is slower than an arc of the cell."""
    if isinstance(block, Leaf) or not is_lossy_inductor(block):
        return None
    own = values[circuit.span(block)]
    tau = time_constant(block, own)
    others = (time_constant(b, values[circuit.span(b)]) for b in circuit.blocks if relaxations(b))
    if not min(others, default=math.inf) < tau < math.inf:
        return None
    depth = float(np.diff(impedance(block, own, np.array([1e-4, 1e4]) / tau).real)[0])
    return Arc(text_of(block), -depth, tau, tau / depth) if depth > 0 else None


def _open_end(tail: complex, omega: float, bends_over: bool) -> Arc:
    """An arc that is still climbing has at least its height left to go along the real axis."""
    height, width = -tail.imag, max(tail.real, 0.0)
    end: End = "blocking" if height > BLOCKING_SLOPE * width else "diffusive"
    end = "beyond" if bends_over else end
    seen = {"beyond": width + height, "diffusive": width, "blocking": 0.0}[end]
    return Arc(OPEN_END, seen, 1 / omega, height / (omega * abs(tail) ** 2), end)
