import io
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from simulated_exports import (
    EXPORTS,
    IM,
    INDEX,
    MOD,
    MPR_COLUMNS,
    PHASE,
    RE,
    ZERO,
    F,
    Z,
    assert_is_the_spectrum,
    ec_lab,
    mpr,
    rows,
    spectra,
)

from eisbreaker.io.readers import read, reading
from eisbreaker.io.readers.asking.mapping import ColumnMapping
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.io.readers.tables import workbook
from eisbreaker.models.base.errors import InputError

CLEAN = "Frequency (Hz)\tZ' (Ω)\t-Z'' (Ω)\n" + rows(F, RE, -IM)


@pytest.mark.parametrize("name", EXPORTS)
def test_each_format_gives_the_spectrum_with_its_physical_sign(name):
    found = spectra(EXPORTS[name])
    assert_is_the_spectrum(found)
    assert bool(found[0].source.notes) == (name == "bare")


SAVED_AS = {
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "code page with no omega": CLEAN.encode("cp1252", "replace"),
    "Greek code page": CLEAN.encode("cp1253"),
    "semicolons and decimal commas": CLEAN.replace("\t", ";").replace(".", ","),
    "blanks": CLEAN.replace("\t", " "),
    "blanks and decimal commas": CLEAN.replace("\t", "   ").replace(".", ","),
    "quoted decimal commas": '"'
    + CLEAN.replace(".", ",").replace("\t", '","').replace("\n", '"\n"')[:-1],
    "capitals": CLEAN.upper(),
    "small letters": CLEAN.lower(),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "a title and empty rows": "Cell 3, 25 °C\n\t\t\n" + CLEAN.replace("\n", "\n\t\t\n"),
    "another order": "Zimag,note,Zreal,Freq\n" + rows(IM, INDEX, RE, F, sep=","),
    "prefixes": "f/kHz\tRe(Z)/mOhm\t-Im(Z)/mOhm\n" + rows(F / 1e3, 1e3 * RE, -1e3 * IM),
    "megaohms": "f [mHz]\tZre [MΩ]\tZim [MΩ]\n" + rows(F * 1e3, RE / 1e6, IM / 1e6),
    "a row of units": "f\tZre\tZim\nkHz\tkOhm\tkOhm\n" + rows(F / 1e3, RE / 1e3, IM / 1e3),
    "units after a comment": "f,Zre,Zim\nrun,2,a\nkHz,µΩ,µΩ\n"
    + rows(F / 1e3, RE * 1e6, IM * 1e6, sep=","),
    "units above": "rad/s\tmOhm\tmOhm\nf\tZre\tZim\n" + rows(2 * np.pi * F, 1e3 * RE, 1e3 * IM),
    "a running number": "Step number\tf/Hz\tZre\tZim\n" + rows(INDEX, F, RE, IM),
    "other headings further down": CLEAN + "Re\tIm\trate\n" + rows(RE, IM, F),
    "modulus and phase": "freq/Hz,|Z|/Ohm,Phase(Z)/deg\n" + rows(F, MOD, PHASE, sep=","),
    "radians": "f (Hz)\t|Z| (ohm)\t-Phase (rad)\n" + rows(F, MOD, -np.angle(Z)),
    "thousands": "f/Hz\tZre/Ohm\tZim/Ohm\n" + rows(F, RE, IM, form="{:,.8f}"),
    "a formula error for -Im": "freq/Hz\tRe(Z)/Ohm\t#NAME?\n" + rows(F, RE, -IM),
    "a heading that starts like Re": "Repeats\tf/Hz\tZ'/Ohm\tZ''/Ohm\n" + rows(INDEX, F, RE, IM),
    "surplus headings": "freq/Hz\tRe(Z)/Ohm\tIm(Z)/Ohm\t\tEwe/V\n" + rows(F, RE, IM),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_same_spectrum(form):
    assert_is_the_spectrum(spectra(SAVED_AS[form]))


@pytest.mark.parametrize("lost", range(2, 30))
def test_a_cut_anywhere_in_the_last_row_drops_that_row_and_says_so(lost):
    found = spectra(CLEAN[:-lost])
    assert_is_the_spectrum(found, F.size - 1)
    assert "line 17" in found[0].source.notes[0]


def test_a_last_row_with_no_line_end_is_kept():
    assert_is_the_spectrum(spectra(CLEAN[:-1]))


def test_a_row_of_totals_is_not_a_point():
    text = "n\tf/Hz\tZre\tZim\n" + rows(INDEX, F, RE, IM) + "Total\t0.01\t5\t-5\n"
    assert_is_the_spectrum(spectra(text))


def test_sweeps_end_at_a_reversal_or_a_new_cycle_but_not_at_a_dc_row():
    frequency = [100, 10, 0, 1, 100, 10, 5, 1, 10, 100]
    cycle = [1, 1, 1, 1, 1, 1, 2, 2, 2, 2]
    text = "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\tcycle number\n" + rows(
        frequency, [1] * 10, [1] * 10, cycle
    )
    found = [s.frequency.tolist() for s in spectra(text)]
    assert found == [[100, 10, 1], [100, 10], [5, 1], [10, 100]]


def test_a_sweep_that_turns_back_and_sweeps_that_are_interleaved():
    there_and_back = spectra(CLEAN + rows(F[::-1], RE[::-1], -IM[::-1]))
    pairs = (np.repeat(column, 2) for column in (F, RE, IM))
    interleaved = spectra("sweep\tf\tZre\tZim\n" + rows(np.tile([1, 2], F.size), *pairs))
    assert [spectrum.size for spectrum in (*there_and_back, *interleaved)] == [F.size] * 4


def test_an_area_in_the_row_of_units_is_not_missed():
    (spectrum,) = spectra("Frequency,Z',Z''\n,Ω·cm²,Ω·cm²\n" + rows(F, RE, IM, sep=","))
    assert spectrum.area_normalised


def test_three_electrode_channels_are_kept():
    headings = "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\tRe(Zce)/Ohm\t-Im(Zce)/Ohm\n"
    main, counter = spectra(headings + rows(F, RE, -IM, 2 * RE, -2 * IM))
    assert (main.channel, counter.channel, counter.sweep) == ("Z", "Zce", 1)
    np.testing.assert_allclose(counter.z, 2 * Z, rtol=1e-6)


@pytest.mark.parametrize(
    ("stated", "suggested"),
    [("0.001 cm²", None), ("0.000 cm²", None), ("75.000 mm²", 0.75), ("5,0 cm²", 5)],
)
def test_a_header_gives_conditions_and_only_suggests_its_area(stated, suggested):
    (spectrum,) = spectra(ec_lab(stated))
    assert spectrum.source.suggested_area_cm2 == suggested
    assert spectrum.conditions == pytest.approx(
        {"Time (s)": 5, "Voltage (V)": 1.5, "Current (mA)": -20}
    )
    assert spectrum.source.metadata["Instrument"] == "SP-000"


def test_values_per_area_are_marked_so_that_no_area_is_applied_again():
    (spectrum,) = spectra("f/Hz\tZ' (mΩ·cm²)\tZ'' (mΩ·cm²)\n" + rows(F, 1e3 * RE, 1e3 * IM))
    assert_is_the_spectrum([spectrum])
    assert spectrum.asr_factor(5.0) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,b,c\n" + rows(F, RE, IM, sep=","), "does not say"),
        (rows(RE, IM, F), "does not say"),
        ("f/Hz\tZ'/Ohm\t#NAME?\t#NAME?\n" + rows(F, RE, -PHASE, -IM), "does not say"),
        ("f/Hz\tZ' (кОм)\tZ'' (кОм)\n" + rows(F, RE, IM), "unit"),
        (rows(1 + INDEX, RE, IM), "does not say"),
        ("F/HZ\tZRE/MOHM\tZIM/MOHM\tCOMMENTARY\n" + rows(F, RE, IM, ZERO), "unit"),
        ("f/Hz\tZre/Ohm.cm\tZim/Ohm.cm\n" + rows(F, RE, IM), "unit"),
        ("f/Hz\tZmod\tPhase\n" + rows(F, MOD, np.angle(Z)), "radians"),
        ("f/Hz\tZre\tZim\tPhase/deg\n" + rows(F, RE, -IM, PHASE), "opposite signs"),
        ("f/Hz\tZre\tZim\tZmod\n" + rows(F, RE, IM, 2 * MOD), "disagrees"),
        ("f/Hz\tZre\tZim\tZre\n" + rows(F, RE, IM, 2 * RE), "could be"),
    ],
)
def test_what_cannot_be_known_is_asked(text, cause):
    with pytest.raises(MappingNeededError, match=cause):
        spectra(text)


