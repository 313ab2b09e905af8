from dataclasses import replace

import numpy as np
import pytest
from simulated_exports import mpr, rows
from support import paper_cell, step_log

from eisbreaker.io.display.voltage.gitt_views import stack_table
from eisbreaker.io.readers.logs import log_in
from eisbreaker.io.readers.read import read_data
from eisbreaker.io.sources.examples import battery_example
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import CAPACITY, Source
from eisbreaker.models.cell.description import ZincBromine
from eisbreaker.models.study.analysis.cell_voltage import project_stack, stack_gitt
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.voltage.logs.gitt import gitt_of
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.logs.polarization import polarization_of, supply_limit
from eisbreaker.models.voltage.logs.record import dc_entry_for
from eisbreaker.models.voltage.stack.loss_stack import LossStack
from eisbreaker.models.voltage.stack.parts import StackPart
from eisbreaker.models.voltage.stack.zinc_bromine import fit_complexation, state_at

J = np.arange(0, 2.05, 0.1)
V = 0.94 - 0.262 * J - 0.5 * np.maximum(J - 1.2, 0) ** 2


def read(data):
    return log_in(read_data(data.encode() if isinstance(data, str) else data, Source("test")))


def pulses(currents=(0.02, 0.02, -0.02), first_sample=0.02, tau=40):
    """A 1.7 V cell with 9 Ω and a 15 mV relaxation, of which the negative electrode has 6 Ω."""
    on, off = np.linspace(1, 1800, 50), np.geomspace(first_sample, 600, 60)
    time = np.concatenate([2400 * k + np.r_[on, 1800 + off] for k in range(len(currents))])
    current = np.concatenate([np.r_[i + 0 * on, 0 * off] for i in currents])
    slow = np.concatenate(
        [np.sign(i) * 0.015 * np.r_[1 + 0 * on, np.exp(-off / tau)] for i in currents]
    )
    return Log(1.7 + 9 * current + slow, current, time, counter=-1 - 6 * current)


@pytest.fixture(scope="module")
def battery():
    project = battery_example()
    return up_to_date(project, project.by_key)


@pytest.mark.parametrize("control", ["current", "voltage"])
def test_steps_are_found_under_either_control(control):
    log = step_log(-0.75 * J, V)
    rng, settling = np.random.default_rng(0), np.exp(-(log.time % 20) / 3)
    if control == "current":
        log = replace(
            log, voltage=log.voltage + 0.015 * settling + rng.normal(0, 3e-4, settling.size)
        )
    else:
        log = replace(
            log, current=log.current * (1 + 0.1 * settling + rng.normal(0, 1e-3, settling.size))
        )
    curve = polarization_of(log, 0.75)
    assert (curve.steps.control, curve.density.size) == (control, J.size)
    assert (curve.ocv, curve.asr.value, curve.peak[0]) == pytest.approx(
        (0.94, 262, (J * V).max()), rel=0.01
    )
    assert curve.transport_onset == pytest.approx(1.34, abs=0.04)
    assert not curve.warnings


def test_a_ready_table_in_current_density_needs_no_area():
    curve = polarization_of(
        read("Current density (mA/cm²);Voltage (V)\n" + rows(1e3 * J, V, sep=";")), None
    )
    assert curve.asr.value == pytest.approx(262, rel=0.01)


def test_a_charging_curve_has_a_positive_asr_and_no_peak_power():
    curve = polarization_of(step_log(J[1:], 1.5 + 0.2 * J[1:]), 1.0)
    assert (curve.asr.value, curve.peak, curve.ocv) == (pytest.approx(200), None, None)


def test_each_electrodes_share_and_a_chosen_region():
    log = step_log(-J, V, counter=np.repeat(0.04 * J, 20))
    curve = polarization_of(log, 1.0, (0.2, 0.8))
    assert curve.in_line.sum() == 7
    assert [share.value for share in curve.shares.values()] == pytest.approx([222, 40])


def test_the_supply_limit_of_the_paper():
    assert supply_limit(paper_cell()) == pytest.approx(4.29, abs=0.005)


