"""Ivium .idf and .ids files."""

from eisbreaker.io.readers.reading import ParsedFile, ParsedTable, RawFile, Reader
from eisbreaker.io.readers.tables.columns import named_columns
from eisbreaker.io.readers.text.grid import Grid, row_separator
from eisbreaker.io.readers.text.headings import Meaning
from eisbreaker.io.readers.text.numbers import count_in, number_in
from eisbreaker.io.readers.text.vocabulary import Role

_COLUMNS = (Role.REAL, Role.IMAGINARY, Role.FREQUENCY)


def _read(raw: RawFile) -> ParsedFile:
    lines = [line.replace("\0", "") for line in raw.lines]
    tables, method = [], ""
    for k, line in enumerate(lines):
        if line.lower().startswith("method="):
            method = line[7:].strip().lower()
        # Other methods store three columns under the same marker.
        elif line.strip().lower() == "primary_data" and method == "impedance":
            tables += _block(lines, k + 1)
    return ParsedFile(tables, raw.header_values({"Started": "starttime", "Technique": "Technique"}))


def _block(lines: list[str], start: int) -> list[ParsedTable]:
    counts = [k for k in range(start, min(start + 8, len(lines))) if lines[k].strip()][:2]
    if len(counts) < 2 or number_in(lines[counts[0]]) != len(_COLUMNS):
        return []
    announced, first = count_in(lines[counts[1]]), counts[1] + 1
    stop = first
    while stop < len(lines) and (
        not lines[stop].strip() or row_separator(lines[stop].expandtabs())
    ):
        stop += 1
    if not any(line.strip() for line in lines[first:stop]):
        return []
    cells = Grid(lines, first, stop, " ").read(range(len(_COLUMNS)))
    table = named_columns([role.value for role in _COLUMNS], list(map(Meaning, _COLUMNS)), cells)
    if cells.lines.size < announced:
        table.notes.append(
            f"The file has {cells.lines.size} of the {announced} points it announces."
        )
    return [table]


def _recognises(raw: RawFile) -> bool:
    return "primary_data" in raw.head.lower() or b"primary_data" in raw.data[:2_000_000]


READER = Reader("Ivium", _recognises, _read)
