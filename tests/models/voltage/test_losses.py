from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from simulated_runs import AREA, ELECTROLYSER, FLOW_BATTERY, FUEL_CELL, HEADINGS, opened
from support import command, step_log

import eisbreaker
from eisbreaker.io.display.voltage import load_views, polarization_views
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.analysis.load_run import load_run
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.voltage.load.reference import water_voltage
from eisbreaker.models.voltage.logs.record import DcEntry


def typed(cell, steps=None, temperature_k=298.15, **choices):
    """A run with no spectra, whose ohmic ASR is the true one unless given."""
    j = np.array(cell.steps if steps is None else steps)
    choices = {"ohmic_asr_mohm_cm2": 1e3 * cell.ohmic} | choices
    entry = DcEntry(
        step_log(cell.way * j * AREA, cell.voltage(j)), "run", "polarization", **choices
    )
    project = Project(cell=Cell(area_cm2=AREA, temperature_k=temperature_k), logs=(entry,))
    return load_run(project, entry)


def kinds(run):
    return [finding.kind for finding in run.findings if finding.matters]


def holds(amount, truth):
    return amount.low <= truth <= amount.high


def assert_recovered(run, cell):
    truth = cell.losses(run.losses.branch.density)
    for name, band in run.losses.parts.items():
        assert holds(band.amount(-1), truth[name][-1]) and band.half_width[-1] < 0.008
        assert band.value == pytest.approx(truth[name], abs=0.004)


@pytest.fixture(scope="module")
def electrolyser(tmp_path_factory):
    return opened(ELECTROLYSER.write(tmp_path_factory.mktemp("run") / "simulated.txt"))


def test_an_electrolyser_gives_its_losses_and_kinetics(electrolyser):
    (run,) = electrolyser[1]
    assert_recovered(run, ELECTROLYSER)
    assert holds(run.losses.tafel.slope, 0.05) and holds(run.losses.exchange_current, 2e-7)
    assert not run.warnings and "agrees" in run.notes[0]


def test_an_electrolyser_is_shown_positive_and_without_power(electrolyser):
    project, (run,) = electrolyser
    assert project.slope_key is None and polarization_views.power_chart(run.curve) is None
    assert "power" not in str(polarization_views.polarization_table(run.curve, None).texts())
    for chart in load_views.stack_chart(run.losses), polarization_views.voltage_chart(run.curve):
        assert all((trace.x >= 0).all() for trace in chart.traces)
    *_, top = (t for t in load_views.stack_chart(run.losses).traces if t.style == "area")
    assert top.y == pytest.approx(run.curve.steps.voltage)


def test_a_fuel_cell_whose_membrane_dries_from_a_folder_with_no_log(tmp_path):
    cell = replace(FUEL_CELL, drying=0.008)
    _, (run,) = opened(cell.write_each(tmp_path / "cell", "eis"))
    assert_recovered(run, cell)
    assert run.losses.ohmic_asr.value == pytest.approx(cell.asr(np.array(cell.steps)), rel=0.02)
    assert holds(run.losses.tafel.slope, 0.07) and holds(run.losses.exchange_current, 1e-7)
    assert not run.warnings


def test_a_flow_battery_has_no_tafel_slope_and_is_split_by_its_spectra(tmp_path):
    _, (run,) = opened(FLOW_BATTERY.write(tmp_path / "simulated.txt"))
    assert_recovered(run, FLOW_BATTERY)
    assert (run.losses.tafel, run.losses.reference.basis) == (None, "open circuit")


def test_a_curve_that_is_steeper_than_its_spectra_is_a_finding(electrolyser):
    project, (run,) = electrolyser
    log = run.entry.log
    entry = replace(run.entry, log=replace(log, voltage=log.voltage + 0.004 * log.current))
    entries = [
        replace(e, conditions={"Voltage (V)": volts})
        for e, volts in zip(
            project.entries, run.curve.steps.voltage + 0.004 * run.curve.steps.current, strict=True
        )
    ]
    steeper = load_run(replace(project, entries=tuple(entries), logs=(entry,)), entry)
    assert kinds(steeper) == ["slope"] and "above the spectrum's total" in steeper.warnings[0]


def test_an_unusable_spectrum_is_left_out_by_name(electrolyser):
    project, (run,) = electrolyser
    bad = project.entries[3]
    project = project.replacing({bad.key: replace(bad, fit=None, failure="No fit.")})
    run = load_run(project, run.entry)
    assert_recovered(run, ELECTROLYSER)
    assert len(run.losses.spectra) == 8 and bad.name in " ".join(run.notes)


