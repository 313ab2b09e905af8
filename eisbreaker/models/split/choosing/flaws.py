"""Spectra that hold no split, whatever is fitted to them."""

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.base.thresholds import (
    HOPELESS_NOISE,
    LEADS_F,
    LEAST_DECADES,
    LEAST_POINTS,
    NEARLY_ALL,
    SHORT_OHM,
    SMOOTH_TURN,
)
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.readings import Flaw
from eisbreaker.models.split.choosing.candidates import RESISTOR
from eisbreaker.models.split.choosing.ranking import Fitted


def has_too_few_points(frequency: Floats) -> bool:
    decades = float(np.log10(frequency.max() / frequency.min()))
    return frequency.size < LEAST_POINTS or decades < LEAST_DECADES


def flaw_of(best: Fitted, spectrum: Spectrum, used: Mask) -> Flaw:
    screening, kept = screening_of(spectrum), used.used(spectrum)
    frequency, z = spectrum.frequency[kept], spectrum.z[kept]
    if z.size >= LEAST_POINTS and _is_noise(z):
        return "noise"
    if screening.is_active:
        return "negative Re"
    if screening.cables.mean() > NEARLY_ALL or np.median(np.abs(z)) < SHORT_OHM:
        return "shorted"
    farads = 1 / (2 * np.pi * frequency * np.abs(z))
    if np.mean((-z.imag > 5 * np.abs(z.real)) & (farads < LEADS_F)) > NEARLY_ALL:
        return "open"
    if has_too_few_points(frequency):
        return "few points"
    if np.median(screening.noise[kept]) > HOPELESS_NOISE:
        return "noise"
    return "no arc" if best.candidate == RESISTOR else ""


def _is_noise(z: Complexes) -> bool:
    """Each point jumps by about its own size, and the phase keeps no course."""
    jumps, turns = np.abs(np.diff(z)) / np.abs(z[1:]), np.abs(np.angle(z[1:] / z[:-1]))
    return bool(np.median(jumps) > NEARLY_ALL and np.median(turns) >= SMOOTH_TURN)
