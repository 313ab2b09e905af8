from dataclasses import replace

import pytest
from simulated_runs import AREA, ELECTROLYSER, FLOW_BATTERY, FUEL_CELL
from support import command

import eisbreaker
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.series.comparison import comparison_in


def curve(folder, cell, name):
    file = cell.write(folder / f"{name}.txt", spectra=False, seed=len(name))
    return eisbreaker.polarization(file, area_cm2=AREA, ohmic_asr_mohm_cm2=1e3 * cell.ohmic)


def assert_true(changes, before, after, j):
    truth = {part: after.losses(j)[part] - loss for part, loss in before.losses(j).items()}
    truth["voltage"] = after.voltage(j) - before.voltage(j)
    for row in changes.itertuples():
        assert row.low - 1e-9 <= truth[row.part] <= row.high + 1e-9 and row.high - row.low < 0.03


def test_two_runs_with_spectra_name_the_loss_that_changed(tmp_path):
    new = replace(ELECTROLYSER, steps=(0.02, 0.05, 0.12, 0.3, 2.4))
    aged = replace(new, ohmic=0.13)
    files = new.write(tmp_path / "a.txt"), aged.write_each(tmp_path / "b", "eis", seed=1)
    load = eisbreaker.compare(*files, area_cm2=AREA).under_load
    assert (load.changed, load.current_ma_cm2) == (["ohmic"], pytest.approx(-2400))
    assert load.sentence.endswith("nothing else changed.") and not load.warnings
    assert_true(load.changes, new, aged, 2.4)


def test_a_loss_that_rises_at_an_unchanged_resistance_has_one_verdict(tmp_path, capsys):
    """A tenth of the exchange current costs one Tafel slope, and leaves the spectra alone."""
    new = replace(ELECTROLYSER, steps=(0.02, 0.05, 0.12, 0.3, 2.4))
    files = new.write(tmp_path / "a.txt"), replace(new, exchange=2e-8).write(tmp_path / "b.txt")
    record = command(capsys, "compare", *files, "--area", AREA, "--json")[1]
    assert record["changed"] == record["under_load"]["changed"] == ["activation"]
    assert record["sentence"] == record["under_load"]["sentence"]
    assert "activation rose by 50" in record["sentence"]


def test_runs_with_other_steps_meet_at_a_common_current(tmp_path):
    flooded = replace(FUEL_CELL, limit=1.6, steps=(0.01, 0.03, 0.06, 0.15, 0.4, 0.8, 1.1, 1.4))
    before, after = curve(tmp_path, FUEL_CELL, "dry"), curve(tmp_path, flooded, "flooded")
    for at, j in ((None, 1.4), (1000, 1.0)):
        load = before.compared_with(after, at)
        assert (load.changed, load.current_ma_cm2) == (["transport"], pytest.approx(1e3 * j))
        assert_true(load.changes, FUEL_CELL, flooded, j)
    assert "did not change" in before.compared_with(before).sentence
    with pytest.raises(eisbreaker.InputError, match="reach only from"):
        before.compared_with(after, 1500)
    with pytest.raises(eisbreaker.InputError, match="drives the cell"):
        before.compared_with(curve(tmp_path, ELECTROLYSER, "other"))


def test_a_curve_in_current_density_with_no_area_compares_with_one_in_amperes(tmp_path):
    rows = "".join(f"{j},{FUEL_CELL.voltage(j)}\n" for j in FUEL_CELL.steps)
    (file := tmp_path / "table.csv").write_text(f"Current density (A/cm2),Voltage (V)\n{rows}")
    table = eisbreaker.polarization(file, ohmic_asr_mohm_cm2=1e3 * FUEL_CELL.ohmic)
    assert table.compared_with(curve(tmp_path, FUEL_CELL, "log")).changed == []


def test_another_state_of_charge_is_no_loss(tmp_path):
    emptier = curve(tmp_path, replace(FLOW_BATTERY, reversible=1.35), "emptier")
    load = curve(tmp_path, FLOW_BATTERY, "full").compared_with(emptier)
    assert load.changed == [] and "the voltage at rest fell by 5" in load.sentence


def test_the_command_compares_two_curves_and_a_project_keeps_them(tmp_path, capsys):
    poisoned = replace(FUEL_CELL, exchange=1e-8)
    files = [
        c.write(tmp_path / f"{k}.txt", spectra=False) for k, c in enumerate((FUEL_CELL, poisoned))
    ]
    outputs = "--save", tmp_path / "p.eisb", "--report", tmp_path / "p.csv"
    flags = "--area", AREA, "--ohmic", 60, 60, "--at", 900, "--json"
    sentence = command(capsys, "compare", *files, *flags, *outputs)[1]["under_load"]["sentence"]
    assert sentence.startswith("At 900 mA/cm² the voltage fell by 70 ± 1 mV: activation rose by 70")
    assert comparison_in(load_project(tmp_path / "p.eisb")).sentence == sentence
    assert sentence in (tmp_path / "p.csv").read_text(encoding="utf-8-sig")
