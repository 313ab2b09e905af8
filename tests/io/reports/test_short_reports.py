from dataclasses import replace

import openpyxl
import pytest
from PIL import Image
from pypdf import PdfReader
from support import EXAMPLES

import eisbreaker
from eisbreaker.io.disk import own_files
from eisbreaker.io.disk.own_files import is_foreign
from eisbreaker.io.disk.paths import data_folder
from eisbreaker.io.display.spectrum.named_plots import named_plot
from eisbreaker.io.reports import pdf
from eisbreaker.io.reports.report import write_report
from eisbreaker.models.split.answer.wording import headline
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.project.project import Details


@pytest.fixture(scope="module")
def project():
    return eisbreaker.fit(sorted(EXAMPLES.glob("simulated-felt-*")), area_cm2=5)._project


def pages_of(project, entries, path, **options):
    write_report(project, entries, path, **options)
    return [" ".join(page.extract_text().split()) for page in PdfReader(path, strict=True).pages]


def test_a_spectrum_takes_one_page_however_long_its_notes(project, tmp_path):
    wordy = replace(project, details=Details("s " * 900, "o " * 900, "line\n" * 900))
    (page,) = pages_of(wordy, project.entries[:1], tmp_path / "a.pdf", short=True)
    assert headline(analyse(project, project.entries[0]).split) in page and "95% range" in page


def test_a_long_series_stays_short_and_says_what_it_leaves_out(project, tmp_path):
    many = [replace(project.entries[k % 4], key=f"k{k}", name=f"cell {k}") for k in range(60)]
    pages = pages_of(replace(project, entries=tuple(many)), many, tmp_path / "a.pdf", short=True)
    text = " ".join(pages)
    assert len(pages) <= 4 and all(words in text for words in ("cell 0", "cell 59", "36 of 60"))


def test_a_report_set_in_parts_has_the_same_words_and_is_known_as_our_own(
    project, tmp_path, monkeypatch
):
    whole = pages_of(project, project.entries, tmp_path / "whole.pdf")
    monkeypatch.setattr(pdf, "_MOST_PARTS_AS_ONE", 0)
    monkeypatch.setattr(pdf, "_PART_SIZE", 60)
    parts = pages_of(project, project.entries, path := tmp_path / "parts.pdf")
    # The first page has the time.
    assert parts[1:] == [page.removesuffix(f" / {len(whole)}") for page in whole[1:]]
    titles = [item.title for item in PdfReader(path).outline]
    assert titles[-4:] == [entry.name for entry in project.entries]
    # By its mark, and not for looking like a report of the first release.
    monkeypatch.setattr(own_files, "_opens_with_the_rule", lambda _: False)
    assert not is_foreign(path)


def test_the_letterhead_is_set_once_and_a_bad_one_costs_nothing(project, tmp_path, monkeypatch):
    monkeypatch.setenv("EISBREAKER_HOME", str(tmp_path / "home"))
    Image.new("CMYK", (900, 40)).save(logo := tmp_path / "logo.jpg")
    eisbreaker.letterhead("#Lab *7*", logo)
    logo.write_text("no picture")
    with pytest.raises(eisbreaker.InputError, match=r"logo\.jpg cannot be the logo"):
        eisbreaker.letterhead("Other", logo)
    for short in (True, False):
        pages = pages_of(project, project.entries[:1], tmp_path / "a.pdf", short=short)
        assert "#Lab *7*" in pages[0] and len(PdfReader(tmp_path / "a.pdf").pages[0].images) == 1
    (data_folder() / "letterhead.json").write_text("[")
    assert "Lab" not in pages_of(project, project.entries[:1], tmp_path / "a.pdf", short=True)[0]


def test_the_workbook_opens_on_a_summary_whose_chart_reads_its_cells(project, tmp_path):
    write_report(project, project.entries, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert (book.sheetnames[0], book.active.title) == ("Series", "Summary")
    (chart,) = book.active._charts
    splits = [analyse(project, entry).split for entry in project.entries]
    for series, part in zip(chart.series, splits[0].parts, strict=True):
        cells = book.active[series.val.numRef.f.partition("!")[2].replace("$", "")]
        wanted = [split.parts[part].value for split in splits]
        assert [cell.value for (cell,) in cells] == pytest.approx(wanted, rel=0.05)


@pytest.mark.parametrize("by", ["part", "layer"])
def test_bars_side_by_side_reach_each_cells_total(project, by):
    shown = [analyse(project, entry) for entry in project.entries]
    (chart,) = named_plot("split", shown, by=by)
    lengths = {n: sum(b.length for b in chart.bars if b.place == at) for at, n in chart.y.ticks}
    assert lengths == pytest.approx({a.entry.name: a.split.total.value for a in shown}, rel=1e-3)


def test_with_no_area_the_reports_and_the_summary_are_in_ohms(tmp_path):
    files = sorted(EXAMPLES.glob("simulated-felt-*"))[:2]
    project = eisbreaker.fit(files, cell={"type": "flow"})._project
    for entries in (project.entries[:1], project.entries):
        for short in (True, False):
            first = pages_of(project, entries, tmp_path / "a.pdf", short=short)[0]
            assert "Flow cell" in first and "Resistance (mΩ)" in first
    write_report(project, project.entries, tmp_path / "a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert "Ohmic (mΩ)" in {value for row in sheet.values for value in row} and sheet._charts
