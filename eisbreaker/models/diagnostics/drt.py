"""The distribution of relaxation times, by non-negative least squares with a smoothness penalty.

Z = R + s·L + 1/(s·C) + ∫γ(τ)/(1 + s·τ) d ln τ, with γ ≥ 0, but γ ≤ 0 over a slow inductive loop.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate, uncertain
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.base.thresholds import SAME_ARC
from eisbreaker.models.base.units import format_value
from eisbreaker.models.cell.losses import FittedLosses, Loss
from eisbreaker.models.diagnostics.kramers_kronig import unjudgeable
from eisbreaker.models.fitting.definitions.model import Model, Setting
from eisbreaker.models.fitting.fits.result import unit_of

SMOOTHING_RANGE = (1e-4, 1e2)
_PER_DECADE, _LUMPED = 10, 3
# Exact data would otherwise be followed to their last digit.
_NOISE_FLOOR = 5e-4
# A bump needs this share of the total, and a dip this deep beside it, to count as a peak.
_LEAST_SHARE, _LEAST_DIP = 0.015, 0.25
_MOST_ARCS = 6
# The grid goes this many times past the slowest point, and a top so near that point is still seen.
_BEYOND, _SLACK = 10, 1.3
# Negative values must take away this much of the squared misfit: noise alone would not.
_LOOP_GAIN, _TRIAL_SMOOTHING = 0.5, 0.03


@dataclass(frozen=True)
class Peak:
    tau: float
    resistance: Estimate
    # Its top lies past the measured frequencies, so its size is a guess.
    beyond_range: bool

    @property
    def is_loop(self) -> bool:
        return self.resistance.value < 0

    @property
    def kind(self) -> str:
        return "Loop" if self.is_loop else "Peak"


@dataclass(frozen=True, eq=False)
class Drt:
    tau: Floats
    gamma: Floats
    smoothing: float
    series: Estimate
    inductance: float
    # Whether an inductor or a series capacitor carries a visible part of the impedance.
    is_inductive: bool
    is_blocking: bool
    peaks: tuple[Peak, ...]
    rms: float

    @property
    def is_measured(self) -> Flags:
        """For each time constant, whether the points in use reach down to its frequency."""
        return self.tau <= float(self.tau[-1]) * _SLACK / _BEYOND

    @property
    def warnings(self) -> tuple[str, ...]:
        warnings = []
        if self.rms > 0.02:
            warnings.append(
                f"The distribution misses the data by {self.rms:.0%}, so its peaks are rough: "
                "mask drifting points, or smooth less."
            )
        if any(peak.beyond_range for peak in self.peaks):
            warnings.append("A peak lies outside the measured range, so its size is a guess.")
        return tuple(warnings)

    def losses(self) -> FittedLosses:
        """The peaks as the rows of a model-free breakdown."""
        rows = [
            Loss(
                f"peak_{number}",
                f"{peak.kind} {number}, τ = {format_value(peak.tau, 's', 2)}",
                uncertain(peak.resistance.value, peak.resistance.stderr),
                "activation",
                "outside the measured range" if peak.beyond_range else "",
            )
            for number, peak in enumerate(self.peaks, 1)
        ]
        notes = [
            "The rows are the peaks of the distribution of relaxation times, not a fitted model."
        ]
        if self.is_blocking:
            notes.append("The cell blocks direct current; only its finite part is counted.")
        return FittedLosses(
            uncertain(self.series.value, self.series.stderr), tuple(rows), (), tuple(notes)
        )

    def as_model(self) -> Model:
        """An arc for each peak, started at the peak's values; a slow tail becomes a CPE."""
        slowest = self.peaks[-1] if self.peaks else None
        tail = bool(slowest and slowest.beyond_range and slowest.tau > np.median(self.tau))
        tail &= not (slowest and slowest.is_loop)
        arcs = sorted(self.peaks[: len(self.peaks) - tail], key=lambda p: -abs(p.resistance.value))
        arcs = sorted(arcs[:_MOST_ARCS], key=lambda peak: peak.tau)
        parts, settings = ["L0", "R0"] if self.is_inductive else ["R0"], dict[str, Setting]()
        for number, peak in enumerate(arcs, 1):
            resistance = abs(peak.resistance.value)
            if peak.is_loop:
                parts.append(f"Hook{number}")
                starts = {f"Hook{number}_0": resistance, f"Hook{number}_1": peak.tau}
            else:
                parts.append(f"p(R{number},CPE{number})")
                starts = {f"R{number}": resistance, f"CPE{number}_0": peak.tau**0.9 / resistance}
                starts[f"CPE{number}_1"] = 0.9
            settings |= {k: Setting(start=v) for k, v in starts.items()}
        if tail or self.is_blocking:
            parts.append(f"CPE{len(arcs) + 1}")
        return Model(text="-".join(parts), settings=settings)


