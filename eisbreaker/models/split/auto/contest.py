"""Fitting the family to one spectrum, and ranking its members."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.circuits.arcs import arc_resistances
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.solver.descent import descend
from eisbreaker.models.fitting.solver.problem import MODEL_FLOOR, Problem
from eisbreaker.models.fitting.solver.space import Space
from eisbreaker.models.fitting.solver.statistics import repetition_of
from eisbreaker.models.split.auto.family import Family, Values

_COARSE_POINTS, _FINE_POINTS = 32, 120
# What a parameter must gain in χ², as in the Bayesian information criterion for 150 numbers.
PARAMETER_COST = 5.0
_PORE_CREDIT = 0.6
# A model fits nearly as well while its χ² is within this of the best (95% for three parts),
# or within this share of it.
_NEARLY, _NEARLY_SHARE = 8.0, 0.5
_MOST_RIVALS = 8
# Diffusion across 6 µm of liquid; and the time from which an arc counts as slow.
_FASTEST_DIFFUSION_S, _SLOW_S = 0.04, 0.1


@dataclass(frozen=True, eq=False)
class Member:
    """One model, fitted."""

    problem: Problem
    x: Floats
    # In units of the noise, which includes the instrument's accuracy.
    chi2: float
    held: dict[str, float]

    @property
    def model(self) -> Model:
        return self.problem.space.model

    @property
    def size(self) -> int:
        return self.x.size

    @cached_property
    def complexity(self) -> float:
        """Its free parameters, corrected for what is known of cells before any is measured."""
        values, (fastest, slowest) = self.values, self.problem.omega[[0, -1]].tolist()
        # Practical electrodes are porous, so a pore's rail needs less proof than other additions.
        porous = "R_liquid" in values and "R_liquid" not in self.held
        times = [value for name, value in values.items() if name.startswith("tau_arc")]
        if "CPE1_0" in values and "R1" in values:
            times.append((values["R1"] * values["CPE1_0"]) ** (1 / values["CPE1_1"]))
        # An arc whose top lies outside the sweep may only be standing in for cables or drift.
        unseen = sum(tau * fastest < 1 or tau * slowest > 2 for tau in times)
        doubts = unseen + ("Q_end" in values) + self.misplaces_diffusion
        doubts += bool(self.held) and not self.uses_rails
        return self.size - _PORE_CREDIT * porous + 2 * doubts

    @property
    def uses_rails(self) -> bool:
        """Whether the cell's own electrode carries a fair part of the fast arcs."""
        if not self.held:
            return False
        values = self.values
        pore = next(leaf for leaf in self.model.circuit.leaves if "R_faradaic" in leaf.names)
        others = [
            values[f"R_arc{k}"] for k in (2, 3, 4) if values.get(f"tau_arc{k}", np.inf) < _SLOW_S
        ]
        return bool(arc_resistances(pore, values)[-1] > sum(others) / 3)

    @property
    def misplaces_diffusion(self) -> bool:
        """Whether its diffusion element has taken an arc as fast as a double layer's."""
        return (
            self.values.get("tau_diffusion", self.values.get("Ws1_1", 1.0)) < _FASTEST_DIFFUSION_S
        )

    @cached_property
    def values(self) -> Values:
        values = self.problem.space.values(self.x[None])[:, 0].tolist()
        return dict(zip(self.model.circuit.names, values, strict=True))

    @cached_property
    def repetition(self) -> float:
        """How many neighbouring points make one independent test of the model."""
        return repetition_of(self.problem.residuals(self.x))

    @cached_property
    def unit(self) -> float:
        """The χ² that counts as 1, where this member's own misfit sets the standard."""
        return max(self.chi2 / self.problem.degrees_of_freedom * self.repetition, 1.0)


class Contest:
    def __init__(self, problem: Problem, fixed: Mapping[str, float]) -> None:
        """`problem` gives the points and their weights; its model does not matter."""
        self.whole, self.problem = problem, problem.thinned(_FINE_POINTS)
        self._coarse = problem.thinned(_COARSE_POINTS)
        self.family = Family(self.problem.omega, self.problem.z, fixed)
        self.defaults = self.family.defaults()
        self.members: dict[tuple[str, bool], Member] = {}
        # One ideal arc fits exactly, as with a test circuit and with no electrode.
        self.is_dummy = False

    def withdraw(self, member: Member) -> None:
        del self.members[member.model.name, bool(member.held)]

    def enter(
        self, model: Model, starts: Sequence[Values], held: Mapping[str, float] | None = None
    ) -> Member | None:
        """As `fitted`, and keeps the member."""
        if (member := self.fitted(model, starts, held)) is None:
            return None
        known = self.members.setdefault((model.name, bool(held)), member)
        if member.chi2 < known.chi2:
            known = self.members[model.name, bool(held)] = member
        return known

    def fitted(
        self, model: Model, starts: Sequence[Values], held: Mapping[str, float] | None = None
    ) -> Member | None:
        """The best fit from these starts. None if the points are too few for the model."""
        held = dict(held or {})
        space = Space(model, held, self.problem.omega, np.abs(self.problem.z))
        if not starts or space.free.size > self.problem.omega.size - 2:
            return None
        names = model.circuit.names
        rows = [[start.get(name) or self.defaults[name] for name in names] for start in starts]
        x = space.coordinates(np.array(rows))
        if len(x) > 1:
            x = descend(replace(self._coarse, space=space), x, 12, 3e-3, damping=0.05).x[:2]
        problem = replace(self.problem, space=space)
        found = descend(problem, x, 25, 1e-3, damping=3e-3)
        if not np.isfinite(found.misfit[0]):
            return None
        return Member(problem, found.x[0], float(found.misfit[0]) / MODEL_FLOOR**2, held)

    @property
    def unit(self) -> float:
        """As a member's, but giving less away: this only has to choose, and not to doubt."""
        best = min(self.members.values(), key=lambda member: member.chi2)
        return float(max(best.unit / best.repetition**0.5, 1.0))

    def score(self, member: Member) -> float:
        """Lower is better. Differences are on the scale of χ²."""
        return member.chi2 / self.unit + PARAMETER_COST * member.complexity

    def best(self) -> Member:
        """The first by score, unless one with the cell's own rails does nearly as well."""
        ranked = self.ranked()
        near = (
            m for m in ranked if m.uses_rails and self.score(m) < self.score(ranked[0]) + _NEARLY
        )
        return next(near, ranked[0])

    def lag(self, member: Member, best: Member) -> float:
        """How far a member is behind, where 1 is the edge of what the data allow."""
        # Where even the best misses by more than the noise, the data rule out little.
        reach = max(_NEARLY * best.unit, _NEARLY_SHARE * best.chi2 * (best.unit > 2))
        spare = PARAMETER_COST * best.unit / 2 * min(member.size - best.size, 0)
        return (member.chi2 + spare - best.chi2) / reach

    def plausible(self) -> list[Member]:
        """The best, then those that the data do not rule out."""
        found = [best := self.best()]
        for member in self.ranked():
            # An equal χ² is the same solution with an idle part added.
            if self.lag(member, best) < 1 and all(abs(member.chi2 - m.chi2) > 0.1 for m in found):
                found.append(member)
        return found[: 1 + _MOST_RIVALS]

    def ranked(self, members: Iterable[Member | None] | None = None) -> list[Member]:
        fitted = self.members.values() if members is None else filter(None, members)
        return sorted(fitted, key=self.score)