def test_gitt_values_and_efficiencies():
    gitt = gitt_of(pulses())
    assert [p.charge_mah for p in gitt.pulses] == pytest.approx([10, 20, 10], abs=0.01)
    for pulse in gitt.pulses:
        assert (pulse.ir_ohm, pulse.relaxation_v, pulse.ocv_v) == pytest.approx(
            (9, 0.015, 1.7), rel=1e-3
        )
        assert pulse.electrode_ir_ohm == pytest.approx((3, 6), rel=1e-3)
    (cycle,) = gitt.cycles
    assert (cycle.coulombic_efficiency, cycle.energy_efficiency) == pytest.approx(
        (0.5, 0.5 * 1.505 / 1.895), rel=1e-3
    )
    assert not gitt.pulse_warnings and "not yet empty" in gitt.warnings[0]


def test_a_drifting_reference_is_corrected_linearly():
    log = pulses()
    drifted = replace(log, counter=log.counter - 0.01 * log.time / log.time[-1])
    rests = [pulse.electrode_rest_v[1] for pulse in gitt_of(drifted, 0.01).pulses]
    assert rests == pytest.approx([-1] * 3, abs=1e-5)


def test_a_short_rest_and_slow_sampling_are_named():
    assert "not levelled off" in gitt_of(pulses(tau=500)).warnings[0]
    assert "too late" in gitt_of(pulses(first_sample=10)).warnings[0]


def test_a_log_is_taken_for_what_it_looks_like():
    assert dc_entry_for(pulses()).use == "gitt"
    assert dc_entry_for(step_log(np.r_[0, -J[1:], 0], np.r_[V, V[0]])).use == "polarization"


def test_logs_from_text_and_binary_keep_the_reference_electrode():
    log = pulses()
    columns = (log.time, log.voltage + log.counter, log.counter, 1e3 * log.current)
    binary = mpr(
        columns=list(zip((4, 6, 9, 8), ("<f8", "<f4", "<f4", "<f4"), columns, strict=True))
    )
    for data in ("time/s\tEwe/V\tEce/V\t<I>/mA\n" + rows(*columns), binary):
        assert gitt_of(read(data)).pulses[0].electrode_ir_ohm == pytest.approx((3, 6), rel=1e-3)


def test_a_binary_log_with_charge_in_place_of_current():
    log = pulses()
    charge = log.current * np.diff(log.time, prepend=0) / 3.6
    found = read(mpr(columns=[(4, "<f8", log.time), (7, "<f8", charge), (6, "<f4", log.voltage)]))
    np.testing.assert_allclose(found.current, log.current)


def test_unusable_logs_name_the_cause():
    ramp = np.linspace(0.1, 1, 500)
    with pytest.raises(InputError, match="no steps"):
        polarization_of(Log(1 - 0.3 * ramp, -ramp, ramp), 1.0)
    with pytest.raises(InputError, match="no rests"):
        gitt_of(step_log(-J[1:], V[1:]))
    with pytest.raises(InputError, match="backwards at data row 3"):
        read("time/s\tEwe/V\tI/mA\n1\t1\t1\n2\t1\t1\n1.5\t1\t1\n")
    with pytest.raises(InputError, match="no voltage column"):
        read("time/s\tI/mA\n1\t1\n2\t1\n")


@pytest.mark.parametrize(
    ("complexation", "volts"),
    [
        ("none", [1.7753, 1.7969, 1.8117]),
        ("constant", [1.7140, 1.7404, 1.7644]),
        ("varying", [1.6885, 1.7340, 1.7613]),
    ],
)
def test_the_zinc_bromine_reference_voltages(complexation, volts):
    state = state_at(np.array([10.0, 40, 80]), ZincBromine(), 298, complexation)
    assert state.voltage == pytest.approx(volts, abs=6e-5)
    assert state.free + state.complexed == pytest.approx(
        np.array([10, 40, 80]) * 3.6 / (2 * 96485.33) / 2.475e-3
    )


def test_the_complexation_constants_are_recovered():
    charge, truth = (
        np.linspace(5, 90, 12),
        ZincBromine(complexation_k=20, complexation_growth_m=0.3),
    )
    found = fit_complexation(
        charge,
        state_at(charge, truth, 298, "varying").voltage + 1e-5 * np.cos(charge),
        ZincBromine(),
        298,
        True,
    )
    assert [e.value for e in found.values()] == pytest.approx([20, 0.3, 7e-6], rel=0.01, abs=2e-6)


