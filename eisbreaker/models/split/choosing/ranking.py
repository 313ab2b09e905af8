"""Fitting candidates to one spectrum, and ranking them by a Bayesian information criterion.

Schwarz 1978, doi:10.1214/aos/1176344136, with χ² scaled to the best candidate's own misfit.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.base.thresholds import (
    ACCURACY,
    HARMFUL_MISFIT,
    NEARLY,
    PARAMETER_COST,
    SAME_ARC,
    SLIGHT,
)
from eisbreaker.models.cell.types.declaration import CellType
from eisbreaker.models.circuits.arcs import arc_resistances
from eisbreaker.models.diagnostics.screening import RangeStep
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.solver.descent import descend
from eisbreaker.models.fitting.solver.problem import MODEL_FLOOR, Problem
from eisbreaker.models.fitting.solver.space import Space
from eisbreaker.models.fitting.solver.statistics import repetition_of
from eisbreaker.models.split.choosing.candidates import (
    LIQUID_RAIL,
    Candidate,
    Layout,
    Slot,
    Values,
    core_of,
    layout_of,
)
from eisbreaker.models.split.choosing.starts import CandidateStarts, Process, process_in

_COARSE_POINTS, _FINE_POINTS = 32, 120
# Practical electrodes are porous, so a pore's rail needs less proof than other additions.
_PORE_CREDIT = 0.6
_MOST_PLAUSIBLE = 9


@dataclass(frozen=True, eq=False)
class Fitted:
    """One candidate, fitted with these cables and other extras."""

    candidate: Candidate
    extras: frozenset[str]
    problem: Problem
    x: Floats
    # In units of the noise, which includes the instrument's accuracy.
    chi2: float
    # The rails that the cell's description gives.
    held: dict[str, float]
    cell_type: CellType

    @property
    def model(self) -> Model:
        return self.problem.space.model

    @property
    def key(self) -> tuple[str, bool, bool]:
        return self.model.name, bool(self.held), self.misplaces_electrode

    @cached_property
    def layout(self) -> Layout:
        return layout_of(self.model.circuit)

    @property
    def size(self) -> int:
        return self.x.size

    @cached_property
    def all_values(self) -> Floats:
        return np.asarray(self.problem.space.values(self.x[None])[:, 0])

    @cached_property
    def values(self) -> Values:
        return dict(zip(self.layout.roles, self.all_values.tolist(), strict=True))

    @cached_property
    def processes(self) -> dict[Slot, Process]:
        return {slot: process_in(slot, self.values) for slot in self.layout.slots}

    @cached_property
    def complexity(self) -> float:
        """Its free parameters, corrected for what is known of cells before any is measured."""
        fastest, slowest = self.problem.omega[[0, -1]].tolist()
        has_pore = self.layout.has_pore
        # An arc whose top lies outside the sweep may only be standing in for cables or drift.
        unseen = sum(
            process.tau * fastest < 1 or process.tau * slowest > 2
            for slot, process in self.processes.items()
            if slot.part == "arc" or (slot.part == "reaction" and not has_pore)
        )
        unlikely = unseen + ("open-end" in self.model.switches) + self.misplaces_diffusion
        credit = _PORE_CREDIT if has_pore and not self.held else 0.0
        return self.size - credit + 2 * unlikely

    @cached_property
    def misplaces_electrode(self) -> bool:
        """Whether its electrode has taken a transport arc, or left the reaction to a plain one."""
        if not self.processes:
            return False
        (_, own), *others = self.processes.items()
        arcs = [process for slot, process in others if slot.part == "arc"]
        if any(own.dwarfs(each) and each.resistance > SLIGHT * own.resistance for each in arcs):
            return True
        if not self.layout.has_pore:
            return False
        circuit = self.model.circuit
        named = dict(zip(circuit.names, self.all_values.tolist(), strict=True))
        rail = circuit.names[self.layout.roles.index(LIQUID_RAIL)]
        width = arc_resistances(next(b for b in circuit.blocks if rail in b.names), named)[-1]
        # The other electrode's arc may well be three times as large.
        return bool(3 * width < sum(each.resistance for each in arcs if not each.dwarfs(own)))

    @property
    def has_unseen_arc(self) -> bool:
        """A plain one above the sweep, which trades freely with the series resistance."""
        fastest = self.problem.omega[0]
        plain = (
            p for s, p in self.processes.items() if s.part == "arc" or not self.layout.has_pore
        )
        return any(process.tau * fastest < 1 for process in plain)

    @cached_property
    def residuals(self) -> Complexes:
        return self.problem.residuals(self.x)

    @cached_property
    def rms(self) -> float:
        problem = self.problem
        misses = self.residuals / problem.weights[::2] / np.abs(problem.z)
        return float(np.sqrt(np.mean(np.abs(misses) ** 2)))

    @property
    def misplaces_diffusion(self) -> bool:
        """Whether its diffusion element has taken an arc as fast as the double layer's."""
        times = [process.tau for process in self.processes.values()]
        pairs = zip(self.processes, times, strict=True)
        return any(
            s.part == "diffusion"
            and tau < max(SAME_ARC * times[0], self.cell_type.fastest_diffusion_s)
            for s, tau in pairs
        )

    @cached_property
    def repetition(self) -> float:
        """How many neighbouring points make one independent test of the model."""
        return repetition_of(self.residuals)

    @cached_property
    def unit(self) -> float:
        """The χ² that counts as 1, where this fit's own misfit sets the standard."""
        return max(self.chi2 / self.problem.degrees_of_freedom * self.repetition, 1.0)


