"""What the models that suit a spectrum say about it, kept so that a split needs no new fit."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.spectrum import Mask

# How an arc ends: within the sweep, at an unknown size beyond it, or never.
End = Literal["closed", "beyond", "diffusive", "blocking"]
# The key of all that the sweep does not see to its top.
OPEN_END = "open end"
Flaw = Literal["", "few points", "shorted", "open", "noise", "negative Re", "no arc"]


@dataclass(frozen=True)
class Arc:
    """In the spectrum's own ohms. Unless it is closed, the resistance is only what was seen."""

    key: str
    resistance: float
    # 1/ω at its top, or at the end of the sweep if that comes first.
    tau: float
    # τ/R, also of a depressed arc (Hsu and Mansfeld 2001, doi:10.5006/1.3280607).
    capacitance: float
    end: End = "closed"
    # It climbs as diffusion does, though the sweep ends too early to show whether it closes.
    diffuses: bool = False
    # How much of the model's arc this is, where some belongs to another part or to none.
    share: float = 1.0

    @property
    def is_endless(self) -> bool:
        """It never comes back to the axis, however far the sweep goes."""
        return self.end in ("diffusive", "blocking")

    def less(self, size: float) -> "Arc":
        left = self.resistance - size
        return (
            replace(self, resistance=left, share=self.share * left / self.resistance)
            if size
            else self
        )

    @property
    def apex_hz(self) -> float:
        return 1 / (2 * math.pi * self.tau)


@dataclass(frozen=True)
class Reading:
    """One model's account of a spectrum: an ohmic resistance, and arcs from fast to slow."""

    model: str
    ohmic: float
    arcs: tuple[Arc, ...]
    # The covariance of the ohmic resistance and the arcs' resistances, in that order.
    covariance: tuple[tuple[float, ...], ...]
    # The pores' whole ionic resistance with its standard error, and what they add to the arcs.
    pore: float = 0.0
    pore_error: float = 0.0
    pore_loss: float = 0.0

    @property
    def resistances(self) -> Floats:
        return np.array([self.ohmic, *(arc.resistance for arc in self.arcs)])

    @property
    def total(self) -> float:
        return float(self.resistances.sum())

    def keeping(self, places: Iterable[int], added: Sequence[Arc] = ()) -> "Reading":
        """With only these of its arcs, and then further ones that have no error of their own."""
        rows = [0, *(k + 1 for k in places)]
        covariance = np.pad(np.array(self.covariance)[np.ix_(rows, rows)], (0, len(added)))
        arcs = (*(self.arcs[k - 1] for k in rows[1:]), *added)
        return replace(self, arcs=arcs, covariance=tuple(map(tuple, covariance.tolist())))

    def divided(self, place: int, size: float) -> "Reading":
        """With so much of this arc as one of its own after it, which takes over its error."""
        arc = self.arcs[place]
        pieces = [
            replace(arc, resistance=r, share=arc.share * r / arc.resistance)
            for r in (arc.resistance - size, size)
        ]
        moves = np.insert(np.eye(len(self.arcs) + 1), place + 1, 0, axis=0)
        covariance = moves @ np.array(self.covariance) @ moves.T
        arcs = (*self.arcs[:place], replace(pieces[0], end="closed"), pieces[1])
        arcs += self.arcs[place + 1 :]
        return replace(self, arcs=arcs, covariance=tuple(map(tuple, covariance.tolist())))

    def balanced_by(self, place: int) -> "Reading":
        """For a total that the points give: this arc loses what the others gain."""
        if place < 0:
            return self
        moves = np.eye(len(self.arcs) + 1)
        moves[place + 1] -= 1
        covariance = moves @ np.array(self.covariance) @ moves.T
        return replace(self, covariance=tuple(map(tuple, covariance.tolist())))


@dataclass(frozen=True)
class CellFacts:
    """What the cell's description tells Auto."""

    # The porous electrode's, in the spectrum's own ohms.
    rails: dict[str, float] = field(default_factory=dict)
    # Whether it has two such electrodes; None where that is not stated.
    symmetric: bool | None = None
    cell_type: str | None = None


@dataclass(frozen=True)
class PlausibleModels:
    # What it was made from: the user's mask, and the cell's facts.
    mask: Mask
    rails: dict[str, float] = field(default_factory=dict)
    # The model that Auto chose, then all that fit nearly as well. They include a masked slow end.
    readings: tuple[Reading, ...] = ()
    # What makes the points unfit for any split.
    flaw: Flaw = ""
    # One ideal arc fits exactly: a test circuit, which has no transport to wait for.
    is_dummy: bool = False
    symmetric: bool | None = None
    # The name of the automatic model. Empty in formats 1 and 2, where that was always Auto, and
    # where an automatic fit's readings stop at its mask.
    asked: str = ""
    # The misfit of the best model; 0 where it is not known.
    rms: float = 0.0
    # The circuit was chosen together with the other sweeps of the same state.
    is_common: bool = False
    cell_type: str | None = None
    # Where a diffusion element wins clearly: the stretch of the real axis that it covers.
    diffusing: tuple[float, float] = (0.0, 0.0)

    @classmethod
    def of(cls, mask: Mask, facts: CellFacts, **found: Any) -> "PlausibleModels":
        return cls(
            mask,
            dict(facts.rails),
            symmetric=facts.symmetric,
            cell_type=facts.cell_type,
            asked="auto",
            **found,
        )

    @property
    def facts(self) -> CellFacts:
        return CellFacts(self.rails, self.symmetric, self.cell_type)