@lru_cache(maxsize=64)
def drt_of(spectrum: Spectrum, mask: Mask, smoothing: float | None = None) -> Drt:
    """With no `smoothing`, takes the most that the noise in the data allows."""
    used = mask.used(spectrum)
    if reason := unjudgeable(spectrum.frequency[used]):
        raise InputError(f"No distribution can be made from this spectrum: {reason}.")
    check_smoothing(smoothing)
    system = _System(spectrum.frequency[used], spectrum.z[used])
    system.admit_loop()
    system.adapt_penalty()
    return system.result(
        smoothing or system.best_smoothing(), unit_of("Ω", spectrum.area_normalised)
    )


def check_smoothing(smoothing: float | None) -> None:
    if smoothing is not None and not SMOOTHING_RANGE[0] <= smoothing <= SMOOTHING_RANGE[1]:
        raise InputError("The smoothing must lie between {:g} and {:g}.".format(*SMOOTHING_RANGE))


class _System:
    def __init__(self, frequency: Floats, z: Complexes) -> None:
        s, modulus = 2j * np.pi * frequency[:, None], np.abs(z)
        if modulus.min() < 1e-20 or modulus.max() > 1e20:
            raise InputError("The spectrum holds values outside 1e-20 to 1e20: mask those points.")
        self.fastest, self.slowest = 1 / np.abs(s).max(), 1 / np.abs(s).min()
        # Anything faster than the data would only take the place of the series resistance.
        count = round(_PER_DECADE * np.log10(_BEYOND * self.slowest / self.fastest)) + 1
        self.tau = np.geomspace(self.fastest, _BEYOND * self.slowest, count)
        design = np.hstack([np.ones_like(s), s, 1 / s, 1 / (1 + s * self.tau)]) / modulus[:, None]
        # Each unknown is in units of the modulus near its own frequency, whatever the scale.
        self.units = 1 / np.abs(design).max(axis=0)
        self.points = z.size
        rows = np.c_[design * self.units, z / modulus]
        # The triangle holds all that least squares needs, however many points there are.
        triangle = np.linalg.qr(np.vstack([rows.real, rows.imag])).R
        self.design, self.target = triangle[:, :-1], triangle[:, -1]
        slopes = np.diff(np.diag(self.units[_LUMPED:]), axis=0) / self.units[_LUMPED + 1 :, None]
        self.penalty = np.c_[np.zeros((count - 1, _LUMPED)), slopes]
        self.signs = np.ones(_LUMPED + count)
        self._loop_time = _loop_time(frequency, z)

    def admit_loop(self) -> None:
        """Turns the sign over one stretch of times. Free signs would cancel one another at will."""
        if self._loop_time is None:
            return
        plain, size = self.solve(_TRIAL_SMOOTHING)[1], self.signs.size
        top = _LUMPED + int(np.searchsorted(self.tau, self._loop_time))
        costs = {}
        starts = range(max(top - 2 * _PER_DECADE, _LUMPED + 1), top + 1, 2)
        # A tail of diffusion may follow the loop.
        for start, stop in product(starts, (*range(top + 2, size - _PER_DECADE, 3), size)):
            self.signs[:], self.signs[start:stop] = 1, -1
            x, misfit = self.solve(_TRIAL_SMOOTHING)
            if misfit < (1 - _LOOP_GAIN) * plain:
                roughness = float(np.sum((_TRIAL_SMOOTHING * self.penalty @ x) ** 2))
                costs[start, stop] = misfit + roughness
        self.signs[:] = 1
        if costs:
            self.signs[slice(*min(costs, key=costs.__getitem__))] = -1

    def solve(self, smoothing: float) -> tuple[Floats, float]:
        from scipy.optimize import nnls

        matrix = np.vstack([self.design, smoothing * self.penalty]) * self.signs
        x, _ = nnls(
            matrix, np.r_[self.target, np.zeros(len(self.penalty))], maxiter=50 * matrix.shape[1]
        )
        x *= self.signs
        return x, float(np.sum((self.design @ x - self.target) ** 2))

    def adapt_penalty(self) -> None:
        """Smooths more where a first solution is low. An even penalty rings beside a sharp peak."""
        first = np.abs(self.solve(self.best_smoothing(steps=4))[0][_LUMPED:])
        blur = np.exp(-0.5 * (np.arange(-8, 9) / (_PER_DECADE / 4)) ** 2)
        height = np.convolve(first, blur)[8:-8][1:]
        self.penalty /= ((height / (height.max() or 1) + 0.003) ** 1.5)[:, None]

    def best_smoothing(self, steps: int = 6) -> float:
        """The discrepancy principle: smooth until the misfit has grown as noise could explain."""
        low, high = np.log(SMOOTHING_RANGE)
        x, least = self.solve(SMOOTHING_RANGE[0] * 10)
        freedom = max(2 * self.points - int(np.count_nonzero(x)), 2)
        variance = max(least / freedom, _NOISE_FLOOR**2)
        allowed = least + variance * 1.5 * np.sqrt(2 * freedom)
        for _ in range(steps):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self.solve(np.exp(middle))[1] <= allowed else (low, middle)
            )
        return float(f"{np.exp(low):.2g}")

    def result(self, smoothing: float, unit: str) -> Drt:
        x, misfit = self.solve(smoothing)
        sizes, rougher = x * self.units, self.solve(smoothing / 10)[0] * self.units
        active = x != 0
        matrix = np.vstack([self.design, smoothing * self.penalty])[:, active]
        response = np.zeros((x.size, len(self.design)))
        response[active] = np.linalg.pinv(matrix)[:, : len(self.design)]
        response *= self.units[:, None] * np.sqrt(misfit / (2 * self.points))

        def total(start: int, stop: int) -> Estimate:
            """Its error has the noise, and how much the sum depends on the smoothing."""
            noise = np.linalg.norm(response[start:stop].sum(axis=0))
            value = float(sizes[start:stop].sum())
            return Estimate(value, float(np.hypot(noise, rougher[start:stop].sum() - value)), unit)

        weights, peaks = sizes[_LUMPED:], []
        visible = np.abs(weights) / self.units[_LUMPED:]
        for start, stop, tau in _signed_peaks(self.tau, weights, visible, self.signs[_LUMPED:]):
            outside = not self.fastest * 1.1 < tau < self.slowest * _SLACK
            peaks.append(Peak(tau, total(_LUMPED + start, _LUMPED + stop), outside))
        gamma = weights / np.log(self.tau[1] / self.tau[0])
        rms = float(np.sqrt(misfit / self.points))
        shows = x[1:_LUMPED] > np.array([max(rms, 0.005), 0.05])
        return Drt(
            self.tau,
            gamma,
            smoothing,
            total(0, 1),
            float(sizes[1]),
            bool(shows[0]),
            bool(shows[1]),
            tuple(peaks),
            rms,
        )


