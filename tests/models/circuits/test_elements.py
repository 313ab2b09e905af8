"""Each element against its documented formula, its limits and a numerical derivative."""

from itertools import product

import numpy as np
import pytest
from numpy import cosh, sinh, sqrt, tanh

from eisbreaker.models.circuits.element import AtDc
from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.circuits.tree import ELEMENTS, evaluate

OMEGA = np.logspace(-1, 2, 9)


def two_rails(liquid, solid, wall):
    total = liquid + solid
    nu = sqrt(total * wall)
    ends = (liquid**2 + solid**2) * cosh(nu) + 2 * liquid * solid
    return liquid * solid / total + ends / (total * nu * sinh(nu))


def de_levie(liquid, wall):
    return sqrt(liquid / wall) / tanh(sqrt(liquid * wall))


FORMULAS = {
    "R": lambda s, r: r,
    "C": lambda s, c: 1 / (s * c),
    "L": lambda s, henries: s * henries,
    "CPE": lambda s, q, a: 1 / (q * s**a),
    "La": lambda s, henries, a: henries * s**a,
    "K": lambda s, r, t: r / (1 + s * t),
    "Zarc": lambda s, r, t, a: r / (1 + (s * t) ** a),
    "HN": lambda s, r, t, a, b: r / (1 + (s * t) ** a) ** b,
    "HC": lambda s, c, t, a, b: (1 + (s * t) ** a) ** b / (s * c),
    "W": lambda s, a: a * (1 - 1j) / sqrt(s.imag),
    "Ws": lambda s, r, t: r * tanh(sqrt(s * t)) / sqrt(s * t),
    "Wo": lambda s, r, t: r / tanh(sqrt(s * t)) / sqrt(s * t),
    "Wsa": lambda s, r, t, a: r * tanh((s * t) ** (a / 2)) / (s * t) ** (a / 2),
    "Woa": lambda s, r, t, a: r / tanh((s * t) ** (a / 2)) / (s * t) ** (a / 2),
    "G": lambda s, r, t: r / sqrt(1 + s * t),
    "Gs": lambda s, r, t, phi: r / (sqrt(1 + s * t) * tanh(phi * sqrt(1 + s * t))),
    "Pore": lambda s, a, r, c: de_levie(a, 1 / r + s * c),
    "PoreQ": lambda s, a, r, q, n: de_levie(a, 1 / r + q * s**n),
    "PoreB": lambda s, a, c: de_levie(a, s * c),
    "PoreBQ": lambda s, a, q, n: de_levie(a, q * s**n),
    "Rails": lambda s, a, b, r, c: two_rails(a, b, 1 / r + s * c),
    "RailsQ": lambda s, a, b, r, q, n: two_rails(a, b, 1 / r + q * s**n),
    "RailsB": lambda s, a, b, c: two_rails(a, b, s * c),
    "RailsBQ": lambda s, a, b, q, n: two_rails(a, b, q * s**n),
    "Hook": lambda s, r, t: -r / (1 + s * t),
    "Lm": lambda s, henries: -s * henries,
    # What these two make of a resistor of 1 Ω.
    "Delay": lambda s, t: np.exp(s * t),
    "Step": lambda s, gain, hertz: np.where(s.imag < 2 * np.pi * hertz, gain, 1),
}


def supplied(pore, supply):
    """The pore with another element in series with its Faradaic resistance."""
    count, place = len(ELEMENTS[supply].parameters), 1 + pore.startswith("Rails")

    def formula(s, *values):
        own = list(values[:-count])
        own[place] = own[place] + FORMULAS[supply](s, *values[-count:])
        return FORMULAS[pore](s, *own)

    return formula


FORMULAS |= {
    pore + letter: supplied(pore, supply)
    for pore in ("Pore", "PoreQ", "Rails", "RailsQ")
    for letter, supply in (("W", "Ws"), ("Z", "Zarc"))
}
IMPEDANCES = [symbol for symbol, element in ELEMENTS.items() if not element.scales]


