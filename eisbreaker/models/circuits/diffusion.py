"""Diffusion elements. s = jω."""

from typing import Any

import numpy as np

from eisbreaker.models.base.arrays import Array
from eisbreaker.models.circuits.element import AtDc, Parameter, Response, element
from eisbreaker.models.circuits.lumped import EXPONENT, TIME_CONSTANT, first_parameter, power

DIFFUSION_RESISTANCE = Parameter("R", "Ω", "diffusion resistance")
DIFFUSION_TIME = Parameter("τ", "s", "diffusion time")
# A finite layer's arc tops out at ω·τ = 2.54.
LAYER_APEX = 1 / 2.54
_ROOT_OF_J = 1j**0.5
_FINITE = (DIFFUSION_RESISTANCE, DIFFUSION_TIME)
_OPEN_END: dict[str, Any] = {"resistance": first_parameter, "is_diffusion": True}
_BLOCKED_END: dict[str, Any] = {
    "resistance": lambda r, *_: r / 3,
    "at_dc": AtDc.DIVERGES,
    "is_diffusion": True,
}


def _layer(r: Array, x: Array, blocked: bool) -> tuple[Array, Array]:
    """R·tanh(x)/x, or coth when blocked, and its derivative by ln x."""
    ratio = np.reciprocal(tanh(x)) if blocked else tanh(x)
    scaled = r * ratio
    z = scaled / x
    return z, r - scaled * ratio - z


def tanh(x: Array) -> Array:
    """From real functions, which are quicker. Microsoft's complex tanh overflows at large x."""
    real, imaginary = np.tanh(x.real), np.tan(x.imag) * 1j
    return np.asarray((real + imaginary) / (1 + real * imaginary))


def _ideal_layer(omega: Array, r: Array, tau: Array, blocked: bool) -> Response:
    z, slope = _layer(r, np.sqrt(omega * tau) * _ROOT_OF_J, blocked)
    return z, (z, slope * 0.5)


def _anomalous_layer(omega: Array, r: Array, tau: Array, alpha: Array, blocked: bool) -> Response:
    x, log = power(omega * tau, alpha / 2)
    z, slope = _layer(r, x, blocked)
    return z, (z, slope * (alpha / 2), slope * log * 0.5)


@element(
    "W",
    "Diffusion, semi-infinite (Warburg)",
    Parameter("A", "Ω/√s", "Warburg coefficient"),
    start=lambda r, tau, a: (r / np.sqrt(2 * tau),),
    at_dc=AtDc.DIVERGES,
    is_diffusion=True,
)
def warburg(omega: Array, a: Array) -> Response:
    """Z = A·(1 − j)/√ω"""
    z = (1 - 1j) / np.sqrt(omega) * a
    return z, (z,)


@element("Ws", "Diffusion, finite layer", *_FINITE, start=lambda r, tau, a: (r, tau), **_OPEN_END)
def finite_layer(omega: Array, r: Array, tau: Array) -> Response:
    """Z = R·tanh(x)/x, x = √(s·τ)"""
    return _ideal_layer(omega, r, tau, blocked=False)


@element(
    "Wo", "Diffusion, blocked layer", *_FINITE, start=lambda r, tau, a: (r, tau), **_BLOCKED_END
)
def blocked_layer(omega: Array, r: Array, tau: Array) -> Response:
    """Z = R·coth(x)/x, x = √(s·τ)"""
    return _ideal_layer(omega, r, tau, blocked=True)


@element(
    "Wsa",
    "Diffusion, finite layer, free exponent",
    *_FINITE,
    EXPONENT,
    start=lambda r, tau, a: (r, tau, a),
    **_OPEN_END,
)
def anomalous_finite_layer(omega: Array, r: Array, tau: Array, alpha: Array) -> Response:
    """Z = R·tanh(x)/x, x = (s·τ)^(α/2)"""
    return _anomalous_layer(omega, r, tau, alpha, blocked=False)


@element(
    "Woa",
    "Diffusion, blocked layer, free exponent",
    *_FINITE,
    EXPONENT,
    start=lambda r, tau, a: (r, tau, a),
    **_BLOCKED_END,
)
def anomalous_blocked_layer(omega: Array, r: Array, tau: Array, alpha: Array) -> Response:
    """Z = R·coth(x)/x, x = (s·τ)^(α/2)"""
    return _anomalous_layer(omega, r, tau, alpha, blocked=True)


@element(
    "G",
    "Diffusion with a reaction (Gerischer)",
    DIFFUSION_RESISTANCE,
    TIME_CONSTANT,
    start=lambda r, tau, a: (r, tau),
    **_OPEN_END,
)
def gerischer(omega: Array, r: Array, tau: Array) -> Response:
    """Z = R/√(1 + s·τ)"""
    x = 1j * omega * tau
    z = r / np.sqrt(1 + x)
    return z, (z, -0.5 * z * x / (1 + x))


@element(
    "Gs",
    "Diffusion with a reaction, finite layer",
    DIFFUSION_RESISTANCE,
    TIME_CONSTANT,
    Parameter("φ", "", "layer thickness over reaction depth"),
    start=lambda r, tau, a: (r, tau, np.exp(6 * (a - 0.75))),
    resistance=lambda r, tau, phi: r * (1 + np.e ** (-2 * phi)) / (1 - np.e ** (-2 * phi)),
    is_diffusion=True,
)
def finite_gerischer(omega: Array, r: Array, tau: Array, phi: Array) -> Response:
    """Z = R·coth(φ·x)/x, x = √(1 + s·τ)"""
    x = 1j * omega * tau
    z, slope = _layer(r * phi, phi * np.sqrt(1 + x), blocked=True)
    return z, (z, 0.5 * slope * x / (1 + x), z + slope)