def _loop_time(frequency: Floats, z: Complexes) -> float | None:
    """Where the spectrum is most inductive on the slow side of an arc; None if it never is.

    Drift also takes Re back, so a loop must show in Im, at three points in a row.
    """
    order = np.argsort(-frequency)
    phase = np.angle(z[order])
    after_arc = np.minimum.accumulate(phase) < -10 * _NOISE_FLOOR
    inductive = np.where(after_arc, phase, 0)
    held = np.min([inductive[:-2], inductive[1:-1], inductive[2:]], axis=0)
    if held.max() < 2 * _NOISE_FLOOR:
        return None
    return float(1 / (2 * np.pi * frequency[order][held.argmax() + 1]))


def _signed_peaks(
    tau: Floats, weights: Floats, visible: Floats, signs: Floats
) -> list[tuple[int, int, float]]:
    """Each peak's span and time. A small bump hard by a loop only cancels a part of it."""
    heights, found = np.abs(weights), list[tuple[int, int, float]]()
    for first, last in pairwise([0, *(np.flatnonzero(np.diff(signs)) + 1).tolist(), tau.size]):
        for a, b in _peak_spans(heights[first:last], visible[first:last]):
            start, stop = first + a, first + b
            top = _top(tau[start:stop], heights[start:stop])
            if found and top < SAME_ARC * found[-1][2]:
                earlier, until, its_top = found[-1]
                before, own = weights[earlier:until].sum(), weights[start:stop].sum()
                if 0 < max(before, own) < -min(before, own) / 3:
                    start, top = earlier, its_top if before < 0 else top
                    found.pop()
            found.append((start, stop, top))
    return found


def _peak_spans(weights: Floats, visible: Floats) -> list[tuple[int, int]]:
    """Cuts at every dip, then joins the parts that are too small or too little apart.

    `visible` is each weight as a share of the modulus at its own frequency.
    """
    falls = np.r_[False, weights[1:] < weights[:-1]]
    cuts = [0, *(np.flatnonzero(falls[:-1] & ~falls[1:]) + 1).tolist(), weights.size]
    while len(cuts) > 2:
        spans = list(pairwise(cuts))
        tops = np.array([weights[a:b].max() for a, b in spans])
        shares = np.array([visible[a:b].sum() for a, b in spans])
        dips = 1 - weights[np.array(cuts[1:-1]) - 1] / np.maximum(
            np.minimum(tops[:-1], tops[1:]), 1e-300
        )
        small = int(shares.argmin())
        # A ripple on the flank of a much larger neighbour belongs to that neighbour.
        sums = np.array([weights[a:b].sum() for a, b in spans])
        flanks = np.maximum(np.r_[0, sums[:-1]], np.r_[sums[1:], 0])
        ripples = (sums < 0.04 * flanks) & (shares < 0.06)
        if dips.min() < _LEAST_DIP:
            del cuts[int(dips.argmin()) + 1]
        elif shares[small] < _LEAST_SHARE or ripples.any():
            small = int(np.where(ripples | (shares < _LEAST_SHARE), shares, np.inf).argmin())
            centres = [a + weights[a:b].argmax() for a, b in spans]
            gaps = np.diff([-np.inf, *centres, np.inf])
            del cuts[small + int(gaps[small + 1] < gaps[small])]
        else:
            break
    return [(a, b) for a, b in pairwise(cuts) if visible[a:b].sum() > _LEAST_SHARE / 3]


def _top(tau: Floats, weights: Floats) -> float:
    """The centre of the peak's upper half, which is steadier than its highest point."""
    upper = np.maximum(weights - weights.max() / 2, 0)
    return float(np.exp(np.average(np.log(tau), weights=upper)))
