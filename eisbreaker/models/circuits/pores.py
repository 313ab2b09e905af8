"""Porous electrodes as transmission lines, with one resistive rail or two.

Two rails: Alfisi et al. 2022, doi:10.1021/acssuschemeng.2c02169. One rail is de Levie's electrode.
"""

from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from eisbreaker.models.arrays import Array
from eisbreaker.models.circuits.element import REGISTER, AtDc, Element, Parameter, Response
from eisbreaker.models.circuits.lumped import CAPACITANCE, CPE_STRENGTH, EXPONENT, power
from eisbreaker.models.estimate import Uncertain

LIQUID = Parameter("R liquid", "Ω", "resistance of the electrolyte in the pores")
SOLID = Parameter("R solid", "Ω", "resistance of the electrode's solid")
FARADAIC = Parameter("R reaction", "Ω", "Faradaic resistance of the whole pore wall")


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

    def _present(self, liquid: Any, solid: Any, faradaic: Any, *interface: Any) -> tuple[Any, ...]:
        return (liquid, *[solid] * self.has_solid, *[faradaic] * self.reacts, *interface)

    def response(self, omega: Array, *values: Array) -> Response:
        liquid = values[0]
        solid = values[1] if self.has_solid else 0 * liquid
        conductance = 1 / values[1 + self.has_solid] if self.reacts else 0 * liquid
        if self.has_cpe:
            raised, log = power(omega, values[-1])
            charging = values[-2] * raised
        else:
            charging = 1j * omega * values[-1]
        wall = conductance + charging
        z, (by_liquid, by_solid, by_wall) = two_rails(liquid, solid, wall)
        slope = by_wall / wall
        by_size = slope * charging
        interface = (by_size, by_size * log) if self.has_cpe else (by_size,)
        return z, self._present(by_liquid, by_solid, -slope * conductance, *interface)

    def start(self, r: Array, tau: Array, a: Array) -> tuple[Any, ...]:
        interface = (tau**a / r, a) if self.has_cpe else (tau / r,)
        return self._present(r, r / 4, r, *interface)

    def resistance(self, *values: Uncertain) -> Uncertain:
        liquid, solid = values[0], values[1] if self.has_solid else 0.0
        if not self.reacts:
            return (liquid + solid) / 3
        return dc_resistance(liquid, solid, values[1 + self.has_solid])

    def declaration(self) -> Element:
        symbol = ("Rails" if self.has_solid else "Pore") + "B" * (not self.reacts)
        title = f"Pore, {'two rails' if self.has_solid else 'one rail'}"
        title += (", reacting" if self.reacts else ", blocking") + ", CPE" * self.has_cpe
        wall = "1/r + " * self.reacts + ("Q·s^α" if self.has_cpe else "s·C")
        formula = (
            "Z = L·S/(L + S) + [(L² + S²)·cosh ν + 2·L·S]/[(L + S)·ν·sinh ν], ν² = (L + S)"
            if self.has_solid
            else "Z = L·coth(ν)/ν, ν² = L"
        )
        interface = (CPE_STRENGTH, EXPONENT) if self.has_cpe else (CAPACITANCE,)
        return Element(
            symbol + "Q" * self.has_cpe,
            title,
            f"{formula}·({wall})",
            self._present(LIQUID, SOLID, FARADAIC, *interface),
            self.response,
            self.start,
            self.resistance,
            AtDc.CONDUCTS if self.reacts else AtDc.DIVERGES,
            has_twin_rails=self.has_solid,
        )


for _switches in product((False, True), (True, False), (False, True)):
    _declared = _Pore(*_switches).declaration()
    REGISTER[_declared.symbol] = _declared
