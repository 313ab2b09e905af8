"""Metrohm Autolab: NOVA text, and the old FRA software's .P00 and .dfr."""

import re

import numpy as np

from eisbreaker.io.readers.reading import ParsedFile, ParsedTable, RawFile, Reader
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.numbers import Notation, count_in
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.errors import InputError

_LINES_PER_POINT = 9


def _is_nova(raw: RawFile) -> bool:
    return bool(re.search(r"(?i)-Z'' \(.\).*-Phase \(|WE\(1\)\.", raw.head[:1000]))


def _read_dfr(raw: RawFile) -> ParsedFile:
    # The last line of a whole file follows the points, so one with no line end is never needed.
    lines = [line.strip(" \t,;") for line in raw.lines[:-1] if line.strip(" \t,;")]
    announced = count_in(lines[1]) if len(lines) > 1 else 0
    count = max(min(announced, (len(lines) - 3) // _LINES_PER_POINT), 0)
    cells = lines[3 : 3 + count * _LINES_PER_POINT]
    points = Notation.of(cells[:200]).column(cells).reshape(count, _LINES_PER_POINT)
    if not count:
        raise InputError("The file is cut off before its first point.")
    # Nothing but position tells the values apart, so one lost line would shift all the rest.
    steps = np.diff(points[:, 0])
    in_order = (steps < 0).all() or (steps > 0).all()
    if not (np.isfinite(points).all() and (points[:, 0] > 0).all() and in_order):
        raise InputError("The file is damaged: its lines do not come in groups of nine numbers.")
    frequency, real, negated = points[:, :3].T
    table = ParsedTable.of({Role.FREQUENCY: frequency, Role.REAL: real, Role.IMAGINARY: -negated})
    if count < announced:
        table.notes.append(f"The file is cut off: it has {count} of its {announced} points.")
    return ParsedFile([table], {"Instrument": "Autolab"})


def _read_table(raw: RawFile) -> ParsedFile:
    metadata = {"Instrument": "Autolab", **raw.header_values({"Procedure": "Procedure"}, 5)}
    return ParsedFile(read_tables(raw), metadata)


NOVA = Reader("Autolab NOVA", _is_nova, _read_table)
P00 = Reader("Autolab FRA table", lambda raw: raw.has_banner("Procedure :"), _read_table)
DFR = Reader("Autolab FRA", lambda raw: raw.has_banner(r"VERSION\d+[.,]\d"), _read_dfr)
