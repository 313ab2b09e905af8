"""A polarization curve: its slope, its power, and where transport begins to limit it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.constants import FARADAY
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.finding import Finding, warnings_in
from eisbreaker.models.base.line_fit import Line, fit_line
from eisbreaker.models.base.units import ASR_UNIT, format_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.logs.steps import BRIEF_STEP_S, MIN_STEPS, Steps, steps_of

# A straight stretch keeps within this share of its own voltage span.
_STRAIGHT = 0.007
# A slope whose error is above this share of it comes from no straight line.
_ROUGH_SLOPE = 0.05
_ONSET_V = 0.01
# In V/s. A catalyst layer of 0.1 F/cm² takes 1 mA/cm² just to follow this.
_FAST_RAMP = 0.01
# The kinds of finding that concern only the straight line and the power.
ABOUT_THE_LINE = ("linear region", "peak power")


@dataclass(frozen=True, eq=False)
class Polarization:
    """Current densities are in A/cm², and positive on discharge."""

    steps: Steps
    density: Floats
    resting: Flags
    in_line: Flags
    line: Line
    simulated: bool

    @property
    def ocv(self) -> float | None:
        """None without a step at zero current: the line's intercept is not the OCV."""
        return float(self.steps.voltage[self.resting][0]) if self.resting.any() else None

    @property
    def peak(self) -> tuple[float, float] | None:
        """Power in W/cm² and its current density; None for a curve with no discharge."""
        power = np.where(self.resting, 0, self.density.clip(min=0)) * self.steps.voltage
        top = int(power.argmax())
        return (float(power[top]), float(self.density[top])) if power[top] > 0 else None

    @property
    def transport_onset(self) -> float | None:
        """Where, past the linear region, the loss first exceeds the line's by 10 mV for good."""
        density, excess = self.density, self.line.curve(self.density) - self.steps.voltage
        way = 1 if density[self.in_line].mean() > 0 else -1
        order = np.argsort(way * density, kind="stable")
        order = order[way * density[order] >= (way * density[self.in_line]).max()]
        extra, limit = way * excess[order], max(_ONSET_V, 3 * float(np.std(excess[self.in_line])))
        below = np.flatnonzero(extra <= limit)
        if not below.size or below[-1] == order.size - 1:
            return None
        pair = slice(below[-1], below[-1] + 2)
        return float(np.interp(limit, extra[pair], density[order][pair]))

    @property
    def shares(self) -> dict[str, Estimate]:
        """Each electrode's part of the slope, where there is a reference."""
        if (counter := self.steps.counter) is None:
            return {}
        potentials = {"positive": -self.steps.voltage - counter, "negative": counter}
        x, inside = self.density[self.in_line], self.in_line
        return {
            side: Estimate.of(1e3 * fit_line(x, volts[inside]).slope, ASR_UNIT)
            for side, volts in potentials.items()
        }

    @property
    def findings(self) -> tuple[Finding, ...]:
        return *_about_the_steps(self.steps), *_about_the_curve(self)

    @property
    def warnings(self) -> tuple[str, ...]:
        return warnings_in(self.findings)

    @property
    def is_driven(self) -> bool:
        """Current only ever goes in, as with an electrolyser."""
        return bool((self.density[~self.resting] < 0).all())

    @property
    def shown_sign(self) -> int:
        """What turns a density into the one that people read: an electrolyser's is positive."""
        return -1 if self.is_driven else 1

    @property
    def asr(self) -> Estimate:
        return Estimate.of(-1e3 * self.line.slope, ASR_UNIT)

    @property
    def region(self) -> tuple[float, float]:
        return float(self.density[self.in_line].min()), float(self.density[self.in_line].max())


def is_rough(slope: Estimate) -> bool:
    return not slope.stderr < _ROUGH_SLOPE * slope.value


def supply_limit(cell: Cell) -> float | None:
    """n·F·c·Q/A in A/cm²: the current that would use up all the reactant that flows in."""
    supply, electrons = cell.supply, cell.electrode.electrons
    if not (supply.concentration_m and supply.flow_ml_min and electrons and cell.area_cm2):
        return None
    return electrons * FARADAY * supply.concentration_m * supply.flow_ml_min / 6e4 / cell.area_cm2


@lru_cache(maxsize=32)
def polarization_of(
    log: Log, area_cm2: float | None, region_a: tuple[float, float] | None = None
) -> Polarization:
    """`region_a` is the range of current for the slope; by default it is searched for."""
    steps = steps_of(log)
    area = area_of(log, area_cm2)
    if np.unique(steps.current).size < MIN_STEPS or not np.ptp(steps.voltage):
        raise InputError(f"A polarization curve needs at least {MIN_STEPS} different currents.")
    # Voltage falls as a cell discharges, whichever sign the file gives that current.
    rises = np.cov(steps.current, steps.voltage)[0, 1] > 0
    density, voltage = (-1 if rises else 1) * steps.current / area + 0.0, steps.voltage
    resting = _at_rest(steps)
    if region_a is not None and (density[~resting] < 0).all():
        # An electrolyser's currents are shown as positive, so either sign may come back.
        region_a = region_a if min(region_a) < 0 else (-region_a[0], -region_a[1])
    in_line = (
        _straight_part(density, voltage, resting)
        if region_a is None
        else _within(density * area, region_a)
    )
    line = fit_line(density[in_line], voltage[in_line])
    return Polarization(steps, density, resting, in_line, line, log.source.simulated)


