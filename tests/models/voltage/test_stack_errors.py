from dataclasses import replace

import numpy as np
import pytest

from eisbreaker.io.sources.examples import battery_example
from eisbreaker.models.study.analysis.cell_voltage import project_stack
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.voltage.logs.gitt import gitt_of
from eisbreaker.models.voltage.logs.log import Log


def test_an_input_moves_loss_between_parts_and_leaves_the_total_alone():
    project = up_to_date(example := battery_example(), example.by_key)
    cell = project.cell.changed(conductivity_stderr_ms_cm=11.0, area_stderr_cm2=0.1)
    exact, stack = project_stack(project), project_stack(replace(project, cell=cell))
    means = {part.name: stack.estimate(part) for part in stack.parts}
    electrolyte = means["Electrolyte"]
    # It is l/(σ·A), so the relative errors add in quadrature.
    assert electrolyte.stderr / electrolyte.value == pytest.approx(np.hypot(0.1, 0.02))
    assert electrolyte.mostly == "conductivity" and "conductivity dominates" in str(stack.notes)
    assert means["Remainder of the ohmic loss"].stderr > electrolyte.stderr
    assert means["Collector, positive"].stderr == pytest.approx(0, abs=1e-12)
    assert min(means[name].stderr for name in ("Transport", "Charge transfer, negative")) > 0
    assert stack.estimate(stack.total).stderr == pytest.approx(exact.estimate(exact.total).stderr)
    assert stack.total.volts == pytest.approx(sum(part.volts for part in stack.parts))


def test_the_errors_of_gitt_match_the_scatter_of_equal_pulses():
    time = np.arange(24_000.0)
    current, since = 0.02 * (time % 400 < 100), time % 400 - 100
    slow = 0.015 * np.where(current, 1, np.exp(-((since.clip(0) / 30) ** 2)))
    noise = np.random.default_rng(0).normal(0, 5e-4, time.size)
    pulses = gitt_of(Log(1.7 + 9 * current + slow + noise, current, time)).pulses
    for value, error in (("ir_ohm", "ir_stderr_ohm"), ("relaxation_v", "relaxation_stderr_v")):
        values, errors = np.array([(getattr(p, value), getattr(p, error)) for p in pulses]).T
        assert 0.8 < errors.mean() / values.std() < 2.5
