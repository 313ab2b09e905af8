"""Files that parse well and mean something else."""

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
    Z,
    assert_is_the_spectrum,
    ism,
    module,
    mpr,
    rows,
    spectra,
    workbook,
)

from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.read import read_data
from eisbreaker.io.reports.records import spectrum_record
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import VOLTAGE, Source
from eisbreaker.models.study.project.project import entries_for

Y, W = 1 / Z, 2 * np.pi * F
BODY = rows(F, RE, -IM)


def suffixed(value):
    power = int(np.floor(np.log10(abs(value)) / 3))
    return f"{value / 1e3**power:.6f}{['m', '', 'k'][power + 1]}"


MEANT = {
    "angular, in 1/s": "Angular frequency (1/s)\tZre\tZim\n" + rows(W, RE, IM),
    "omega": "ω\tZre\tZim\n" + rows(W, RE, IM),
    "Kreisfrequenz": "Kreisfrequenz [s⁻¹]\tRealteil\tImaginärteil\n" + rows(W, RE, IM),
    "both frequencies": "omega\tf\tZre\tZim\n" + rows(W, F, RE, IM),
    "admittance": "freq/Hz\tRe(Y)/Ohm-1\tIm(Y)/Ohm-1\n" + rows(F, Y.real, Y.imag),
    "G and B": "f\tG (mS)\tB (mS)\n" + rows(F, 1e3 * Y.real, 1e3 * Y.imag),
    "parts in siemens": "f\tReal (S)\tImag (S)\n" + rows(F, Y.real, Y.imag),
    "polar admittance": "f\t|Y|/S\tPhase(Y)/deg\n" + rows(F, 1 / MOD, -PHASE),
    "R and X": "Frequency(Hz)\tR(mohm)\tX(mohm)\tV(V)\n" + rows(F, 1e3 * RE, 1e3 * IM, ZERO + 3),
    "R beside Re": "f\tR/Ohm\tZre\tZim\n" + rows(F, INDEX, RE, IM),
    "Z1 and Z2": "freq. /Hz\tZ1 /ohm\tZ2 /ohm\n" + rows(F, RE, IM),
    "Zprime and Zbis": "Freq(Hz)\tZprime(Ohm)\tZbis(Ohm)\n" + rows(F, RE, IM),
    "French": ("Fréquence (Hz)\tPartie réelle\t-Partie imaginaire\n" + BODY).encode("cp850"),
    "Spanish, in blanks": "Frecuencia Parte real Parte imaginaria negativa\n" + BODY,
    "Chinese": ("频率(Hz)\t阻抗实部(Ω)\t负虚部(Ω)\n" + BODY).encode("gbk"),
    "Japanese omega": ("Freq(Hz)\tZ'(Ω)\t-Z''(Ω)\n" + BODY).encode("cp932"),
    "SI suffixes": "Frequency;Impedance;Phase\n"
    + "".join(";".join(map(suffixed, row)) + "\n" for row in zip(F, MOD, PHASE, strict=True)),
    "bare, with minus Im": BODY,
    "bare, polar": rows(F, MOD, PHASE),
    "bare, with minus the phase in radians": rows(F, MOD, -np.angle(Z)),
    "beside its fit": "f\tZ'\tZ''\tZ' fit\tZ'' fit\n" + rows(F, RE, IM, 2 * RE, 2 * IM),
    "beside itself per area": "f\tZ'/Ω\tZ''/Ω\tZ'/Ω·cm²\tZ''/Ω·cm²\n"
    + rows(F, RE, IM, 5 * RE, 5 * IM),
    "after a run-up": ism(np.r_[5:0:-1, INDEX]),
}


@pytest.mark.parametrize("form", MEANT)
def test_the_values_are_those_that_the_file_means(form):
    assert_is_the_spectrum(spectra(MEANT[form]))


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("Frequency (1/s)\tZre\tZim\n" + BODY, "unit"),
        ("f\tZ'\tZ''\n" + BODY, "probably holds −Im"),
        ("Angular frequency (Hz)\tZre\tZim\n" + BODY, "unit"),
        (rows(F, 5 + INDEX % 2, 4 + INDEX % 3), "−Im, or modulus and phase"),
    ],
)
def test_a_doubt_is_named_in_a_question(text, question):
    with pytest.raises(MappingNeededError, match=question):
        spectra(text)


_SECOND = (2 * RE, 2 * IM)


@pytest.mark.parametrize(
    "text",
    [
        "f\tZre\tZim\tf\tZre\tZim\n" + rows(F, RE, IM, F, *_SECOND),
        "f\tZmod\tZphz\tf.1\tZmod.1\tZphz.1\n" + rows(F, MOD, PHASE, F, 2 * MOD, PHASE),
        "f\tZ' (Ω)\tZ'' (Ω)\tZ' after (Ω)\t-Z'' after (Ω)\n" + rows(F, RE, IM, 2 * RE, -2 * IM),
        "f\tZ' old\tZ' new\tZ'' new\tZ'' old\n" + rows(F, RE, 2 * RE, 2 * IM, IM),
        "f\tZ' (Ω)\tZ'' (Ω)\tZ' (Ω) (device 2)\tZ'' (Ω) (device 2)\n" + rows(F, RE, IM, *_SECOND),
        "f\tZre_1\tZre_2\tZim_1\tZim_2\n" + rows(F, RE, 2 * RE, IM, 2 * IM),
        "f1 (Hz)\tZreal1\tZimag1\tf2 (Hz)\tZreal2\tZimag2\n" + rows(F, RE, IM, F, *_SECOND),
        "f\tcell A Z'/Ω\tcell A Z''/Ω\tcell B Z'/mΩ\tcell B Z''/mΩ\n"
        + rows(F, RE, IM, 2e3 * RE, 2e3 * IM),
    ],
)
def test_a_second_spectrum_beside_the_first_is_read_too(text):
    first, second = spectra(text)
    np.testing.assert_allclose([first.z, second.z], [Z, 2 * Z], rtol=1e-5)
    assert (second.sweep, "side by side" in first.source.notes[0]) == (2, True)


