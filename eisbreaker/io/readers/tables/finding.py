"""Finding tables by their headings."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from eisbreaker.io.readers.reading import ParsedTable, RawFile, UnclearColumnsError
from eisbreaker.io.readers.tables.columns import TEXT_ROLES, holds_log, holds_spectrum
from eisbreaker.io.readers.tables.side_by_side import tables_in
from eisbreaker.io.readers.tables.timing import check_missing_time
from eisbreaker.io.readers.text.grid import (
    BLANKS,
    MAX_LINE,
    Cells,
    Grid,
    heading_splits,
    row_separator,
    split,
)
from eisbreaker.io.readers.text.headings import Meaning, meaning_of, meanings_of
from eisbreaker.io.readers.text.numbers import is_number
from eisbreaker.io.readers.text.units import IMPEDANCE_ROLES, MEASURED_ROLES
from eisbreaker.io.readers.text.vocabulary import (
    DERIVED,
    LOG_HINT,
    REAL_PART_HINT,
    SPECTRUM_HINT,
    Qualifier,
    Role,
)
from eisbreaker.models.base.errors import InputError

_STARTS_AS_ROW = re.compile(r"[\s\",;]{0,40}[+-]?[\d.]")
_VOLTS = re.compile(r"(?i)[(\[]?m?v(?:[)\]]?$| vs)")
_MAX_CANDIDATES = 20_000
# How many lines may lie between the headings and their units.
_UNITS_WITHIN = 6
_MAX_WORDS = 40


@dataclass(frozen=True)
class Headed:
    """A heading line, by its index among the lines, and the ways to split it."""

    index: int
    splits: list[tuple[str, list[str]]]

    @property
    def is_only_units(self) -> bool:
        found = ((heading, meaning_of(heading[:80])) for heading in self.splits[0][1])
        return all(m.kind is Qualifier.UNIT or _VOLTS.match(text) for text, m in found if m)


def read_tables(
    raw: RawFile, start: int = 0, stop: int | None = None, names: Mapping[str, str] | None = None
) -> list[ParsedTable]:
    """Every table of spectra between two lines; failing that, every table of DC records.

    `names` translates a maker's own headings, in small letters, into ones that are understood.
    """
    lines = raw.lines
    stop = len(lines) if stop is None else stop
    worded = [k for k in range(start, stop) if not _STARTS_AS_ROW.match(lines[k])]
    for hint, suits in ((SPECTRUM_HINT, holds_spectrum), (LOG_HINT, holds_log)):
        heads = _without_unit_lines(list(_heading_lines(lines, worded, hint, suits, names or {})))
        ends = [head.index for head in heads[1:]] + [stop]
        found = [_tables(raw, head, end) for head, end in zip(heads, ends, strict=False)]
        if heads and not any(found):
            raise InputError(
                "The file has headings but no rows of numbers under them: it may be cut off."
            )
        if heads:
            return [table for tables in found for table in tables]
    return []


def _heading_lines(
    lines: list[str],
    candidates: list[int],
    hint: re.Pattern[str],
    suits: Callable[[set[Role]], bool],
    names: Mapping[str, str],
) -> Iterator[Headed]:
    tried = 0
    for index in candidates:
        line = lines[index]
        if len(line) > MAX_LINE or not hint.search(line):
            continue
        if (tried := tried + 1) > _MAX_CANDIDATES:
            return
        if row_separator(line):
            continue
        splits = [
            (separator, headings)
            for separator, own in (*heading_splits(line), (BLANKS, _phrases(line)))
            if (headings := [names.get(heading.lower(), heading) for heading in own])
            and suits({meaning.role for meaning in meanings_of(headings) if meaning})
        ]
        if splits:
            yield Headed(index, splits)


def _phrases(line: str) -> list[str]:
    """Headings of several words with only blanks between them, if every one is understood."""
    words, phrases = line.split(), []
    while 0 < len(words) <= _MAX_WORDS:
        found = (
            (k, meaning_of(" ".join(words[:k])[:80])) for k in range(min(len(words), 6), 0, -1)
        )
        size = next((k for k, meaning in found if meaning and meaning.factor), 0)
        if not size:
            return []
        phrases.append(" ".join(words[:size]))
        del words[:size]
    return phrases


def _without_unit_lines(heads: list[Headed]) -> list[Headed]:
    """A line of units or of settings can pass for headings, but only where no line has names."""
    if named := [head for head in heads if not head.is_only_units]:
        return named
    return [head for head in heads if head.splits[0][0] != BLANKS or len(heads) == 1]


def first_row(lines: list[str], start: int, stop: int) -> tuple[int, str] | None:
    """The index and the separator of the first row of numbers."""
    found = ((k, row_separator(lines[k])) for k in range(start, min(stop, start + 20_000)))
    return next(((k, separator) for k, separator in found if separator), None)


def _tables(raw: RawFile, head: Headed, stop: int) -> list[ParsedTable]:
    lines = raw.lines
    if (found := _first_row_under(lines, head, stop)) is None:
        return []
    start, separator = found
    # The next table's own header is not a run of broken rows.
    while start + 1 < stop < len(lines) and not _is_row(lines[stop - 1], head):
        stop -= 1
    grid = Grid(lines, start, stop, separator)
    fitting = [cells for _, cells in head.splits if grid.filled_width <= len(cells) <= grid.width]
    # Columns that were added on the right have empty cells above them. In a text, one such cell
    # may be the separator that ends the line, and stand for a heading that was lost.
    if separator != BLANKS and len(split(lines[head.index], separator)) >= grid.filled_width:
        own = (cells for mark, cells in head.splits if mark == separator)
        most = grid.filled_width - (1 if raw.sheet else 2)
        fitting = fitting or [cells for cells in own if len(cells) <= most]
    fitting = fitting or [kept for _, full in head.splits if (kept := _provable(full, grid))]
    if not fitting:
        raise UnclearColumnsError(
            f"Line {head.index + 1} has {len(head.splits[0][1])} headings but the rows have "
            f"{grid.filled_width} values, so they do not line up: the file is cut off or edited."
        )
    headings = fitting[0]
    nearby = [
        *lines[head.index + 1 : start][:_UNITS_WITHIN],
        *lines[max(head.index - 1, 0) : head.index],
    ]
    for line in nearby:
        headings = _with_units(headings, split(line, separator))
    meanings = _without_spare_times(meanings_of(headings))
    cells = _cells(grid, meanings, raw)
    for k in range(head.index + 1, start):
        if _STARTS_AS_ROW.match(lines[k]) and separator in lines[k].strip(" \t,;"):
            cells.broken.append(k + 1)
    other = _other_headings(lines, grid, cells)
    tables = tables_in(headings, meanings, cells if other is None else cells.before(other))
    unknown = [h for h, meaning in zip(headings, meanings, strict=True) if h and not meaning]
    check_missing_time(tables[0], unknown)
    if unread := [h for h in unknown if REAL_PART_HINT.search(h) and not DERIVED.search(h)]:
        tables[0].notes.append(
            f"“{unread[0]}” may belong to a further spectrum, which was not read."
        )
    if other is not None:
        tables[0].notes.append(
            f"The rows from line {other} on stand under other headings and were left out."
        )
    return tables


def _cells(grid: Grid, meanings: list[Meaning | None], raw: RawFile) -> Cells:
    """Steps that bear labels such as 2_1 are counted instead."""
    roles = {k: meaning.role for k, meaning in enumerate(meanings) if meaning}
    labelled = [
        k
        for k, role in roles.items()
        if role is Role.STEP
        and any(row[k].strip() and not is_number(row[k]) for row in grid.sample if k < len(row))
    ]
    textual = [*labelled, *(k for k, role in roles.items() if role in TEXT_ROLES)]
    cells = grid.read([k for k in roles if k not in textual], textual, raw.progress)
    for k in labelled:
        labels = cells.columns[k]
        cells.columns[k] = np.cumsum(labels != np.r_[[""], labels[:-1]], dtype=float)
    return cells


def _is_row(line: str, head: Headed) -> bool:
    """A cycler's row may hold more words than numbers, but it is as wide as its headings."""
    separator, headings = head.splits[0]
    cells = split(line, separator)
    fits = separator != BLANKS and len(cells) >= len(headings) and sum(map(is_number, cells)) >= 2
    return fits or row_separator(line) is not None


