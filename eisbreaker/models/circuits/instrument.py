"""What the instrument and its cables add to a spectrum. s = jω."""

import numpy as np

from eisbreaker.models.base.arrays import Array
from eisbreaker.models.circuits.element import Parameter, Response, element

STEP_FREQUENCY = Parameter("f", "Hz", "frequency below which the instrument uses another range")


@element(
    "Delay",
    "Cable delay",
    Parameter("t", "s", "time by which the current's reading lags the voltage's"),
    start=lambda r, tau, a: (0.03 * tau,),
    scales=True,
)
def delay(omega: Array, t: Array) -> Response:
    """Z·exp(s·t)"""
    turn = 1j * omega * t
    factor = np.exp(turn)
    return factor, (factor * turn,)


@element(
    "Step",
    "Range step of the instrument",
    Parameter("g", "", "factor on all points below that frequency"),
    STEP_FREQUENCY,
    start=lambda r, tau, a: (np.exp(0.3 * (a - 0.65)), 1 / (2 * np.pi * tau)),
    scales=True,
)
def range_step(omega: Array, gain: Array, frequency: Array) -> Response:
    """Z·g below f"""
    below = omega < 2 * np.pi * frequency
    return np.where(below, gain, 1.0), (gain * below, 0 * gain)


@element(
    "Lm",
    "Coupling between the leads, reversed",
    Parameter("M", "H", "mutual inductance of the current and the sense leads"),
    start=lambda r, tau, a: (r * tau,),
    is_inductive=True,
)
def reversed_coupling(omega: Array, mutual: Array) -> Response:
    """Z = −s·M"""
    z = -1j * omega * mutual
    return z, (z,)