def typical(parameters):
    return np.array(
        [0.8 - 0.03 * k if p.is_exponent else 1.7 / (k + 1) for k, p in enumerate(parameters)]
    )


def impedance(symbol, values, omega=OMEGA):
    if ELEMENTS[symbol].scales:
        symbol, values = f"R0-{symbol}", [1, *values]
    return parse_circuit(symbol + "1").impedance(np.array(values, float), omega / (2 * np.pi))


@pytest.mark.parametrize("symbol", ELEMENTS)
def test_formula(symbol):
    values = typical(ELEMENTS[symbol].parameters)
    np.testing.assert_allclose(impedance(symbol, values), FORMULAS[symbol](1j * OMEGA, *values))


@pytest.mark.parametrize(
    "text",
    [*(f"{s}1" for s in IMPEDANCES), "L0-p(R1-Ws1,CPE1,p(R2,C2)-RailsQ3)", "Step0-L0-Delay0-K1"],
)
def test_derivatives(text):
    circuit = parse_circuit(text)
    values, frequency = typical(circuit.parameters), OMEGA / (2 * np.pi)
    slopes = np.empty((values.size, 1, OMEGA.size), complex)
    evaluate(circuit.root, OMEGA, values[:, None, None], slopes)
    for k, step in enumerate(np.diag(1e-6 * np.where(circuit.is_exponent, 1, values))):
        change = circuit.impedance(values + step, frequency) - circuit.impedance(
            values - step, frequency
        )
        np.testing.assert_allclose(slopes[k, 0], change / 2e-6, rtol=1e-5, atol=1e-8)


@pytest.mark.parametrize("symbol", ELEMENTS)
def test_no_overflow_at_any_corner_of_the_range(symbol):
    element = ELEMENTS[symbol]
    corners = product(
        *[(0.3, 1.0) if p.is_exponent else (1e-20, 1.0, 1e20) for p in element.parameters]
    )
    with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
        z, slopes = element.response(
            np.logspace(-7, 11, 19), *np.array(list(corners)).T[:, :, None]
        )
    assert all(np.isfinite(part).all() for part in (z, *slopes))


@pytest.mark.parametrize("symbol", IMPEDANCES)
def test_the_declared_dc_limit(symbol):
    element = ELEMENTS[symbol]
    values = typical(element.parameters)
    (slow,) = impedance(symbol, values, np.array([1e-16]))
    if element.at_dc is AtDc.CONDUCTS:
        assert slow == pytest.approx(element.resistance(*values), abs=1e-6)
    else:
        assert abs(slow) > 1e6


@pytest.mark.parametrize("symbol", ["Wo", "PoreB", "RailsB"])
def test_the_finite_part_of_a_blocking_element(symbol):
    values = typical(ELEMENTS[symbol].parameters)
    real = impedance(symbol, values, np.array([1e-4]))[0].real
    assert real == pytest.approx(ELEMENTS[symbol].resistance(*values), rel=1e-5)


@pytest.mark.parametrize(
    ("general", "special"),
    [
        (("CPE", [2, 1]), ("C", [2])),
        (("La", [2, 1]), ("L", [2])),
        (("Zarc", [2, 0.1, 1]), ("K", [2, 0.1])),
        (("HN", [2, 0.1, 0.7, 1]), ("Zarc", [2, 0.1, 0.7])),
        (("HN", [2, 0.1, 1, 0.5]), ("G", [2, 0.1])),
        (("Wsa", [2, 3, 1]), ("Ws", [2, 3])),
        (("Woa", [2, 3, 1]), ("Wo", [2, 3])),
        (("Ws", [2e3, 2e6]), ("W", [1])),
        (("Gs", [2, 3, 50]), ("G", [2, 3])),
        (("Rails", [2, 0, 3, 0.1]), ("Pore", [2, 3, 0.1])),
        (("Pore", [1e-9, 3, 0.1]), ("K", [3, 0.3])),
        (("PoreB", [2, 3]), ("Wo", [2, 6])),
    ],
)
def test_an_element_reduces_to_its_special_case(general, special):
    np.testing.assert_allclose(impedance(*general), impedance(*special), rtol=1e-6)