def _first_row_under(lines: list[str], head: Headed, stop: int) -> tuple[int, str] | None:
    below = range(head.index + 1, min(stop, head.index + 20_000))
    if (start := next((k for k in below if _is_row(lines[k], head)), None)) is None:
        return None
    own = head.splits[0][0]
    suits = own != BLANKS and sum(map(is_number, split(lines[start], own))) >= 2
    return start, own if suits else row_separator(lines[start]) or own


def _without_spare_times(meanings: list[Meaning | None]) -> list[Meaning | None]:
    """Clocks are slow to read, and beside a test's total time the others add nothing."""
    if not any(m and (m.role, m.rank) == (Role.TIME, 0) for m in meanings):
        return meanings
    spare = (Role.STEP_TIME, Role.DATE)
    return [
        None if m and (m.role in spare or (m.role is Role.TIME and m.rank)) else m for m in meanings
    ]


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
    """EC-Lab can name more columns than it writes, and a lab can add some that it does not name.

    A surplus follows an empty heading where the rows end. Failing that, the headings up to the
    last impedance are kept, if the modulus and the phase are among them to confirm the reading.
    """
    for end in (grid.filled_width, grid.filled_width - 1):
        if headings[end : end + 1] == [""]:
            return headings[:end]
    meanings = meanings_of(headings[: grid.width])
    needed = {Role.FREQUENCY, Role.PHASE, *IMPEDANCE_ROLES}
    found = {k: meaning.role for k, meaning in enumerate(meanings) if meaning}
    # A log's rows may stop short of the columns that a spectrum would fill.
    unused = {m.role if m else None for m in meanings_of(headings)[grid.width :]}
    if Role.FREQUENCY in unused and unused <= needed and holds_log(set(found.values())):
        return headings[: grid.width]
    if not needed <= set(found.values()):
        return []
    return headings[: max(k for k, role in found.items() if role in needed) + 1]


def _with_units(headings: list[str], cells: list[str]) -> list[str]:
    """Joins a line's cells to the headings that lack a unit, if it is a line of units."""
    units = [cell.strip(" ()[]") for cell in cells] + [""] * len(headings)
    joined, recognised = list(headings), False
    for k, (heading, unit) in enumerate(zip(headings, units, strict=False)):
        own, found = meaning_of(heading[:80]), meaning_of(f"{heading} ({unit})"[:80])
        # A current density is nothing without its unit, so it has no meaning of its own.
        lacks = (not own.has_unit and own.role in MEASURED_ROLES) if own else found is not None
        if lacks and unit.strip("#-"):
            joined[k] = f"{heading} ({unit})"
            recognised |= found is not None and found.factor is not None
    return joined if recognised else headings
