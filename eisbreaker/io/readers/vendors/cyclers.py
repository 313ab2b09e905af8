"""Battery cyclers whose logs need more than their headings."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from eisbreaker.io.readers.reading import ParsedFile, RawFile, Reader, started
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.vocabulary import SPECTRUM_HINT, Role

_RECORDS = re.compile(r"(?i)(?:record|detail|channel)(?![ _]?(?:chart|vol|temp))(?:[_\d -]|$)")
_SUMMARIES = re.compile(r"(?i)stat|cycle|step|info|global|unit$|test$|log$|idle$|aux|detail[vt]")
# Cycles, steps and records each have a line of headings, indented by one more separator.
_NESTED = re.compile(
    r'(?im)^"?(?:cycle|循环).*[\r\n][\r\n" ]{0,40}([,;\t])'
    r'.*[\r\n][\r\n" ]{0,40}\1[" ]*\1[" ]*[^\W\d]'
)
# Its line of units says only [EIS].
_DIGATRON = {
    "actfreq": "Frequency (Hz)",
    "zreal1": "Zreal (mOhm)",
    "zimg1": "Zimag (mOhm)",
    "betrag": "Zmod (mOhm)",
    "phase": "Phase (deg)",
}


def record_sheets(sheets: list[RawFile]) -> list[RawFile]:
    """A cycler's workbook sums its records up in further sheets, which would pass for logs."""
    if not any(_RECORDS.match(sheet.sheet) for sheet in sheets):
        return sheets
    kept = (s for s in sheets if not _SUMMARIES.match(s.sheet) or SPECTRUM_HINT.search(s.head))
    return list(kept) or sheets


def _reader(name: str, mark: str, names: Mapping[str, str], start: str) -> Reader:
    def read(raw: RawFile) -> ParsedFile:
        return ParsedFile(read_tables(raw, names=names), raw.header_values({"Started": start}, 40))

    return Reader(name, _marked(mark), read)


def _read_nested(raw: RawFile) -> ParsedFile:
    """Keeps the records, and writes a count of the steps into their empty second cell."""
    nested = _NESTED.search(raw.head)
    assert nested is not None
    mark, step, is_headed = nested[1], 0, False
    indent = re.compile(f'[" ]*{mark}[" ]*{mark}')
    flat = RawFile(raw.data, raw.progress, raw.sheet)
    flat.lines = [""] * len(raw.lines)
    for k, line in enumerate(raw.lines):
        if not line.strip(' ",;\t'):
            continue
        if record := indent.match(line):
            flat.lines[k] = mark.join(
                ("", str(step) if is_headed else "Step", line[record.end() :])
            )
            is_headed = True
        else:
            step += 1
    return ParsedFile(read_tables(flat))


def _read_maccor(raw: RawFile) -> ParsedFile:
    """Its header has several labels to a line. A spectrum's rows stop before the column isg."""
    head = raw.head[:3000]
    metadata = {}
    if sweep := re.search(r"Start Date:\s*(.{6,40}?)\s+Start Time:\s*(.*)", head):
        metadata = started(sweep[1], sweep[2])
    elif test := re.search(r'Date of Test:?[\s,;"]*(\d[\d/.:\- ]*\d(?: ?[AP]M)?)', head):
        metadata = {"Started": test[1]}
    return ParsedFile(read_tables(raw, names={"isg": ""}), metadata)


def _read_digatron(raw: RawFile) -> ParsedFile:
    """The meter's last result stands in every row until the next, and zeros before the first."""
    tables = read_tables(raw, names=_DIGATRON)
    for table in tables:
        frequency, real, imaginary = map(table.get, (Role.FREQUENCY, Role.REAL, Role.IMAGINARY))
        if frequency is not None and real is not None and imaginary is not None:
            stale = (np.diff([frequency, real, imaginary], prepend=0) == 0).all(axis=0)
            frequency[stale | ((real == 0) & (imaginary == 0))] = 0
    return ParsedFile(tables, raw.header_values({"Started": "Start Time"}, 40))


def _marked(mark: str, within: int = 3000) -> Callable[[RawFile], bool]:
    return lambda raw: bool(re.search(mark, raw.head[:within], re.IGNORECASE))


READERS = (
    Reader("Neware", lambda raw: bool(_NESTED.search(raw.head[:3000])), _read_nested),
    _reader("BaSyTec", r"Resultfile from Basytec", {"line": "Step"}, "~Start of Test"),
    # Arbin's older exports state no units, and use only these.
    _reader(
        "Arbin",
        r"Data[_ ]Point\W.*Test[_ ]Time",
        {"current": "Current (A)", "voltage": "Voltage (V)", "test_time": "Test time (s)"},
        "Start Time",
    ),
    _reader("Novonix", r"Novonix \w+ data file", {}, "Started"),
    Reader("Maccor", _marked(r"Today'+s Date|Rec#\W+Cyc#|MACCOR, INC"), _read_maccor),
    Reader(
        "Digatron",
        _marked(r"\bZreal1\W+Zimg1\b.*\bActFreq|ActFreq\b.*\bZimg1", 8000),
        _read_digatron,
    ),
)
