"""The boundary-layer model of a laminar H₂–Br₂ channel.

After Braff, Buie and Bazant, “Theory of Membraneless Electrochemical Cells”.
Lengths are in cm, and current densities in A/cm², positive on discharge.
"""

import math
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import FARADAY, thermal_voltage
from eisbreaker.models.cell.description import UM_TO_CM, Channel
from eisbreaker.models.channel.chemistry import hydrogen_bromine

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_LOW_PECLET = 100
# 2·erfc⁻¹(0.02): how far a mixing layer reaches to each side, in √(D·t), at 1% of the step.
_MIXING_REACH = 3.290


@dataclass(frozen=True, eq=False)
class Profile:
    """Along the channel at one voltage. Losses are in volts."""

    x: Floats
    current: Floats
    ohmic: Floats
    concentration: Floats


class BoundaryLayer:
    def __init__(self, channel: Channel, temperature_k: float) -> None:
        chemistry, self.channel = hydrogen_bromine(complexation=False), channel
        proton, bromide, self.diffusivity = (
            chemistry.named(n).diffusivity for n in ("H⁺", "Br⁻", "Br₂")
        )
        self.height = channel.height_um * UM_TO_CM
        self.stream = channel.catholyte_height_um * UM_TO_CM
        self.plug = channel.flow == "plug"
        self.thermal_v = thermal_voltage(temperature_k)
        self.conductivity = FARADAY * (proton + bromide) * channel.acid_m / 1e3 / self.thermal_v
        ratio = channel.bromine_m / channel.acid_m**4
        self.ocv = chemistry.cathode.standard_v + self.thermal_v / 2 * math.log(ratio)
        self.peclet = channel.velocity_cm_s * self.height / self.diffusivity
        self._ambipolar = 2 * proton * bromide / (proton + bromide)
        # Migration brings in part of the bromide, so the acid's own flux is less than j/F.
        self._acid_electrons = 2 * bromide / self._ambipolar
        # With x = length·t⁶ the inlet's singular current integrates exactly.
        t = (_NODES + 1) / 2
        self._x, self._weights = channel.length_cm * t**6, 3 * t**5 * _WEIGHTS

    def _transfer(self, x: Floats, diffusivity: float) -> Floats:
        """The limiting flux per concentration, in cm/s; in Poiseuille flow, Lévêque's."""
        scaled = x * diffusivity / (self.channel.velocity_cm_s * self.height**2)
        sherwood = (
            (np.pi * scaled) ** -0.5 if self.plug else (18 / scaled) ** (1 / 3) / math.gamma(1 / 3)
        )
        return np.asarray(sherwood * diffusivity / self.height)

    def local_limit(self, x: Floats, charging: bool = False) -> Floats:
        if charging:
            moles = self._acid_electrons * self.channel.acid_m * self._transfer(x, self._ambipolar)
        else:
            moles = 2 * self.channel.bromine_m * self._transfer(x, self.diffusivity)
        return FARADAY * moles / 1e3

    def limit(self, charging: bool = False) -> float:
        return float(self.local_limit(self._x, charging) @ self._weights)

    def _local_current(self, voltage: Floats, x: Floats) -> Floats:
        """(voltage, …x), by bisection on the share of the limit, which cannot fail."""
        drive = self.ocv - voltage.reshape(-1, *[1] * x.ndim)
        bromine, bromide = self.local_limit(x), self.local_limit(x, charging=True)
        reach = np.minimum(
            np.where(drive > 0, bromine, bromide), np.abs(drive) * self.conductivity / self.height
        )
        current, step = np.sign(drive) * reach / 2, reach / 4
        for _ in range(34):
            # On charge bromine builds up at the wall while bromide runs out.
            log = np.log1p(-current / bromine) / 2 - np.log1p(np.minimum(current, 0) / bromide)
            surplus = drive + self.thermal_v * log - current * self.height / self.conductivity
            current, step = current + np.sign(surplus) * step, step / 2
        return np.asarray(current)

    def current(self, voltage: Floats) -> Floats:
        """The mean over the channel at each voltage."""
        return self._local_current(voltage, self._x) @ self._weights

    def at_peak_power(
        self, speeds: Floats, voltage: Floats, added_asr: float
    ) -> tuple[Floats, Floats]:
        """For each flow speed: the utilisation and the power, at the best of these voltages."""
        # A faster flow is the same as a shorter channel.
        slowness = self.channel.velocity_cm_s / speeds
        current = self._local_current(voltage, slowness[:, None] * self._x) @ self._weights
        power = current * (voltage[:, None] - current * added_asr / 1e3)
        best = power.argmax(axis=0), np.arange(speeds.size)
        return self.utilisation(current[best]) * slowness, power[best]

    def profile(self, voltage: float) -> Profile:
        x = self.channel.length_cm * np.linspace(0.03, 1, 80) ** 2
        current = self._local_current(np.array([voltage]), x)[0]
        ohmic = current * self.height / self.conductivity
        return Profile(x, current, ohmic, self.ocv - voltage - ohmic)

    def depletion_layer(self, x: Floats) -> Floats:
        """Where the bromine is back to 99%, at the limiting current."""
        scaled = x / (self.height * self.peclet)
        return self.height * (3.643 * np.sqrt(scaled) if self.plug else 1.607 * np.cbrt(scaled))

    def mixing_layer(self, x: Floats) -> Floats:
        """How far the streams have mixed, to each side of where they meet."""
        place = self.stream / self.height
        speed = self.channel.velocity_cm_s * (1 if self.plug else 6 * place * (1 - place))
        return np.asarray(_MIXING_REACH * np.sqrt(self.diffusivity * x / speed))

    def utilisation(self, current: Floats) -> Floats:
        """The bromine used over the bromine supplied."""
        share = self.channel.flow_below(np.array(self.stream / self.height))
        flow = self.channel.velocity_cm_s * self.height * share
        return (
            current * self.channel.length_cm / (2 * FARADAY * flow * self.channel.bromine_m / 1e3)
        )

    @property
    def channel_warnings(self) -> tuple[str, ...]:
        """Those that hold for the Nernst–Planck model too."""
        warnings, mixed = [], self.mixing_layer(np.array([self.channel.length_cm]))[0]
        if self.peclet < _LOW_PECLET:
            warnings.append(
                f"The Péclet number is only {self.peclet:.2g}: diffusion along the "
                "channel matters, and both models leave it out."
            )
        if self.stream + mixed > self.height:
            warnings.append(
                "Bromine reaches the other electrode before the outlet, and would react there: "
                "both models leave that loss out."
            )
        return tuple(warnings)

    @property
    def warnings(self) -> tuple[str, ...]:
        depleted = self.depletion_layer(np.array([self.channel.length_cm]))[0]
        too_deep = (
            f"The depletion layer grows to {depleted / UM_TO_CM:.0f} µm, past the "
            f"{self.channel.catholyte_height_um:g} µm bromine stream, so the boundary-layer "
            "model overstates the current."
        )
        return (*self.channel_warnings, *([too_deep] if depleted > self.stream else []))
