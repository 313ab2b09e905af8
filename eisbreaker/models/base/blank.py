"""A measured short or blank that has been subtracted from a spectrum."""

from dataclasses import dataclass, replace

import numpy as np

from eisbreaker.models.base.arrays import Complexes
from eisbreaker.models.base.spectrum import Spectrum


@dataclass(frozen=True, eq=False)
class Blank:
    name: str
    spectrum: Spectrum
    # The cell's spectrum as it was measured, and the blank at each of its points; NaN where the
    # blank does not reach.
    measured: Spectrum
    series: Complexes

    def corrected(self) -> Spectrum:
        measured, reached = self.measured, np.isfinite(self.series)
        # A zero is an instrument's placeholder, and must stay one.
        z = np.where(measured.z == 0, 0, measured.z - self.series)
        return replace(
            measured,
            frequency=measured.frequency[reached],
            z=z[reached],
            harmonics=None if measured.harmonics is None else measured.harmonics[reached],
            sidebands=None if measured.sidebands is None else measured.sidebands[reached],
        )

    @property
    def resistance(self) -> float:
        return float(np.median(self.spectrum.z.real))

    @property
    def inductance(self) -> float:
        """At its highest frequency; zero for a blank that is capacitive there."""
        frequency, top = self.spectrum.frequency, int(self.spectrum.frequency.argmax())
        return max(float(self.spectrum.z[top].imag / (2 * np.pi * frequency[top])), 0.0)
