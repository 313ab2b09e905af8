"""Excel workbooks, whose sheets are turned into text and then read like any other."""

import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta

from eisbreaker.io.readers.reading import MAX_ROWS, MAX_UNPACKED_BYTES, TOO_MANY_ROWS, RawFile
from eisbreaker.models.base.errors import CancelledError, InputError

_MAX_COLUMNS = 300
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A sheet's name, how many rows it claims, and the rows.
_Sheet = tuple[str, int, Iterable[Sequence[object]]]


def is_workbook(raw: RawFile) -> bool:
    return raw.data.startswith((_ZIP, _OLD_OFFICE))


def sheets_as_text(raw: RawFile) -> list[RawFile]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            read = _new_sheets if raw.data.startswith(_ZIP) else _old_sheets
            return _as_text(read(raw.data), raw)
    except (InputError, CancelledError):
        raise
    except Exception:  # noqa: BLE001 (neither library has one error type for damage)
        raise InputError("The file is not a workbook that can be opened, or is damaged.") from None


def _new_sheets(data: bytes) -> Iterator[_Sheet]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = MAX_UNPACKED_BYTES >> 20
            raise InputError(f"The workbook unpacks to more than the limit of {limit} MB.")
    for sheet in openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=True
    ).worksheets:
        expected = sheet.max_row or MAX_ROWS
        # The size that a sheet states can be wrong, and would cut rows off.
        sheet.reset_dimensions()
        yield sheet.title, expected, sheet.iter_rows(values_only=True)


def _old_sheets(data: bytes) -> Iterator[_Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        if cell.ctype != xlrd.XL_CELL_DATE:
            return cell.value
        # Dates and durations are both counts of days, and no test lasts for 27 years.
        if cell.value < 10_000:
            return timedelta(days=cell.value)
        return xlrd.xldate_as_datetime(cell.value, book.datemode)

    for sheet in book.sheets():
        yield sheet.name, sheet.nrows, (list(map(value, row)) for row in sheet.get_rows())


def _as_text(sheets: Iterable[_Sheet], raw: RawFile) -> list[RawFile]:
    texts, count = [], 0
    for name, expected, cells in sheets:
        rows: list[list[str]] = []
        for row in cells:
            if (count := count + 1) > MAX_ROWS:
                raise InputError(TOO_MANY_ROWS)
            if count % 1000 == 0:
                raw.progress(min(len(rows) / expected, 1))
            rows.append([_text(cell) for cell in row[:_MAX_COLUMNS]])
        width = max(map(len, rows), default=0)
        lines = ("\t".join(row + [""] * (width - len(row))) if row else "" for row in rows)
        text = "".join(f"{line}\n" for line in lines)
        texts.append(RawFile(text.encode(errors="replace"), raw.progress, name))
    return texts


def _text(cell: object) -> str:
    return "" if cell is None else " ".join(str(cell).split())
