import numpy as np
import pytest

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.logs.steps import steps_of


def staircase(count, samples, seconds=1.0, scatter=0.0):
    noise = np.random.default_rng(1).normal(size=(2, count * samples))
    current = -np.repeat(np.linspace(0, 1, count), samples)
    voltage = 0.94 + 0.3 * current + 1e-4 * noise[0]
    return Log(voltage, current + scatter * noise[1], seconds * np.arange(current.size))


@pytest.mark.parametrize(("count", "scatter"), [(250, 0), (800, 0), (400, 5e-5)])
def test_hundreds_of_small_steps_are_each_found(count, scatter):
    steps = steps_of(staircase(count, 8, scatter=scatter))
    assert steps.control == "current"
    np.testing.assert_allclose(steps.current, -np.linspace(0, 1, count), atol=3e-4)


def test_one_row_a_step_is_a_curve_but_a_fast_sweep_is_not():
    assert steps_of(staircase(30, 1, seconds=60)).current.size == 30
    with pytest.raises(InputError, match="no steps"):
        steps_of(staircase(30, 1, seconds=0.1))


def test_a_slow_discharge_read_to_the_millivolt_is_no_staircase():
    time = 10.0 * np.arange(2000)
    with pytest.raises(InputError, match="no steps"):
        steps_of(Log((1.5 - 1e-5 * time).round(3), np.full(time.size, -0.1), time))


def fuel_cell(j):
    return 0.95 - 0.026 * np.log1p(j / 1e-3) - 0.2 * j


@pytest.mark.parametrize(("rows", "is_timed"), [(300, True), (200_000, True), (6000, False)])
def test_a_slow_ramp_of_any_length_lies_on_its_curve(rows, is_timed):
    j, noise = np.linspace(0, 1.5, rows), np.random.default_rng(1).normal(0, 2e-4, rows)
    current, voltage = -j.round(3), fuel_cell(j) + noise
    # The load overshoots as it is switched on.
    current[1], voltage[1] = -0.4, 1.1
    steps = steps_of(Log(voltage, current, 200 * j if is_timed else None))
    loaded = steps.current < -0.01
    assert steps.control == "ramp" and steps.current.min() < -1.47 and loaded.sum() > 40
    np.testing.assert_allclose(steps.voltage[loaded], fuel_cell(-steps.current[loaded]), atol=2e-3)


def test_a_ramp_up_and_down_gives_the_mean_and_says_that_it_lags():
    j, lag = np.r_[np.linspace(0, 1.5, 900), np.linspace(1.5, 0, 900)], np.repeat([1, -1], 900)
    steps = steps_of(Log(fuel_cell(j) + 0.015 * lag, -j, 0.3 * np.arange(j.size)))
    np.testing.assert_allclose(steps.voltage, fuel_cell(-steps.current), atol=3e-3)
    assert steps.unsettled.all()


def test_a_charge_that_ends_at_a_held_voltage_is_no_ramp():
    time = np.arange(6000.0)
    current = np.exp(-np.maximum(time - 3000, 0) / 800)
    with pytest.raises(InputError, match="no steps"):
        steps_of(Log(np.minimum(3.5 + time / 3000 * 0.7, 4.2), current, time))
