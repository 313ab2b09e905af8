"""Porous electrodes as transmission lines, with one resistive rail or two.

Two rails: Alfisi et al. 2022, doi:10.1021/acssuschemeng.2c02169. One rail is de Levie's electrode.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from eisbreaker.models.base.arrays import Array
from eisbreaker.models.base.estimate import Uncertain
from eisbreaker.models.circuits.diffusion import LAYER_APEX, tanh
from eisbreaker.models.circuits.element import (
    ELEMENTS,
    AtDc,
    Element,
    Inner,
    Parameter,
    Response,
)
from eisbreaker.models.circuits.lumped import CAPACITANCE, CPE_STRENGTH, EXPONENT

LIQUID = Parameter("R liquid", "Ω", "resistance of the electrolyte in the pores")
SOLID = Parameter("R solid", "Ω", "resistance of the electrode's solid")
FARADAIC = Parameter("R reaction", "Ω", "Faradaic resistance of the whole pore wall")
# By element: the letter that it adds to the pore's symbol, its words, and its apex over its τ.
_SUPPLIES = {"Ws": ("W", ", diffusion inside", LAYER_APEX), "Zarc": ("Z", ", slow arc inside", 1.0)}


def one_rail(liquid: Array, wall: Array) -> Response:
    """Z of a line whose wall has the admittance `wall`, with derivatives by the two logs."""
    nu = np.sqrt(liquid * wall)
    coth = np.reciprocal(tanh(nu))
    scaled = liquid * coth
    z = scaled / nu
    by_wall = (liquid - scaled * coth - z) * 0.5
    return z, (z + by_wall, by_wall)


def two_rails(liquid: Array, solid: Array, wall: Array) -> Response:
    """As `one_rail`, with derivatives by the three logs."""
    total = liquid + solid
    # Half of ν. The line is one mode that is even about its middle, and one that is odd.
    half = np.sqrt(0.25 * total * wall)
    odd = tanh(half)
    even, over = np.reciprocal(odd), np.reciprocal(half)
    excess = (liquid - solid) / total
    unlike = excess * excess
    modes = (even + unlike * odd) * over
    quarter = 0.25 * total
    parallel = liquid * solid / total
    z = quarter * modes + parallel
    by_wall = 0.5 * quarter * ((1 + unlike) - even * even - unlike * odd * odd - modes)
    # Both rails grow together, or one at the cost of the other.
    together = z + by_wall
    by_liquid = together * (liquid / total) + (odd * over - 1) * (excess * parallel)
    return z, (by_liquid, together - by_liquid, by_wall)


def high_frequency_resistance(liquid: Uncertain, solid: Uncertain) -> Uncertain:
    return liquid * solid / (liquid + solid)


def dc_resistance(liquid: Uncertain, solid: Uncertain, faradaic: Uncertain) -> Uncertain:
    total = liquid + solid
    nu = (total / faradaic) ** 0.5
    decay = np.e**-nu
    ends = (liquid**2 + solid**2) * (1 + decay**2) + 4 * liquid * solid * decay
    return high_frequency_resistance(liquid, solid) + ends / (total * nu * (1 - decay**2))


@dataclass(frozen=True)
class _Pore:
    has_solid: bool
    reacts: bool
    has_cpe: bool
    # What carries the reactant to the wall: an element in series with the Faradaic resistance.
    supply: Element | None = None

    def _present(self, liquid: Any, solid: Any, faradaic: Any, *interface: Any) -> tuple[Any, ...]:
        rails = (liquid, solid) if self.has_solid else (liquid,)
        return (*rails, faradaic, *interface) if self.reacts else (*rails, *interface)

    def response(self, omega: Array, *values: Array) -> Response:
        rails = 1 + self.has_solid
        first = rails + self.reacts
        last = first + 1 + self.has_cpe
        charging = ELEMENTS["CPE" if self.has_cpe else "C"].admittance
        assert charging is not None
        wall, by_interface = charging(omega, *values[first:last])
        if self.reacts:
            branch, by_supply = values[rails], tuple[Array, ...]()
            if self.supply:
                supply, by_supply = self.supply.response(omega, *values[last:])
                branch = branch + supply
            conductance = np.reciprocal(branch)
            wall = wall + conductance
        z, by_logs = (
            two_rails(values[0], values[1], wall) if self.has_solid else one_rail(values[0], wall)
        )
        slope = by_logs[-1] / wall
        interface = [slope * each for each in by_interface]
        if not self.reacts:
            return z, (*by_logs[:-1], *interface)
        by_branch = slope * (-conductance * conductance)
        supplied = [by_branch * each for each in by_supply]
        return z, (*by_logs[:-1], by_branch * values[rails], *interface, *supplied)

    def start(self, r: Array, tau: Array, a: Array) -> tuple[Any, ...]:
        interface = (tau**a / r, a) if self.has_cpe else (tau / r,)
        supplied = self.supply.start(r, 100 * tau, a) if self.supply else ()
        return (*self._present(r, r / 4, r, *interface), *supplied)

    def resistance(self, *values: Uncertain) -> Uncertain:
        liquid, solid = values[0], values[1] if self.has_solid else 0.0
        if not self.reacts:
            return (liquid + solid) / 3
        supply = values[-len(self.supply.parameters)] if self.supply else 0.0
        return dc_resistance(liquid, solid, values[1 + self.has_solid] + supply)

    def declaration(self) -> Element:
        symbol = ("Rails" if self.has_solid else "Pore") + ("" if self.reacts else "B")
        title = f"Pore, {'two rails' if self.has_solid else 'one rail'}"
        title += (", reacting" if self.reacts else ", blocking") + (", CPE" if self.has_cpe else "")
        letter, name, apex = _SUPPLIES[self.supply.symbol] if self.supply else ("", "", 0.0)
        branch = f"1/(r + Z {self.supply.symbol}) + " if self.supply else "1/r + "
        wall = (branch if self.reacts else "") + ("Q·s^α" if self.has_cpe else "s·C")
        formula = (
            "Z = L·S/(L + S) + [(L² + S²)·cosh ν + 2·L·S]/[(L + S)·ν·sinh ν], ν² = (L + S)"
            if self.has_solid
            else "Z = L·coth(ν)/ν, ν² = L"
        )
        interface = (CPE_STRENGTH, EXPONENT) if self.has_cpe else (CAPACITANCE,)
        own = self._present(LIQUID, SOLID, FARADAIC, *interface)
        supplied = self.supply.parameters if self.supply else ()
        return Element(
            symbol + ("Q" if self.has_cpe else "") + letter,
            title + name,
            f"{formula}·({wall})",
            (*own, *(replace(p, label=f"{p.label} transport") for p in supplied)),
            self.response,
            self.start,
            self.resistance,
            AtDc.CONDUCTS if self.reacts else AtDc.DIVERGES,
            has_twin_rails=self.has_solid,
            inner=Inner(len(own), apex) if self.supply else None,
        )


for _pore in (
    *(_Pore(*switches) for switches in product((False, True), (True, False), (False, True))),
    *(
        _Pore(has_solid, True, has_cpe, ELEMENTS[symbol])
        for has_solid, has_cpe, symbol in product((False, True), (False, True), _SUPPLIES)
    ),
):
    _declared = _pore.declaration()
    ELEMENTS[_declared.symbol] = _declared
