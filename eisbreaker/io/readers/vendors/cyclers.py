"""Battery cyclers whose logs need more than their headings."""

import re
from collections.abc import Mapping

from eisbreaker.io.readers.reading import RawFile, Reader, Reading
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.vocabulary import SPECTRUM_HINT

_RECORDS = re.compile(r"(?i)(?:record|detail|channel)(?![ _]?(?:chart|vol|temp))(?:[_\d -]|$)")
_SUMMARIES = re.compile(r"(?i)stat|cycle|step|info|global|unit$|test$|log$|idle$|aux|detail[vt]")
# Cycles, steps and records each have a line of headings, indented by one more separator.
_NESTED = re.compile(
    r'(?im)^"?(?:cycle|循环).*[\r\n][\r\n" ]{0,40}([,;\t])'
    r'.*[\r\n][\r\n" ]{0,40}\1[" ]*\1[" ]*[^\W\d]'
)


def record_sheets(sheets: list[RawFile]) -> list[RawFile]:
    """A cycler's workbook sums its records up in further sheets, which would pass for logs."""
    if not any(_RECORDS.match(sheet.sheet) for sheet in sheets):
        return sheets
    kept = (s for s in sheets if not _SUMMARIES.match(s.sheet) or SPECTRUM_HINT.search(s.head))
    return list(kept) or sheets


def _reader(name: str, mark: str, names: Mapping[str, str], started: str) -> Reader:
    def read(raw: RawFile) -> Reading:
        return Reading(read_tables(raw, names=names), raw.header_values({"Started": started}, 40))

    return Reader(name, lambda raw: bool(re.search(mark, raw.head[:3000], re.IGNORECASE)), read)


def _read_nested(raw: RawFile) -> Reading:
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
    return Reading(read_tables(flat))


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
    _reader("Novonix", r"Novonix \w+ data file", {"step number": "Step"}, "Started"),
    _reader("Maccor", r"Today'+s Date|Rec#\W+Cyc#", {}, "Date of Test"),
)
