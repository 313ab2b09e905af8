"""Where the voltage goes at a chosen current, against capacity, from whatever has been measured.

After Knehr et al. 2017, doi:10.1149/2.0821713jes.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate, Uncertain
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.breakdown import COLLECTOR, ELECTROLYTE, SERIES_REST
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.losses import FittedLosses
from eisbreaker.models.voltage.logs.gitt import Gitt
from eisbreaker.models.voltage.stack.parts import (
    StackKind,
    StackPart,
    by_capacity,
    joined,
    on_capacities,
    part_of,
)
from eisbreaker.models.voltage.stack.zinc_bromine import state_at

REMAINDER = "Remainder of the ohmic loss"
_OHMIC_NAMES = {COLLECTOR: "Collector, {}", ELECTROLYTE: ELECTROLYTE, SERIES_REST: REMAINDER}
_WHOLE = "All that the spectra hold"


@dataclass(frozen=True, eq=False)
class StackSpectrum:
    """A fitted spectrum of one electrode or of the full cell, in ohms."""

    side: str
    capacity_mah: float
    losses: FittedLosses
    # Collector, electrolyte and the rest; empty where the cell does not give them.
    ohmic_parts: dict[str, Uncertain]
    is_rough: bool


@dataclass(frozen=True, eq=False)
class LossStack:
    """All parts are on the same capacities. A discharging current is negative."""

    current_ma: float
    parts: tuple[StackPart, ...]
    missing: tuple[str, ...]
    notes: tuple[str, ...]
    # The whole of each measurement. Its parts err against each other, so it is surer than they.
    wholes: tuple[StackPart, ...] = ()

    @property
    def total(self) -> StackPart:
        return joined("Total", self.wholes or self.parts)

    @property
    def capacity(self) -> Floats:
        return self.parts[0].capacity

    def mean(self, part: StackPart) -> float:
        return self._averaged(part.volts)

    def estimate(self, part: StackPart) -> Estimate:
        """The mean in volts. A model errs alike at each capacity, so its error does not shrink."""
        shifts = {name: self._averaged(shift) for name, shift in part.shifts.items()}
        stderr = math.hypot(self._averaged(part.scatter + 0 * part.volts), *shifts.values())
        mostly = next((name for name, size in shifts.items() if size**2 > stderr**2 / 2), "")
        return Estimate(self.mean(part), stderr if math.isfinite(stderr) else math.inf, "V", mostly)

    def _averaged(self, values: Floats) -> float:
        span = np.ptp(self.capacity)
        return float(np.trapezoid(values, self.capacity) / span if span else values[0])

    @property
    def largest(self) -> StackPart:
        return max(self.parts, key=self.mean)

    @property
    def has_shares(self) -> bool:
        """A part that is clearly negative would take the others past 100%."""
        means = [self.mean(part) for part in self.parts]
        return min(means) > -0.01 * sum(means) and sum(means) > 0

    @property
    def headline(self) -> str:
        largest, total = self.largest, sum(map(self.mean, self.parts))
        mean, whole = (format_value(volts, "V", 3) for volts in (self.mean(largest), total))
        way = "charge" if self.current_ma > 0 else "discharge"
        of_all = f", of {whole} {'shown here' if self.missing else 'in all'}"
        return (
            f"At {abs(self.current_ma):.4g} mA of {way}, the largest loss is {largest.name}: "
            f"{mean} on average{of_all if self.has_shares else ''}."
        )


def loss_stack(
    spectra: Sequence[StackSpectrum],
    left_out: Sequence[str],
    gitt: Gitt | None,
    cell: Cell,
    current_ma: float | None,
) -> LossStack:
    """With no current given, takes that of the GITT log, on discharge if it has any."""
    if current_ma is None and gitt is not None:
        currents = np.array([pulse.current for pulse in gitt.pulses])
        current_ma = 1e3 * float(
            np.median(currents[currents < 0] if currents.min() < 0 else currents)
        )
    stack = _Stack((current_ma or 0) / 1e3)
    has_spectra = stack.add_spectra(spectra)
    stack.missing += left_out
    if gitt is None:
        stack.missing.append("Transport and complexation need a GITT log.")
    else:
        stack.add_gitt(gitt, cell, has_spectra)
    if not current_ma and (stack.parts or gitt):
        raise InputError("The loss stack needs a current that is not zero: enter one.")
    if gitt is not None and not stack.parts:
        raise InputError(" ".join(reversed(stack.missing)))
    if not current_ma or not stack.parts:
        raise InputError(
            "The loss stack needs a GITT log, or fitted spectra that each have a capacity and "
            "an electrode (set these under Series)."
        )
    capacity = stack.common_capacities()
    parts, wholes = (on_capacities(capacity, each) for each in (stack.parts, stack.wholes))
    result = LossStack(current_ma, parts, tuple(stack.missing), (), wholes)
    return replace(result, notes=(*_error_notes(result), *stack.notes))


def _error_notes(stack: LossStack) -> list[str]:
    by_input: dict[str, list[str]] = defaultdict(list)
    for part in stack.parts:
        if mostly := stack.estimate(part).mostly:
            by_input[mostly].append(part.name)
    return [
        "Each ± and each upright line is one standard error of that loss.",
        *(
            f"The {cause} dominates the error of: {'; '.join(of)}."
            for cause, of in by_input.items()
        ),
    ]


class _Stack:
    def __init__(self, current: float) -> None:
        self.current = current
        self.parts: list[StackPart] = []
        self.wholes: list[StackPart] = []
        self.missing: list[str] = []
        self.notes: list[str] = []

    def add(
        self, name: str, kind: StackKind, capacity: Floats, volts: Floats, stderr: Floats
    ) -> None:
        self.parts.append(by_capacity(StackPart(name, kind, capacity, volts, stderr)))
        self.wholes.append(self.parts[-1])

    def add_spectra(self, spectra: Sequence[StackSpectrum]) -> bool:
        volts: dict[tuple[str, StackKind, str], list[tuple[float, Uncertain]]] = defaultdict(list)
        amperes = abs(self.current)
        measured = {spectrum.side for spectrum in spectra}
        halves = measured - {"full"}
        # Full-cell spectra hold both electrodes, so they serve only when a half is lacking.
        sides = halves if len(halves) == 2 or halves == measured else {"full"}
        usable = [spectrum for spectrum in spectra if spectrum.side in sides]
        for spectrum in usable:
            side, capacity, losses = spectrum.side, spectrum.capacity_mah, spectrum.losses
            split = spectrum.ohmic_parts or {SERIES_REST: losses.high_frequency}
            for key, resistance in split.items():
                volts[_OHMIC_NAMES[key].format(side), "ohmic", side].append(
                    (capacity, amperes * resistance)
                )
            transfer = "Charge transfer" if side == "full" else f"Charge transfer, {side}"
            arc = losses.total("activation")
            volts[transfer, "activation", side].append((capacity, amperes * arc))
            whole = amperes * (losses.high_frequency + arc)
            volts[_WHOLE, "ohmic", side].append((capacity, whole))
        for (name, kind, _), points in volts.items():
            part = by_capacity(part_of(name, kind, points))
            (self.wholes if name == _WHOLE else self.parts).append(part)
        if not usable:
            self.missing.append(
                "Collectors, electrolyte and charge transfer need fitted spectra that each have "
                "a capacity and an electrode."
            )
            return False
        for other in sorted({"positive", "negative"} - sides) if "full" not in sides else ():
            self.missing.append(f"The {other} electrode's losses need fitted spectra of it.")
        if not all(spectrum.ohmic_parts for spectrum in usable):
            self.missing.append(
                "Collector and electrolyte are in the remainder until the cell gives them."
            )
        if rough := sum(spectrum.is_rough for spectrum in usable):
            self.missing.append(
                f"These losses rest on {counted(rough, 'spectrum', 'spectra')} whose fit or "
                "data are uncertain: see Series."
            )
        self.notes.append("Resistances from the spectra are taken to hold at any current.")
        return True

    def add_gitt(self, gitt: Gitt, cell: Cell, has_spectra: bool) -> None:
        pulses = [pulse for pulse in gitt.pulses if pulse.current * self.current > 0]
        if not pulses:
            way = "charge" if self.current > 0 else "discharge"
            self.missing.append(f"Transport and complexation need GITT pulses on {way}.")
            return
        capacity = np.array([pulse.charge_mah for pulse in pulses])
        ratio = self.current / np.array([pulse.current for pulse in pulses])
        if not has_spectra:
            ohms = np.array([(pulse.ir_ohm, pulse.ir_stderr_ohm) for pulse in pulses]).T
            self.add("IR drop, not split", "ohmic", capacity, *(abs(self.current) * ohms))
        slow = np.array([(pulse.relaxation_v, pulse.relaxation_stderr_v) for pulse in pulses]).T
        self.add("Transport", "transport", capacity, *(ratio * slow))
        if np.abs(ratio - 1).max() > 0.02:
            measured = format_value(abs(self.current / float(np.median(ratio))), "A", 3)
            self.missing.append(
                f"Transport was measured at {measured} and is scaled in proportion."
            )
        self.missing += gitt.pulse_warnings
        if cell.zinc_bromine is None:
            self.missing.append("Complexation needs the zinc–bromine model, under Open circuit.")
            return
        ideal = state_at(capacity, cell.zinc_bromine, cell.temperature_k, "none").voltage
        if (held := np.isfinite(ideal)).any():
            ocv, stderr = np.array([(pulse.ocv_v, pulse.ocv_stderr_v) for pulse in pulses])[held].T
            self.add("Complexation", "equilibrium", capacity[held], ideal[held] - ocv, stderr)
        else:
            self.missing.append(
                "Complexation is left out: the model cell cannot hold these charges."
            )

    def common_capacities(self) -> Floats:
        """Only where every part has been measured."""
        low, high = max(p.capacity[0] for p in self.parts), min(p.capacity[-1] for p in self.parts)
        every = np.unique(np.concatenate([part.capacity for part in self.parts]))
        if low > high:
            raise InputError(
                "The spectra and the GITT log share no range of capacity: check that both count "
                "from the same start."
            )
        if high - low < 0.99 * np.ptp(every):
            self.notes.append(
                f"Only {low:.3g} to {high:.3g} mAh is shown, where every part has been measured."
            )
        return np.asarray(every[(every >= low) & (every <= high)])
