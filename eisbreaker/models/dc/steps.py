"""The steps of a polarization measurement, and the values that they settle at."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.dc.log import Log, noise_of

MIN_STEPS, MAX_STEPS = 3, 5000
# The share of each step, at its end, that counts as settled.
_SETTLED_SHARE = 0.1
_LEAST_SAMPLES = 3


@dataclass(frozen=True, eq=False)
class Steps:
    """One value for each step, in the order measured."""

    voltage: Floats
    current: Floats
    counter: Floats | None
    # When each step ended; None for a ready table.
    time: Floats | None
    unsettled: Flags
    control: str
    # Steps of the instrument's program that had too few samples to use.
    skipped: int = 0
    # The scatter of the current from sample to sample.
    current_noise: float = 0.0


@lru_cache(maxsize=16)
def steps_of(log: Log) -> Steps:
    if log.time is None:
        if not MIN_STEPS <= log.voltage.size <= MAX_STEPS:
            raise InputError(
                f"The table has {log.voltage.size:,} rows and no time column; a ready polarization "
                f"curve needs {MIN_STEPS} to {MAX_STEPS:,}."
            )
        return Steps(
            log.voltage, log.current, log.counter, None, np.zeros(log.voltage.size, bool), "table"
        )
    time = log.time
    tolerances = {
        "current": 0.005 * np.abs(log.current[1:]) + 2e-4 * np.ptp(log.current),
        "voltage": np.full(time.size - 1, 0.0015),
    }
    found = {name: _plateaus(log, getattr(log, name), gap) for name, gap in tolerances.items()}
    # The controlled quantity is flat within each step, and the other one relaxes.
    control = min(found, key=lambda name: found[name][1])
    spans, unevenness = found[control]
    if unevenness > 0.03 or not MIN_STEPS <= len(spans) <= MAX_STEPS:
        raise InputError(
            f"The log has no steps to use: a polarization curve needs {MIN_STEPS} to {MAX_STEPS:,} "
            "stretches of constant current or voltage, each of several samples."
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
        same = abs(level - before) <= max(tolerance[start], 3 * noise)
        spans[len(spans) - same :] = [(spans[-1][0] if same else start, stop)]
    durations = np.array([log.time[stop - 1] - log.time[start] for start, stop in spans])
    spans = [
        span for span, t in zip(spans, durations, strict=True) if t >= 0.05 * np.median(durations)
    ]
    covered = sum(stop - start for start, stop in spans)
    halves = (np.array_split(values[start:stop], 2) for start, stop in spans)
    tilt = sum((a.size + b.size) * abs(a.mean() - b.mean()) for a, b in halves)
    return spans, float(2 * tilt / covered / np.ptp(values) + 0.05 * (1 - covered / values.size))