def test_a_truly_inductive_spectrum_is_read_as_headed():
    z = 1 + 1 / (1 / 5 + 1 / (1e-3j * W))
    np.testing.assert_allclose(spectra("f\tZ'\tZ''\n" + rows(F, z.real, z.imag))[0].z, z, rtol=1e-6)


def test_a_further_spectrum_that_is_not_understood_is_named():
    (spectrum,) = spectra("f\tZre\tZim\tRe(Z1)/Ohm\tIm(Z1)/Ohm\n" + rows(F, RE, IM, *_SECOND))
    assert "“Re(Z1)/Ohm” may belong to a further spectrum" in spectrum.source.notes[0]


def test_each_sheet_keeps_its_name():
    sheet = [["f", "Zre", "Zim"], *np.c_[F, RE, IM].tolist()]
    found = spectra(workbook(sheet, sheet))
    assert [spectrum_record(spectrum)["sheet"] for spectrum in found] == ["Sheet1", "Sheet2"]
    assert [entry.name for entry in entries_for(found)] == ["test, Sheet1", "test, Sheet2"]


def test_rows_sorted_by_the_real_part_stay_one_sweep():
    real = RE + 0.4 * (-1) ** INDEX * (INDEX < 4)
    order = np.argsort(real)
    (spectrum,) = spectra("f\tZre\tZim\n" + rows(F[order], real[order], IM[order]))
    assert "sorted by Re" in spectrum.source.notes[0]


@pytest.mark.parametrize(("form", "scale"), [("{:.7E}", 1), ("{:.8g}", 1), ("{:.3f}", 0.1)])
def test_numbers_that_lost_their_decimal_point_are_refused(form, scale):
    def mangled(cell):
        return cell if cell.lstrip("-").startswith("0.") else cell.replace(".", "")

    body = rows(1.01 * F, scale * RE, scale * IM, form=form).splitlines()
    text = "".join("\t".join(map(mangled, line.split())) + "\n" for line in body)
    with pytest.raises(InputError, match="decimal point"):
        spectra("f\tZre\tZim\n" + text)


def test_large_whole_numbers_are_not_taken_for_lost_decimals():
    body = rows(np.logspace(7, 0, 16), 1e6 * RE, 1e6 * IM, form="{:.0f}")
    assert len(spectra("f\tZre\tZim\n" + 5 * body)) == 5


@pytest.mark.parametrize("lost", range(5, 10))
def test_a_cut_last_number_is_not_used_when_decimals_vary(lost):
    text = "f\tZre/Ω\tZim/µΩ\n" + rows(F, RE, 1e6 * IM, form="{:.8g}")
    assert_is_the_spectrum(found := spectra(text[:-lost]), F.size - 1)
    assert "line 17" in found[0].source.notes[0]


def test_each_channel_carries_its_own_voltage():
    parts = "".join(f"\tRe({z})/Ohm\t-Im({z})/Ohm" for z in ("Z", "Zce", "Zwe-ce"))
    columns = (F, *(RE, -IM) * 3, ZERO + 0.8)
    both = spectra(f"freq/Hz{parts}\tEwe/V\tEce/V\n" + rows(*columns, ZERO - 0.4))
    assert [s.conditions[VOLTAGE] for s in both] == pytest.approx([0.8, -0.4, 1.2])
    one = spectra(f"freq/Hz{parts}\tEwe/V\n" + rows(*columns))
    assert [VOLTAGE in s.conditions for s in one] == [True, False, False]


@pytest.mark.parametrize(
    ("filling", "lost"), [(b"", 31), (b"", 5), (bytes(62), 62), (bytes(31), 0)]
)
def test_a_binary_file_with_bytes_lost_added_or_zeroed_is_refused(filling, lost):
    whole = mpr() + module(b"VMP LOG", 0, bytes(900), False)
    at = len(mpr()) - 4 * 31
    with pytest.raises(InputError, match="damaged"):
        spectra(whole[:at] + filling + whole[at + lost :])


@pytest.mark.parametrize(
    ("name", "data", "said"),
    [
        ("a.txt", b"MATLAB 5.0 MAT-file" + bytes(200), "MATLAB file.*writematrix"),
        ("a.eis3", b"SQLite format 3" + bytes(200), "is a RelaxIS project.*export"),
        ("a.res", b"\0\1\0\0Standard Jet DB" + bytes(200), "Arbin.*export"),
        ("a.ndax", b"PK\3\4\x14\0\0\0" + bytes(200), "Neware.*export"),
        ("a", bytes(range(256)) * 9, "binary file of an unknown kind"),
    ],
)
def test_a_format_that_cannot_be_read_is_called_by_its_name(name, data, said):
    with pytest.raises(InputError, match=said):
        read_data(data, Source(name))
