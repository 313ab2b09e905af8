"""What a spectrum holds besides the cell: cables, stray points, a range step and noise."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.base.spectrum import Spectrum, between
from eisbreaker.models.base.thresholds import (
    ALONE,
    BANDWIDTH_HZ,
    CABLE_REACTANCE,
    HOPELESS_NOISE,
    LEADS_H,
    LEAST_POINTS,
    MOST_STRAYS,
    NEGATIVE,
    PUMP_HZ,
    SCATTERED,
    SIGMAS,
    STEP_SIZES,
    STRAY,
    WIDESPREAD,
)
from eisbreaker.models.fitting.solver.smoothing import (
    Chain,
    noise_of,
    normal_matrix,
    roughness,
    windows,
)

MOST_POINTS = 20_000
_STEP_NEIGHBOURS = 4
_MAINS_HZ = np.array([50, 60, 100, 120, 150, 180])
# Half the step between the points of a sweep with ten a decade, and a little more.
_NEAR_MAINS = 0.13


@dataclass(frozen=True)
class RangeStep:
    """All points below `frequency` read `gain` times what the range above would give."""

    frequency: float
    gain: float


@dataclass(frozen=True, eq=False)
class Screening:
    """Arrays are in the spectrum's own order."""

    # Zeros and absurd values, which instruments write where they have no reading.
    blank: Flags
    cables: Flags
    # An end whose points jump about, to either side of the axis.
    scatter: Flags
    strays: Flags
    # With a real part clearly below zero.
    negative: Flags
    # So many are negative that the spectrum is no passive cell's, and no mask helps.
    is_active: bool
    step: RangeStep | None
    # The scatter of each part of Z, as a share of |Z|; 0 at points that are not the cell's.
    noise: Floats

    @property
    def sound(self) -> Flags:
        return self.tested & ~self.strays

    @property
    def tested(self) -> Flags:
        """Those that may be the cell's."""
        return ~(self.blank | self.cables | self.scatter | (self.negative & (not self.is_active)))

    def levelled(self, spectrum: Spectrum) -> Complexes:
        """The impedances with the range step taken out."""
        if self.step is None:
            return spectrum.z
        return spectrum.z / np.where(spectrum.frequency < self.step.frequency, self.step.gain, 1)


_SCREENINGS: WeakKeyDictionary[Spectrum, Screening] = WeakKeyDictionary()


def screening_of(spectrum: Spectrum) -> Screening:
    if spectrum not in _SCREENINGS:
        with np.errstate(all="ignore"):
            _SCREENINGS[spectrum] = _screened(spectrum)
    return _SCREENINGS[spectrum]


def near_mains(frequency: Floats) -> Flags:
    return np.asarray(np.abs(frequency[:, None] / _MAINS_HZ - 1).min(axis=1) < _NEAR_MAINS)


def _screened(spectrum: Spectrum) -> Screening:
    frequency, z = spectrum.frequency, spectrum.z
    blank = ~((np.abs(z) > 1e-20) & (np.abs(z) < 1e20))
    cables, strays, noise = np.zeros_like(blank), np.zeros_like(blank), np.zeros(z.size)
    order = np.argsort(frequency, kind="stable")
    order = order[~blank[order]]
    first_cable = _first_cable_point(frequency[order], z[order])
    cables[order[first_cable:]], order = True, order[:first_cable]
    scatter = np.zeros_like(blank)
    scatter[order] = _scattered_ends(z[order])
    order = order[~scatter[order]]
    # Only beyond the instrument's bandwidth can cables turn the phase that far.
    negative = (z.real < -NEGATIVE * np.abs(z)) & ~scatter & ~(cables & (frequency > BANDWIDTH_HZ))
    is_active = bool(negative.mean() > WIDESPREAD)
    negative &= is_active | ~cables
    found = Screening(blank, cables, scatter, strays, negative, is_active, None, noise)
    order = order[found.tested[order]]
    if LEAST_POINTS <= order.size <= MOST_POINTS and np.ptp(np.log10(frequency[order])) < 20:
        strays[order], step = _strays_and_step(frequency[order], z[order])
        order, found = order[~strays[order]], replace(found, step=step)
        noise[order] = noise_of(frequency[order], found.levelled(spectrum)[order])
    return found


def _scattered_ends(z: Complexes) -> Flags:
    """Frequencies rise. The slow end is all that is known of the total, so it has more leeway."""
    found = np.zeros(z.size, bool)
    if z.size < 2 * LEAST_POINTS:
        return found
    # Second differences of ln Z, in which a curve hardly shows. Noise of 1 gives about 2.9.
    bends = np.abs(np.log(z[2:] * z[:-2] / z[1:-1] ** 2)) / 2.9
    bends, usual = np.r_[bends[0], bends, bends[-1]], 3 * float(np.median(bends))
    # One stray point bends three of its neighbourhood, so a majority of seven takes more.
    local = np.median(windows(bends, 3), axis=1)
    found[z.size - leading(local[::-1] > max(SCATTERED, usual)) :] = True
    found[: leading(local > max(HOPELESS_NOISE, usual))] = True
    # A long stretch of scatter averages out, but a few wild points at the very end do not. The
    # last of their bends is that of a sound neighbour.
    wild = leading(np.median(windows(bends, 1), axis=1) > max(SCATTERED, usual)) - 1
    if 0 < wild < LEAST_POINTS / 2 and (z.real[:wild] > 0).any():
        found[:wild] = True
    return found


