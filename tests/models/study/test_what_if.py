"""Predictions against simulated cells that were really changed."""

from pathlib import Path

import numpy as np
import pytest
from support import FREQUENCY, S, arc, command, noisy, write_csv

import eisbreaker
from eisbreaker.io.display.series.lever_laws import scope_in
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.cell.levers import Case
from eisbreaker.models.study.what_if.predictions import changes_in, predicted_spectrum


# Its last point, at 10 mHz, stands for DC.
def ladder(thickness=900, porosity=0.8, conductivity=700, rate=1, gap=500, supply=0.0):
    """In Ω·cm²: 400 slices of a symmetric cell's electrode, with no closed form."""
    count, cm = 400, thickness * 1e-4
    liquid, solid = cm / porosity**1.5 / (conductivity / 1e3) / count, 0.6 * cm / count
    wall = (1 / (0.007 / rate + arc(supply, 1.0)) + 0.9 * S) * cm / count
    # The potential across the wall and the liquid's current, from the collector on.
    across, ionic, drop = (np.array([[a], [b]]) + 0 * S for a, b in ((0, 1), (0, 0), (0, 0)))
    whole = np.array([[1], [0]])
    for k in range(count + 1):
        ionic = ionic + wall * across * (0.5 if k in (0, count) else 1)
        if k < count:
            across = across + liquid * ionic - solid * (whole - ionic)
            drop = drop + solid * (whole - ionic)
    mix = (1 - ionic[0]) / ionic[1]
    electrode = across[0] + drop[0] + mix * (across[1] + drop[1])
    return 2 * electrode + 0.01 + gap * 1e-4 / (conductivity / 1e3)


def described(thickness=900, porosity=0.8, conductivity=700, **_):
    pores = {"thickness_um": thickness, "porosity": porosity, "symmetric": True, "electrons": 2}
    return {
        "area_cm2": 1,
        "conductivity_ms_cm": conductivity,
        "electrode": pores | {"solid_asr_mohm_cm2": 0.06 * thickness},
        "layer": [{"name": "Contact", "asr_mohm_cm2": 10}, {"name": "Gap", "remainder": True}],
    }


def fitted(tmp_path, model="porous", seed=0, cell=None, **made):
    z = ladder(**made)[FREQUENCY < 2e3]
    file = write_csv(tmp_path / "cell.csv", noisy(z, 0.002, seed, FREQUENCY[FREQUENCY < 2e3]))
    return eisbreaker.fit(file, model, cell=cell or described(**made))


@pytest.mark.parametrize(
    ("model", "start", "changes", "made"),
    [
        ("auto", {}, {"exchange_current": "x3", "Gap": "0.2 mm"}, {"rate": 3, "gap": 200}),
        (
            "porous",
            {},
            {"conductivity": "x2", "porosity": 0.6},
            {"conductivity": 1400, "porosity": 0.6},
        ),
        ("porous+in-pore+arc-2", {"supply": 0.004}, {"thickness": "400um"}, {"thickness": 400}),
    ],
)
def test_the_changed_cell_is_found_where_it_was_predicted(tmp_path, model, start, changes, made):
    before = fitted(tmp_path, model, **start)
    after = fitted(tmp_path, model, 1, **start | made).split.set_index("part").asr_mohm_cm2
    found = eisbreaker.what_if(before, changes)
    for part in ("ohmic", "activation", "total"):
        assert found.predicted[part]["low"] < after[part] < found.predicted[part]["high"]
    true = 1e3 * (ladder(**start | made) - ladder(**start))[-1].real
    assert found.change["low"] < true < found.change["high"]
    assert found.change["asr_mohm_cm2"] == pytest.approx(true, rel=0.02)
    (analysis,) = before._analyses
    scope = scope_in(before._project, analysis.entry, lambda _: analysis)
    z = predicted_spectrum(
        scope, changes_in(scope, found.results._project.entries[0].cases[0]), FREQUENCY
    )
    assert z[FREQUENCY < 1e3] == pytest.approx(ladder(**start | made)[FREQUENCY < 1e3], rel=0.01)


def test_an_error_of_the_description_widens_the_range_until_it_holds_the_truth(tmp_path):
    true = 1e3 * (ladder(gap=200) - ladder())[-1].real
    wrong, found = described(conductivity=770), []
    for cell in (wrong, wrong | {"conductivity_stderr_ms_cm": 50}):
        change = eisbreaker.what_if(fitted(tmp_path, cell=cell), {"Gap": 200}).change
        found.append(change["low"] < true < change["high"])
    assert found == [False, True]


