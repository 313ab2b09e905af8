"""Galvanostatic intermittent titration: what each interruption of the current reveals.

The method is that of Weppner and Huggins 1977, doi:10.1149/1.2133112. The split into IR drop and
relaxation follows Knehr et al. 2017, doi:10.1149/2.0821713jes.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from eisbreaker.models.base.arrays import Floats, Indices
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import format_value
from eisbreaker.models.voltage.logs.log import Log, activity_in, noise_of

MAX_PULSES = 20_000
_MAH = 3.6
# A rest has levelled off when its last third moves by less than this share of the recovery.
_LEVELLED = 0.05


@dataclass(frozen=True)
class Pulse:
    # At the interruption, in amperes; charging is positive.
    current: float
    # Net since the start of the log.
    charge_mah: float
    ir_ohm: float
    relaxation_v: float
    ocv_v: float
    # From the last sample under current to the first at rest.
    delay_s: float
    # Where its rest lies in the log.
    rest: slice
    levelled: bool
    resolved: bool
    # Positive electrode, then negative; None without a reference.
    electrode_ir_ohm: tuple[float, float] | None
    electrode_rest_v: tuple[float, float] | None
    # From the noise, the relaxation that the first sample missed, and a rest that still moves.
    ir_stderr_ohm: float
    relaxation_stderr_v: float
    ocv_stderr_v: float


@dataclass(frozen=True)
class Cycle:
    charge_mah: float
    discharge_mah: float
    coulombic_efficiency: float
    energy_efficiency: float
    ends_the_log: bool


@dataclass(frozen=True, eq=False)
class Gitt:
    log: Log
    pulses: tuple[Pulse, ...]
    cycles: tuple[Cycle, ...]
    sign_turned: bool = False
    # The current that the instrument read at rest, which has been taken off.
    offset: float = 0.0

    @property
    def warnings(self) -> tuple[str, ...]:
        last = self.cycles[-1] if self.cycles else None
        unfinished = (
            "The log ends after the last cycle's discharge: if the cell was not yet empty, that "
            "cycle's efficiencies are too low."
        )
        is_cut_short = bool(last and last.ends_the_log and last.coulombic_efficiency < 0.9)
        return (*self.pulse_warnings, unfinished) if is_cut_short else self.pulse_warnings

    @property
    def pulse_warnings(self) -> tuple[str, ...]:
        warnings, count = [], len(self.pulses)
        if self.sign_turned:
            warnings.append(
                "The voltage falls under positive current, so the log was taken to count discharge "
                "as positive, and its sign was turned."
            )
        if self.offset:
            offset = format_value(self.offset, "A", 2)
            warnings.append(
                f"The current at rest reads {offset}, which was taken off as an offset."
            )
        if moving := sum(not pulse.levelled for pulse in self.pulses):
            warnings.append(
                f"{moving} of {count} rests had not levelled off, so their rest voltage is not yet "
                "the open-circuit voltage and their transport loss is too small: rest for longer."
            )
        if slow := [pulse.delay_s for pulse in self.pulses if not pulse.resolved]:
            warnings.append(
                f"In {len(slow)} of {count} rests the first sample came too late, after up to "
                f"{format_value(max(slow), 's', 2)}, so the IR resistance includes some "
                "relaxation: record faster at the start of each rest."
            )
        if wrong := sum(pulse.ir_ohm <= 0 or pulse.relaxation_v < -1e-4 for pulse in self.pulses):
            warnings.append(
                f"At {wrong} of {count} interruptions the voltage moved the wrong way, which gives "
                "a negative value: the change is lost in noise."
            )
        return tuple(warnings)


@lru_cache(maxsize=16)
def gitt_of(log: Log, reference_drift_v: float = 0.0) -> Gitt:
    """`reference_drift_v` is how far the reference rose over the whole log, taken as linear."""
    if log.time is None:
        raise InputError("GITT needs a time column, and this table has none.")
    if log.per_area:
        raise InputError("GITT needs a column of current, and this log has only current density.")
    time, activity = log.time, activity_in(log.current)
    way, quiet = activity.way, activity.quiet
    if activity.offset:
        log = replace(log, current=log.current - activity.offset)
    # Each sample stands for the interval before it, as in Bio-Logic's mean currents.
    passed = log.current * np.abs(way) * np.diff(time, prepend=time[0]) / _MAH
    edges = np.r_[0, np.flatnonzero(np.diff(way)) + 1, way.size]
    if np.count_nonzero(way[edges[:-1]]) > MAX_PULSES:
        raise InputError(
            f"The current switches more often than the limit of {MAX_PULSES:,} pulses."
        )
    rests = [slice(a, b) for a, b in pairwise(edges.tolist()) if a and not way[a] and b - a >= 2]
    # A current that only passes through zero, as in a voltammogram, is not interrupted.
    rests = [rest for rest in rests if abs(log.current[rest.start - 1]) > 3 * quiet]
    if len(rests) < (2 if activity.offset else 1):
        raise InputError(
            "The log has no rests: GITT needs current followed by time at zero current."
        )
    if _falls_on_charge(log.voltage, way, edges):
        turned = gitt_of(replace(log, current=-log.current), reference_drift_v)
        return replace(turned, sign_turned=True, offset=activity.offset)
    counter = log.counter
    if counter is not None:
        counter = counter + reference_drift_v * (time - time[0]) / (np.ptp(time) or 1)
    charge = np.cumsum(passed)
    pulses = tuple(_pulse(log, time, counter, rest, float(charge[rest.start])) for rest in rests)
    return Gitt(log, pulses, _cycles(log.voltage, passed, way), offset=activity.offset)


def _falls_on_charge(voltage: Floats, way: Floats, edges: Indices) -> bool:
    """No cell has a negative resistance, so such a log counts discharge as positive.

    Every start and stop of the current has a say, by the level before it and the level after.
    """
    stretches = [voltage[a:b] for a, b in pairwise(edges.tolist())]
    changes = [np.median(after) - np.median(before[-5:]) for before, after in pairwise(stretches)]
    votes = np.array(changes) * np.sign(np.diff(way[edges[:-1]]))
    return bool(-votes[votes < 0].sum() > 0.8 * np.abs(votes).sum())


def _interruption(voltage: Floats, time: Floats, rest: slice, noise: float) -> tuple[int, slice]:
    """The last row under current, and those at rest. Either reading can lag a row behind."""
    last = rest.start - 1
    if rest.stop - rest.start < 4 or last < 1:
        return last, rest
    way = np.sign(np.median(voltage[rest]) - voltage[last - 1 : last + 1].mean())
    before, first, second = way * np.diff(voltage[last - 1 : last + 3])
    soon, later = time[last + 1 : last + 3] - time[last]
    clear = max(10 * noise, 1e-3)
    # Under current the voltage does not leap towards its rest.
    if before > max(3 * abs(first), clear) and before > second:
        return last - 1, slice(last, rest.stop)
    # A recovery is fastest at its start.
    if second > clear and (first - clear / 3) * later <= 0.5 * (first + second) * soon:
        return last, slice(rest.start + 1, rest.stop)
    return last, rest


def _pulse(log: Log, time: Floats, counter: Floats | None, rest: slice, charge: float) -> Pulse:
    tail = log.voltage[(rest.start + rest.stop) // 2 : rest.stop]
    # A handful of samples cannot tell noise from curvature.
    noise = noise_of(tail) if tail.size > 6 else 0.0
    last, rest = _interruption(log.voltage, time, rest, noise)
    current = float(log.current[last])
    voltage, elapsed = log.voltage[rest], time[rest] - time[last]
    settled = elapsed >= 0.98 * elapsed[-1]
    ocv, jump = float(voltage[settled].mean()), float(log.voltage[last] - voltage[0])
    recovery = float(voltage[0] - ocv)
    late = abs(float(np.interp(elapsed[-1] * 2 / 3, elapsed, voltage)) - ocv)
    # Early relaxation goes with √t, which tells how much of it the first sample has missed.
    later = min(int(np.searchsorted(elapsed, 4 * elapsed[0])), elapsed.size - 1)
    missed = abs(voltage[0] - voltage[later]) / max(
        np.sqrt(elapsed[later] / max(elapsed[0], 1e-9)) - 1, 0.1
    )
    first_error = math.hypot(noise, missed)
    ocv_error = math.hypot(noise / settled.sum() ** 0.5, late)
    split = at_rest = None
    if counter is not None:
        negative = float(counter[rest.start] - counter[last]) / current
        potential = float(counter[rest][settled].mean())
        split, at_rest = (jump / current - negative, negative), (ocv + potential, potential)
    return Pulse(
        current=current,
        charge_mah=charge,
        ir_ohm=jump / current,
        relaxation_v=float(np.sign(current)) * recovery,
        ocv_v=ocv,
        delay_s=float(elapsed[0]),
        rest=rest,
        levelled=voltage.size > 3 and late <= max(_LEVELLED * abs(recovery), 4 * noise, 2e-4),
        resolved=bool(elapsed[0] <= 1.0 and missed <= max(0.05 * abs(jump), 4 * noise)),
        electrode_ir_ohm=split,
        electrode_rest_v=at_rest,
        ir_stderr_ohm=math.hypot(noise, first_error) / abs(current),
        relaxation_stderr_v=math.hypot(first_error, ocv_error),
        ocv_stderr_v=ocv_error,
    )


def _cycles(voltage: Floats, passed: Floats, way: Floats) -> tuple[Cycle, ...]:
    """Each charge with the discharge after it, unless the log ends during that discharge."""
    active = np.flatnonzero(way)
    # One row against the direction of those before and after it begins no half cycle.
    turns = np.diff(way[active]) != 0
    active = active[~(np.r_[False, turns] & np.r_[turns, False])]
    halves = np.split(active, np.flatnonzero(np.diff(way[active])) + 1)
    cycles = []
    for charging, discharging in pairwise(halves):
        stored, returned = passed[charging].sum(), -passed[discharging].sum()
        spent, gained = (passed[half] @ voltage[half] for half in (charging, discharging))
        if stored > 0 and spent > 0 and discharging[-1] < way.size - 1:
            ratios = float(returned / stored), float(-gained / spent)
            cycles.append(Cycle(float(stored), float(returned), *ratios, discharging is halves[-1]))
    return tuple(cycles)
