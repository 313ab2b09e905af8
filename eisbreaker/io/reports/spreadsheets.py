"""Tables as a workbook or as CSV. Text is never written as a formula."""

import csv
import io
import re
from typing import Any

from eisbreaker.io.display.table import Plain, Table, inert
from eisbreaker.io.own_reports import MARK
from eisbreaker.models.base.progress import Progress

_SHEET_ROWS = 1_000_000
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_of(tables: list[Table]) -> bytes:
    """One table under the other, each below its title. The byte-order mark is for Excel."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerows([[MARK], []])
    for table in tables:
        writer.writerow([inert(table.title)])
        for row in table.flat():
            writer.writerow([inert(cell) if isinstance(cell, str) else cell for cell in row])
        writer.writerow([])
    return stream.getvalue().encode("utf-8-sig", "replace")


def workbook_of(tables: list[Table], progress: Progress) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = Workbook(write_only=True), Font(bold=True)
    book.properties.creator, book.properties.title = "eisbreaker", MARK
    done, total = 0, sum(len(table.rows) for table in tables)

    def cell(sheet: Any, value: Plain, heading: bool = False) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
        text.data_type = "s"
        if heading:
            text.font = bold
        return text

    for table in tables:
        headings, *rows = table.flat()
        for first in range(0, max(len(rows), 1), _SHEET_ROWS):
            sheet = book.create_sheet(re.sub(r"[\\/*?:\[\]]", " ", table.title)[:28])
            sheet.freeze_panes = "A2"
            for k, column in enumerate(zip(headings, *rows[:50], strict=True), 1):
                longest = max(len(value) if isinstance(value, str) else 11 for value in column)
                sheet.column_dimensions[get_column_letter(k)].width = min(longest + 2, 80)
            sheet.append([cell(sheet, heading, True) for heading in headings])
            for row in rows[first : first + _SHEET_ROWS]:
                sheet.append([cell(sheet, value) for value in row])
                if (done := done + 1) % 500 == 0:
                    progress(done / total)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()
