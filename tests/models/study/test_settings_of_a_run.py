from dataclasses import replace

import numpy as np
import pytest

from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE, Source, Spectrum
from eisbreaker.models.study.project.conditions import bare_current
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.states.named_currents import unconfirmed_text, with_currents_answered
from eisbreaker.models.study.states.pairing import with_measurements
from eisbreaker.models.study.states.states import states_of
from eisbreaker.models.study.states.tolerance import current_under_load
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.logs.record import DcEntry

SWEEP = np.geomspace(1e4, 0.1, 20)


def entry(ohms, name="a.csv", conditions=None):
    z, source = ohms / 2 * (1 + 1 / (1 + 0.01j * SWEEP)), Source(name, location=f"/run/{name}")
    return Entry(Spectrum(SWEEP, z, source, conditions=conditions or {}), name)


@pytest.mark.parametrize("area", [1e-4, 0.196, 5, 400])
def test_a_run_has_the_same_states_at_any_area(area):
    densities = (-0.004, 0.003, 1, 1.01, 2, 3)
    run = [entry(15 / area, conditions={CURRENT: j * area}) for j in densities]
    assert [*map(len, states_of(run))] == [2, 2, 1, 1]
    assert [bool(current_under_load(each)) for each in run] == [False] * 2 + [True] * 4


def test_steps_finer_than_a_setting_wanders_are_told_apart():
    volts = np.repeat(1.4 + 0.01 * np.arange(8), 2) + np.tile([0, 3e-4], 8)
    assert [*map(len, states_of(entry(1, conditions={VOLTAGE: v}) for v in volts))] == [2] * 8


def test_a_run_that_comes_back_finds_its_states_again():
    currents = [*range(-300, 301, 50), *range(301, -300, -50), 0]
    run = [entry(1, conditions={CURRENT: i}) for i in currents]
    run.append(replace(run[0], side="positive"))
    assert [*map(len, states_of(run))] == [*[2] * 6, 3, *[2] * 6, 1]


def test_a_leakage_that_decays_at_a_held_voltage_is_one_state():
    held = ((8e-5, 0.20001), (4e-5, 0.20003), (2e-5, 0.2))
    assert len(states_of(entry(1e6, conditions={CURRENT: i, VOLTAGE: v}) for i, v in held)) == 1


def test_a_curve_in_densities_lends_no_slope_to_spectra_under_load():
    j = np.linspace(0, 1.5, 9)
    curve = DcEntry(Log(0.9 - 0.2 * j, -j, per_area=True), "curve", "polarization")
    run = [entry(0.01, f"a_{amperes}A.csv") for amperes in (5, 25)]
    assert with_measurements(Project(), run, [curve]).slope_key is None
    assert with_measurements(Project(), run[:1], [curve]).slope_key == curve.key


def currents(project):
    return [each.all_conditions.get(CURRENT) for each in project.entries]


def test_a_bare_current_counts_where_it_varies_until_the_user_says_no():
    project = with_measurements(Project(), [entry(1, "b-05000mA.csv")], [])
    assert currents(project) == [None] and not unconfirmed_text(project)
    own = entry(1, "b_9A_1.csv", {CURRENT: 8900})
    project = with_measurements(project, [entry(1, "b_12p5A_1.csv"), own], [])
    assert currents(project) == [5000, 12_500, 8900]
    assert unconfirmed_text(project).endswith("5 A and 12.5 A.")
    for answer, left in ((True, [5000, 12_500, 8900]), (False, [None, None, 8900])):
        answered = with_currents_answered(project, answer)
        assert currents(answered) == left and not unconfirmed_text(answered)
    others = ("amp10mA", "10mA_rms", "5mAh", "100mA_cm2", "cell2A", "5A_10A", "3a")
    assert [bare_current(f"x_{name}.csv") for name in others] == [None] * len(others)


@pytest.mark.parametrize("amperes", [(5, 12.5, 17.5, 25, 30, 37.5), (5, 25, 30, 125, 175, 375)])
def test_the_spectra_show_a_decimal_point_that_the_names_lack(amperes):
    run = [entry(0.004 + 0.035 / i, f"cell_{i:g}A_1".replace(".", "") + ".csv") for i in amperes]
    assert currents(with_measurements(Project(), run, [])) == [1e3 * i for i in amperes]
