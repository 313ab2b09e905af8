"""Which candidates are worth fitting to a spectrum, and in what order.

Plain arcs are added one by one for as long as the data ask for them. That sketch then starts the
physical models, and the best of those are tried with other cables, rails and fewer parts.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy

import numpy as np

from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.base.thresholds import PARAMETER_COST
from eisbreaker.models.cell.types import type_named
from eisbreaker.models.cell.types.declaration import POROUS
from eisbreaker.models.diagnostics.screening import RangeStep
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.definitions.preset_kinds import PRESETS
from eisbreaker.models.fitting.fits.readings import CellFacts
from eisbreaker.models.fitting.solver.problem import MODEL_FLOOR, Problem
from eisbreaker.models.split.choosing.candidates import (
    CABLES,
    LIQUID_RAIL,
    NUISANCE,
    RESISTOR,
    SERIES,
    SKETCHES,
    SOLID_RAIL,
    Candidate,
    ParameterRole,
    Values,
    core_of,
    layout_of,
)
from eisbreaker.models.split.choosing.ranking import Fitted, Ranking
from eisbreaker.models.split.choosing.starts import Process, arrangements, filled, halved, merged

# A feature counts when it stands this many times clear of the noise.
_CLEAR = 4.0
_ALPHA = ParameterRole("reaction", "exponent")


class Explorer:
    def __init__(self, problem: Problem, step: RangeStep | None, facts: CellFacts) -> None:
        self.type = type_named(facts.cell_type)
        self.ranking, self.facts = Ranking(problem, step, self.type), facts
        self.candidates = [Candidate(name) for name in self.type.candidates]
        self.starts, problem = self.ranking.starts, self.ranking.problem
        # Im over its noise, at each point.
        self.lift = problem.z.imag * problem.weights[::2] / MODEL_FLOOR
        wanted = {"range-step": step, "loop": self._has_loop(), "symmetric": facts.symmetric}
        self.extras = {"inductance", "delay", *(name for name, is_on in wanted.items() if is_on)}
        self.sketches: list[Fitted] = []

    def explore(self, progress: Progress) -> None:
        """What every question about these points needs."""
        stages = self._sketch, self._try_cables, self._try_endless, self._try_closing
        for stage in reporting(stages, progress):
            stage()

    def refined_for(self, asked: Model, progress: Progress) -> "Explorer":
        """A copy that has gone on toward what was asked for."""
        other = copy(self)
        other.ranking = self.ranking.branched()
        stages: tuple[Callable[[], None], ...] = (
            lambda: other.try_asked(asked),
            other._try_slow_arc,
            other._try_solid_rail,
            other._try_without_pore,
            lambda: other._try_fewer_parts(asked),
        )
        for stage in reporting(stages, progress):
            stage()
        return other

    def _has_loop(self) -> bool:
        """Points below the axis, on the slow side of an arc above it."""
        sums = np.convolve(self.lift, np.ones(5), "same") / 5**0.5
        arcs = np.flatnonzero(sums < -_CLEAR)
        return bool(arcs.size and sums[arcs[0] :].max() > _CLEAR)

    def _processes(self, count: int) -> list[list[Process]]:
        """The sketch with so many arcs, and the next one with two of its arcs joined."""
        if not count:
            return [[]]
        found = [
            sorted(map(self.starts.within_sweep, each.processes.values()), key=lambda p: p.tau)
            for each in self.sketches[count - 1 : count + 1]
        ]
        return found[:1] + (merged(found[1]) if found[1:] else [])

    @property
    def _best_sketch(self) -> Fitted | None:
        return next(iter(self.ranking.ranked(self.sketches)), None)

    def _sketch(self) -> None:
        ranking, known = self.ranking, list[Process]()
        last = ranking.enter(RESISTOR, self.extras - {"loop", "delay"}, [{}])
        for candidate in SKETCHES:
            trials = [[*known, new] for new in self.starts.newcomers(6)]
            trials += [self.starts.newcomers(len(known) + 1), *halved(known)]
            base = _fixtures(last) if known else {}
            starts = [
                base | start
                for trial in trials
                for start in arrangements(
                    candidate.layout, sorted(trial, key=lambda p: p.tau), False
                )
            ]
            if (fitted := ranking.enter(candidate, self.extras, starts)) is None:
                return
            self.sketches.append(fitted)
            if not known and self._is_dummy(fitted):
                ranking.is_dummy = True
                return
            if last and known and ranking.score(fitted) > ranking.score(last):
                return
            last, known = fitted, self._processes(len(self.sketches))[0]

    def _is_dummy(self, sketch: Fitted) -> bool:
        if sketch.values[_ALPHA] < 0.95 or self._is_one_ideal_arc(sketch):
            return sketch.values[_ALPHA] >= 0.95
        coupled = self._varied(sketch, {"coupling"}, CABLES)
        if coupled is None or not self._is_one_ideal_arc(coupled):
            return False
        self.sketches[0] = coupled
        return True

    def _is_one_ideal_arc(self, sketch: Fitted) -> bool:
        """A resistor and a capacitor, to the instrument's accuracy: no pore is that perfect."""
        exact = sketch.chi2 < 2 * sketch.problem.degrees_of_freedom
        quiet = np.median(self.ranking.problem.weights[::2] * np.abs(self.starts.z)) > 0.3
        return bool(sketch.values[_ALPHA] > 0.98 and exact and quiet)

    def _try_cables(self) -> None:
        """Where the cables lose power or couple the other way, all models need to know."""
        if (best := self._best_sketch) is None:
            return
        best = self._without_unseen_arc(best) or best
        for cable in ("skin", "coupling"):
            other = None if cable in best.extras else self._varied(best, {cable}, CABLES)
            if other and other.chi2 < best.chi2 - PARAMETER_COST * self.ranking.unit:
                self.extras = self.extras - CABLES | {cable}
                self.sketches[self.sketches.index(best)] = best = other
            elif other and abs(other.chi2 - best.chi2) < self.ranking.unit:
                # The cables do not show, and this one would win only for having a part fewer.
                self.ranking.withdraw(other)

    def _without_unseen_arc(self, sketch: Fitted) -> Fitted | None:
        """The foot of an arc above the sweep is just what coupled leads look like."""
        first, *rest = sorted(sketch.processes.values(), key=lambda process: process.tau)
        if not rest or first.tau * self.starts.omega[0] > 1:
            return None
        extras, candidate = self.extras - CABLES | {"coupling"}, SKETCHES[len(rest) - 1]
        base = _fixtures(sketch) | {
            SERIES: sketch.values[SERIES] + first.resistance,
            ParameterRole("cable", "mutual"): first.resistance * first.tau,
        }
        starts = [base | start for start in arrangements(candidate.layout, rest, False)]
        other = self.ranking.enter(candidate, extras, starts)
        if other is None or self.ranking.score(other) > self.ranking.score(sketch):
            return None
        self.extras, self.sketches[len(rest) - 1 :] = extras, [other]
        return other

    def _try_endless(self) -> None:
        """Only where the spectrum still climbs at its slow end."""
        z, omega = self.starts.z, self.starts.omega
        before = min(int(np.searchsorted(-omega, -2 * omega[-1])), z.size - 2)
        climbs = self.lift[-1] < -_CLEAR and z.imag[-1] < 0.95 * z.imag[before]
        for candidate in self.candidates if climbs or self.type.endless else ():
            if candidate.layout.is_endless:
                self._try(candidate, self.extras)

    def _try_closing(self) -> None:
        if (best := self._best_sketch) is None or self.ranking.is_dummy:
            return
        needed = self.sketches.index(best) + 1
        # One more than the sketch needs shows what a small process could hide.
        counts = range(
            1 if self.type.pores else max(needed - 2, 1),
            min(max(needed, 2), len(self.sketches)) + 1,
        )
        for candidate in self.candidates:
            if len(candidate.layout.slots) in counts and not candidate.layout.is_endless:
                self._try(candidate, self.extras)

    def try_asked(self, asked: Model) -> None:
        """What the user has asked for gets its turn, whatever the spectrum suggests."""
        if asked.names_its_circuit:
            if self.ranking.best(asked) is None or self.facts.rails:
                self._try(Candidate(core_of(asked).name), self.extras & NUISANCE, as_named=True)
        elif asked.kind == "porous" and self.ranking.best(asked) is None:
            for name in POROUS:
                self._try(Candidate(name), self.extras)

    def _try(self, candidate: Candidate, extras: Collection[str], as_named: bool = False) -> None:
        """With its rails free, and as the cell's description gives them."""
        rails = self.facts.rails if candidate.layout.has_pore else {}
        is_one_rail = SOLID_RAIL not in candidate.layout.roles
        if not (as_named and rails and not is_one_rail):
            self._enter(candidate, extras, {})
        if not rails or (as_named and is_one_rail and "R_solid" in rails):
            return
        if "R_solid" in rails:
            candidate = Candidate(candidate.name.replace("+one-rail", ""))
        self._enter(candidate, extras, rails)
        if self.facts.symmetric is None and not as_named:
            self._enter(candidate, {*extras, "symmetric"}, rails)

    def _enter(
        self, candidate: Candidate, extras: Collection[str], held: Mapping[str, float]
    ) -> None:
        circuit = candidate.model(extras).circuit
        layout, base = layout_of(circuit), _fixtures(self._best_sketch)
        roles = dict(zip(circuit.names, layout.roles, strict=True))
        rails = {roles[name]: value for name, value in held.items()}
        starts = []
        for number, trial in enumerate(self._trials(len(layout.slots), layout.is_endless)):
            starts += arrangements(layout, trial, layout.is_endless or not number, rails)
        if SOLID_RAIL in rails and SERIES in base:
            # The two rails in parallel are part of what the sketch took for its series resistance.
            base[SERIES] = max(base[SERIES] - layout.slots[0].copies * min(rails.values()), 0.0)
        starts = [base | start for start in starts]
        # A described electrode is tried on each arc by itself, as the closest fit may misplace it.
        for batch in [[start] for start in starts] if held else [starts]:
            self.ranking.enter(candidate, extras, batch, held)

    def _trials(self, count: int, is_endless: bool) -> Sequence[list[Process]]:
        """Sets of so many processes. An end that does not close takes the slowest one's place."""
        trials = [each[:count] for each in self._processes(count + 1)] if is_endless else []
        trials += self._processes(count)
        if not trials and self.sketches and not is_endless:
            trials = self._processes(len(self.sketches))[:1]
            while len(trials[0]) < count:
                trials = [*halved(trials[0]), [*trials[0], self.starts.newcomers(6)[-1]]][::-1]
        return [trial for trial in trials if len(trial) == count]

    def _try_slow_arc(self) -> None:
        """What a small arc under the pump's noise would change."""
        best = self.ranking.ranked()[0]
        spare = _spare_arc(best)
        if spare is None or best.model.kind == "circuit" or len(best.layout.slots) > 2:
            return
        slots = layout_of(best.candidate.model({*best.extras, spare}).circuit).slots
        slot = next(each for each in slots if each not in best.layout.slots)
        size, slowest = 0.03 * float(abs(self.starts.z[-1])), float(self.starts.omega[-1])
        starts = [best.values | filled(slot, Process(size, k / slowest)) for k in (0.03, 0.3)]
        self.ranking.enter(best.candidate, {*best.extras, spare}, starts, best.held)

    def _try_solid_rail(self) -> None:
        """Where the cell's description does not give it."""
        if "R_solid" in self.facts.rails:
            return
        ranked = [each for each in self.ranking.ranked() if each.layout.has_pore]
        # A second rail can do the work of a further arc, so a smaller model gets its chance too.
        smaller = [each for each in ranked if len(each.processes) < len(ranked[0].processes)]
        for each in (*ranked[:1], *smaller[:1]):
            if SOLID_RAIL not in each.values:
                self._varied(each, (), {"one-rail"}, {SOLID_RAIL: 0.2 * each.values[LIQUID_RAIL]})

    def _try_without_pore(self) -> None:
        """The ohmic border rests on the pore, so plain arcs must not lose at the slow end."""
        best, *others = self.ranking.ranked()
        spare = _spare_arc(best)
        is_rivalled = any(not e.layout.has_pore and self.ranking.lag(e, best) < 1 for e in others)
        if is_rivalled or best.model.kind != "porous" or best.held or spare is None:
            return
        of_pores = PRESETS["porous"].switches.keys() - PRESETS["randles"].switches.keys()
        kept = best.model.switches - of_pores - best.extras
        candidate = Candidate("+".join(["randles", *sorted(kept), spare]))
        pore, *rest = best.processes.values()
        starts = [
            best.values | start
            for trial in halved([pore])
            for start in arrangements(
                candidate.layout, sorted([*trial, *rest], key=lambda p: p.tau)
            )
        ]
        self.ranking.enter(candidate, best.extras - {spare}, starts)

    def _try_fewer_parts(self, asked: Model) -> None:
        ranking = self.ranking
        closest = min(each.chi2 for each in ranking.fits.values())
        for fitted in dict.fromkeys(
            [ranking.best(asked), *ranking.ranked()[:1], *self.sketches[:1]]
        ):
            if fitted is None or fitted.model.kind == "circuit" or fitted.chi2 > 30 * closest:
                continue
            for switch in ("delay", "inductance", "coupling", "range-step", "loop", "cpe"):
                is_flat = switch == "cpe" and fitted.values.get(_ALPHA, 0.0) <= 0.93
                if switch not in fitted.model.switches or is_flat:
                    continue
                slot, process = next(iter(fitted.processes.items()))
                ideal = {slot.role("capacitance"): process.capacitance * slot.copies}
                simpler = self._varied(fitted, (), {switch}, ideal)
                if simpler and ranking.score(simpler) < ranking.score(fitted):
                    fitted = simpler

    def _varied(
        self,
        fitted: Fitted,
        added: Collection[str],
        dropped: Collection[str],
        changes: Values | None = None,
    ) -> Fitted | None:
        """A preset with other options, from the values that it has."""
        name = "+".join(word for word in fitted.candidate.name.split("+") if word not in dropped)
        extras = fitted.extras.difference(dropped).union(added)
        starts = [fitted.values | (changes or {})]
        # Twice the misfit that it had, and twice the noise, is no longer about as good.
        hopeless = 4 * max(fitted.chi2, fitted.problem.degrees_of_freedom)
        return self.ranking.enter(Candidate(name), extras, starts, fitted.held, hopeless)


def _spare_arc(fitted: Fitted) -> str | None:
    return next((a for a in ("arc-2", "arc-3", "arc-4") if a not in fitted.model.switches), None)


def _fixtures(fitted: Fitted | None) -> Values:
    """What every candidate has in common with this one."""
    shared = ("series", "cable", "step", "loop")
    return {r: v for r, v in fitted.values.items() if r.part in shared} if fitted else {}
