"""Z-HIT (Ehm et al. 2000): the modulus rebuilt from the phase, which drift affects less.

ln|Z| = const + (2/π)·∫φ d ln ω − (π/6)·φ′ − (π³/360)·φ‴, with derivatives by ln ω.
"""

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.diagnostics.kramers_kronig import unjudgeable
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.solver.smoothing import smoothed

# Cables spoil the points above this range and drift those below it.
_STEADY_HZ = (1.0, 1e3)


def rebuilt_modulus(spectrum: Spectrum) -> Floats | None:
    """In the spectrum's own order, and NaN at cables and noise; None with too few points."""
    screening = screening_of(spectrum)
    sound = ~(screening.blank | screening.cables | screening.scatter)
    if unjudgeable(spectrum.frequency[sound]):
        return None
    frequency, first = np.unique(spectrum.frequency[sound], return_index=True)
    z, log = spectrum.z[sound][first], np.log(frequency)
    measured_phase = np.unwrap(np.angle(z))
    phase, slope, bend, third, *_ = smoothed(log, measured_phase, 0.45, 4)
    # The third derivative is guesswork near the ends, where it has points on one side only.
    third *= np.clip(np.minimum(log - log[0], log[-1] - log) - 0.5, 0, 1)
    step = np.diff(log)
    areas = step * (phase[1:] + phase[:-1]) / 2 - step**3 * (bend[1:] + bend[:-1]) / 24
    shape = 2 / np.pi * np.r_[0, np.cumsum(areas)] - np.pi / 6 * slope - np.pi**3 / 360 * third
    steady = (frequency >= _STEADY_HZ[0]) & (frequency <= _STEADY_HZ[1])
    gap = np.log(np.abs(z)) - shape
    offset = np.median(gap[steady] if steady.sum() >= 5 else gap)
    rebuilt = np.interp(np.log(spectrum.frequency), log, shape + offset)
    return np.where(sound, np.exp(np.clip(rebuilt, -300, 300)), np.nan)
