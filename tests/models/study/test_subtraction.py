from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader
from support import FREQUENCY, S, arc, command, noisy, write_csv

import eisbreaker
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.study.changes.subtraction import blank_findings, restored, subtracted
from eisbreaker.models.study.project.project import Entry, Project

CELL = 1 + arc(2, 1e-3)


def leads(frequency):
    s = 2j * np.pi * frequency
    return Spectrum(frequency, 0.2 + 1e-6 * s + 0.1 / (1 + 1e-4 * s))


MEASURED = Entry(Spectrum(FREQUENCY, CELL + leads(FREQUENCY).z), "cell")


@pytest.mark.parametrize("frequency", [FREQUENCY, np.geomspace(3, 2e5, 26)])
def test_what_remains_is_the_cell_also_where_the_short_is_coarser_and_ends_early(frequency):
    entry = subtracted(MEASURED, leads(frequency), "short")
    assert entry.spectrum.z == pytest.approx(CELL, rel=1e-3)
    assert [each.severity for each in blank_findings(entry)] == ["note"]
    assert restored(subtracted(entry, leads(FREQUENCY), "other")).spectrum is MEASURED.spectrum


def test_points_out_of_reach_are_dropped_and_a_mask_keeps_its_frequencies():
    entry = subtracted(replace(MEASURED, mask=Mask(excluded={30})), leads(FREQUENCY[10:]), "short")
    assert entry.spectrum.frequency.max() == 1e4 and entry.mask.excluded == {20}
    assert "10 points" in blank_findings(entry)[0].sentence
    assert restored(entry).mask.excluded == {30}
    unsettled = Spectrum(FREQUENCY[:50], 0.1 + arc(0.2, 0.1)[:50])
    assert subtracted(MEASURED, unsettled, "blank").spectrum.size == 50


@pytest.mark.parametrize(
    ("blank", "cause"),
    [
        (MEASURED.spectrum, "its own blank"),
        (Spectrum(FREQUENCY, 2 * CELL), "more resistance"),
        (leads(FREQUENCY[50:]), "less than half"),
        (leads(FREQUENCY[:2]), "too few points"),
        (replace(leads(FREQUENCY), area_normalised=True), "Ω·cm²"),
    ],
)
def test_a_blank_that_cannot_be_right_is_refused(blank, cause):
    with pytest.raises(InputError, match=cause):
        subtracted(MEASURED, blank, "blank")


def test_a_blank_that_is_most_of_the_resistance_makes_the_result_rough():
    entry = subtracted(MEASURED, Spectrum(FREQUENCY, 1 + 0 * S), "blank")
    assert [each.kind for each in blank_findings(entry) if each.matters] == ["large blank"]


def test_reading_the_file_again_keeps_the_subtraction():
    project = Project((subtracted(MEASURED, leads(FREQUENCY), "short"),))
    again = project.rereading([Spectrum(FREQUENCY, MEASURED.spectrum.z + 1)])
    assert again.entries[0].spectrum.z == pytest.approx(CELL + 1)


def test_the_command_the_project_the_report_and_python_agree(capsys, tmp_path):
    cell = write_csv(tmp_path / "cell.csv", noisy(MEASURED.spectrum.z))
    short = write_csv(tmp_path / "short.csv", leads(FREQUENCY[3:]))
    saved, report = tmp_path / "cell.eisb", tmp_path / "cell.pdf"
    words = ["--model", "randles", "--blank", short, "--save", saved, "--report", report, "--json"]
    status, (record,), _ = command(capsys, "fit", tmp_path, *words)
    assert status == 0 and record["parameters"]["R0"]["value"] == pytest.approx(1, rel=0.005)
    assert command(capsys, "show", saved, "--json")[1] == [record]
    assert restored(load_project(saved).entries[0]).spectrum.z[0] == noisy(MEASURED.spectrum.z).z[0]
    text = PdfReader(report).pages[0].extract_text()
    assert "has been subtracted" in text and "500 µF" in text
    results = eisbreaker.fit(cell, "randles", blank=short)
    assert results.arcs.capacitance_f.tolist() == [record["arcs"][0]["capacitance_f"]]
    for _ in range(2):
        for suffix in ("png", "svg", "pdf"):
            eisbreaker.plot(results, tmp_path / f"plot.{suffix}", "bode", dpi=50)
    with pytest.raises(InputError, match="is a source"):
        eisbreaker.report(results, short, overwrite=True)