def leading(flags: Flags) -> int:
    return int(np.argmin(np.r_[flags, False]))


def _first_cable_point(frequency: Floats, z: Complexes) -> int:
    """Frequencies rise. The cables' stretch runs from there to the top."""
    fast = frequency > BANDWIDTH_HZ
    spoilt = (z.imag > CABLE_REACTANCE * z.real) & (z.imag > 0)
    spoilt |= fast & ((2 * np.pi * frequency * LEADS_H > np.abs(z)) | (z.real <= 0))
    # The phase can turn full circle up there, so a point may look sound by chance.
    spoilt |= np.cumsum(spoilt & fast) > 0
    # So can a noisy one, between two that do not.
    spoilt[1:-1] |= spoilt[:-2] & spoilt[2:]
    return z.size - leading(spoilt[::-1])


def lone_misses(misses: Complexes) -> Flags:
    """Points that are far off while their neighbours are not, or are pulled the other way."""
    size, beside = np.abs(misses), np.r_[misses[1], (misses[2:] + misses[:-2]) / 2, misses[-2]]
    alone = (misses * beside.conj()).real < ALONE * size**2
    return np.asarray(alone & (size > np.maximum(SIGMAS * roughness(misses), STRAY)))


def has_room_for_strays(strays: Flags) -> bool:
    return bool(strays.sum() < min(WIDESPREAD * strays.size, MOST_STRAYS))


def _strays_and_step(frequency: Floats, z: Complexes) -> tuple[Flags, RangeStep | None]:
    """Takes out one fault at a time, the one that explains most first."""
    design, target = Chain(frequency, z).stretch(0, z.size)
    strays, step = np.zeros(z.size, bool), None
    while has_room_for_strays(strays):
        kept = np.flatnonzero(~strays)
        faults = _Faults(frequency[kept], design[kept], target[kept])
        beside = np.convolve(strays, [1, 1, 1], "same")[kept] > 0
        stray, stray_gain = faults.worst_stray(beside)
        gap, size, step_gain = faults.best_step() if step is None else (0, 0.0, 0.0)
        if step_gain > stray_gain and frequency[kept[gap - 1]] < frequency[kept[gap]]:
            step = RangeStep(between(*frequency[kept[gap - 1 : gap + 1]]), 1 / (1 - size))
            target = target * np.where(frequency < step.frequency, 1 - size, 1)
        elif stray_gain:
            strays[kept[stray]] = True
        else:
            break
    # The slowest point takes longest, so a miss there that its neighbour shares is drift.
    strays[0] &= abs(faults.misses[0]) < 3 * roughness(faults.misses)[0]
    return strays, step


class _Faults:
    """How much of the chain's misfit one stray point, or one step, would take away."""

    def __init__(self, frequency: Floats, design: Complexes, target: Complexes) -> None:
        self.frequency, self.design, self.target = frequency, design, target
        self.inverse = np.linalg.inv(normal_matrix(design))
        self.misses = target - design @ (self.inverse @ (design.conj().T @ target).real)

    def worst_stray(self, barred: Flags) -> tuple[int, float]:
        size, far = np.abs(self.misses), lone_misses(self.misses) & ~barred
        worst = int(np.argmax(size * far))
        row = self.design[worst]
        leverage = min(float((row.conj() @ self.inverse @ row).real) / 2, 0.8)
        return worst, float(far[worst] * size[worst] ** 2 / (1 - leverage))

    def best_step(self) -> tuple[int, float, float]:
        """The first point above the step, the share by which those below read high, the gain."""
        design, target, near = self.design, self.target, _STEP_NEIGHBOURS
        pull = np.cumsum((target.conj() * self.misses).real)
        overlap = np.cumsum((design.conj() * target[:, None]).real, axis=0)
        absorbed = overlap @ self.inverse
        free = np.maximum(np.cumsum(np.abs(target) ** 2) - (absorbed * overlap).sum(axis=1), 1e-9)
        gains = pull**2 / free
        # Nearer to an end, drift and cables look the same.
        gains[: near - 1] = gains[-near:] = gains[self.frequency < PUMP_HZ] = 0
        last = int(gains.argmax())
        size = float(pull[last] / free[last])
        left = self.misses - size * (
            target * (np.arange(target.size) <= last) - design @ absorbed[last]
        )
        around = slice(max(last + 1 - near, 0), last + 1 + near)
        before, after = (np.sum(np.abs(each[around]) ** 2) for each in (self.misses, left))
        local = roughness(left)
        noise = max(local[last], np.median(local))
        is_step = (
            STEP_SIZES[0] < abs(size) < STEP_SIZES[1]
            and gains[last] > (SIGMAS * noise) ** 2
            and abs(size) > 3 * noise
            # Drift leaves smooth residuals, of which a jump explains little.
            and after < 0.45 * before
        )
        return last + 1, size, float(gains[last] * is_step)
