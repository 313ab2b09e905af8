import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from simulated_exports import EXPORTS, workbook
from simulated_logs import AMPS, LOGS, STEP, TEXT_LOGS, VOLTS, T, clock, table

from eisbreaker.io.readers.asking.mapping import Answers, LogMapping
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.logs import log_in, logs_in
from eisbreaker.io.readers.read import read_data
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Source


def contents(data, **answers):
    data = data.encode() if isinstance(data, str) else data
    return read_data(data, Source("test"), Answers(wanted=LogMapping, **answers))


def assert_is_the_log(data, **answers):
    (log,) = logs_in(contents(data, **answers))
    np.testing.assert_allclose(log.time - log.time[0], T - T[0], atol=1e-3)
    np.testing.assert_allclose(log.voltage, VOLTS, atol=1e-6)
    np.testing.assert_allclose(log.current, AMPS, atol=1e-8)
    return log


@pytest.mark.parametrize("name", LOGS)
def test_each_format_gives_the_running_time_the_cells_voltage_and_the_signed_current(name):
    notes = assert_is_the_log(LOGS[name]).source.notes
    assert bool(notes) == (name in ("neware, nested", "neware, old", "maccor", "step time only"))


RESAVED = {
    "UTF-16": lambda text: text.encode("utf-16"),
    "mark and CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "semicolons and commas": lambda text: re_punctuated(text).encode(),
    "no last line end": lambda text: text[:-1].encode(),
    "as a workbook": lambda text: workbook(
        [line.replace("\t", ",").split(",") for line in text.splitlines()]
    ),
}


def re_punctuated(text):
    lines = text.replace(",", ";").replace("\t", ";").splitlines(True)
    is_row = [sum(map(str.isdigit, line)) > 12 and line.count(".20") == 0 for line in lines]
    return "".join(x.replace(".", ",") if row else x for x, row in zip(lines, is_row, strict=True))


@pytest.mark.parametrize("form", RESAVED)
def test_a_log_as_people_save_it_gives_the_same_values(form):
    for name, text in TEXT_LOGS.items():
        print(name)
        assert_is_the_log(RESAVED[form](text))


@pytest.mark.parametrize("name", LOGS)
@settings(max_examples=15)
@given(st.floats(0, 1), st.floats(0, 0.2), st.binary(max_size=6), st.booleans())
def test_a_cut_or_corrupt_log_gives_a_log_or_a_clear_error(name, place, span, junk, cut):
    data = LOGS[name]
    at = int(place * len(data))
    rest = b"" if cut else junk + data[at + int(span**3 * len(data)) + len(junk) :]
    try:
        log = log_in(contents(data[:at] + rest))
    except InputError as error:
        assert str(error).endswith(".")
        return
    if cut and (count := log.voltage.size) > 5:
        np.testing.assert_allclose(log.voltage, VOLTS[:count], atol=1e-6)
        np.testing.assert_allclose(log.current, AMPS[:count], atol=1e-8)


def test_zeros_for_a_voltage_that_was_not_recorded_are_not_used():
    log = log_in(contents(table({"time/s": T, "Ewe/V": VOLTS * (STEP < 3), "I/A": AMPS})))
    np.testing.assert_allclose(log.voltage, VOLTS[:12])
    assert "exactly zero in 6 rows" in log.source.notes[0]
    with pytest.raises(InputError, match="zero in every row"):
        log_in(contents(table({"time/s": T, "Ewe/V": 0.0, "I/A": AMPS})))


def test_the_true_zeros_of_a_symmetric_cell_are_kept():
    log = log_in(contents(table({"time/s": T, "Ewe/V": 9 * AMPS, "I/A": AMPS})))
    assert log.voltage.size == T.size


@pytest.mark.parametrize(
    ("heading", "said"),
    [
        ("Ewe/V vs. SCE", "against SCE"),
        ("E vs Ag/AgCl (V)", "Ag/AgCl"),
        ("Potential applied (V)", "set value"),
    ],
)
def test_a_voltage_that_is_not_the_cells_measured_one_says_so(heading, said):
    log = assert_is_the_log(table({"time/s": T, heading: VOLTS, "I/A": AMPS}))
    assert said in log.source.notes[0]


def _curve(slope, count=5):
    return [[0.1 * k, 1 - slope * 0.1 * k] for k in range(count)]


_HEADINGS = ["Current (A)", "Voltage (V)"]
_PAIRED = [[*a, *b] for a, b in zip(_curve(1), _curve(2), strict=True)]
SEVERAL = {
    "sheets": [[_HEADINGS, *_curve(1)], [_HEADINGS, *_curve(2)]],
    "one under the other": [[_HEADINGS, *_curve(1), _HEADINGS, *_curve(2)]],
    "side by side": [[_HEADINGS * 2, *_PAIRED, _curve(1, 6)[-1]]],
    "one current": [
        [["I (A)", "Voltage new (V)", "Voltage aged (V)"], *([i, a, b] for i, a, _, b in _PAIRED)]
    ],
}


@pytest.mark.parametrize("layout", SEVERAL)
def test_several_curves_stay_apart(layout):
    read = contents(workbook(*SEVERAL[layout]))
    slopes = [np.polyfit(log.current, log.voltage, 1)[0] for log in logs_in(read)]
    assert slopes == pytest.approx([-1, -2])
    assert "only the first" in log_in(read).source.notes[-1]


ODD = table({"Stromfluss": -1e3 * AMPS, "Uhr": clock(T), "Klemme": VOLTS}, ";")
ANSWER = LogMapping((1, 2, 0), negated=True, current_unit="mA")


@pytest.mark.parametrize(
    ("text", "question"),
    [
        (ODD, "voltage and current"),
        (table({"time/s": T, "Voltage": VOLTS, "Current": AMPS}), "unit of “Current”"),
        (table({"Chrono": T, "U/V": VOLTS, "I/A": AMPS}), "no heading names a time"),
        (table({"time/s": T, "U/V": VOLTS, "Last": AMPS}), "holds the current"),
        (table({"time/s": T, "Volts": 1e3 * VOLTS, "Amps": AMPS}), "in mV"),
    ],
)
def test_what_cannot_be_known_about_a_log_is_asked(text, question):
    with pytest.raises(MappingNeededError, match=question) as asked:
        contents(text)
    assert asked.value.is_log


def test_a_log_is_read_by_an_answer_or_by_a_remembered_one():
    assert_is_the_log(ODD, given=ANSWER)
    log = assert_is_the_log(ODD, remembered={"Stromfluss;Uhr;Klemme": ANSWER})
    assert "earlier file" in log.source.notes[0]


@pytest.mark.parametrize(
    "data", [b"Dear colleague,\nhello.", b"time/s\tEwe/V\n1\t2\n2\t3\n", EXPORTS["gamry"]]
)
def test_a_refusal_of_a_log_does_not_speak_of_impedance(data):
    with pytest.raises(InputError, match="no DC") as refusal:
        log_in(contents(data))
    assert "impedance" not in str(refusal.value)
