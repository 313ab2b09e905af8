"""Signs and clocks follow from the whole of a simulated log, and never from one row."""

import numpy as np
import pytest
from simulated_logs import AMPS, COUNTER, STEP, STEP_T, VOLTS, T, named, table

from eisbreaker.io.readers.logs import log_in, logs_in
from eisbreaker.io.readers.read import read_data
from eisbreaker.models.base.spectrum import Source
from eisbreaker.models.voltage.logs.gitt import gitt_of
from eisbreaker.models.voltage.logs.log import Log

ROW = np.arange(T.size)
STATES = named("R", "C", "D")
LOG = {"Step": STEP, "Time (s)": T, "Voltage (V)": VOLTS, "Current (A)": AMPS}


def contents(text):
    return read_data(text.encode(), Source("test"))


def text_of(heading, *columns):
    return heading + "\n" + "".join(",".join(map(str, row)) + "\n" for row in np.c_[*columns])


CHANGES = {
    "zero at each start": {"Time (s)": np.where(np.isin(ROW, (6, 12)), 0, T)},
    "one time ahead": {"Time (s)": np.where(ROW == 8, 1e6, T)},
    "step clock with a zero": {"Time (s)": np.where(ROW == 8, 0, STEP_T)},
    "unsigned, offset": {"Current (A)": abs(AMPS) - 1e-6 * (ROW == 2), "State": STATES},
    "discharge positive": {"Current (A)": -AMPS, "State": STATES},
    "minus as brackets": {"Current (A)": [f"({-a})" if a < 0 else a for a in AMPS]},
    "empty impedance": {"freq/Hz": "", "Re(Z)/Ohm": "", "-Im(Z)/Ohm": ""},
}


@pytest.mark.parametrize("name", CHANGES)
def test_odd_rows_leave_time_and_sign_alone(name):
    (log,) = logs_in(contents(table(LOG | CHANGES[name])))
    np.testing.assert_allclose([log.time, log.current], [T, AMPS], atol=2e-6)


def test_each_attempt_is_a_log_and_a_resumed_one_runs_once():
    heading, order = "Step Number,Run Time (s),Voltage (V),Current (A)", np.r_[0:14, 10:18]
    attempts = (text_of(heading, *(c[k] for c in LOG.values())) for k in (ROW[:4], order))
    read = contents("".join(f"Novonix HPC data file\n[Data]\n{text}" for text in attempts))
    aborted, whole = logs_in(read)
    assert aborted.time.size == 4 and not aborted.source.notes
    np.testing.assert_allclose([whole.time, log_in(read).time], [T, T])


def test_attempts_under_one_line_of_headings_stay_apart():
    order = np.r_[:9, ROW]
    text = text_of("Time (s),Voltage (V),Current (A)", T[order], VOLTS[order], AMPS[order])
    assert [log.time.size for log in logs_in(contents(text))] == [9, 18]


@pytest.mark.parametrize("labels", [STEP, named("1_1", "2_1", "2_2")])
def test_squidstat_numbers_its_steps(labels):
    (log,) = logs_in(contents(table({"Step number": labels} | dict(list(LOG.items())[1:]))))
    np.testing.assert_array_equal(log.step, STEP)


def test_the_cells_own_column_stands_in_for_an_electrode_of_zeros():
    columns = {"time/s": T, "Ewe/V": VOLTS + COUNTER, "I/A": AMPS, "Ece/V": 0.0}
    text = table(columns | {"<Ewe-Ece>/V": VOLTS, "": VOLTS}).replace(",\n", ",,Ewe-Ece/V\n", 1)
    (log,) = logs_in(contents(text))
    np.testing.assert_allclose([log.voltage, log.counter], [VOLTS, COUNTER], atol=1e-6)
    assert "one electrode's" in log_in(contents(table(columns))).source.notes[0]


def test_steps_with_no_time_give_their_ends_and_a_ramp_all_its_rows():
    volts = np.repeat(np.arange(7) * 0.05, 20) + 1e-4 * (-1) ** np.arange(140)
    amps = 10 * volts + 2 * np.exp(-np.tile(np.arange(20), 7) / 2)
    log = log_in(contents(text_of("Ewe/V,I/A", volts, amps)))
    np.testing.assert_allclose(log.current, np.arange(7) * 0.5, atol=1e-3)
    ramp = np.linspace(0, 1, 500) + np.random.default_rng(0).normal(0, 1e-3, 500)
    log = log_in(contents(text_of("Ewe/V,I/A", ramp, np.linspace(1, 2, 500))))
    assert log.voltage.size == 500 and not log.source.notes


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("stale", ["voltage", "current"])
def test_one_stale_row_turns_neither_the_sign_nor_the_resistance(sign, stale):
    rest = np.arange(1, 200) * 0.1
    time = np.r_[np.linspace(-100, 0, 50), rest]
    volts = np.r_[np.linspace(3.3, 2.7, 50), 2.9 - 0.05 * np.exp(-rest / 3)]
    amps = np.r_[np.full(50, -1.5), 0 * rest]
    if stale == "voltage":
        volts[50] = 2.6989
    else:
        amps[50] = -1.5
    gitt = gitt_of(Log(volts, sign * amps, time))
    (pulse,) = gitt.pulses
    assert pulse.current == -1.5 and gitt.sign_turned == (sign < 0)
    assert pulse.ir_ohm == pytest.approx(0.1, rel=0.03)
