"""The steps of a polarization measurement, and the values that they settle at."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.voltage.logs.log import Log, noise_of
from eisbreaker.models.voltage.logs.ramp import Ramp, ramp_of

MIN_STEPS, MAX_STEPS = 3, 5000
# The share of each step, at its end, that counts as settled.
_SETTLED_SHARE = 0.1
_LEAST_SAMPLES = 3
# How far the controlled quantity may tilt within its steps, as a share of its range.
_UNEVEN = 0.03
# Rows closer than this in time belong to a sweep, during which nothing settles.
_LEAST_HOLD_S = 5.0
BRIEF_STEP_S = 0.5
# How far a ramp's two ways may part, as a share of its span, for their mean to pass as settled.
_LAG = 0.04


@dataclass(frozen=True, eq=False)
class Steps:
    """One value for each step, in the order measured."""

    voltage: Floats
    current: Floats
    counter: Floats | None
    # When each step ended; None for a ready table.
    time: Floats | None
    unsettled: Flags
    # What was set in steps, "current" or "voltage"; or else "ramp" or "table".
    control: str
    # Steps of the instrument's program that had too few samples to use.
    skipped: int = 0
    # The scatter of the current from sample to sample.
    current_noise: float = 0.0
    # Where the points are stretches of a ramp, how fast its voltage moved.
    volts_a_second: float | None = None


@lru_cache(maxsize=16)
def steps_of(log: Log) -> Steps:
    if log.time is None:
        if log.voltage.size > MAX_STEPS and (ramp := ramp_of(log)):
            return _along(log, ramp)
        if not MIN_STEPS <= log.voltage.size <= MAX_STEPS:
            raise InputError(
                f"The table has {log.voltage.size:,} rows and no time column; a ready polarization "
                f"curve needs {MIN_STEPS} to {MAX_STEPS:,}, unless it is one smooth ramp."
            )
        return _row_by_row(log)
    time = log.time
    tolerances = {
        "current": 0.005 * np.abs(log.current[1:]) + 2e-4 * np.ptp(log.current),
        "voltage": np.full(time.size - 1, 0.0015),
    }
    found = {name: _plateaus(log, getattr(log, name), gap) for name, gap in tolerances.items()}
    # The controlled quantity is flat within each step, and the other one relaxes.
    control = min(found, key=lambda name: found[name][1])
    spans, unevenness = found[control]
    if unevenness > _UNEVEN:
        spans = []
    for name in [control] if spans else tolerances:
        if len(fine := _fine_steps(log, getattr(log, name))) > len(spans):
            control, spans = name, fine
    if not spans and _has_a_row_a_step(log):
        return _row_by_row(log)
    has_steps = MIN_STEPS <= len(spans) <= MAX_STEPS
    # An instrument makes its ramp of small steps, too brief for anything to settle.
    is_held = has_steps and np.median(np.diff(time[[start for start, _ in spans]])) >= BRIEF_STEP_S
    if not is_held and (ramp := ramp_of(log)):
        return _along(log, ramp)
    if not has_steps:
        raise InputError(
            f"The log has no steps to use: a polarization curve needs {MIN_STEPS} to {MAX_STEPS:,} "
            "stretches of constant current or voltage, each of several samples, or a slow ramp."
        )
    ends = [slice(_tail(time, start, stop, _SETTLED_SHARE), stop) for start, stop in spans]
    response = log.voltage if control == "current" else log.current

    def settled(values: Floats) -> Floats:
        return np.array([values[end].mean() for end in ends])

    earlier = [
        slice(_tail(time, start, stop, 0.4), _tail(time, start, stop, 0.3) + 1)
        for start, stop in spans
    ]
    creep = np.abs(settled(response) - np.array([response[part].mean() for part in earlier]))
    unsettled = creep > max(0.01 * float(np.ptp(settled(response))), 4 * noise_of(response))
    counter = None if log.counter is None else settled(log.counter)
    skipped = 0
    if log.step is not None:
        lengths = np.diff(np.r_[-1, np.flatnonzero(np.diff(log.step)), time.size - 1])
        skipped = int((lengths < _LEAST_SAMPLES).sum())
    return Steps(
        settled(log.voltage),
        settled(log.current),
        counter,
        settled(time),
        unsettled,
        control,
        skipped,
        noise_of(log.current),
    )


def _row_by_row(log: Log) -> Steps:
    unsettled = np.zeros(log.voltage.size, bool)
    return Steps(log.voltage, log.current, log.counter, log.time, unsettled, "table")


def _along(log: Log, ramp: Ramp) -> Steps:
    voltage = ramp.points(log.voltage)
    lags = ramp.hysteresis(log.voltage) > max(_LAG * np.ptp(voltage), 4 * noise_of(log.voltage))
    there = Ramp(tuple(ways[:1] for ways in ramp.rows))
    return Steps(
        voltage,
        ramp.points(log.current),
        None if log.counter is None else ramp.points(log.counter),
        None if log.time is None else there.points(log.time),
        lags,
        "ramp",
        current_noise=noise_of(log.current),
        volts_a_second=ramp.volts_a_second,
    )


def _is_staircase(levels: Floats, current: Floats) -> bool:
    """The levels keep their direction, and the current runs up from near zero as in a curve."""
    steps = np.sign(np.diff(levels))
    size = np.abs(current)
    return (
        steps.size > 3 and (steps[1:] * steps[:-1] > 0).mean() > 0.9 and size.min() < size.max() / 3
    )


def _fine_steps(log: Log, values: Floats) -> list[tuple[int, int]]:
    """Steps too small for the usual tolerance, which their regularity tells from flicker."""
    assert log.time is not None
    spans, unevenness = _plateaus(log, values, np.full(values.size - 1, 1e-5 * np.ptp(values)))
    if unevenness > _UNEVEN or len(spans) < 10:
        return []
    starts, stops = np.array(spans).T
    periods = np.diff(log.time[starts])
    is_regular = (np.abs(periods - np.median(periods)) <= 0.3 * np.median(periods)).mean() > 0.9
    return spans if is_regular and _is_staircase(values[stops - 1], log.current) else []


def _has_a_row_a_step(log: Log) -> bool:
    """Test stands can save only the last reading of each step."""
    assert log.time is not None
    is_slow = log.time.size <= MAX_STEPS and np.median(np.diff(log.time)) >= _LEAST_HOLD_S
    # At a held voltage the current also runs down from row to row.
    responds = np.ptp(log.voltage) > 0.02 and _is_staircase(log.current, log.current)
    return bool(is_slow and responds and abs(np.corrcoef(log.voltage, log.current)[0, 1]) > 0.7)


def _tail(time: Floats, start: int, stop: int, share: float) -> int:
    """Where the last `share` of a step's time begins."""
    since = time[stop - 1] - share * (time[stop - 1] - time[start])
    return start + int(np.searchsorted(time[start:stop], since))


