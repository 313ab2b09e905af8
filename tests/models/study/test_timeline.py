from dataclasses import replace

import pytest
from simulated_exports import ec_lab

from eisbreaker.io.display.series.series_views import Series
from eisbreaker.io.readers.read import read_data
from eisbreaker.models.base.spectrum import TIME, Source
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.results.analysis import Analysis
from eisbreaker.models.study.results.series import NUMBER
from eisbreaker.models.study.work.project import Entry
from eisbreaker.models.study.work.timeline import times_of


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