def test_an_answer_is_used_for_its_heading_line_only():
    text, mapping = (
        "y;x;w\n" + rows(-1e3 * IM, 1e3 * RE, F, sep=";"),
        ColumnMapping((2, 1, 0), negated=True, impedance_unit="milliohm"),
    )
    assert_is_the_spectrum(spectra(text, remembered={"y;x;w": mapping}))
    with pytest.raises(MappingNeededError):
        spectra(text, remembered={"a;b;c": mapping})


@pytest.mark.parametrize(
    ("place", "kind"), [(0, "<f8"), (3, "<f4"), (3, "<f8"), (6, "<u2"), (8, "<f8")]
)
def test_an_unknown_binary_column_of_any_size_is_no_reason_to_fail(place, kind):
    columns = [*MPR_COLUMNS[:place], (999, kind, ZERO + 7), *MPR_COLUMNS[place:]]
    assert_is_the_spectrum(spectra(mpr(columns=columns)))


def test_a_binary_file_whose_proof_fails_is_refused():
    columns = [(k, kind, 2 * values if k == 36 else values) for k, kind, values in MPR_COLUMNS]
    with pytest.raises(InputError, match=r"disagree.*export it as text"):
        spectra(mpr(columns=columns))


def test_a_cut_binary_file_keeps_its_whole_rows():
    found = spectra(mpr()[:-40])
    assert_is_the_spectrum(found, F.size - 2)
    assert "14 of its 16" in found[0].source.notes[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"Dear colleague,\nhello.", "no impedance spectrum"),
        (ec_lab()[:60], "cut off"),
        (ec_lab().replace(b"freq/Hz\t", b""), "do not line up"),
        (b"time/s\tEwe/V\n1\t2\n2\t3\n", "no current column"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "damaged"),
    ],
)
def test_a_file_with_no_spectrum_names_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        spectra(data)


