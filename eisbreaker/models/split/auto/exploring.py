"""Which members of the family are worth fitting to a spectrum, and in what order.

Plain arcs are added one by one for as long as the data ask for them. That sketch then starts the
physical models, and the best of those are tried with other cables, rails and fewer parts.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.progress import Progress
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.definitions.preset_kinds import EXTRAS
from eisbreaker.models.fitting.solver.problem import MODEL_FLOOR, Problem
from eisbreaker.models.split.auto import family
from eisbreaker.models.split.auto.contest import PARAMETER_COST, Contest, Member
from eisbreaker.models.split.auto.family import Process, Values

# A feature counts when it stands this many times clear of the noise.
_CLEAR = 4.0
_CABLES = {"inductance", "delay", "skin", "coupling"}
NUISANCE = frozenset({*_CABLES, "range-step"})
_OTHER_CABLES = ({"skin"}, {"coupling"})


def explored(
    problem: Problem, step: Mapping[str, float], rails: Mapping[str, float], progress: Progress
) -> Contest:
    explorer = _Explorer(Contest(problem, step), bool(step))
    stages: tuple[Callable[[], None], ...] = (
        explorer.sketch,
        explorer.try_cables,
        explorer.try_endless,
        explorer.try_physical,
        explorer.try_slow_arc,
        lambda: explorer.try_rails(rails),
        explorer.try_fewer_parts,
    )
    for number, stage in enumerate(stages):
        progress(number / len(stages))
        stage()
    return explorer.contest


class _Explorer:
    def __init__(self, contest: Contest, has_step: bool) -> None:
        self.contest, self.family = contest, contest.family
        problem = contest.problem
        # Im over its noise, at each point.
        self.lift = problem.z.imag * problem.weights[::2] / MODEL_FLOOR
        self.extras = {"inductance", "delay"} | ({"range-step"} if has_step else set())
        self.extras |= {"loop"} if self._has_loop() else set()
        self.sketches: list[Member] = []

    def _has_loop(self) -> bool:
        """Points below the axis, on the slow side of an arc above it."""
        sums = np.convolve(self.lift, np.ones(5), "same") / 5**0.5
        arcs = np.flatnonzero(sums < -_CLEAR)
        return bool(arcs.size and sums[arcs[0] :].max() > _CLEAR)

    def _enter(self, name: str, starts: list[Values], base: Member | None) -> Member | None:
        shared = _cable_values(base) if base else {}
        model = self.family.member(name, self.extras)
        return self.contest.enter(model, [shared | start for start in starts])

    def _processes(self, count: int) -> list[list[Process]]:
        """The sketch with so many arcs, and the next one with two of its arcs joined."""
        found = [
            [self._held_in(process) for process in family.processes_in(each.model, each.values)]
            for each in self.sketches[max(count - 1, 0) : count + 1]
        ]
        if not count:
            return [[]]
        return found[:1] + (family.merged(found[1]) if found[1:] else [])

    def _held_in(self, process: Process) -> Process:
        low, high = self.family.times
        tau = float(np.clip(process.tau, 2 * low, high / 10))
        largest = 3 * float(np.abs(self.family.z).max())
        return replace(process, tau=tau, resistance=min(process.resistance, largest))

    def sketch(self) -> None:
        contest = self.contest
        resistor = self.family.member(family.RESISTOR, self.extras - {"loop", "delay"})
        last, known = contest.enter(resistor, [{}]), list[Process]()
        for name in family.SKETCHES:
            model = self.family.member(name, self.extras)
            trials = [[*known, new] for new in self.family.newcomers(6)]
            trials += [self.family.newcomers(len(known) + 1), *_halved(known)]
            starts = [
                start
                for trial in trials
                for start in family.arrangements(model, sorted(trial, key=lambda p: p.tau), False)
            ]
            member = self._enter(name, starts, last if known else None)
            if member is None:
                return
            self.sketches.append(member)
            if not known and self._is_dummy(member):
                contest.is_dummy = True
                return
            if last and contest.score(member) > contest.score(last) and known:
                return
            last, known = member, self._processes(len(self.sketches))[0]

    @property
    def best_sketch(self) -> Member | None:
        return next(iter(self.contest.ranked(self.sketches)), None)

    def try_cables(self) -> None:
        """Where the cables lose power or couple the other way, all models need to know."""
        if (best := self.best_sketch) is None:
            return
        best = self._without_unseen_arc(best) or best
        for cables in (each for each in _OTHER_CABLES if not each <= best.model.switches):
            rival = self._varied(best, cables, _CABLES - cables)
            if rival and rival.chi2 < best.chi2 - PARAMETER_COST * self.contest.unit:
                self.extras = self.extras - _CABLES | cables
                self.sketches[self.sketches.index(best)] = best = rival
            elif rival and abs(rival.chi2 - best.chi2) < self.contest.unit:
                # The cables do not show, and this one would win only for having a part fewer.
                self.contest.withdraw(rival)

    def _without_unseen_arc(self, sketch: Member) -> Member | None:
        """The foot of an arc above the sweep is just what coupled leads look like."""
        first, *rest = family.processes_in(sketch.model, sketch.values)
        if not rest or first.tau * self.family.omega[0] > 1:
            return None
        extras = self.extras - _CABLES | {"coupling"}
        model = self.family.member(family.SKETCHES[len(rest) - 1], extras)
        leads = {"R0": sketch.values["R0"] + first.resistance, "M": first.resistance * first.tau}
        starts = [
            _cable_values(sketch) | leads | s for s in family.arrangements(model, rest, False)
        ]
        rival = self.contest.enter(model, starts)
        if rival is None or self.contest.score(rival) > self.contest.score(sketch):
            return None
        self.extras, self.sketches[len(rest) - 1 :] = extras, [rival]
        return rival

    def try_endless(self) -> None:
        """Only where the spectrum still climbs at its slow end."""
        z, omega = self.family.z, self.family.omega
        before = min(int(np.searchsorted(-omega, -2 * omega[-1])), z.size - 2)
        if self.lift[-1] > -_CLEAR or z.imag[-1] > 0.95 * z.imag[before]:
            return
        for count, names in family.ENDLESS.items():
            trials = [each[:count] for each in self._processes(count + 1)]
            trials = [trial for trial in trials + self._processes(count) if len(trial) == count]
            for name in names:
                model = self.family.member(name, self.extras)
                starts = [start for each in trials for start in family.arrangements(model, each)]
                self._enter(name, starts, self.best_sketch)

    def try_physical(self) -> None:
        if (best := self.best_sketch) is None or self.contest.is_dummy:
            return
        needed = self.sketches.index(best) + 1
        # One more than the sketch needs shows what a small process could hide.
        for count in range(max(needed - 2, 1), min(max(needed, 2), len(self.sketches)) + 1):
            trials = self._processes(count)
            for name in family.PHYSICAL[count]:
                model = self.family.member(name, self.extras)
                starts = family.arrangements(model, trials[0])
                starts += [s for t in trials[1:] for s in family.arrangements(model, t, False)]
                self._enter(name, starts, best)

    def _is_dummy(self, sketch: Member) -> bool:
        if sketch.values["CPE1_1"] < 0.95 or self._is_one_ideal_arc(sketch):
            return sketch.values["CPE1_1"] >= 0.95
        coupled = self._varied(sketch, {"coupling"}, _CABLES)
        if coupled is None or not self._is_one_ideal_arc(coupled):
            return False
        self.sketches[0] = coupled
        return True

    def _is_one_ideal_arc(self, sketch: Member) -> bool:
        """A resistor and a capacitor, to the instrument's accuracy: no pore is that perfect."""
        exact = sketch.chi2 < 2 * sketch.problem.degrees_of_freedom
        quiet = np.median(self.contest.problem.weights[::2] * np.abs(self.family.z)) > 0.3
        return bool(sketch.values["CPE1_1"] > 0.98 and exact and quiet)

    def try_slow_arc(self) -> None:
        """What a small arc under the pump's noise would change."""
        best = self.contest.ranked()[0]
        spare = [f"arc-{k}" for k in (2, 3, 4) if f"arc-{k}" not in best.model.switches]
        if best.model.kind == "circuit" or not spare or len(family.slots(best.model)) > 2:
            return
        size, slowest = 0.03 * float(abs(self.family.z[-1])), float(self.family.omega[-1])
        slot = f"R_arc{spare[0][-1]}"
        starts = [family.filled(slot, Process(size, reach / slowest)) for reach in (0.03, 0.3)]
        model = Model(best.model.kind, switches=best.model.switches | {spare[0]})
        self.contest.enter(self.family.bounded(model), [best.values | each for each in starts])

    def try_rails(self, rails: Mapping[str, float]) -> None:
        """The solid's resistance: free, and as the cell gives it for one electrode and for two."""
        ranked = [member for member in self.contest.ranked() if member.model.kind == "porous"]
        # A second rail can do the work of a further arc, so smaller models get their chance too.
        of_each_size = {len(family.slots(m.model)): m for m in reversed(ranked)}
        smaller = [
            m for size, m in of_each_size.items() if size < len(family.slots(ranked[0].model))
        ]
        for member in (*ranked[: 3 if rails else 1], *sorted(smaller, key=self.contest.score)[:1]):
            values = member.values
            if not rails:
                self._varied(member, set(), {"one-rail"}, {"R_solid": 0.2 * values["R_liquid"]})
                continue
            for copies, added in ((1, set()), (2, {"symmetric"})):
                halves = {"R_solid": 0.1 * values["R_liquid"], "R_ext": 0.7 * values["R_ext"]}
                halves |= {"R_faradaic": values["R_faradaic"] / copies, "Q": values["Q"] * copies}
                self._varied(member, added, {"one-rail"}, halves, rails)

    def try_fewer_parts(self) -> None:
        ranked = self.contest.ranked()
        held = [member for member in ranked if member.uses_rails]
        for member in dict.fromkeys([*ranked[:1], *held[:1], *self.sketches[:1]]):
            if member.model.kind == "circuit" or not self._could_do(member):
                continue
            for switch in ("delay", "inductance", "coupling", "range-step", "loop", "cpe"):
                if switch not in member.model.switches or not self._could_spare(member, switch):
                    continue
                simpler = self._varied(member, set(), {switch}, _capacitors(member), member.held)
                if simpler and self.contest.score(simpler) < self.contest.score(member):
                    member = simpler

    def _could_do(self, member: Member) -> bool:
        return member.chi2 < 30 * min(each.chi2 for each in self.contest.members.values())

    @staticmethod
    def _could_spare(member: Member, switch: str) -> bool:
        values = member.values
        return switch != "cpe" or values.get("alpha", values.get("CPE1_1", 0.0)) > 0.93

    def _varied(
        self,
        member: Member,
        added: set[str],
        dropped: set[str],
        changes: Values | None = None,
        held: Mapping[str, float] | None = None,
    ) -> Member | None:
        switches = member.model.switches - dropped | added
        model = self.family.bounded(Model(member.model.kind, switches=switches))
        return self.contest.enter(model, [member.values | (changes or {})], held)


def _cable_values(member: Member) -> Values:
    values = member.values
    own = {
        name
        for switch in (*_CABLES, "loop", "range-step")
        if switch in EXTRAS
        for name in EXTRAS[switch].labels
    }
    shared = {name: value for name, value in values.items() if name in own}
    for names in (("L", "L0"), ("R0", "R_ext")):
        shared |= {name: values[known] for known in names if known in values for name in names}
    return shared


def _capacitors(member: Member) -> Values:
    """Ideal ones in place of the constant-phase interface."""
    values = member.values
    for r, q, alpha, c in (("R1", "CPE1_0", "CPE1_1", "C1"), ("R_faradaic", "Q", "alpha", "C_dl")):
        if q in values:
            return {c: (values[r] * values[q]) ** (1 / values[alpha]) / values[r]}
    return {}


def _halved(known: list[Process]) -> list[list[Process]]:
    """Each arc in turn as two, since a flat one often is."""
    return [
        [
            *known[:k],
            *(Process(each.resistance / 2, each.tau * factor) for factor in (0.2, 3)),
            *known[k + 1 :],
        ]
        for k, each in enumerate(known)
    ]
