import pytest

from eisbreaker.io.readers.read import read_spectra
from eisbreaker.models.base.spectrum import CURRENT, TIME
from eisbreaker.models.study.project.conditions import (
    CURRENT_DENSITY,
    CYCLES,
    DAYS,
    FLOW,
    HOURS,
    TEMPERATURE,
    THICKNESS,
    VELOCITY,
    conditions_in_name,
    kind_of,
    named_conditions,
)


@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("240416-EIS-0p5M_FeCl2-1M_HCl-05mLmin_C01.mpr", {FLOW: 5}),
        ("50mM-30mLmin_Dampened-25mHz.csv", {FLOW: 30}),
        ("felt 2,5 ml per min.txt", {FLOW: 2.5}),
        ("chip_200uLmin.csv", {FLOW: 0.2}),
        ("1.6 M vanadium ve=0.5cms.mpt", {VELOCITY: 0.5}),
        ("stack-60C-day2.txt", {TEMPERATURE: 60, DAYS: 2}),
        ("cold_-10C.csv", {TEMPERATURE: -10}),
        ("T5C 100h.csv", {TEMPERATURE: 5, HOURS: 100}),
        ("sofc_1073K.z", {TEMPERATURE: 799.85}),
        ("membrane_50um_cycle12.csv", {THICKNESS: 50, CYCLES: 12}),
        ("pem_1p5Acm2.dta", {CURRENT_DENSITY: 1500}),
        ("I=250mA.dta", {CURRENT: 250}),
        # A charging rate, a channel, an amplitude, concentrations, a sample and a weekday.
        ("coin_1C_C01_10mA_50uM_2H.mpr", {}),
        ("sampleB25C_100kHz_monday3.csv", {}),
        ("iron-felt-005.csv", {}),
        ("25C_to_60C_10mLmin_to_20mLmin.csv", {}),
    ],
)
def test_a_name_gives_only_what_it_states(name, stated):
    assert conditions_in_name(name) == pytest.approx(stated)


def test_the_file_and_the_user_go_before_the_name():
    assert named_conditions("5mLmin-day2.csv", {"Pump (rpm)", TIME}) == {DAYS: 2}


def test_a_typed_name_tells_the_kind():
    names = ("Q (mL/min)", "T (K)", "Membrane thickness / mil", "Voltage (V)", "Stage", "t (h)")
    assert [*map(kind_of, names)] == ["flow", "temperature", "thickness", None, None, None]


@pytest.mark.parametrize(
    ("headings", "cells", "logged"),
    [
        ("Temperature/°C,Flow rate (L/h)", "60.2,1.2", {TEMPERATURE: 60.2, FLOW: 20}),
        ("Temp (C),Flow", "-327.7,20", {}),
    ],
)
def test_a_file_gives_its_logged_temperature_and_flow(tmp_path, headings, cells, logged):
    rows = "".join(f"{10**k},{9 - k},-1,{cells}\n" for k in range(5))
    path = tmp_path / "logged.csv"
    path.write_text(f"frequency_hz,z_real_ohm,z_imag_ohm,{headings}\n{rows}", encoding="utf-8")
    assert read_spectra(path)[0].conditions == pytest.approx(logged)
