import numpy as np
import pytest

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.dc.log import Log
from eisbreaker.models.dc.steps import steps_of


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
