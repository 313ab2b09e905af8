import pytest
from hypothesis import given
from hypothesis import strategies as st

from eisbreaker.io.display.plain.schematic import draw_schematic
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.units import format_estimate, parse_value
from eisbreaker.models.circuits import editing
from eisbreaker.models.circuits.parser import AmbiguousCircuitError, CircuitError, parse_circuit
from eisbreaker.models.circuits.tree import Leaf, shape_of


@pytest.mark.parametrize("text", ["R1+Q2/(R2+W2)", "[R([RW]Q)]", "R(Q[RW])", "R - p(CPE, R-W)"])
def test_every_notation_gives_the_randles_circuit(text):
    assert shape_of(parse_circuit(text).root) == shape_of(parse_circuit("R0-p(R1-W1,CPE1)").root)


@pytest.mark.parametrize(
    ("text", "own"),
    [
        ("R1+Wd2+M3", "R1-Ws2-Wo3"),
        ("R(RQ)OT", "R0-p(R1,CPE1)-Ws0-Wo0"),
        ("[RHCHa]", "R0-HC0-C0-HN0"),
        ("R_0-p(R_1,CPE_1)", "R_0-p(R_1,CPE_1)"),
    ],
)
def test_other_programs_names_for_elements(text, own):
    assert parse_circuit(text).text == own


def test_parameters_are_named_as_in_impedance_py():
    assert parse_circuit("R0-p(R1,CPE1)-Wo2").names == (
        "R0",
        "R1",
        "CPE1_0",
        "CPE1_1",
        "Wo2_0",
        "Wo2_1",
    )


def test_a_string_with_two_meanings_is_asked_about():
    with pytest.raises(AmbiguousCircuitError) as caught:
        parse_circuit("R(Q(RW))")
    readings = {name: circuit.text for name, circuit in caught.value.readings.items()}
    assert readings == {"Boukamp": "R0-p(CPE1,R1-W1)", "NOVA": "R0-p(CPE1,R1,W1)"}


@pytest.mark.parametrize(
    ("text", "position", "cause"),
    [
        ("R0-p(R1,C1", 10, "closing"),
        ("R0-p(R1,X1)", 8, "no element"),
        ("R0-p(R1,cpe1)", 8, "did you mean CPE"),
        ("R0--R1", 3, "expected"),
        ("R1-R1", 3, "twice"),
        ("R0-p(R1)", 7, "second branch"),
        ("", 0, "expected"),
        ("R0-" + "(" * 11 + "R1" + ")" * 11, 14, "nested"),
    ],
)
def test_a_mistyped_circuit_shows_where(text, position, cause):
    with pytest.raises(CircuitError, match=cause) as caught:
        parse_circuit(text)
    assert caught.value.position == position


@pytest.mark.parametrize("text", ["-".join(f"R{k}" for k in range(31)), "R" * 5000])
def test_a_circuit_past_the_limits_is_refused(text):
    with pytest.raises(InputError, match="limit"):
        parse_circuit(text)


@given(st.text("RCQWp()[],-+/01 ", max_size=14))
def test_any_text_is_a_circuit_that_reads_back_or_a_refusal(text):
    try:
        circuit = parse_circuit(text)
    except InputError as error:
        assert str(error)
    else:
        assert parse_circuit(circuit.text) == circuit


def test_building_a_circuit_step_by_step():
    circuit = parse_circuit("R0")
    circuit = editing.add(circuit, circuit.leaves[0], Leaf("R", ""), parallel=False)
    circuit = editing.add(circuit, circuit.leaves[1], Leaf("C", ""), parallel=True)
    circuit = editing.substitute(circuit, circuit.leaves[2], Leaf("CPE", ""))
    assert circuit.text == "R0-p(R1,CPE1)"
    assert editing.remove(circuit, circuit.leaves[1]).text == "R0-CPE1"
    with pytest.raises(InputError, match="at least one"):
        editing.remove(parse_circuit("R0"), Leaf("R", "R0"))


def test_the_drawing_gives_each_element_a_place_of_its_own():
    circuit = parse_circuit("R0-p(R1-W1,CPE1,p(R2,C2)-L2)")
    places = list(draw_schematic(circuit.root).places.values())
    assert len(places) == 7
    for k, (x, y, width, height) in enumerate(places):
        assert all(abs(x - a) >= width or abs(y - b) >= height for a, b, _, _ in places[:k])


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("6,66", "", 6.66),
        ("1e-3", "F", 1e-3),
        ("10 µF", "F", 1e-5),
        ("10u", "F", 1e-5),
        ("2 kOhm", "Ω", 2e3),
        ("0.93 mm", "µm", 930),
        ("0.12 Ω·cm²", "mΩ·cm²", 120),
        ("75 mm2", "cm²", 0.75),
        ("0.71 S/cm", "mS/cm", 710),
        ("80 %", "", 0.8),
    ],
)
def test_numbers_as_people_type_them(text, unit, value):
    assert parse_value(text, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "unit"), [("10 µF", "Ω"), ("nan", ""), ("1e999", ""), ("1.2.3", ""), ("5 k", "µm")]
)
def test_what_is_not_such_a_number_is_refused(text, unit):
    with pytest.raises(InputError):
        parse_value(text, unit)


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        (Estimate(6.6612, 0.0512, "mΩ·cm³"), "6.66 ± 0.05 mΩ·cm³"),
        (Estimate(1.234e-5, 1.2e-7, "F"), "12.34 ± 0.12 µF"),
        (Estimate(5.0, float("inf"), "Ω"), "5 Ω (not determined)"),
        (Estimate(0.25, 0, "Ω"), "250 mΩ"),
    ],
)
def test_values_are_rounded_to_their_error(estimate, text):
    assert format_estimate(estimate) == text


def test_a_positive_quantity_whose_error_reaches_past_zero_is_not_determined():
    loose = Estimate(0.2, 1.5, "Ω")
    assert format_estimate(loose, positive=True) == "200 mΩ (not determined)"
    assert format_estimate(loose) == "200 ± 1500 mΩ"