def test_the_error_of_the_area_reaches_the_asr_and_no_voltage(electrolyser):
    project, (exact,) = electrolyser
    run = load_run(replace(project, cell=project.cell.changed(area_stderr_cm2=0.25)), exact.entry)
    assert run.losses.parts["ohmic"].amount(-1) == exact.losses.parts["ohmic"].amount(-1)
    assert run.losses.ohmic_asr_at(-1).half_width == pytest.approx(1.96 * 0.05 * 0.12, rel=0.03)


@pytest.mark.parametrize("cell", [ELECTROLYSER, FUEL_CELL])
def test_one_typed_ohmic_value_takes_the_place_of_spectra(cell):
    assert_recovered(typed(cell), cell)
    assert typed(cell, ohmic_asr_mohm_cm2=None).losses is None


@pytest.mark.parametrize(
    ("cell", "steps"),
    [
        (ELECTROLYSER, np.linspace(0.8, 3.5, 12)),
        (ELECTROLYSER, (0.02, 0.03, 0.04, 0.05)),
        (replace(FLOW_BATTERY, exchange=0.05), np.linspace(0, 0.55, 23)),
    ],
)
def test_no_tafel_slope_without_a_tafel_region(cell, steps):
    losses = typed(cell, steps).losses
    assert losses.tafel is None and list(losses.parts) == ["ohmic", "rest"]


def test_a_bent_region_chosen_by_hand_is_called_apparent():
    run = typed(ELECTROLYSER, tafel_region_a=(3.0, 12.0))
    assert run.losses.tafel.slope.value > 0.08 and "tafel" in kinds(run)


def test_impossible_inputs_give_no_losses():
    for choice in ({"ohmic_asr_mohm_cm2": 400.0}, {"reversible_v": 1.7}):
        run = typed(ELECTROLYSER, **choice)
        assert (run.losses, run.grade) == (None, "unusable")
    with pytest.raises(eisbreaker.InputError, match="not negative"):
        typed(ELECTROLYSER, ohmic_asr_mohm_cm2=-1.0)


def test_what_the_losses_count_from():
    # Tables of ΔG give 1.184 V for liquid water at 80 °C.
    assert water_voltage(353.15) == pytest.approx(1.184, abs=0.002)
    hot = typed(ELECTROLYSER, temperature_k=353.15).losses.reference
    assert (hot.basis, hot.volts) == ("water", water_voltage(353.15))
    charging = typed(replace(FLOW_BATTERY, way=1), FLOW_BATTERY.steps[1:]).losses.reference
    assert (charging.basis, charging.volts) == ("extended", pytest.approx(1.4, abs=0.002))


def test_a_run_up_and_down_is_averaged_and_a_fine_one_is_not_slow_to_judge():
    steps = (*FUEL_CELL.steps, *FUEL_CELL.steps[-2::-1])
    assert_recovered(typed(FUEL_CELL, steps), FUEL_CELL)
    assert holds(typed(FUEL_CELL, np.geomspace(0.02, 1.6, 120)).losses.tafel.slope, 0.07)


def test_two_runs_in_one_folder_and_logs_in_files_of_their_own(tmp_path):
    new = replace(ELECTROLYSER, steps=(0.1, 0.4, 1.0, 2.0))
    old = replace(new, ohmic=0.13)
    for cell, stem in ((new, "new"), (old, "old")):
        cell.write_each(tmp_path, stem)
    for formats in ("mean current", "Table"):
        _, runs = opened(tmp_path)
        assert [run.losses.ohmic_asr.value[-1] for run in runs] == pytest.approx(
            [0.12, 0.13], rel=0.01
        )
        assert all(formats in run.entry.log.source.format for run in runs)
        assert [len(run.losses.spectra) for run in runs] == [4, 4]
        new.write(tmp_path / "a.txt", spectra=False), old.write(tmp_path / "b.txt", spectra=False)


def test_spectra_at_rest_make_no_curve_and_join_none(examples):
    with pytest.raises(eisbreaker.InputError, match="no polarization curve"):
        eisbreaker.polarization("simulated-positive.mpt", area_cm2=5)
    _, (run,) = opened(Path("simulated-polarization.mpt"), Path("simulated-cathode.mpt"))
    assert run.losses is None