def test_the_best_thickness_and_the_power_follow_from_the_cell(tmp_path):
    found = eisbreaker.what_if(fitted(tmp_path), {"Gap": "x0.5"}, ocv_v=1.0, current_ma_cm2=500)
    tried = np.arange(800, 1200, 10)
    best = tried[np.argmin([ladder(thickness=each)[-1].real for each in tried])]
    assert found.best_thickness_um["value"] == pytest.approx(best, abs=12)
    current, asr = np.linspace(0, 3, 3001), ladder(gap=250)[-1].real
    peak = (current * (1 - current * asr)).max()
    assert found.peak_power_w_cm2["value"] == pytest.approx(peak, rel=0.005)
    assert found.voltage_v["value"] == pytest.approx(1 - 0.5 * asr, abs=0.001)
    assert found.levers.name.tolist()[:2] == ["conductivity", "exchange_current"]


def test_what_cannot_be_is_refused_by_name(tmp_path):
    results = fitted(tmp_path)
    for changes, cause in [
        ({"porosity": 1.2}, "below 1, not 1.2"),
        ({"porosity": "x2"}, "below 1, not 1.6"),
        ({"thickness": "-3um"}, "above 0"),
        ({"thickness": "3 V"}, "not a number in µm"),
        ({"Membrane": "x0.5"}, "no lever or layer called “Membrane”"),
        ({"Contact": "20um"}, "give a factor"),
        ({"flow": "x2"}, "other flow rates"),
    ]:
        with pytest.raises(eisbreaker.InputError, match=cause):
            eisbreaker.what_if(results, changes)


@pytest.mark.parametrize(
    ("condition", "values", "change", "new"),
    [
        ("Flow (mL/min)", (10, 20, 40), "flow", 80),
        ("Temperature (K)", (300, 315, 330), "temperature", 320),
    ],
)
def test_a_series_adds_its_law_to_the_three_parts(tmp_path, condition, values, change, new):
    def cell(x):
        if change == "flow":
            return 0.1 + arc(0.2, 1e-3) + arc(x**-0.5, 1.0)
        return 0.1 + arc(0.2 * np.exp(4000 / x - 4000 / 300), 1e-3) + arc(0.3, 1.0)

    files = [write_csv(tmp_path / f"{x}.csv", noisy(cell(x), seed=x)) for x in values]
    series = eisbreaker.fit(
        files, "R0-p(R1,C1)-p(R2,C2)", area_cm2=1, conditions={condition: values}
    )
    found = eisbreaker.what_if(series, {change: f"{new}K" if change == "temperature" else new})
    true = 1e3 * (cell(new) - cell(values[0]))[-1].real
    assert found.change["low"] < true < found.change["high"] < 0.8 * true
    assert change in found.levers.name.tolist()
    assert "thickness" in found.left_out.set_index("name").reason["exchange_current"]


def test_a_kept_case_reaches_the_project_and_the_report(capsys, examples):
    call = "simulated-cathode.mpt --model porous --cell flow-cell.toml --fmin 3"
    call += " --change thickness=x0.5"
    status, printed, _ = command(
        capsys, "what-if", *call.split(), "--name", "Thin", "--save", "a.eisb"
    )
    assert status == 0 and "Predicted: this costs" in printed
    kept = Case(name="Thin", changes={"thickness": "x0.5"})
    assert load_project(Path("a.eisb")).entries[0].cases == (kept,)


def test_the_type_of_cell_and_a_stack_change_what_is_predicted(tmp_path):
    def predicted(z, cell, **given):
        file = write_csv(tmp_path / "cell.csv", noisy(z))
        results = eisbreaker.fit(file, "R0-p(R1,C1)-p(R2,C2)", cell={"area_cm2": 1} | cell)
        return eisbreaker.what_if(results, {"ohmic": "x0.5"}, **given)

    one = 0.1 + arc(0.2, 1e-3) + arc(0.3, 5.0)
    assert predicted(one, {"type": "battery"}).levers.name.tolist() == ["activation", "ohmic"]
    stack = predicted(5 * one, {"type": "electrolyser", "cells": 5}, ocv_v=1.4, current_ma_cm2=500)
    assert stack.change["asr_mohm_cm2"] == pytest.approx(-50, rel=0.01)
    assert stack.voltage_v["value"] == pytest.approx(1.4 + 0.5 * 0.55, abs=0.003)
    assert stack.peak_power_w_cm2 is None
