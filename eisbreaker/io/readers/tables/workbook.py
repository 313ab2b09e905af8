"""Excel workbooks, whose sheets are turned into text and then read like any other."""

import io
import warnings
import zipfile

from eisbreaker.io.readers.reading import MAX_ROWS, MAX_UNPACKED_BYTES, TOO_MANY_ROWS, RawFile
from eisbreaker.models.base.errors import CancelledError, InputError

_MAX_COLUMNS = 300


def is_workbook(raw: RawFile) -> bool:
    if raw.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old Excel file: save it as .xlsx or as CSV.")
    return raw.data.startswith(b"PK\x03\x04")


def sheets_as_text(raw: RawFile) -> list[RawFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(raw.data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES >> 20
                raise InputError(f"The workbook unpacks to more than the limit of {limit} MB.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _sheets(raw)
    except (InputError, CancelledError):
        raise
    except Exception:  # noqa: BLE001 (openpyxl has no error type of its own for damage)
        raise InputError("The file is not a workbook that can be opened, or is damaged.") from None


def _sheets(raw: RawFile) -> list[RawFile]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(raw.data), read_only=True, data_only=True)
    sheets, count = [], 0
    for sheet in book.worksheets:
        expected = sheet.max_row or MAX_ROWS
        # The size that a sheet states can be wrong, and would cut rows off.
        sheet.reset_dimensions()
        rows: list[list[str]] = []
        for row in sheet.iter_rows(values_only=True):
            if (count := count + 1) > MAX_ROWS:
                raise InputError(TOO_MANY_ROWS)
            if count % 1000 == 0:
                raw.progress(min(len(rows) / expected, 1))
            rows.append([_text(cell) for cell in row[:_MAX_COLUMNS]])
        width = max(map(len, rows), default=0)
        lines = ("\t".join(row + [""] * (width - len(row)) if row else []) + "\n" for row in rows)
        sheets.append(RawFile("".join(lines).encode(errors="replace"), raw.progress))
    return sheets


def _text(cell: object) -> str:
    return "" if cell is None else " ".join(str(cell).split())