def test_the_command_and_python_agree_and_a_project_keeps_the_choices(tmp_path, capsys):
    files = [c.write(tmp_path / f"{c.way}.txt", spectra=False) for c in (ELECTROLYSER, FUEL_CELL)]
    flags = "--area", AREA, "--ohmic", 60, "--reversible", 1.2, "--tafel", 20, 200, "--json"
    saved, report = tmp_path / "run.eisb", tmp_path / "run.csv"
    outputs = "--save", saved, "--report", report
    status, record, _ = command(capsys, "polarization", *files, tmp_path / "gone", *flags, *outputs)
    first, second, gone = record["curves"]
    assert status == 1 and "error" in gone and record["points"] == first["points"]
    assert first["points"][-1]["current_ma_cm2"] == pytest.approx(-2400)
    curves = eisbreaker.polarization(
        files, area_cm2=AREA, ohmic_asr_mohm_cm2=60, reversible_v=1.2, tafel_region_ma_cm2=(20, 200)
    )
    assert curves.summary.tafel_mv_decade[1] == second["tafel_mv_decade"]
    assert curves.points.transport_loss_v.iloc[-1] == pytest.approx(0.092, abs=0.004)
    kept = load_project(saved).logs[1]
    assert (kept.ohmic_asr_mohm_cm2, kept.reversible_v, kept.tafel_region_a) == (60, 1.2, (0.1, 1))
    assert "Mass transport, 95% high (V)" in report.read_text(encoding="utf-8-sig")


def test_a_remainder_that_the_spectra_contradict_is_not_transport(tmp_path):
    """A floating reference adds 800 mV to the last step's voltage."""
    *steps, last = ELECTROLYSER.rows()
    rows = [line.split("\t") for line in last.splitlines()]
    last = "".join("\t".join([*r[:4], str(float(r[4]) + 0.8), r[5]]) + "\n" for r in rows)
    (file := tmp_path / "floating.txt").write_text(HEADINGS + "".join([*steps, last]))
    (run,) = opened(file)[1]
    parts, truth = run.losses.parts, ELECTROLYSER.losses(2.4)["transport"]
    assert parts["transport"].value[-1] == pytest.approx(truth, abs=0.01)
    assert parts["unexplained"].value[-1] == pytest.approx(0.8, abs=0.02)
    assert (run.grade, run.findings[0].kind) == ("rough", "unexplained")


def test_with_a_floating_reference_the_losses_are_the_whole_cells(tmp_path):
    """The holds before the sweeps have not settled, and the working electrode's voltage leaps."""
    cell, rng = replace(ELECTROLYSER, steps=(0.01, 0.03, 0.08, 0.2, 0.6)), np.random.default_rng(0)
    rows = [HEADINGS.strip() + "\tRe(Zwe-ce)/Ohm\t-Im(Zwe-ce)/Ohm\t<Ewe-Ece>/V"]
    for j in cell.steps:
        for f in [0] * 4 + [*np.geomspace(3e4, 0.03, 36)]:
            z = cell.impedance(j, f) * rng.normal(1, 0.003) if f else 0j
            working, current = 1.47 if j == 0.6 else 0.5 + j, 5e3 * j * (1 if f else 3)
            own = f, 0.4 * z.real, -0.4 * z.imag, len(rows), working, current
            rows.append("\t".join(f"{x + 0:.7e}" for x in (*own, z.real, -z.imag, cell.voltage(j))))
    (file := tmp_path / "floating.txt").write_text("\n".join(rows) + "\n")
    losses = opened(file)[1][0].losses
    for part, truth in cell.losses(0.6).items():
        assert losses.parts[part].value[-1] == pytest.approx(truth, abs=0.006)


def test_a_stack_loses_for_each_cell_what_one_cell_does(tmp_path):
    sums = ("reversible", "tafel", "ohmic", "spread")
    stack = replace(FUEL_CELL, **{name: 5 * getattr(FUEL_CELL, name) for name in sums})
    stack = replace(stack, capacitance=FUEL_CELL.capacitance / 5)
    _, (run,) = opened(stack.write(tmp_path / "stack.txt"), cells=5, type="fuel-cell")
    top = max(FUEL_CELL.steps)
    assert run.curve.steps.voltage.min() == pytest.approx(FUEL_CELL.voltage(top), abs=1e-3)
    assert run.losses.parts["ohmic"].value[-1] == pytest.approx(top * FUEL_CELL.ohmic, rel=0.05)
