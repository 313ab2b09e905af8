"""How the losses changed from one run to another, at the currents that both reach."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.series.changes import Change, Changes
from eisbreaker.models.voltage.load.branch import Band
from eisbreaker.models.voltage.load.losses import Losses, LossName
from eisbreaker.models.voltage.load.wording import density_text

# Runs that end within this share of each other end at one current.
_SAME_END = 0.005
# Between entered values, which are taken as exact, rounding alone must not make a change.
_LEAST_REACH_MV = 0.05


@dataclass(frozen=True, eq=False)
class LossChanges:
    losses: tuple[Losses, Losses]
    # In A/cm², rising.
    density: Floats
    # Before and after, in volts at each of those currents.
    parts: dict[LossName, tuple[Band, Band]]
    voltage: tuple[Band, Band]
    # How far the voltage at rest moved; zero where both count from one voltage.
    rest_shift_v: float

    @property
    def way(self) -> int:
        return self.losses[0].branch.way

    def at(self, place: int) -> Changes:
        """In mV."""
        return {
            name: Change.of(
                1e3 * before.value[place],
                1e3 * after.value[place],
                max(1e3 * after.minus(before).half_width[place], _LEAST_REACH_MV),
            )
            for name, (before, after) in (*self.parts.items(), ("voltage", self.voltage))
        }

    @cached_property
    def changes(self) -> Changes:
        """At the last current, which is the one that the sentence speaks of."""
        return self.at(-1)


def changes_under_load(before: Losses, after: Losses, at: float | None = None) -> LossChanges:
    """Up to the current `at`, in A/cm²; by default up to the highest that both reach."""
    if (way := before.branch.way) != after.branch.way:
        raise InputError("One run drives the cell and the other discharges it.")
    density = _common_currents(before, after, at)
    start = before.reference.volts, after.reference.volts
    # Far from equilibrium a voltage at rest has no bearing on the curve.
    is_own = all(r.reference.basis != "water" and r.tafel is None for r in (before, after))
    recount = 0.0 if is_own else way * (start[1] - start[0])
    is_split = before.remainder is not None and after.remainder is not None
    old, new = (_bands(run, density, is_split) for run in (before, after))
    kinetic: LossName = "activation" if is_split else "rest"
    new[kinetic] = replace(new[kinetic], value=new[kinetic].value + recount)
    voltages = [_at(run, run.branch.voltage, density) for run in (before, after)]
    none = voltages[0].times(0.0)
    parts = {name: (old.get(name, none), new.get(name, none)) for name in old | new}
    shift = start[1] - start[0] if is_own else 0.0
    return LossChanges((before, after), density, parts, (voltages[0], voltages[1]), shift)


def _common_currents(before: Losses, after: Losses, at: float | None) -> Floats:
    old, new = (run.branch.density[run.branch.density > 0] for run in (before, after))
    low, high = max(old[0], new[0]), min(old[-1], new[-1])
    if low > high:
        raise InputError("The two runs have no current in common.")
    if at is not None and not low * (1 - _SAME_END) <= at <= high * (1 + _SAME_END):
        raise InputError(f"Both runs reach only from {density_text(low)} to {density_text(high)}.")
    last = high if at is None else np.clip(at, low, high)
    inside = (old >= low * (1 - _SAME_END)) & (old < last * (1 - _SAME_END))
    return np.append(np.maximum(old[inside], low), last)


def _bands(run: Losses, density: Floats, is_split: bool) -> dict[LossName, Band]:
    whole: dict[LossName, Band] = {"ohmic": run.parts["ohmic"], "rest": run.overpotential}
    return {
        name: _at(run, band, density) for name, band in (run.parts if is_split else whole).items()
    }


def _at(run: Losses, band: Band, density: Floats) -> Band:
    """Between steps the curve is uncertain by as much as a smooth one leaves the chord."""
    from scipy.interpolate import PchipInterpolator  # Slow to load.

    chord = band.interpolated(density, run.branch.density)
    smooth = PchipInterpolator(run.branch.density, band.value)(density)
    return Band(smooth, np.hypot(chord.scatter, smooth - chord.value), chord.shared)
