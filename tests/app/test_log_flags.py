import pytest
from simulated_logs import AMPS, LOGS, VOLTS, T, table
from support import command


def test_read_log_prints_csv_that_it_reads_back(capsys, tmp_path):
    (tmp_path / "a.csv").write_bytes(LOGS["squidstat"])
    (tmp_path / "b.csv").write_text(command(capsys, "read", "--log", tmp_path / "a.csv")[1])
    first, second = command(capsys, "read", "--log", tmp_path / "?.csv", "--json")[1]
    assert (first["time_s"], first["voltage_v"]) == (T.tolist(), pytest.approx(VOLTS))
    assert second | {"file": first["file"]} == first


def test_flags_name_the_columns_of_a_log_once_for_its_layout(capsys, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(table({"p": 1e3 * AMPS, "q": T / 3600, "r": VOLTS}))
    for name in ("gitt", "polarization"):
        said = command(capsys, name, tmp_path / "a")[2]
        assert "--current-unit" in said and "impedance" not in said
    flags = ("--columns", "2,3,1", "--time-unit", "h")
    assert command(capsys, "read", "--log", tmp_path / "a", *flags)[0] == 2
    assert command(capsys, "read", "--log", tmp_path / "a", *flags, "--current-unit", "mA")[0] == 0
    (log,) = command(capsys, "read", "--log", tmp_path / "b", "--json")[1]
    assert (log["time_s"], log["current_a"]) == (pytest.approx(T), pytest.approx(AMPS))
