"""Each arc of a fit as a curve of its own, with its top and its capacitance. Needs no area."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.circuits.arcs import relaxations
from eisbreaker.models.circuits.limits import high_frequency_limit
from eisbreaker.models.circuits.tree import Circuit, Node, impedance, text_of
from eisbreaker.models.diagnostics.drt import Peak
from eisbreaker.models.fitting.fits.readings import Arc
from eisbreaker.models.split.answer.masked import MASKED_TAIL
from eisbreaker.models.split.answer.naming import Name
from eisbreaker.models.split.answer.result import NamedArc, Split
from eisbreaker.models.study.analysis.analysis import Analysis

# Frequencies over that of the top. Four decades bring even a flat arc down to the axis, and they
# lie closer near the top, where the curve moves fastest.
_TOP, _SHORTED = 24, 1e-12
_GRID = 10 ** (4 * np.sinh(np.linspace(2, -2, 2 * _TOP + 1)) / math.sinh(2))
# A depressed arc spreads its relaxation times over about this many decades to either side.
_REACH = 1.5


@dataclass(frozen=True, eq=False)
class ArcCurve:
    """In the spectrum's own ohms. The curve starts on the real axis where the arc before ends."""

    arc: Arc
    name: Name
    # Per cell, in farads, and per area; a file in Ω·cm² gives only the second.
    capacitance_f: float | None
    capacitance_f_cm2: float | None
    frequency: Floats
    z: Complexes
    # The curve's point at the apex frequency; None for an arc whose top the sweep does not reach.
    top: complex | None


def arc_curves(analysis: Analysis) -> tuple[ArcCurve, ...]:
    """Fastest first; none for an unusable fit. A masked tail has no model, and so no curve."""
    fit, split = analysis.fit, analysis.answer
    if fit is None or split is None or not analysis.is_usable:
        return ()
    area, end = analysis.area_cm2, split.total.value / split.scale
    pairs = [(each.arc, each.name) for each in split.arcs]
    start, curves = end - sum(arc.resistance for arc, _ in pairs), []
    terms = {term.key: term for term in terms_of(fit.model.circuit, fit.values)}
    keys = {arc.key for arc, _ in pairs}
    # All that the sweep does not see to its top is one open end.
    unseen = [term for key, term in terms.items() if key not in keys and relaxations(term.block)]
    for arc, name in pairs:
        is_whole = arc.key in terms
        has_flank = arc.key != MASKED_TAIL and arc.end != "blocking" and arc.capacitance < math.inf
        count = _GRID.size if is_whole else _TOP + 1 if has_flank else 0
        frequency, z = arc.apex_hz * _GRID[:count], np.full(count, start, complex)
        for term in [terms[arc.key]] if is_whole else (unseen if count else []):
            z += arc.share * term.impedance(frequency)
        if arc.resistance < 0 and is_whole:
            # A loop runs backwards from where the faster arcs end.
            z += start - z[0].real
        top = complex(z[_TOP]) if is_whole else None
        # A blocking pore runs on into its capacitor's line, which is no part of the arc.
        own = -z.imag <= (2 * abs(arc.resistance) if is_whole else math.inf)
        per_area = arc.capacitance / area if area else None
        whole = None if fit.spectrum.area_normalised else arc.capacitance
        curves.append(ArcCurve(arc, name, whole, per_area, frequency[own], z[own], top))
        start += arc.resistance
    return tuple(curves)


@dataclass(frozen=True, eq=False)
class Term:
    """An arc inside another is what its block loses when it is shorted, so all add up exactly."""

    key: str
    block: Node
    values: Floats
    shorted: Floats | None = None

    def impedance(self, frequency: Floats) -> Complexes:
        z = impedance(self.block, self.values, frequency)
        if self.shorted is not None:
            return z - impedance(self.block, self.shorted, frequency)
        named = dict(zip(self.block.names, self.values.tolist(), strict=True))
        return z - float(high_frequency_limit(self.block, named))


def terms_of(circuit: Circuit, values: Floats) -> Iterator[Term]:
    for block in circuit.blocks:
        own = values[circuit.span(block)]
        for inner in relaxations(block)[:-1]:
            shorted = own * [_SHORTED if name in inner.sizes else 1 for name in block.names]
            yield Term(inner.key, block, own, shorted)
            own = shorted
        yield Term(text_of(block), block, own)


def arc_of(peak: Peak, split: Split | None) -> NamedArc | None:
    """The arc that covers a DRT peak, and so names it. An open end covers all that is slower."""

    def decades_from(named: NamedArc) -> float:
        slower = math.log10(peak.tau / named.arc.tau)
        return abs(slower if named.arc.end == "closed" else min(slower, 0))

    arcs = split.arcs if split else ()
    alike = (named for named in arcs if (named.arc.resistance < 0) == peak.is_loop)
    nearest = min(alike, key=decades_from, default=None)
    return nearest if nearest and decades_from(nearest) <= _REACH else None
