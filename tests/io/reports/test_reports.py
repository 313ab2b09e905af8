import csv
import hashlib
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader
from support import CATHODE, arc, noisy, write_csv

from eisbreaker import __version__
from eisbreaker.io.display.plain.chart import even_ticks
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.io.drawing.pictures import PictureSettings, save_picture
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.io.reports.report import write_report
from eisbreaker.io.sources.examples import battery_example, flow_cell_example
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.channel.prediction import REFERENCE_CHANNEL
from eisbreaker.models.channel.settings import PredictionSettings
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.project import Details, Project, entries_for

MARKUP = "#panic() <b>$x^$ *a* _b \\"


@pytest.fixture(scope="module")
def project():
    example = replace(flow_cell_example(), details=Details("=1+1", "@lab", MARKUP + "\x01"))
    first = replace(example.entries[0], name=MARKUP, row_names={"activation": "=2+2 " + MARKUP})
    return up_to_date(example.replacing({first.key: first}), example.by_key)


def pdf_text(project, entries, path):
    write_report(project, entries, path)
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


def test_the_pdf_has_all_that_a_supervisor_needs_and_text_stays_text(project, tmp_path):
    text = pdf_text(project, project.entries[:1], tmp_path / "report.pdf")
    wanted = [
        "=1+1",
        "@lab",
        MARKUP,
        CATHODE.name,
        "simulated data",
        __version__,
        "Left out",
        "46 of 71 points",
    ]
    wanted += [
        hashlib.sha256(CATHODE.read_bytes()).hexdigest(),
        "modulus",
        "rms misfit =",
        "Faradaic resistance",
    ]
    wanted += [
        "=2+2",
        "The largest loss is activation",
        "Unexplained",
        "Kramers–Kronig",
        "Peak power",
        "Dry ASR against",
    ]
    assert [words for words in wanted if words not in text] == []


def test_the_workbook_holds_numbers_as_numbers_and_no_formula(project, tmp_path):
    write_report(project, project.entries[:1], tmp_path / "report.xlsx")
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert "=1+1" in [cell.value for cell in cells] and all(cell.data_type != "f" for cell in cells)
    fit = project.entries[0].fit
    assert book["Parameters"]["B2"].value == pytest.approx(fit.parameters["R_ext"].value)
    assert book["Data and fit"]["E2"].value == pytest.approx(
        fit.impedance(fit.spectrum.frequency)[0].real
    )
    assert [cell.value for cell in book["Data and fit"]["D"]].count("yes") == 46
    assert book["Breakdown"]["B8"].value == pytest.approx(240, abs=1)


def test_the_csv_and_the_clipboard_hold_no_formula(project, tmp_path):
    write_report(project, project.entries, tmp_path / "report.csv")
    with (tmp_path / "report.csv").open(encoding="utf-8-sig", newline="") as stream:
        cells = [cell for row in csv.reader(stream) for cell in row]
    assert "'=1+1" in cells and not any(cell.startswith(("=", "@")) for cell in cells)
    table = Table("", ("Name", "R"), [("=A1\tx", Estimate(-1.5, 0.25, "Ω"))])
    assert table.as_tab_separated(",").splitlines()[1] == "'=A1 x\t-1,5\t0,25"


def test_a_series_report_has_summary_trends_stack_and_a_row_for_each_spectrum(tmp_path):
    example = battery_example()
    kept = [entry.key for entry in example.entries[::3]]
    project = up_to_date(example.removing(set(example.by_key) - set(kept)), kept)
    text = pdf_text(project, project.entries, tmp_path / "series.pdf")
    places = [
        text.index(title)
        for title in (
            "Series summary",
            "Trends",
            "Voltage-loss stack",
            "GITT (simulated)",
            "Spectrum and fit",
        )
    ]
    assert places == sorted(places) and text.count("Spectrum and fit") == 6
    write_report(project, project.entries, tmp_path / "series.xlsx")
    headings, *rows = openpyxl.load_workbook(tmp_path / "series.xlsx")["Series"].values
    assert len(rows) == 6
    first = dict(zip(headings, rows[0], strict=False))
    assert first["RΩ, collector (Ω)"] == pytest.approx(0.9)
    assert first["RΩ, electrolyte (Ω)"] == pytest.approx(0.6 / 0.11 / 5)
    assert first["RΩ, electrode and contact (Ω)"] == pytest.approx(0.74, abs=0.01)
    assert "sound" in first["Kramers–Kronig"]


def test_a_prediction_is_in_the_report(tmp_path):
    project = Project(
        cell=Project().cell.changed(channel=REFERENCE_CHANNEL),
        prediction=PredictionSettings(shown=True, solved=True),
    )
    text = pdf_text(project, [], tmp_path / "prediction.pdf")
    assert "346.4 mA/cm²" in text and "Crossover" in text and "Br₃⁻ at 0.9 V" in text


def test_no_report_overwrites_a_source_or_leaves_a_half_file(tmp_path):
    source = write_csv(tmp_path / "data.csv", noisy(2 + arc(5, 1e-3)))
    before, project = source.read_bytes(), Project(tuple(entries_for(read_spectra(source))))
    (tmp_path / "sub").mkdir()
    for path, cause in (
        ("sub/../data.csv", "is a source"),
        ("no/report.csv", "folder does not exist"),
        ("report.doc", "must end in"),
    ):
        with pytest.raises(InputError, match=cause):
            write_report(project, project.entries, tmp_path / path)
    assert source.read_bytes() == before and len(list(tmp_path.iterdir())) == 2


def test_a_plot_as_png_and_svg(project, tmp_path):
    chart = spectrum_charts([analyse(project, entry) for entry in project.entries], True)[0]
    save_picture([chart], tmp_path / "plot.png", PictureSettings(), set())
    save_picture([chart], tmp_path / "plot.svg", PictureSettings(), set())
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert MARKUP in "".join(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())


@pytest.mark.parametrize("reach", [0.49, 0.9, 1.9, 4e-7])
def test_a_small_plot_has_enough_ticks_to_give_a_scale(reach):
    assert 2 <= len(even_ticks(-reach, reach, 3)) <= 5
