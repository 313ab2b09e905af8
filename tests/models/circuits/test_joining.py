import numpy as np
import pytest

from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.circuits.tree import ELEMENTS, Leaf, evaluate

OMEGA = np.logspace(-2, 2, 9)


def one_by_one(node, values):
    """Ohm's and Kirchhoff's laws, with nothing shared between the parts."""
    if isinstance(node, Leaf):
        own = [np.array([values[name]]) for name in node.names]
        return node.element.response(OMEGA, *own)[0] + 0j * OMEGA
    scaling = [isinstance(child, Leaf) and child.element.scales for child in node.children]
    parts = np.array([one_by_one(child, values) for child in node.children])
    if node.parallel:
        return 1 / (1 / parts).sum(axis=0)
    return parts[np.logical_not(scaling)].sum(axis=0) * parts[scaling].prod(axis=0)


@pytest.mark.parametrize(
    "text",
    [
        "R0-R1-p(R2,CPE2)-p(R3,CPE3)-p(R4,CPE4)-p(CPE5,R5)",
        "p(C1,Zarc1-Zarc2)-p(C3,Zarc3-Zarc4)",
        "Delay0-K1-K2-Delay1-Step0-p(R3,R4,L3)",
        *(f"p({symbol}1,W2)" for symbol, element in ELEMENTS.items() if element.admittance),
    ],
)
def test_shared_calls_and_admittances_change_neither_impedance_nor_slopes(text):
    circuit = parse_circuit(text)
    sets = np.random.default_rng(0).uniform(0.4, 0.9, (len(circuit.names), 3))
    slopes = np.full((*sets.shape, OMEGA.size), np.nan, complex)
    z = evaluate(circuit.root, OMEGA, sets[:, :, None], slopes)

    def expected(values):
        return one_by_one(circuit.root, dict(zip(circuit.names, values, strict=True)))

    for k, values in enumerate(sets.T):
        np.testing.assert_allclose(z[k], expected(values))
        steps = np.diag(1e-6 * np.where(circuit.is_exponent, 1, values))
        changes = [(expected(values + step) - expected(values - step)) / 2e-6 for step in steps]
        np.testing.assert_allclose(slopes[:, k], changes, rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize("symbol", [s for s, element in ELEMENTS.items() if not element.scales])
def test_an_elements_start_is_proportional_to_its_resistance(symbol):
    element = ELEMENTS[symbol]
    small, large = (
        element.response(OMEGA, *element.start(*np.array([[r], [0.3], [0.8]])))[0] for r in (1, 7)
    )
    np.testing.assert_allclose(large, 7 * small)
