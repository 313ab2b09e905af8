"""Bounds and starting values for any candidate, by the roles of its parameters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.base.thresholds import (
    BANDWIDTH_HZ,
    LOWEST_ALPHA,
    UNLIKE_DOUBLE_LAYER,
    WIDTH_OVER_HEIGHT,
)
from eisbreaker.models.circuits.pores import dc_resistance, high_frequency_resistance
from eisbreaker.models.diagnostics.screening import RangeStep
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.fitting.solver.space import LOWEST_EXPONENT
from eisbreaker.models.split.choosing.candidates import (
    LIQUID_RAIL,
    SERIES,
    SOLID_RAIL,
    Layout,
    ParameterRole,
    Slot,
    Values,
    layout_of,
)

# The liquid rail over the Faradaic resistance: a reaction that fills the pore, or only its mouth.
_RAIL_RATIOS = (0.7, 5.0)
# A faster arc is the leads' or a dielectric's, and no double layer's.
_FASTEST_LAYER_S = 1 / (2 * np.pi * BANDWIDTH_HZ)


@dataclass(frozen=True)
class Process:
    resistance: float
    # 1/ω at the top of its arc.
    tau: float
    alpha: float = 0.9

    @property
    def capacitance(self) -> float:
        return self.tau / self.resistance

    def dwarfs(self, faster: "Process") -> bool:
        """Whether its capacitance is too large for a double layer, beside that arc's."""
        is_layer = _FASTEST_LAYER_S < faster.tau < self.tau
        return is_layer and self.capacitance > UNLIKE_DOUBLE_LAYER * faster.capacitance