def as_currents(
    densities: Sequence[float] | None, log: Log, area_cm2: float | None
) -> tuple[float, float] | None:
    """A range in A/cm² as one of the log's own currents."""
    if densities is None:
        return None
    area = area_of(log, area_cm2)
    return min(densities) * area, max(densities) * area


def area_of(log: Log, area_cm2: float | None) -> float:
    area = 1.0 if log.per_area else area_cm2
    if area is None:
        raise InputError("A polarization curve needs the electrode's area.")
    return area


def _at_rest(steps: Steps) -> Flags:
    """Within the noise of zero; or tiny, and far below the next step."""
    size = np.abs(steps.current)
    tiny = size <= 1e-3 * size.max()
    apart = 20 * size[tiny].max(initial=0) <= size[~tiny].min()
    return np.asarray((size <= max(2 * steps.current_noise, 1e-6 * size.max())) | (tiny & apart))


def _within(current: Floats, region: tuple[float, float]) -> Flags:
    slack = 1e-3 * np.abs(current).max()
    inside: Flags = (current >= min(region) - slack) & (current <= max(region) + slack)
    if inside.sum() < MIN_STEPS or np.ptp(current[inside]) <= slack:
        raise InputError(f"The linear region needs at least {MIN_STEPS} steps: widen it.")
    return inside


def _straight_part(density: Floats, voltage: Floats, resting: Flags) -> Flags:
    """The widest stretch that is straight, on the discharge side where there is one."""
    branches = [(density > 0) | resting, (density < 0) | resting, np.ones(density.size, bool)]
    branch = next(
        b for b in branches if np.unique(density[b & ~resting]).size >= MIN_STEPS or b.all()
    )
    order = np.flatnonzero(branch)[np.argsort(density[branch], kind="stable")]
    x, y = density[order], voltage[order]
    ends = np.unique(np.linspace(0, x.size - 1, 30).round().astype(int))
    least = min(max(MIN_STEPS + 1, x.size // 5), x.size)
    _, _, first, last = min(
        (max(_crookedness(x[a : b + 1], y[a : b + 1]), 1), x[a] - x[b], a, b)
        for a in ends
        for b in ends
        if b >= a + least - 1 and x[b] > x[a]
    )
    return np.isin(np.arange(density.size), order[first : last + 1])


def _crookedness(x: Floats, y: Floats) -> float:
    """How far a smooth curve through the points leaves the line; above 1 is more than allowed."""
    powers = np.vander((x - x.mean()) / np.ptp(x), min(4, x.size), increasing=True)
    line, curve = (part @ np.linalg.lstsq(part, y)[0] for part in (powers[:, :2], powers))
    noise = np.sqrt(np.sum((y - curve) ** 2) / (x.size - 4)) if x.size > 5 else 0.0
    allowed = max(
        _STRAIGHT * np.ptp(y), min(2.5 * noise * np.sqrt(8 / x.size), 0.05 * np.ptp(y)), 1e-9
    )
    return float(np.abs(curve - line).max() / allowed)


def _about_the_steps(steps: Steps) -> Iterator[Finding]:
    too_fast = (
        "as in a voltammogram. That is no steady state, "
        "so do not take the slope for the cell's ASR."
    )
    if steps.control == "ramp":
        if (rate := steps.volts_a_second or 0) > _FAST_RAMP:
            sentence = f"The ramp runs at {format_value(rate, 'V/s', 2)}, {too_fast}"
            yield Finding("brief steps", "warning", sentence)
        elif steps.unsettled.mean() > 0.2:
            sentence = "The ramp's way back leaves its way there, and the curve is their mean."
            yield Finding("unsettled", "warning", sentence, "Ramp more slowly.")
    elif steps.time is not None and (held := float(np.median(np.diff(steps.time)))) < BRIEF_STEP_S:
        sentence = f"The steps last only {format_value(held, 's', 2)}, {too_fast}"
        yield Finding("brief steps", "warning", sentence)
    elif count := int(steps.unsettled.sum()):
        sentence = (
            f"{counted(count, 'step')} had not settled at the end: hold each step for longer."
        )
        yield Finding("unsettled", "warning", sentence)
    if steps.skipped:
        sentence = f"Left out {counted(steps.skipped, 'step')} with fewer than three samples."
        yield Finding("skipped steps", "warning", sentence)


def _about_the_curve(curve: Polarization) -> Iterator[Finding]:
    density, peak = curve.density, curve.peak
    if is_rough(curve.asr):
        sentence = "The linear region is not straight, so its slope is rough: move the region."
        yield Finding("linear region", "warning", sentence)
    elif np.ptp(curve.region) < 0.25 * np.abs(density).max():
        sentence = "The linear region is short, so the slope depends on where it is put."
        yield Finding("linear region", "warning", sentence)
    if peak and peak[1] == density.max():
        sentence = "The power was still rising at the last step, so the true peak is higher."
        yield Finding("peak power", "warning", sentence)
    # An electrolyser has no open-circuit voltage to miss.
    if peak and curve.ocv is None:
        sentence = "No step is at zero current, so the open-circuit voltage is not known."
        yield Finding("no rest", "warning", sentence)