def test_limits_on_size_rows_and_unpacked_size(tmp_path, monkeypatch):
    (tmp_path / "big.txt").write_text(CLEAN, encoding="utf-8")
    monkeypatch.setattr(read, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="past the limit"):
        read_spectra(tmp_path / "big.txt")
    monkeypatch.setattr(reading, "MAX_ROWS", 5)
    with pytest.raises(InputError, match=r"limit of .* rows"):
        spectra(CLEAN)
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(2000))
    with pytest.raises(InputError, match="unpacks to more"):
        spectra(stream.getvalue())


@pytest.mark.parametrize("name", EXPORTS)
@given(st.floats(0, 1), st.floats(0, 0.2), st.binary(max_size=6), st.booleans())
def test_a_cut_or_corrupt_file_gives_a_spectrum_or_a_clear_error(name, place, span, junk, cut):
    data = EXPORTS[name]
    at = int(place * len(data))
    rest = b"" if cut else junk + data[at + int(span**3 * len(data)) + len(junk) :]
    try:
        found = spectra(data[:at] + rest)
    except InputError as error:
        assert str(error).endswith(".")
        return
    assert all(np.isfinite(s.z).all() and (s.frequency > 0).all() for s in found)
    if cut and found and found[0].size > 5:
        assert_is_the_spectrum(found, found[0].size)


def _real_exports():
    folder = os.environ.get("EISBREAKER_EXPORTS")
    manifest = json.loads(Path(folder, "manifest.json").read_text("utf-8")) if folder else []
    return [pytest.param(Path(folder, e["file"]), e, id=e["file"]) for e in manifest]


@pytest.mark.parametrize(("path", "expected"), _real_exports())
def test_real_exports_where_a_folder_of_them_is_named(path, expected):
    if expected["kind"] != "eis":
        with pytest.raises(InputError):
            read_spectra(path)
        return
    found = read_spectra(path)
    sweeps = [spectrum for spectrum in found if spectrum.channel == "Z"]
    assert [spectrum.size for spectrum in sweeps] == expected["sweep_points"]
    assert {spectrum.channel for spectrum in found} == set(expected["channels"])
    assert sweeps[0].z[0] == pytest.approx(complex(*expected["first"][1:]), rel=1e-3)
    assert sweeps[-1].z[-1] == pytest.approx(complex(*expected["last"][1:]), rel=1e-3)
