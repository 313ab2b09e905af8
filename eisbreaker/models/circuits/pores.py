"""Porous electrodes as transmission lines, with one resistive rail or two.

Two rails: Alfisi et al. 2022, doi:10.1021/acssuschemeng.2c02169. One rail is de Levie's electrode.
"""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from eisbreaker.models.base.arrays import Array
from eisbreaker.models.base.estimate import Uncertain
from eisbreaker.models.circuits.diffusion import LAYER_APEX
from eisbreaker.models.circuits.element import (
    REGISTER,
    AtDc,
    Element,
    Inner,
    Parameter,
    Response,
)
from eisbreaker.models.circuits.lumped import CAPACITANCE, CPE_STRENGTH, EXPONENT, power

LIQUID = Parameter("R liquid", "Ω", "resistance of the electrolyte in the pores")
SOLID = Parameter("R solid", "Ω", "resistance of the electrode's solid")
FARADAIC = Parameter("R reaction", "Ω", "Faradaic resistance of the whole pore wall")
# By element: the letter that it adds to the pore's symbol, its words, and its apex over its τ.
_SUPPLIES = {"Ws": ("W", ", diffusion inside", LAYER_APEX), "Zarc": ("Z", ", slow arc inside", 1.0)}


def two_rails(liquid: Array, solid: Array, wall: Array) -> Response:
    """Z of a line whose wall has the admittance `wall`, with derivatives by the three logs."""
    total = liquid + solid
    nu = np.sqrt(total * wall)
    # cosh and sinh overflow in ordinary use; these forms do not.
    gap = -np.expm1(-2 * nu)
    coth, csch = 2 / gap - 1, 2 * np.exp(-nu) / gap
    same, cross = (liquid**2 + solid**2) / total, 2 * liquid * solid / total
    pore = (same * coth + cross * csch) / nu
    by_wall = -0.5 * (csch * (same * csch + cross * coth) + pore)

    def by_rail(rail: Array, other: Array) -> Array:
        direct = other**2 / total + 2 * (rail * coth + other * csch) / nu - pore
        return np.asarray(rail / total * (direct + by_wall))

    return cross / 2 + pore, (by_rail(liquid, solid), by_rail(solid, liquid), by_wall)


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
        return (liquid, *[solid] * self.has_solid, *[faradaic] * self.reacts, *interface)

    def response(self, omega: Array, *values: Array) -> Response:
        liquid = values[0]
        solid = values[1] if self.has_solid else 0 * liquid
        count = len(values) - (len(self.supply.parameters) if self.supply else 0)
        values, supplied = values[:count], values[count:]
        faradaic = values[1 + self.has_solid]
        supply, by_supply = self.supply.response(omega, *supplied) if self.supply else (0.0, ())
        conductance = 1 / (faradaic + supply) if self.reacts else 0 * liquid
        if self.has_cpe:
            raised, log = power(omega, values[-1])
            charging = values[-2] * raised
        else:
            charging = 1j * omega * values[-1]
        wall = conductance + charging
        z, (by_liquid, by_solid, by_wall) = two_rails(liquid, solid, wall)
        slope = by_wall / wall
        by_size, by_branch = slope * charging, -slope * conductance**2
        interface = (by_size, by_size * log) if self.has_cpe else (by_size,)
        own = self._present(by_liquid, by_solid, by_branch * faradaic, *interface)
        return z, (*own, *(by_branch * each for each in by_supply))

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
        symbol = ("Rails" if self.has_solid else "Pore") + "B" * (not self.reacts)
        title = f"Pore, {'two rails' if self.has_solid else 'one rail'}"
        title += (", reacting" if self.reacts else ", blocking") + ", CPE" * self.has_cpe
        letter, name, apex = _SUPPLIES[self.supply.symbol] if self.supply else ("", "", 0.0)
        branch = f"1/(r + Z {self.supply.symbol}) + " if self.supply else "1/r + "
        wall = branch * self.reacts + ("Q·s^α" if self.has_cpe else "s·C")
        formula = (
            "Z = L·S/(L + S) + [(L² + S²)·cosh ν + 2·L·S]/[(L + S)·ν·sinh ν], ν² = (L + S)"
            if self.has_solid
            else "Z = L·coth(ν)/ν, ν² = L"
        )
        interface = (CPE_STRENGTH, EXPONENT) if self.has_cpe else (CAPACITANCE,)
        own = self._present(LIQUID, SOLID, FARADAIC, *interface)
        supplied = self.supply.parameters if self.supply else ()
        return Element(
            symbol + "Q" * self.has_cpe + letter,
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
        _Pore(has_solid, True, has_cpe, REGISTER[symbol])
        for has_solid, has_cpe, symbol in product((False, True), (False, True), _SUPPLIES)
    ),
):
    _declared = _pore.declaration()
    REGISTER[_declared.symbol] = _declared
