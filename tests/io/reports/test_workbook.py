import io
import math

import openpyxl

from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.reports import workbook
from eisbreaker.io.reports.letterhead import Letterhead
from eisbreaker.io.reports.summary import Summary
from eisbreaker.models.base.progress import no_progress


def read_back(*tables):
    content = workbook.workbook_of(list(tables), no_progress, Summary([], []), Letterhead())
    return openpyxl.load_workbook(io.BytesIO(content))


def test_another_program_reads_every_cell_as_it_was_meant():
    row = ["=1+1", ' <a> & "b" ', "Ω\x01电", 1 / 3, -2e-300, 7, None, math.nan, *range(30)]
    sheet = read_back(Table("A/B: <c>", [f"c{k}" for k in range(len(row))], [row]))["A B  <c>"]
    wanted = ["=1+1", ' <a> & "b" ', "Ω 电", 1 / 3, -2e-300, 7, None, None, *range(30)]
    assert [cell.value for cell in sheet[2]] == wanted and sheet["A2"].data_type == "s"
    assert sheet["A1"].font.b and sheet.freeze_panes == "A2" and sheet["AL2"].value == 29


def test_a_long_table_continues_on_further_sheets_and_no_name_is_used_twice(monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 700)
    book = read_back(Table("Data", ["k"], [[k] for k in range(1500)]), Table("data", ["k"], []))
    assert book.sheetnames == ["Data", "Data1", "Data2", "data3", "Summary"]
    assert [k for sheet in book for (k,) in list(sheet.values)[1:]] == list(range(1500))


def test_text_that_looks_like_excels_own_markup_stays_text():
    row = ["_x0041_", "<r>a & b</r>", "{=A1}", "http://example.org", "007"]
    sheet = read_back(Table("Names", [f"c{k}" for k in range(len(row))], [row]))["Names"]
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [(text, "s") for text in row]