def test_the_stack_adds_up_to_the_voltage_that_the_log_shows_under_load(battery):
    stack, gitt = project_stack(battery), stack_gitt(battery)
    assert len(stack.parts) == 8 and not stack.missing
    for pulse in gitt.pulses[8:]:
        ideal = state_at(np.array([pulse.charge_mah]), ZincBromine(), 298.15, "none").voltage[0]
        total = np.interp(pulse.charge_mah, stack.capacity, sum(part.volts for part in stack.parts))
        assert total == pytest.approx(ideal - gitt.log.voltage[pulse.rest.start - 1], abs=5e-4)


def test_the_stack_says_what_is_missing_and_never_extrapolates(battery):
    early = {
        e.key for e in battery.entries if e.side == "negative" or e.all_conditions[CAPACITY] < 35
    }
    stack = project_stack(replace(battery.removing(early), stack_current_ma=-10.0))
    assert stack.capacity[0] == pytest.approx(40) and "Only 40 to 70" in stack.notes[-1]
    assert "negative electrode" in stack.missing[0] and "scaled" in stack.missing[1]
    assert "IR drop, not split" in [
        part.name for part in project_stack(replace(battery, entries=())).parts
    ]
    with pytest.raises(InputError, match="needs a current"):
        project_stack(replace(battery, logs=()))


def test_a_log_that_counts_discharge_as_positive_is_turned_and_says_so():
    gitt = gitt_of(replace(pulses(), current=-pulses().current))
    assert gitt.pulses == gitt_of(pulses()).pulses and "sign was turned" in gitt.warnings[0]


@pytest.mark.parametrize(
    ("noise", "offset", "step"), [(7e-5, 0, 1e-9), (3e-6, 0, 1e-5), (1e-6, 3e-4, 1e-9)]
)
def test_rests_are_found_through_noise_rounding_and_offset(noise, offset, step):
    log = pulses()
    current = log.current + offset + np.random.default_rng(0).normal(0, noise, log.current.size)
    gitt = gitt_of(replace(log, current=step * np.round(current / step)))
    assert [(p.ir_ohm, p.ocv_v) for p in gitt.pulses] == [pytest.approx((9, 1.7), rel=0.01)] * 3
    assert any("offset" in warning for warning in gitt.warnings) == bool(offset)


@pytest.mark.parametrize("names", [("Ewe", "Ewe-Ece"), ("Ecell", "Ece"), ("Ecell", "Ewe", "Ece")])
def test_any_two_voltages_give_the_cell_and_its_electrodes(names):
    volts = {"Ewe": 0.8, "Ece": -0.2, "Ewe-Ece": 1.0, "Ecell": 1.0}
    log = read(
        "\t".join(f"{n}/V" for n in names)
        + "\tI/mA\n"
        + rows(*([volts[n]] * 3 for n in names), [1, 2, 3])
    )
    assert (log.voltage[0], log.counter[0]) == pytest.approx((1.0, -0.2))


def test_a_logs_units_come_from_the_row_below_or_are_said_to_be_assumed():
    body = rows([1, 2], [900, 800], [0, 5], sep=",")
    log = read("Time,Voltage,Current\nmin,mV,mA\n" + body)
    assert (log.time[0], log.voltage[0], log.current[1]) == pytest.approx((60, 0.9, 0.005))
    assert "taken to be in V" in read("Time,Voltage,I/mA\n" + body).source.notes[0]
    with pytest.raises(InputError, match="unit of “Current”"):
        read("Time,Voltage,Current\n" + body)


def test_the_smallest_of_log_spaced_steps_is_not_taken_for_open_circuit():
    current = np.geomspace(1e-3, 2.5, 15)
    assert polarization_of(step_log(-current, 1 - 0.2 * current, samples=3), 1.0).ocv is None


def test_steps_of_milliseconds_are_said_to_be_no_steady_state():
    log = step_log(-0.75 * J, V)
    slow, fast = (polarization_of(replace(log, time=log.time / k), 0.75) for k in (1, 1000))
    assert "steady state" in fast.warnings[0] and "steady state" not in " ".join(slow.warnings)


def test_a_stack_with_a_negative_part_gives_no_shares():
    capacity = np.array([0.0, 1.0])
    parts = [
        StackPart(n, "ohmic", capacity, np.full(2, v)) for n, v in (("IR", 0.013), ("b", -0.003))
    ]
    stack = LossStack(-20, tuple(parts), (), ())
    assert not stack.has_shares and stack.headline.endswith("13 mV on average.")
    assert stack_table(stack).headings() == ["Loss", "Mean (mV)"]
