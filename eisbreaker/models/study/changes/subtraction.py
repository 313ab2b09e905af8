"""Subtracting a measured short or blank, which lies in series with the cell, and taking it back."""

from dataclasses import replace

import numpy as np

from eisbreaker.models.base.arrays import Complexes, group_means
from eisbreaker.models.base.blank import Blank
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.study.project.project import Entry

# Instruments round their frequencies, so an end this near counts as reached.
_SAME_FREQUENCY = 1.02
# A blank whose reactance at its slowest point is below this share of the cell's impedance has
# settled to a resistance, as far as a potentiostat can tell.
_SETTLED = 0.005
_LEAST_POINTS = 4
# From one mounting to the next, contacts and cables repeat to about a tenth. A blank of this
# share of what remains therefore moves the ohmic part by 5%.
_LARGE = 0.5


@faults_contained()
def subtracted(entry: Entry, blank: Spectrum, name: str) -> Entry:
    """Less the blank, in place of any earlier one. Points out of its reach are dropped."""
    measured = entry.measured
    if blank.area_normalised != measured.area_normalised:
        raise InputError(f"One of “{entry.name}” and “{name}” is in Ω, and the other in Ω·cm².")
    if np.array_equal(blank.z, measured.z):
        raise InputError(f"“{entry.name}” cannot be its own blank.")
    series = _at_points_of(measured, blank, name)
    reached = np.isfinite(series)
    if reached.sum() < max(measured.size / 2, _LEAST_POINTS):
        low, high = (format_value(f(blank.frequency), "Hz", 2) for f in (np.min, np.max))
        raise InputError(
            f"“{name}” covers only {low} to {high}, which is less than half of “{entry.name}”. "
            "Measure the blank over the same frequencies."
        )
    made = Blank(name, blank, measured, series)
    corrected = made.corrected()
    # The fastest points may be the cables' alone, so a few below zero prove nothing.
    if (corrected.z.real < 0).mean() > 0.25:
        raise InputError(
            f"“{name}” has more resistance than “{entry.name}”, so it cannot be in series with it. "
            "Select the cell's spectrum, and pick the short or blank to subtract."
        )
    return _with_spectrum(entry, corrected, made)


def restored(entry: Entry) -> Entry:
    """As it was measured."""
    return entry if entry.blank is None else _with_spectrum(entry, entry.blank.measured, None)


def _with_spectrum(entry: Entry, spectrum: Spectrum, blank: Blank | None) -> Entry:
    """Points that were masked by hand stay so, wherever they now stand."""

    def moved(points: frozenset[int]) -> frozenset[int]:
        if np.array_equal(spectrum.frequency, old):
            return points
        hidden = old[[k for k in points if 0 <= k < old.size]]
        return frozenset(np.flatnonzero(np.isin(spectrum.frequency, hidden)).tolist())

    old = entry.spectrum.frequency
    mask = replace(entry.mask, excluded=moved(entry.mask.excluded), kept=moved(entry.mask.kept))
    return replace(entry, spectrum=spectrum, blank=blank, mask=mask, fit=None, failure="")


def _at_points_of(measured: Spectrum, blank: Spectrum, name: str) -> Complexes:
    """The blank's impedance at each measured frequency; NaN where it does not reach."""
    from scipy.interpolate import PchipInterpolator

    # In rising order, with the mean of any frequency that was measured twice.
    read = blank.z != 0
    own, group = np.unique(blank.frequency[read], return_inverse=True)
    z = group_means(group, blank.z.real[read]) + 1j * group_means(group, blank.z.imag[read])
    if own.size < _LEAST_POINTS:
        raise InputError(f"“{name}” has too few points to serve as a blank.")
    # An inductance grows tenfold each decade, which no curve through a few points follows.
    reactance = 1j * max(float(z[-1].imag), 0.0) / own[-1]
    rest, frequency = z - reactance * own, measured.frequency
    curve = PchipInterpolator(np.log(own), np.c_[rest.real, rest.imag])
    series: Complexes = curve(np.log(frequency.clip(own[0], own[-1]))) @ np.array([1, 1j])
    slower = frequency < own[0] / _SAME_FREQUENCY
    # A short is seldom swept down to the cell's slowest frequency, and need not be.
    settled = abs(z[0].imag) < _SETTLED * np.abs(measured.z[slower]).min(initial=np.inf)
    series[slower] = z[0].real if settled else np.nan
    series[frequency > own[-1] * _SAME_FREQUENCY] = np.nan
    series += reactance * frequency
    return series


def blank_findings(entry: Entry) -> list[Finding]:
    if (blank := entry.blank) is None:
        return []
    resistance, inductance = blank.resistance, blank.inductance
    area = "·cm²" if entry.spectrum.area_normalised else ""
    size = format_value(resistance, f"Ω{area}", 3)
    if inductance:
        size += f" and {format_value(inductance, f'H{area}', 2)}"
    sentence = f"The short or blank “{blank.name}” (about {size}) has been subtracted."
    if dropped := blank.measured.size - entry.spectrum.size:
        sentence += f" It does not reach {counted(dropped, 'point')}, now left out."
    findings = [Finding("blank", "note", sentence)]
    if resistance > _LARGE * float(np.quantile(entry.spectrum.z.real, 0.1)):
        warning = "The subtracted blank is large beside the ohmic part that remains."
        remedy = "The ranges leave out how well the blank repeats: mount it again and compare."
        findings.append(Finding("large blank", "warning", warning, remedy))
    return findings
