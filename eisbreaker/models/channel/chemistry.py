"""A channel's chemistry as data: species, their families and equilibria, and electrode reactions.

Every species is made of a few basic ones, with which it is always in equilibrium. All species
that contain one basic species form its family, whose total is conserved. Concentrations are in
mol/L and diffusivities in cm²/s.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError


@dataclass(frozen=True)
class Species:
    name: str
    charge: int
    diffusivity: float
    # For a complex: how many of each basic species it holds, and [complex]/∏[basic]^count.
    made_of: dict[str, int] = field(default_factory=dict)
    constant: float = 1.0


@dataclass(frozen=True)
class Reaction:
    """Written as a reduction, in basic species. Its rate is 2·j₀·sinh(F·η/RT)."""

    # What one turnover makes (positive) and uses (negative).
    makes: dict[str, int]
    electrons: int
    standard_v: float
    # j₀ in A/cm² is a sum of terms, each a factor and the powers of concentrations.
    exchange: tuple[tuple[float, dict[str, float]], ...]


@dataclass(frozen=True)
class Chemistry:
    species: tuple[Species, ...]
    cathode: Reaction
    anode: Reaction
    # The family that the catholyte brings, and those of the acid that is in both streams.
    reactant: str
    acid: tuple[str, ...]

    def __post_init__(self) -> None:
        charges = {species.name: species.charge for species in self.species if not species.made_of}

        def charge_of(counts: dict[str, int]) -> float:
            return sum(charges.get(name, np.nan) * count for name, count in counts.items())

        for each in self.species:
            if each.made_of and charge_of(each.made_of) != each.charge:
                raise InputError(f"{each.name} is not made of basic species with its own charge.")
        if any(charge_of(each.makes) != -each.electrons for each in (self.cathode, self.anode)):
            raise InputError("An electrode reaction does not conserve charge.")

    @property
    def basics(self) -> list[str]:
        return [species.name for species in self.species if not species.made_of]

    def by_basic(self, amounts: dict[str, int] | dict[str, float]) -> Floats:
        return np.array([amounts.get(name, 0) for name in self.basics], float)

    @property
    def composition(self) -> Floats:
        """(species, basic): how much of each family each species holds."""
        return np.array(
            [self.by_basic(species.made_of or {species.name: 1}) for species in self.species]
        )

    def named(self, name: str) -> Species:
        return next(species for species in self.species if species.name == name)

    def adding(self, species: Species) -> "Chemistry":
        return replace(self, species=(*self.species, species))


TRIBROMIDE_K, _EXCHANGE_A_CM2 = 16.7, 0.5


def hydrogen_bromine(complexation: bool = True) -> Chemistry:
    """After Ronen et al. 2018, doi:10.1149/2.0251816jes."""
    exchange = [(_EXCHANGE_A_CM2, {"Br⁻": 1.0, "Br₂": 0.5})]
    if complexation:
        exchange.append((_EXCHANGE_A_CM2 * TRIBROMIDE_K**0.5, {"Br⁻": 2.0, "Br₂": 0.5}))
    plain = Chemistry(
        (Species("H⁺", 1, 9.31e-5), Species("Br⁻", -1, 2.08e-5), Species("Br₂", 0, 1.15e-5)),
        cathode=Reaction({"Br₂": -1, "Br⁻": 2}, 2, 1.087, tuple(exchange)),
        anode=Reaction({"H⁺": -2}, 2, 0.0, ((_EXCHANGE_A_CM2, {"H⁺": 1.0}),)),
        reactant="Br₂",
        acid=("H⁺", "Br⁻"),
    )
    tribromide = Species("Br₃⁻", -1, 1.15e-5, {"Br₂": 1, "Br⁻": 1}, TRIBROMIDE_K)
    return plain.adding(tribromide) if complexation else plain
