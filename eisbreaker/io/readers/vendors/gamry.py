"""Gamry .DTA files."""

import re

from eisbreaker.io.readers.reading import ParsedFile, ParsedTable, RawFile, Reader, stated_area
from eisbreaker.io.readers.tables.finding import read_tables

_LABELS = {"Technique": "TAG", "Started": r"DATE\WLABEL", "Instrument": r"PSTAT\WPSTAT"}
_SPECTRUM = re.compile(r'(?i)"?ZCURVE\d*\W+TABLE')
_LOG = re.compile(r'(?i)"?CURVE\d*\W+TABLE')
# Rows are indented by one separator; a keyword at the margin ends the table.
_KEYWORD = re.compile(r'(?i)"?(?!Pt\b)[A-Z]{3,}')


def _tables(raw: RawFile, marker: re.Pattern[str]) -> list[ParsedTable]:
    lines, tables = raw.lines, []
    for start in (k + 1 for k, line in enumerate(lines) if marker.match(line)):
        ends = (k for k in range(start, len(lines)) if _KEYWORD.match(lines[k]))
        tables += read_tables(raw, start, next(ends, len(lines)))
    return tables


def _read(raw: RawFile) -> ParsedFile:
    lines, tables = raw.lines, _tables(raw, _SPECTRUM) or _tables(raw, _LOG)
    if tables and raw.header_value("EXPERIMENTABORTED", len(lines)):
        tables[-1].notes.append("The run was aborted; the points measured until then were read.")
    metadata = {k: re.split("[\t;,]", v)[0] for k, v in raw.header_values(_LABELS).items()}
    if "Started" in metadata and (
        clock := re.match(r"[\d:]+( [AP]M)?", raw.header_value(r"TIME\WLABEL"))
    ):
        metadata["Started"] += f" {clock[0]}"
    return ParsedFile(tables, metadata, stated_area(raw.header_value(r"AREA\WQUANT")))


READER = Reader("Gamry", lambda raw: raw.has_banner(r"EXPLAIN\W*TAG"), _read)
