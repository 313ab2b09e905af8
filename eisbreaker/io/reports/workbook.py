"""Tables as an Excel workbook, a sheet for each."""

import io
import re
import tempfile
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from eisbreaker.io.disk.own_files import MARK
from eisbreaker.io.display.plain.table import Plain, Table, printable
from eisbreaker.io.reports.letterhead import Letterhead
from eisbreaker.io.reports.summary import Summary
from eisbreaker.io.reports.summary_sheet import SummarySheet
from eisbreaker.io.reports.workbook_cells import CellWriter
from eisbreaker.models.base.progress import Progress

_SHEET_ROWS, _AT_A_TIME = 1_000_000, 500
# XlsxWriter keeps some 200 bytes for each cell. A larger book goes to disk row by row.
_MOST_CELLS_IN_MEMORY = 500_000


def workbook_of(
    tables: list[Table], progress: Progress, summary: Summary, letterhead: Letterhead
) -> bytes:
    """It opens on the summary. That is the last sheet, as scripts find the others by place."""
    stream, names = io.BytesIO(), list[str]()
    done, total = 0, sum(len(table.rows) + 1 for table in tables)
    is_large = sum(len(t.rows) * len(t.columns) for t in tables) > _MOST_CELLS_IN_MEMORY
    # A cancelled book leaves its files open, which Windows does not let go of at once.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        book = Workbook(stream, {"constant_memory": is_large, "tmpdir": folder})
        book.set_properties({"title": MARK, "author": "eisbreaker"})
        cells = CellWriter(book)
        for table in tables:
            rows = table.flat()
            headings = next(rows)
            for _ in range(0, max(len(table.rows), 1), _SHEET_ROWS):
                names.append(_unique(table.title, names))
                sheet = book.add_worksheet(names[-1])
                for count in _fill(sheet, cells, headings, islice(rows, _SHEET_ROWS)):
                    progress(0.9 * (done := done + count) / total)
        SummarySheet(book, _unique("Summary", names), cells).fill(summary, letterhead)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
    return stream.getvalue()


def _unique(title: str, taken: list[str]) -> str:
    stem = re.sub(r"[\\/*?:\[\]\s]", " ", printable(title))[:28].strip("'") or "Sheet"
    used, names = {name.lower() for name in taken}, (f"{stem}{k or ''}" for k in range(1000))
    return next(name for name in names if name.lower() not in used)


def _fill(
    sheet: Any, cells: CellWriter, headings: list[Plain], rows: Iterator[list[Plain]]
) -> Iterator[int]:
    """Tells now and then how many more rows are written."""
    first = list(islice(rows, 50))
    for k, column in enumerate(zip(headings, *first, strict=True)):
        widest = max(len(value) if isinstance(value, str) else 11 for value in column)
        sheet.set_column(k, k, min(widest + 2, 80))
        cells.put(sheet, 0, k, headings[k], bold=True)
    sheet.freeze_panes(1, 0)
    line = 0
    for line, row in enumerate(chain(first, rows), 1):
        for k, value in enumerate(row):
            cells.put(sheet, line, k, value)
        if not line % _AT_A_TIME:
            yield _AT_A_TIME
    yield line % _AT_A_TIME
