"""Finding tables by their headings."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from eisbreaker.io.readers.reading import RawFile, Table
from eisbreaker.io.readers.tables.columns import (
    TEXT_ROLES,
    VOLTAGE_ROLES,
    UnclearColumnsError,
    holds_log,
    holds_spectrum,
    named_columns,
)
from eisbreaker.io.readers.text.grid import (
    MAX_LINE,
    Cells,
    Grid,
    heading_splits,
    row_separator,
    split,
)
from eisbreaker.io.readers.text.headings import (
    IMPEDANCE_ROLES,
    MEASURED_ROLES,
    Role,
    meanings_of,
)
from eisbreaker.io.readers.text.numbers import is_number
from eisbreaker.models.base.errors import InputError

_SPECTRUM_HINT = re.compile(r"(?i)fr[eé]q|hz|\bf\b")
_LOG_HINT = re.compile(r"(?i)current|\b[ij]\b|[ij]_")
_STARTS_AS_ROW = re.compile(r"[\s\"]{0,40}[+-]?[\d.]")
_MAX_CANDIDATES = 100_000


@dataclass(frozen=True)
class Headed:
    """A heading line, by its index among the lines, and the ways to split it."""

    index: int
    splits: list[tuple[str, list[str]]]


def read_tables(raw: RawFile, start: int = 0, stop: int | None = None) -> list[Table]:
    """Every table of spectra between two lines; failing that, every table of DC records."""
    stop = len(raw.lines) if stop is None else stop
    for hint, suits in ((_SPECTRUM_HINT, holds_spectrum), (_LOG_HINT, holds_log)):
        heads = list(_heading_lines(raw.lines, start, stop, hint, suits))
        ends = [head.index for head in heads[1:]] + [stop]
        tables = [_table(raw, head, end) for head, end in zip(heads, ends, strict=False)]
        if heads and not any(tables):
            raise InputError("The file has headings but no rows under them: it may be cut off.")
        if heads:
            return [table for table in tables if table]
    return []


def _heading_lines(
    lines: list[str], start: int, stop: int, hint: re.Pattern[str], suits: Callable[..., bool]
) -> Iterator[Headed]:
    tried = 0
    for index in range(start, stop):
        line = lines[index]
        if len(line) > MAX_LINE or _STARTS_AS_ROW.match(line) or not hint.search(line):
            continue
        if (tried := tried + 1) > _MAX_CANDIDATES:
            return
        if row_separator(line):
            continue
        splits = [
            (separator, headings)
            for separator, headings in heading_splits(line)
            if suits({meaning.role for meaning in meanings_of(headings) if meaning})
        ]
        if splits:
            yield Headed(index, splits)


def first_row(lines: list[str], start: int, stop: int) -> tuple[int, str] | None:
    """The index and the separator of the first row of numbers."""
    found = ((k, row_separator(lines[k])) for k in range(start, min(stop, start + 20_000)))
    return next(((k, separator) for k, separator in found if separator), None)


def lacking_dc_column(raw: RawFile, is_plain: bool) -> str | None:
    """What keeps a table that looks like a DC log from being one."""
    for line in raw.lines[:400]:
        for _, headings in heading_splits(line) if len(line) < MAX_LINE else ():
            meanings = meanings_of(headings)
            roles = {meaning.role for meaning in meanings if meaning}
            has = roles & {*VOLTAGE_ROLES, Role.CURRENT, Role.CURRENT_DENSITY}
            # In a plain table, three unknown columns could still be a spectrum.
            may_be_spectrum = Role.FREQUENCY in roles or (is_plain and meanings.count(None) >= 3)
            if Role.TIME in roles and has and not may_be_spectrum:
                lacking = "current" if has & VOLTAGE_ROLES else "voltage"
                return f"it has no {lacking} column"
    return None


def _table(raw: RawFile, head: Headed, stop: int) -> Table | None:
    lines = raw.lines
    if (found := first_row(lines, head.index + 1, stop)) is None:
        return None
    start, separator = found
    if (own := head.splits[0][0]) != " " and sum(map(is_number, split(lines[start], own))) >= 2:
        separator = own
    # The next table's own header is not a run of broken rows.
    while stop < len(lines) and not row_separator(lines[stop - 1]):
        stop -= 1
    grid = Grid(lines, start, stop, separator)
    fitting = [cells for _, cells in head.splits if grid.filled_width <= len(cells) <= grid.width]
    fitting = fitting or [kept for _, full in head.splits if (kept := _provable(full, grid))]
    if not fitting:
        raise UnclearColumnsError(
            f"Line {head.index + 1} has {len(head.splits[0][1])} headings but the rows have "
            f"{grid.filled_width} values, so they do not line up: the file is cut off or edited."
        )
    headings = fitting[0]
    nearby = [*lines[head.index + 1 : start][:6], *lines[max(head.index - 1, 0) : head.index]]
    for line in nearby:
        headings = _with_units(headings, split(line, separator))
    meanings = meanings_of(headings)
    cells = grid.read(
        [k for k, meaning in enumerate(meanings) if meaning and meaning.role not in TEXT_ROLES],
        [k for k, meaning in enumerate(meanings) if meaning and meaning.role in TEXT_ROLES],
        raw.progress,
    )
    for k in range(head.index + 1, start):
        if _STARTS_AS_ROW.match(lines[k]) and separator in lines[k].strip(" \t,;"):
            cells.broken.append(k + 1)
    other = _other_headings(lines, grid, cells)
    table = named_columns(headings, meanings, cells if other is None else cells.before(other))
    if other is not None:
        table.notes.append(
            f"The rows from line {other} on stand under other headings and were left out."
        )
    return table


def _other_headings(lines: list[str], grid: Grid, cells: Cells) -> int | None:
    """The number of a line of words in mid-table, below which the columns may mean anything."""
    blank = np.isnan([c for c in cells.columns.values() if c.dtype != object]).all(axis=0)
    for number in sorted([*cells.broken, *cells.lines[blank].tolist()])[:10_000]:
        words = {cell.strip() for cell in split(lines[number - 1], grid.separator)} - {""}
        is_words = len(words) >= min(grid.filled_width, 3) and not any(map(is_number, words))
        if is_words and grid.start < number <= cells.lines.max(initial=0):
            return int(number)
    return None


def _provable(headings: list[str], grid: Grid) -> list[str]:
    """EC-Lab can name more columns than it writes.

    The surplus follows an empty heading where the rows end. Failing that, the headings up to the
    last impedance are kept, if the modulus and the phase are among them to confirm the reading.
    """
    if headings[grid.filled_width : grid.filled_width + 1] == [""]:
        return headings[: grid.filled_width]
    meanings = meanings_of(headings[: grid.width])
    needed = {Role.FREQUENCY, Role.PHASE, *IMPEDANCE_ROLES}
    found = {k: meaning.role for k, meaning in enumerate(meanings) if meaning}
    if len(headings) <= grid.width or not needed <= set(found.values()):
        return []
    return headings[: max(k for k, role in found.items() if role in needed) + 1]


def _with_units(headings: list[str], cells: list[str]) -> list[str]:
    """Joins a line's cells to the headings that lack a unit, if it is a line of units."""
    units = [cell.strip(" ()[]") for cell in cells] + [""] * len(headings)
    joined, recognised = list(headings), False
    for k, (meaning, unit) in enumerate(zip(meanings_of(headings), units, strict=False)):
        if meaning and not meaning.has_unit and meaning.role in MEASURED_ROLES and unit.strip("#-"):
            joined[k] = f"{headings[k]} ({unit})"
            found = meanings_of([joined[k]])[0]
            recognised |= found is not None and found.factor is not None
    return joined if recognised else headings