class Ranking:
    def __init__(self, problem: Problem, step: RangeStep | None, cell_type: CellType) -> None:
        """`problem` gives the points and their weights; its model does not matter."""
        self.whole, self.problem = problem, problem.thinned(_FINE_POINTS)
        self._coarse = problem.thinned(_COARSE_POINTS)
        self.starts = CandidateStarts(self.problem.omega, self.problem.z, step)
        self.cell_type = cell_type
        self.fits: dict[tuple[str, bool, bool], Fitted] = {}
        # The χ² that counts as 1. It gives less away than a fit's own, as it only has to choose.
        self.unit = 1.0
        # One ideal arc fits exactly, as with a test circuit and with no electrode.
        self.is_dummy = False

    def branched(self) -> "Ranking":
        other = copy(self)
        other.fits = dict(self.fits)
        return other

    def withdraw(self, fitted: Fitted) -> None:
        del self.fits[fitted.key]
        self._rescale()

    def enter(
        self,
        candidate: Candidate,
        extras: Iterable[str],
        starts: Sequence[Values],
        held: Mapping[str, float] | None = None,
        hopeless: float = np.inf,
    ) -> Fitted | None:
        """Fits the candidate, and keeps the better of that and what it had for it."""
        extras = frozenset(extras)
        model = self.starts.bounded(candidate.model(extras))
        if (found := self.fitted(model, starts, held or {}, hopeless)) is None:
            return None
        new = Fitted(candidate, extras, *found, dict(held or {}), self.cell_type)
        known = self.fits.get(key := new.key)
        if known is None or new.chi2 < known.chi2:
            self.fits[key] = new
            self._rescale()
        return self.fits[key]

    def fitted(
        self,
        model: Model,
        starts: Sequence[Values],
        held: Mapping[str, float],
        hopeless: float = np.inf,
    ) -> tuple[Problem, Floats, float] | None:
        """The best solution from these starts, and its χ². None if the points are too few.

        A χ² that stays above `hopeless` is not followed to its very minimum.
        """
        space = Space(model, held, self.problem.omega, np.abs(self.problem.z))
        if not starts or space.free.size > self.problem.omega.size - 2:
            return None
        roles, defaults = layout_of(model.circuit).roles, self.starts.defaults
        rows = [[start.get(role) or defaults.get(role, 1.0) for role in roles] for start in starts]
        x = space.coordinates(np.array(rows))
        if len(x) > 1:
            coarse = replace(self._coarse, space=space)
            x = descend(coarse, x, 12, 3e-3, damping=0.05, impatience=0.01).x[:2]
        problem = replace(self.problem, space=space)
        found = descend(
            problem, x, 25, 1e-3, 3e-3, impatience=0.05, to_beat=hopeless * MODEL_FLOOR**2
        )
        if not np.isfinite(found.misfit[0]):
            return None
        return problem, found.x[0], float(found.misfit[0]) / MODEL_FLOOR**2

    def _rescale(self) -> None:
        closest = min(self.fits.values(), key=lambda fitted: fitted.chi2)
        self.unit = float(max(closest.unit / closest.repetition**0.5, 1.0))

    def score(self, fitted: Fitted) -> float:
        """Lower is better. Differences are on the scale of χ²."""
        return fitted.chi2 / self.unit + PARAMETER_COST * fitted.complexity

    def ranked(self, fits: Iterable[Fitted] | None = None) -> list[Fitted]:
        return sorted(self.fits.values() if fits is None else fits, key=self.score)

    def best(self, asked: Model) -> Fitted | None:
        """The first that is what was asked for. The cell's own electrode goes before others."""
        ranked = [each for each in self.ranked() if _is_as_asked(each, asked)]
        if not ranked:
            return None
        good = [each for each in ranked if is_about_as_good(each, ranked[0])] or ranked[:1]
        if self.cell_type.pores:
            # The pores are known to be there, and plain arcs would only imitate them.
            good = [each for each in good if not each.has_unseen_arc] or good
            good = sorted(good, key=lambda e: not e.layout.has_pore or self.lag(e, good[0]) > 2)
        first = good[0]
        described = sorted(
            (each for each in ranked if each.held),
            key=lambda each: (each.misplaces_electrode, each.has_unseen_arc),
        )
        if described and (asked.kind == "porous" or is_about_as_good(described[0], first)):
            return described[0]
        return first

    def clear_diffusion(self) -> Fitted | None:
        """The best fit, if its diffusion element beats all fits with none by a parameter's cost."""
        best, *others = [e for e in self.ranked() if not e.misplaces_electrode] or self.ranked()
        plain = [each for each in others if not each.layout.has_diffusion]
        if not plain or not best.layout.has_diffusion or best.misplaces_diffusion:
            return None
        # With further arcs any model can imitate it, so only those as simple must be ruled out.
        rules_out = all(self.lag(each, best) > 1 for each in plain if each.size <= best.size)
        return (
            best if rules_out and self.score(plain[0]) > self.score(best) + PARAMETER_COST else None
        )

    def lag(self, fitted: Fitted, best: Fitted) -> float:
        """How far a fit is behind, where 1 is the edge of what the data allow."""
        # Where even the best misses by more than the noise, the data rule out little.
        reach = max(NEARLY * best.unit, best.chi2 / 2 if best.unit > 2 else 0.0)
        spare = PARAMETER_COST * best.unit / 2 * min(fitted.size - best.size, 0)
        return (fitted.chi2 + spare - best.chi2) / reach

    def plausible(self, best: Fitted) -> list[Fitted]:
        """That one, then those that the data do not rule out."""
        found, ranked = [best], self.ranked()
        if self.cell_type.pores and not best.has_unseen_arc:
            # Such a cell's 45° branch runs on to its HFR, with no arc above it.
            ranked = [each for each in ranked if not each.has_unseen_arc]
        for each in ranked:
            # An equal χ² is the same solution with an idle part added.
            if self.lag(each, ranked[0]) < 1 and all(abs(each.chi2 - f.chi2) > 0.1 for f in found):
                found.append(each)
        return found[:_MOST_PLAUSIBLE]


def is_about_as_good(fitted: Fitted, best: Fitted) -> bool:
    """An electrode on its own arc is worth a somewhat larger misfit, while that is harmless."""
    close = fitted.rms < max(2 * best.rms, ACCURACY)
    harmless = fitted.rms**2 - best.rms**2 < HARMFUL_MISFIT**2
    return close and harmless and not fitted.misplaces_electrode


def _is_as_asked(fitted: Fitted, asked: Model) -> bool:
    if asked.names_its_circuit:
        return core_of(fitted.model) == core_of(asked)
    return asked.kind in ("auto", fitted.model.kind)
