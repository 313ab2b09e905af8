"""Tables as a workbook or as CSV. Text is never written as a formula."""

import csv
import io
import re
from contextlib import suppress
from typing import Any

from eisbreaker.io.display.table import Plain, Table, inert
from eisbreaker.io.own_reports import MARK
from eisbreaker.models.base.progress import Progress

_SHEET_ROWS = 1_000_000
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def csv_of(tables: list[Table], decimal_comma: bool = False) -> bytes:
    """One table under the other, each below its title. The byte-order mark is for Excel."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";" if decimal_comma else ",")

    def cell(value: Plain) -> Plain:
        if isinstance(value, str):
            return inert(value)
        return str(value).replace(".", ",") if decimal_comma and value is not None else value

    writer.writerows([[MARK], []])
    for table in tables:
        writer.writerow([inert(table.title)])
        writer.writerows(map(cell, row) for row in table.flat())
        writer.writerow([])
    return stream.getvalue().encode("utf-8-sig", "replace")


def workbook_of(tables: list[Table], progress: Progress) -> bytes:
    from openpyxl import Workbook

    book, stream = Workbook(write_only=True), io.BytesIO()
    book.properties.creator, book.properties.title = "eisbreaker", MARK
    try:
        _fill(book, tables, progress)
        book.save(stream)
    except BaseException:
        for sheet in book.worksheets:
            _abandon(sheet)
        raise
    return stream.getvalue()


def _abandon(sheet: Any) -> None:
    """A sheet streams to a temporary file. Left open, it prints a traceback when collected."""
    for stream in (sheet._rows, sheet._writer):
        with suppress(Exception):
            stream.close()


def _fill(book: Any, tables: list[Table], progress: Progress) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    bold = Font(bold=True)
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
