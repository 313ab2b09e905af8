"""What a spectrum holds besides the cell: cables, stray points, a range step and noise."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.base.spectrum import Spectrum, between
from eisbreaker.models.fitting.solver.chain import Chain, noise_of, normal_matrix, roughness

LEAST_POINTS, MOST_POINTS = 12, 20_000
# Past this ratio of Im to Re, one inductor and a delay no longer describe the cables.
_CABLE_REACTANCE = 0.25
# Leads couple by about this much. Where that is as large as the cell, and the instrument is near
# the end of its bandwidth, the reading is the leads' own.
_LEADS_H, _BANDWIDTH_HZ = 1e-7, 1e5
# A stray point is off by more than an instrument's accuracy, and by this many times the noise.
_STRAY_SIZE, _STRAY_SIGMAS = 0.01, 5.5
# Two current ranges disagree by their calibration, which is from a half to a few percent.
_STEP_SIZES, _STEP_SIGMAS = (0.005, 0.06), 5.5
_STEP_NEIGHBOURS = 4
# Re below minus this share of |Z| is 6° past a pure reactance, more than any phase error.
_NEGATIVE = 0.1
# A fault at more than this share of the points is the spectrum's, and no mask helps.
WIDESPREAD = 0.2
# A slower point takes seconds, in which a bubble or the pump can move the cell itself.
_SLOWEST_STEP_HZ = 1.0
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
    strays: Flags
    # With a real part clearly below zero, where that is not the whole spectrum's fault.
    negative: Flags
    step: RangeStep | None
    # The scatter of each part of Z, as a share of |Z|; 0 at points that are not the cell's.
    noise: Floats

    @property
    def sound(self) -> Flags:
        return ~(self.blank | self.cables | self.strays | self.negative)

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
    negative, step = ~cables & (z.real < -_NEGATIVE * np.abs(z)), None
    negative &= negative.sum() <= WIDESPREAD * order.size
    order = order[~negative[order]]
    if LEAST_POINTS <= order.size <= MOST_POINTS and np.ptp(np.log10(frequency[order])) < 20:
        strays[order], step = _strays_and_step(frequency[order], z[order])
        order = order[~strays[order]]
        levelled = Screening(blank, cables, strays, negative, step, noise).levelled(spectrum)
        noise[order] = noise_of(frequency[order], levelled[order])
    return Screening(blank, cables, strays, negative, step, noise)


def _first_cable_point(frequency: Floats, z: Complexes) -> int:
    """Frequencies rise. The cables' stretch runs from there to the top."""
    fast = frequency > _BANDWIDTH_HZ
    spoilt = (z.imag > _CABLE_REACTANCE * z.real) & (z.imag > 0)
    spoilt |= fast & ((2 * np.pi * frequency * _LEADS_H > np.abs(z)) | (z.real <= 0))
    # The phase can turn full circle up there, so a point may look sound by chance.
    spoilt |= np.cumsum(spoilt & fast) > 0
    # So can a noisy one, between two that do not.
    spoilt[1:-1] |= spoilt[:-2] & spoilt[2:]
    return z.size - int(np.argmin(np.r_[spoilt[::-1], False]))


def _strays_and_step(frequency: Floats, z: Complexes) -> tuple[Flags, RangeStep | None]:
    """Takes out one fault at a time, the one that explains most first."""
    design, target = Chain(frequency, z).stretch(0, z.size)
    strays, step = np.zeros(z.size, bool), None
    while strays.sum() < min(0.2 * z.size, 25):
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
        """A point that is far off while its neighbours are not, or are pulled the other way."""
        misses, size = self.misses, np.abs(self.misses)
        beside = np.r_[misses[1], (misses[2:] + misses[:-2]) / 2, misses[-2]]
        alone = (misses * beside.conj()).real < 0.15 * size**2
        far = alone & ~barred & (size > np.maximum(_STRAY_SIGMAS * roughness(misses), _STRAY_SIZE))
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
        gains[: near - 1] = gains[-near:] = gains[self.frequency < _SLOWEST_STEP_HZ] = 0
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
            _STEP_SIZES[0] < abs(size) < _STEP_SIZES[1]
            and gains[last] > (_STEP_SIGMAS * noise) ** 2
            and abs(size) > 3 * noise
            # Drift leaves smooth residuals, of which a jump explains little.
            and after < 0.45 * before
        )
        return last + 1, size, float(gains[last] * is_step)