class CandidateStarts:
    """For points that run from high frequency to low."""

    def __init__(self, omega: Floats, z: Complexes, step: RangeStep | None) -> None:
        self.omega, self.z, self.step = omega, z, step or RangeStep(1.0, 1.0)
        top = z[: max(z.size // 4, 1)]
        self.series = max(float(np.median(np.sort(top.real)[:3])), 1e-3 * float(abs(z).min()))
        self.least_series = 0.5 * float(
            (top.real - WIDTH_OVER_HEIGHT * np.maximum(-top.imag, 0)).min()
        )
        # Further out, an arc is only a resistance on the one side and a capacitor on the other.
        self.times = (0.1 / float(omega[0]), 30 / float(omega[-1]))
        self.defaults = self._defaults()

    def bounded(self, model: Model) -> Model:
        roles, settings = layout_of(model.circuit).roles, {}
        for name, role in zip(model.circuit.names, roles, strict=True):
            if role.quantity == "frequency":
                settings[name] = Setting(fixed=self.step.frequency)
            elif role == SERIES and self.least_series > 0 and SOLID_RAIL not in roles:
                settings[name] = Setting(lower=_round(self.least_series))
            elif role.quantity == "exponent":
                lowest = LOWEST_EXPONENT if role.part == "end" else LOWEST_ALPHA
                settings[name] = Setting(lower=lowest)
            elif role.quantity == "time" and role.part not in ("cable", "end"):
                settings[name] = Setting(lower=_round(self.times[0]), upper=_round(self.times[1]))
        return replace(model, settings=settings, weighting="noise")

    def _defaults(self) -> Values:
        """For all that is not an arc."""
        top, end, slowest = float(self.omega[0]), self.z[-1], float(self.omega[-1])
        inductance = max(float(self.z[0].imag), 0.01 * float(abs(self.z[0]))) / top
        height = max(-float(end.imag), 1e-3 * float(abs(end)))
        loop = int(np.argmax(self.z.imag * (self.omega < top / 100)))
        # A blocking pore adds a third of its resistance to the real part.
        pore = max(3 * (float(np.median(self.z.real)) - self.series), 0.1 * self.series)
        return {
            SERIES: 0.95 * self.series,
            ParameterRole("cable", "inductance"): inductance,
            ParameterRole("cable", "lossy"): inductance,
            ParameterRole("cable", "exponent"): 0.97,
            ParameterRole("cable", "mutual"): 0.3 * inductance,
            ParameterRole("cable", "time"): 0.02 / top,
            ParameterRole("step", "gain"): self.step.gain,
            ParameterRole("step", "frequency"): self.step.frequency,
            ParameterRole("loop", "resistance"): max(
                2.5 * float(self.z[loop].imag), 1e-3 * self.series
            ),
            ParameterRole("loop", "time"): 1 / float(self.omega[loop]),
            ParameterRole("end", "warburg"): height * slowest**0.5,
            ParameterRole("end", "capacitance"): 1 / (height * slowest),
            ParameterRole("end", "strength"): 1 / (height * slowest**0.8),
            ParameterRole("end", "exponent"): 0.8,
            ParameterRole("end", "liquid"): pore,
            ParameterRole("end", "solid"): 0.1 * pore,
            ParameterRole("end", "resistance"): 3 * height,
            ParameterRole("end", "time"): 3 / slowest,
        }

    def newcomers(self, count: int) -> list[Process]:
        """Arcs spread over the sweep, each as large as the spectrum is high there."""
        places = np.linspace(0, self.z.size - 1, 2 * count + 1)[1::2].round().astype(int)
        heights = np.maximum(-self.z.imag[places], 0.005 * np.abs(self.z[places]))
        return [
            Process(float(h), 1 / float(w))
            for h, w in zip(heights, self.omega[places], strict=True)
        ]

    def within_sweep(self, process: Process) -> Process:
        low, high = self.times
        tau = min(max(process.tau, 2 * low), high / 10)
        largest = 3 * float(np.abs(self.z).max())
        return replace(process, tau=tau, resistance=min(process.resistance, largest))


def filled(slot: Slot, process: Process) -> Values:
    r, tau, alpha = process.resistance / slot.copies, process.tau, process.alpha
    quantities = {"resistance": r, "time": tau / slot.apex, "exponent": alpha}
    quantities |= {"capacitance": tau / r, "strength": tau**alpha / r}
    return {slot.role(quantity): value for quantity, value in quantities.items()}


def _as_pore(slot: Slot, process: Process, rail_ratio: float) -> Values:
    """A pore with this arc, whose liquid rail is so many times its Faradaic resistance."""
    root = rail_ratio**0.5
    faradaic = process.resistance * float(np.tanh(root)) / root
    # The pore flattens the arc by itself.
    wall = Process(faradaic, process.tau * (1 + 0.1 * rail_ratio), min(process.alpha + 0.08, 0.97))
    liquid = rail_ratio * faradaic / slot.copies
    return filled(slot, wall) | {LIQUID_RAIL: liquid, SOLID_RAIL: 0.1 * liquid}


def _as_described_pore(slot: Slot, process: Process, rails: Values) -> Values:
    """A pore with these rails, whose reaction makes its arc as wide as the process."""
    wanted = process.resistance / slot.copies
    liquid = rails.get(LIQUID_RAIL) or max(wanted, rails.get(SOLID_RAIL, 0.0))
    solid, trials = rails.get(SOLID_RAIL, 0.1 * liquid), wanted * np.geomspace(1e-3, 1, 13)
    widths = dc_resistance(liquid, solid, trials) - high_frequency_resistance(liquid, solid)
    faradaic = slot.copies * float(np.interp(wanted, widths, trials))
    wall = Process(faradaic, process.tau, min(process.alpha + 0.08, 0.97))
    return filled(slot, wall) | {LIQUID_RAIL: liquid, SOLID_RAIL: solid}


def process_in(slot: Slot, values: Values) -> Process:
    """A pore's is that of its wall."""
    r, alpha = values[slot.role("resistance")], values.get(slot.role("exponent"), 1.0)
    if (time := values.get(slot.role("time"))) is None:
        strength = values.get(slot.role("strength")) or values[slot.role("capacitance")]
        time = (r * strength) ** (1 / alpha)
    return Process(r * slot.copies, time * slot.apex, alpha)


def merged(processes: Sequence[Process]) -> list[list[Process]]:
    """One process fewer, by each way of joining two neighbours: a pore looks like two arcs."""
    return [
        [*processes[:k], _joined(*processes[k : k + 2]), *processes[k + 2 :]]
        for k in range(len(processes) - 1)
    ]


def _joined(first: Process, second: Process) -> Process:
    larger = max(first, second, key=lambda process: process.resistance)
    return Process(first.resistance + second.resistance, larger.tau, 0.85)


def halved(processes: Sequence[Process]) -> list[list[Process]]:
    """One process more: each in turn as two, since a flat arc often is."""
    return [
        [
            *processes[:k],
            *(Process(each.resistance / 2, each.tau * factor) for factor in (0.2, 3)),
            *processes[k + 1 :],
        ]
        for k, each in enumerate(processes)
    ]


def arrangements(
    layout: Layout, processes: Sequence[Process], every: bool = True, rails: Values | None = None
) -> list[Values]:
    """Ways to deal the processes, which run from fast to slow, to the candidate's slots."""
    slots, found = layout.slots, list[Values]()
    for order in permutations(range(len(slots))) if every else [tuple(range(len(slots)))]:
        if not _is_physical(slots, order, processes):
            continue
        values: Values = {}
        for slot, place in zip(slots, order, strict=True):
            values |= filled(slot, processes[place])
        if not layout.has_pore:
            found.append(values)
        elif rails:
            found.append(values | _as_described_pore(slots[0], processes[order[0]], rails))
        else:
            found += [values | _as_pore(slots[0], processes[order[0]], k) for k in _RAIL_RATIOS]
    return found


def _is_physical(slots: Sequence[Slot], order: Sequence[int], processes: Sequence[Process]) -> bool:
    """The electrode is one of the two fastest arcs, and what feeds it is slower."""
    if not slots:
        return True
    plain = [k for slot, k in zip(slots, order, strict=True) if slot.part == "arc"]
    feeding = [k for slot, k in zip(slots, order, strict=True) if slot.feeds]
    electrode = order[0]
    if electrode > 1 or processes[electrode].dwarfs(processes[0]):
        return False
    # Plain arcs are all alike, so one order of them is enough.
    return plain == sorted(plain) and all(k >= electrode for k in feeding)


def _round(bound: float) -> float:
    return float(f"{bound:.2g}")
