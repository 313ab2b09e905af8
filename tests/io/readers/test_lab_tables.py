"""Simulated tables as instruments and labs leave them, which need no question."""

import numpy as np
import pytest
from simulated_exports import (
    IM,
    INDEX,
    MOD,
    PHASE,
    RE,
    ZERO,
    F,
    assert_is_the_spectrum,
    ism,
    rows,
    spectra,
    workbook,
)

from eisbreaker.io.readers.asking.mapping import Answers, ColumnMapping, LogMapping
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.choosing import answers_by_file
from eisbreaker.io.stored.cell_file import read_toml
from eisbreaker.models.base.dates import moment_text, moments_of
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE

PLAIN = "f/Hz\tZ'/Ohm\tZ''/Ohm\n"
TWICE = np.repeat(INDEX, 2)
RUN_UP = np.r_[5:0:-1, INDEX]
MACCOR = (
    "MACCOR, INC.    AC Impedance Test\n"
    "Start Date:  Wednesday, November 2, 2016 Start Time:   15:58\n"
    "Freq(Hz)\tZ'(a)\tZ''(b)\tVMag\tIMag\tV-DC\tisg\trc\n"
    + rows(F, RE, IM, ZERO + 0.01, 0.01 / MOD, ZERO + 3.9)
)
THALES = (
    "File.......:  cell - SEP,15.2021\nPotential..:  791mV\nCurrent....:  -5.02A, Ampl: 500mA\n"
    "Time.......:  08:36:18 - 09:14:17\n" + PLAIN + rows(F[RUN_UP], RE[RUN_UP], IM[RUN_UP])
)
LABVIEW = "LabVIEW Measurement\nDate\t2022/07/28\nTime\t12:50:01.4375012345678\n"
TABLES = {
    "Digatron": "Voltage\tCurrent\tSetFreq\tZreal1\tZimg1\tActFreq\n[V]\t[A]\t[EIS]\t[EIS]\t[EIS]\t"
    "[EIS]\n3.6\t0\t1\t0\t0\t1\n"
    + rows(*(c[TWICE] for c in (ZERO + 3.6, ZERO, 1.1 * F, 1e3 * RE, 1e3 * IM, F))),
    "Hioki": "Frequency(Hz)\tZ\tRs\tPH\n" + rows(F, MOD, RE, PHASE),
    "acidity": "f/Hz\tZ'\tZ''\t|Z|\tpH\n" + rows(F, RE, IM, MOD, ZERO + 7),
    "Novocontrol": "Freq. [Hz]\tZs' [Ohms]\tZs'' [Ohms]\n" + rows(F, RE, IM),
    "Maccor": MACCOR,
    "Thales": THALES,
    "run-up in a plain table": PLAIN + rows(F[RUN_UP], RE[RUN_UP], IM[RUN_UP]),
    "full-width numbers": PLAIN
    + rows(F, RE, IM).translate(str.maketrans("0123456789.-", "０１２３４５６７８９．－")),
    "colons": (PLAIN + rows(F, RE, IM)).replace("\t", ":").replace(".", ","),
    "times the area": "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\tRe(Z)/Ohm * Area\t-Im(Z)/Ohm * Area\n"
    + rows(F, RE, -IM, 70 * RE, -70 * IM),
    "a second Im": "f/Hz\tZ'\tZ''\t|Z|\tZimag\n" + rows(F, RE, IM, MOD, -IM),
    "unheaded columns": "f/Hz\tZ'\tZ''\t|Z|\tPhase/deg\n" + rows(F, RE, IM, MOD, PHASE, 2 * RE),
    "unheaded cells": workbook([["f/Hz", "Z'", "Z''"], *np.c_[F, RE, IM, 2 * RE].tolist()]),
}


def read(data):
    return spectra(data.encode() if isinstance(data, str) else data)


@pytest.mark.parametrize("name", TABLES)
def test_the_table_gives_the_one_spectrum(name):
    assert_is_the_spectrum(found := read(TABLES[name]))
    assert len(found) == 1


def test_a_sweep_there_and_back_is_no_run_up():
    order = np.r_[INDEX[::-1], INDEX[1:]]
    assert len(read(PLAIN + rows(F[order], RE[order], IM[order]))) == 2


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        (MACCOR, "2016-11-02 15:58:00"),
        (THALES, "2021-09-15 08:36:18"),
        (LABVIEW + PLAIN + rows(F, RE, IM), "2022-07-28 12:50:01"),
    ],
)
def test_the_start_is_read(text, moment):
    assert moment_text(moments_of(read(text)[0].source.metadata["Started"])[0]) == moment


def test_zahner_gives_the_dc_state_from_its_header_or_better_from_each_point():
    texts = ["", "791mV", "-5.02A, Ampl: 500mA", *[""] * 8]
    headed = ism() + b"".join(len(t).to_bytes(2, "big") + t.swapcase().encode() for t in texts)
    settings = np.where(np.arange(32) == 27, 0x8000, 0)
    points = b"\1\1" + np.r_[settings, np.tile([0.8, -5], F.size)].astype(">f8").tobytes()
    for data, state in (
        (THALES, (0.791, -5020)),
        (headed, (0.791, -5020)),
        (headed + points, (0.8, -5000)),
    ):
        conditions = read(data)[0].conditions
        assert (conditions[VOLTAGE], conditions[CURRENT]) == pytest.approx(state)


@pytest.mark.parametrize("banner", ["", "EC-Lab ASCII FILE\nNb header lines : 3\n"])
def test_a_spectrum_under_unknown_headings_is_asked_about(banner):
    text = banner + "U/V\tI/A\tWirk\tBlind\tMessfreq\n"
    with pytest.raises(MappingNeededError) as asked:
        read(text + rows(ZERO + 3.6, ZERO, RE, IM, F))
    assert not asked.value.is_log and asked.value.table.guess().columns[0] == 4


def test_an_answer_goes_only_to_the_files_that_needed_it(tmp_path):
    steps = np.arange(9.0)
    texts = {
        "clear": PLAIN + rows(F, RE, IM),
        "bare": rows(F, RE, IM),
        "odd": "a\tb\tc\n" + rows(RE, IM, F),
        "curve": "Last\tKlemme\n" + rows(steps, 1 - steps / 20),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)

    def given_to(mapping, *names):
        found = answers_by_file([tmp_path / name for name in names], Answers(mapping))
        return [file.name for file, answers in found if answers.given]

    assert given_to(LogMapping((1, 0)), *texts) == ["curve"]
    assert given_to(ColumnMapping((2, 0, 1)), "clear", "bare", "odd") == ["odd"]
    assert given_to(ColumnMapping(negated=True), "clear", "bare") == ["clear", "bare"]


@pytest.mark.parametrize(
    ("name", "page", "is_known"),
    [
        ("Größe für Lösung, 25 µm", "cp1252", True),
        ("质子交换膜", "gbk", True),
        ("セパレータ", "cp932", True),
        ("Мембрана", "cp1251", False),
        ("Przekładka", "cp1250", False),
        ("石墨板", "gbk", False),
    ],
)
def test_a_cell_file_keeps_its_names_or_names_the_cause(tmp_path, name, page, is_known):
    (file := tmp_path / "cell.toml").write_text(f'name = "{name}"', encoding=page)
    if is_known:
        assert read_toml(file) == {"name": name}
    else:
        with pytest.raises(InputError, match="UTF-8"):
            read_toml(file)