def _plateaus(log: Log, values: Floats, tolerance: Floats) -> tuple[list[tuple[int, int]], float]:
    """The stretches between jumps, and how uneven they are as a share of the whole range."""
    assert log.time is not None
    noise = noise_of(values)
    jumps = np.abs(np.diff(values)) > np.maximum(tolerance, 7 * noise)
    if log.step is not None:
        jumps |= np.diff(log.step) != 0
    edges = np.r_[0, np.flatnonzero(jumps) + 1, values.size]
    long = np.flatnonzero(np.diff(edges) >= _LEAST_SAMPLES)
    if not 0 < long.size <= 20 * MAX_STEPS or not np.ptp(values):
        return [], np.inf
    spans: list[tuple[int, int]] = []
    level = np.inf
    for start, stop in zip(edges[long].tolist(), edges[long + 1].tolist(), strict=True):
        before, level = level, float(np.median(values[start:stop]))
        # A spike, or noise that grows with the range, must not cut one step into several.
        if abs(level - before) <= max(tolerance[start], 3 * noise):
            start = spans.pop()[0]
        spans.append((start, stop))
    durations = np.array([log.time[stop - 1] - log.time[start] for start, stop in spans])
    spans = [
        span for span, t in zip(spans, durations, strict=True) if t >= 0.05 * np.median(durations)
    ]
    covered = sum(stop - start for start, stop in spans)
    halves = (np.array_split(values[start:stop], 2) for start, stop in spans)
    tilt = sum((a.size + b.size) * abs(a.mean() - b.mean()) for a, b in halves)
    return spans, float(2 * tilt / covered / np.ptp(values) + 0.05 * (1 - covered / values.size))
