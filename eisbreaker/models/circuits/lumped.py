"""Resistors, capacitors, inductors and ready-made arcs. s = jω."""

import numpy as np

from eisbreaker.models.base.arrays import Array
from eisbreaker.models.base.estimate import Uncertain
from eisbreaker.models.circuits.element import AtDc, Parameter, Response, element

RESISTANCE = Parameter("R", "Ω", "resistance")
CAPACITANCE = Parameter("C", "F", "capacitance")
CPE_STRENGTH = Parameter(
    "Q", "F·s^(α−1)", "size of an imperfect capacitor; with α = 1, its capacitance in farads"
)
TIME_CONSTANT = Parameter("τ", "s", "time constant")
EXPONENT = Parameter("α", "", "exponent: 1 is ideal, lower is more spread out", is_exponent=True)
_QUARTER_TURN = np.array(0.5j * np.pi)


def first_parameter(r: Uncertain, *_: Uncertain) -> Uncertain:
    return r


def power(omega: Array, exponent: Array, factor: Array | float = 1.0) -> tuple[Array, Array]:
    """factor·(jω)^exponent and ln(jω). A real exponential and one rotation beat a complex power."""
    log = np.log(omega)
    return np.exp(exponent * log) * (np.exp(_QUARTER_TURN * exponent) * factor), log + _QUARTER_TURN


def _conductance(omega: Array, r: Array) -> Response:
    conductance = np.reciprocal(r)
    return conductance, (-conductance,)


def _ideal_charging(omega: Array, c: Array) -> Response:
    admittance = 1j * omega * c
    return admittance, (admittance,)


def _charging(omega: Array, q: Array, alpha: Array) -> Response:
    admittance, log = power(omega, alpha, q)
    return admittance, (admittance, admittance * log)


@element(
    "R",
    "Resistor",
    RESISTANCE,
    start=lambda r, tau, a: (r,),
    resistance=first_parameter,
    admittance=_conductance,
)
def resistor(omega: Array, r: Array) -> Response:
    """Z = R"""
    return r, (r,)


@element(
    "C",
    "Capacitor",
    CAPACITANCE,
    start=lambda r, tau, a: (tau / r,),
    at_dc=AtDc.OPEN,
    admittance=_ideal_charging,
)
def capacitor(omega: Array, c: Array) -> Response:
    """Z = 1/(s·C)"""
    z = -1j / omega * (1 / c)
    return z, (-z,)


@element(
    "L",
    "Inductor",
    Parameter("L", "H", "inductance"),
    start=lambda r, tau, a: (r * tau,),
    is_inductive=True,
)
def inductor(omega: Array, inductance: Array) -> Response:
    """Z = s·L"""
    z = 1j * omega * inductance
    return z, (z,)


@element(
    "CPE",
    "Constant-phase element",
    CPE_STRENGTH,
    EXPONENT,
    start=lambda r, tau, a: (tau**a / r, a),
    at_dc=AtDc.OPEN,
    admittance=_charging,
)
def constant_phase(omega: Array, q: Array, alpha: Array) -> Response:
    """Z = 1/(Q·s^α)"""
    negated, log = power(omega, -alpha, -1 / q)
    return -negated, (negated, negated * log)


@element(
    "La",
    "Modified inductor",
    Parameter("L", "H·s^(α−1)", "size of an imperfect inductor; with α = 1, in henries"),
    EXPONENT,
    start=lambda r, tau, a: (r * tau**a, a),
    is_inductive=True,
)
def modified_inductor(omega: Array, inductance: Array, alpha: Array) -> Response:
    """Z = L·s^α"""
    z, log = power(omega, alpha, inductance)
    return z, (z, z * log)


@element(
    "K",
    "Ideal arc (RC)",
    RESISTANCE,
    TIME_CONSTANT,
    start=lambda r, tau, a: (r, tau),
    resistance=first_parameter,
)
def ideal_arc(omega: Array, r: Array, tau: Array) -> Response:
    """Z = R/(1 + s·τ)"""
    x = -1j * omega * tau
    share = np.reciprocal(1 - x)
    z = r * share
    return z, (z, z * x * share)


@element(
    "Zarc",
    "Depressed arc (ZARC)",
    RESISTANCE,
    TIME_CONSTANT,
    EXPONENT,
    start=lambda r, tau, a: (r, tau, a),
    resistance=first_parameter,
)
def zarc(omega: Array, r: Array, tau: Array, alpha: Array) -> Response:
    """Z = R/(1 + (s·τ)^α)"""
    negated, log = power(omega * tau, alpha, -1.0)
    share = np.reciprocal(1 - negated)
    z = r * share
    slope = z * negated * share
    return z, (z, slope * alpha, slope * log)


@element(
    "Hook",
    "Slow inductive loop",
    Parameter("R", "Ω", "resistance that the loop takes away at DC"),
    TIME_CONSTANT,
    start=lambda r, tau, a: (r, tau),
    resistance=lambda r, tau: -r,
)
def hook(omega: Array, r: Array, tau: Array) -> Response:
    """Z = −R/(1 + s·τ)"""
    return ideal_arc(omega, -r, tau)


@element(
    "HN",
    "Skewed arc (Havriliak–Negami)",
    RESISTANCE,
    TIME_CONSTANT,
    EXPONENT,
    Parameter("β", "", "skew: 1 is a symmetric arc", is_exponent=True),
    start=lambda r, tau, a: (r, tau, a, 1.55 - a),
    resistance=first_parameter,
)
def havriliak_negami(omega: Array, r: Array, tau: Array, alpha: Array, beta: Array) -> Response:
    """Z = R/(1 + (s·τ)^α)^β"""
    x, log = power(omega * tau, alpha)
    log_base = np.log(1 + x)
    z = r * np.exp(-beta * log_base)
    slope = -z * beta * x / (1 + x)
    return z, (z, slope * alpha, slope * log, -z * log_base)


@element(
    "HC",
    "Relaxing capacitance (Havriliak–Negami)",
    CAPACITANCE,
    TIME_CONSTANT,
    EXPONENT,
    Parameter("β", "", "skew: 1 is a symmetric relaxation", is_exponent=True),
    start=lambda r, tau, a: (tau / r, tau, a, 1.55 - a),
    at_dc=AtDc.DIVERGES,
)
def relaxing_capacitance(omega: Array, c: Array, tau: Array, alpha: Array, beta: Array) -> Response:
    """Z = (1 + (s·τ)^α)^β/(s·C)"""
    z, (_, by_tau, by_alpha, by_beta) = havriliak_negami(
        omega, 1 / (1j * omega * c), tau, alpha, -beta
    )
    return z, (-z, by_tau, by_alpha, -by_beta)
