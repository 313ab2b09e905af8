from dataclasses import replace

import pytest
from simulated_exports import ec_lab

from eisbreaker.io.display.series.series_views import Series
from eisbreaker.io.readers.read import read_data
from eisbreaker.models.base.spectrum import CAPACITY, CURRENT, TIME, VOLTAGE, Source
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.series.quantities import NUMBER
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.project import Entry
from eisbreaker.models.study.states.timeline import times_of


def entry(name, elapsed, started="", data=None):
    (spectrum,) = read_data(data or ec_lab(), Source(name, location=name)).spectra
    source = replace(spectrum.source, metadata={"Started": started}) if started else spectrum.source
    return Entry(replace(spectrum, source=source, conditions={TIME: elapsed}), name)


def series(*entries):
    return Series([Analysis(each, Cell()) for each in entries])


def test_separate_files_are_timed_by_when_they_were_started():
    def file(day):
        return ec_lab().replace(
            b"Device : SP-000", b"Acquisition started on : 03/0%d/2024 10:00:00" % day
        )

    found = series(entry("a", 9, data=file(4)), entry("b", 5, data=file(5)))
    assert found.likely_condition == TIME
    assert found.values_of(TIME) == pytest.approx([0, 86_396])


@pytest.mark.parametrize("starts", [("", ""), ("4/11/2025 7:00:00", "5/11/2025 7:00:00")])
def test_without_a_sure_start_they_go_by_their_order(starts):
    found = series(entry("a", 9, starts[0]), entry("b", 5, starts[1]))
    assert (found.likely_condition, TIME in found.conditions) == (NUMBER, False)


def test_one_date_can_settle_the_order_of_day_and_month_for_all():
    entries = [entry("a", 0, "12/11/2025 7:00:00"), entry("b", 0, "13/11/2025 7:00:00")]
    assert times_of(entries) == pytest.approx([0, 86_400])


def test_the_sweeps_of_one_file_keep_its_own_time():
    assert times_of([entry("a", 9), entry("a", 50)]) == pytest.approx([9, 50])


@pytest.mark.parametrize(
    ("names", "hours"),
    [
        (("a_22-07-30_1250", "a_22-08-02_1350"), 73),
        (("20231231-a", "20240102-a"), 48),
        (("240228-a", "240301-a"), 48),
        (("a 30.07.2022", "a 01.08.2022"), 48),
        (("a_07-30-2022", "a_08-01-2022"), 48),
        (("a_30Jul22", "a_01Aug22"), 48),
        (("lot-2021-01-05_2022-07-30T10-00-00", "lot-2021-01-05_2022-07-30T12-30-00"), 2.5),
        # A day or a month apart; and serial numbers.
        (("a_04-11-2025", "a_05-11-2025"), None),
        (("a_100101", "a_100102"), None),
    ],
)
def test_a_date_in_the_names_stands_in_for_the_start(names, hours):
    found = series(*(entry(f"{name}.mpt", 0) for name in names))
    assert (found.likely_condition == TIME) == bool(hours)
    if hours:
        assert found.values_of(TIME) == pytest.approx([0, 3600 * hours])
        assert found.unexplained_place is None


def test_the_files_own_time_goes_before_their_names():
    late, early = "2025-11-13 07:00:00", "2025-11-12 07:00:00"
    found = series(entry("a_22-07-28_5.mpt", 0, late), entry("a_22-07-30_9.mpt", 0, early))
    assert (found.likely_condition, [*found.values_of(TIME)]) == (TIME, [86_400, 0])


@pytest.mark.parametrize(
    ("milliamperes", "mah", "volts", "axis"),
    [(0.001, 0.0005, 1e-4, TIME), (0.001, 50, 0.002, CAPACITY), (500, 500, 0.03, TIME)],
)
def test_capacity_is_the_axis_only_where_the_cell_was_charged(milliamperes, mah, volts, axis):
    """At rest, between pulses on a flat plateau, and ageing under load; an hour a sweep."""
    states = (
        {TIME: 3600 * k, CURRENT: milliamperes, CAPACITY: k * mah, VOLTAGE: 1.7 + k * volts}
        for k in range(4)
    )
    entries = (replace(entry("a", 0), conditions=state) for state in states)
    assert series(*entries).likely_condition == axis
