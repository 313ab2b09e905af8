"""How the losses changed from one run to another, at the currents that both reach."""

from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.units import rounded_to
from eisbreaker.models.base.wording import listed
from eisbreaker.models.load.band import Band
from eisbreaker.models.load.losses import Loss, Losses
from eisbreaker.models.load.wording import LOSS_NAMES, density_text

# Runs that end within this share of each other end at one current.
_SAME_END = 0.005


@dataclass(frozen=True, eq=False)
class Change:
    """In volts, at each common current."""

    before: Band
    after: Band

    @property
    def band(self) -> Band:
        return self.after.minus(self.before)

    @property
    def is_real(self) -> bool:
        """Whether at the last current the range leaves out zero."""
        return bool(abs(self.band.value[-1]) > self.band.half_width[-1])


@dataclass(frozen=True, eq=False)
class LoadChanges:
    way: int
    # In A/cm², rising. The last is the one that the sentence speaks of.
    density: Floats
    parts: dict[Loss, Change]
    voltage: Change
    # How far the voltage at rest moved; zero where both count from one voltage.
    rest_shift_v: float

    @property
    def changed(self) -> list[Loss]:
        """The largest change first."""
        real = [name for name, change in self.parts.items() if change.is_real]
        return sorted(real, key=lambda name: -abs(self.parts[name].band.value[-1]))

    @property
    def sentence(self) -> str:
        where, names = f"At {density_text(self.density[-1])}", self.changed
        clauses = [f"{_SUBJECTS[name]} {_moved(self.parts[name])}" for name in names]
        if abs(shift := 1e3 * self.rest_shift_v) >= 2:
            clauses.append(
                f"the voltage at rest {'rose' if shift > 0 else 'fell'} by {abs(shift):.0f} mV"
            )
        whole = _moved(self.voltage) if self.voltage.is_real else "did not change"
        if not clauses:
            unsure = ", but the data cannot say in which part" * self.voltage.is_real
            return f"{where} the voltage {whole}{unsure or ', nor did any loss'}."
        others = "; nothing else changed" * (len(names) < len(self.parts))
        return f"{where} the voltage {whole}: {listed(clauses)}{others}."


_SUBJECTS: dict[Loss, str] = LOSS_NAMES | {"ohmic": "the ohmic loss"}


def _moved(change: Change) -> str:
    value, doubt = 1e3 * change.band.value[-1], 1e3 * change.band.half_width[-1]
    size, reach = (rounded_to(each, max(doubt, 3)) for each in (abs(value), max(doubt, 1)))
    return f"{'rose' if value > 0 else 'fell'} by {size} ± {reach} mV"


def changes_under_load(before: Losses, after: Losses, at: float | None = None) -> LoadChanges:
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
    kinetic: Loss = "activation" if is_split else "rest"
    new[kinetic] = replace(new[kinetic], value=new[kinetic].value + recount)
    voltages = (_at(run, run.branch.voltage, density) for run in (before, after))
    parts = {name: Change(old[name], new[name]) for name in old}
    return LoadChanges(way, density, parts, Change(*voltages), (start[1] - start[0]) * is_own)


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


def _bands(run: Losses, density: Floats, is_split: bool) -> dict[Loss, Band]:
    whole: dict[Loss, Band] = {"ohmic": run.parts["ohmic"], "rest": run.overpotential}
    return {
        name: _at(run, band, density) for name, band in (run.parts if is_split else whole).items()
    }


def _at(run: Losses, band: Band, density: Floats) -> Band:
    """Between steps the curve is not known: how far a smooth one leaves the chord is doubt too."""
    from scipy.interpolate import PchipInterpolator  # Slow to load.

    chord = band.interpolated(density, run.branch.density)
    smooth = PchipInterpolator(run.branch.density, band.value)(density)
    return Band(smooth, np.hypot(chord.scatter, smooth - chord.value), chord.shared)
