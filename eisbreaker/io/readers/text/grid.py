"""Lines as rows and cells: the separator, whole and broken rows, and the numbers in them."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from eisbreaker.io.readers.text.clocks import is_clock, seconds_in
from eisbreaker.io.readers.text.numbers import Notation, is_number, looks_cut
from eisbreaker.models.base.arrays import Array, Flags, Indices
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress

BLANKS = " "
SEPARATORS = ("\t", ";", ",", BLANKS)
MAX_LINE = 20_000
_CHUNK, _SAMPLE = 5_000, 60
_SUMMARY_LABELS = frozenset({"total", "sum", "mean", "average"})
_TWO_WORD_HEADINGS = re.compile(
    r"(?i)\b(cycle|step|half|z|i|neg\.|elapsed) (number|range|cycle|time|phase|real|imag)\b"
)


def split(line: str, separator: str) -> list[str]:
    if len(line) > MAX_LINE:
        return []
    if '"' in line:
        text = line.strip() if separator == BLANKS else line
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])
    return line.split() if separator == BLANKS else line.split(separator)


def colons_as_tabs(lines: list[str]) -> list[str]:
    """NOVA offers the colon as a separator. Elsewhere it belongs to clocks and to labels."""
    head = [line for line in lines[:_SAMPLE] if line.strip() and len(line) < MAX_LINE]
    if len(head) < 3 or not (count := head[0].count(":")):
        return lines
    rows = (line.split(":") for line in head[1:-1])
    is_table = all(
        len(row) == count + 1 and all(is_number(cell) for cell in row if cell.strip())
        for row in rows
    )
    return [line.replace(":", "\t") for line in lines] if is_table else lines


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    count = len(cells)
    while count and not cells[count - 1].strip():
        count -= 1
    return cells[:count]


def heading_splits(line: str) -> list[tuple[str, list[str]]]:
    """Each way in which the line could be a row of headings, with its separator."""
    ways = [(mark, trimmed(split(line, mark))) for mark in SEPARATORS[:-1] if mark in line]
    text = line.strip(" \t,;").lstrip("#% ")
    ways.append((BLANKS, split(text, BLANKS) if text.count('"') > 3 else []))
    text = text.strip('" ') if text.startswith('"') and text.endswith('"') else text
    glued = _TWO_WORD_HEADINGS.sub(r"\1_\2", re.sub(r"\s+(?=[(\[/])|(?<=/)\s+", "_", text))
    ways += [(BLANKS, re.split(r"\s{2,}", text)), (BLANKS, glued.split())]
    return [(mark, [cell.strip() for cell in cells]) for mark, cells in ways if len(cells) > 1]


def row_separator(line: str) -> str | None:
    """The separator that makes the line a row of numbers; None for any other line."""
    best, best_score = None, 0.0
    for separator in SEPARATORS:
        cells = [cell for cell in split(line, separator) if cell.strip()]
        numbers = sum(map(is_number, cells))
        if numbers >= 2 and ":" in line:
            numbers += sum(map(is_clock, cells))
        # Decimal commas can pass for separators, so a tab or a semicolon goes before them.
        if numbers >= 2 and separator in "\t;" and numbers >= len(cells) / 2:
            return separator
        if numbers >= 2 and (score := numbers / len(cells)) > max(best_score, 0.5):
            best, best_score = separator, score
    return best


@dataclass(frozen=True)
class Cells:
    """Columns by position, NaN where a cell holds no number, and each row's line number."""

    columns: dict[int, Array]
    lines: Indices
    # The numbers of the lines that were left out.
    broken: list[int]
    notation: Notation
    # The columns that held clock times or dates, and now hold seconds.
    clocks: frozenset[int] = frozenset()

    def before(self, line: int) -> "Cells":
        broken = [number for number in self.broken if number < line]
        return replace(self.only(self.lines < line), broken=broken)

    def only(self, rows: Flags) -> "Cells":
        columns = {k: column[rows] for k, column in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])


class Grid:
    """The rows of one table: `lines[start:stop]`, where the first is known to be a row."""

    def __init__(self, lines: list[str], start: int, stop: int, separator: str) -> None:
        self.lines, self.start, self.stop, self.separator = lines, start, stop, separator
        picks = np.unique(np.linspace(start, stop - 1, _SAMPLE).astype(int))
        rows = [split(lines[k], separator) for k in picks]
        self.sample = [row for row in rows if sum(map(is_number, row)) >= 2]
        if not self.sample:
            raise InputError("The table has no rows of numbers.")
        self.width = Counter(map(len, self.sample)).most_common(1)[0][0]
        self.filled_width = max(len(trimmed(row)) for row in self.sample if len(row) == self.width)

    def read(
        self, numeric: Sequence[int], textual: Sequence[int] = (), progress: Progress = no_progress
    ) -> Cells:
        notation = Notation.of(cell for row in self.sample for cell in row)
        # A spreadsheet rewrites the cells that it takes for numbers, and leaves the others.
        own = {
            k: Notation.of((row[k] for row in self.sample if k < len(row)), notation)
            for k in numeric
        }
        clocks = frozenset(filter(self._holds_clock, numeric))
        wanted, textual = [*numeric, *textual], [*textual, *clocks]
        parts: dict[int, list[Array]] = {k: [] for k in wanted}
        kept: list[Array] = []
        stop = self.stop - self._last_row_is_cut(wanted)
        broken = [stop + 1] if stop < self.stop else []
        for first in range(self.start, stop, _CHUNK):
            progress((first - self.start) / (stop - self.start))
            chunk = self.lines[first : min(first + _CHUNK, stop)]
            if picked := self._regular_columns(chunk, wanted):
                kept.append(np.arange(first + 1, first + 1 + len(chunk)))
            else:
                picked, numbers, odd = self._row_by_row(chunk, first + 1, wanted)
                kept.append(np.array(numbers, int))
                broken += odd
            for k, column in zip(wanted, picked, strict=False):
                parts[k].append(np.array(column, object) if k in textual else own[k].column(column))
        columns = {k: np.concatenate(arrays or [np.empty(0)]) for k, arrays in parts.items()}
        columns |= {k: seconds_in(columns[k].tolist()) for k in clocks}
        return Cells(columns, np.concatenate(kept or [np.empty(0, int)]), broken, notation, clocks)

    def _regular_columns(self, lines: list[str], wanted: list[int]) -> list[Sequence[str]]:
        """Splits many whole rows in one go; empty if any line needs a closer look."""
        mark = self.separator
        if mark == BLANKS or {line.count(mark) for line in lines} != {self.width - 1}:
            return []
        if '"' in (text := mark.join(lines)) or max(map(len, lines)) > MAX_LINE:
            return []
        cells = text.split(mark)
        columns: list[Sequence[str]] = [cells[k :: self.width] for k in wanted]
        has_summary = not _SUMMARY_LABELS.isdisjoint(map(str.lower, cells[:: self.width]))
        return [] if has_summary or not columns or "" in columns[0] else columns

    def _row_by_row(
        self, lines: list[str], first: int, wanted: list[int]
    ) -> tuple[list[Sequence[str]], list[int], list[int]]:
        """The columns, and the line numbers of their rows and of the broken ones."""
        pick: Callable[[list[str]], tuple[str, ...]] = itemgetter(*wanted, 0)
        rows, numbers, broken = [], [], []
        for number, line in enumerate(lines, first):
            cells = split(line, self.separator)
            fits = len(cells) == self.width or len(trimmed(cells)) == self.filled_width
            if not fits or cells[0].lower() in _SUMMARY_LABELS:
                if line.strip(' \t,;\0"'):
                    broken.append(number)
            elif (row := pick(cells))[0] or "".join(row).strip():
                rows.append(row)
                numbers.append(number)
        return list(zip(*rows, strict=True)), numbers, broken

    def _holds_clock(self, column: int) -> bool:
        cells = [row[column] for row in self.sample if column < len(row) and row[column].strip()]
        return 2 * sum(not is_number(cell) and is_clock(cell) for cell in cells) > len(cells)

    def _last_row_is_cut(self, wanted: list[int]) -> bool:
        """A file that ends with no line end may have been cut in its very last number."""
        final = self.filled_width - 1
        if self.stop < len(self.lines) or final not in wanted:
            return False
        tail = self.lines[max(self.start, self.stop - 9) : self.stop]
        *above, last = (split(line, self.separator) for line in tail)
        whole = [row[final] for row in above if len(row) == self.width]
        if len(last) != self.filled_width:
            return False
        if self._holds_clock(final):
            return len(last[final]) < min(map(len, whole), default=0)
        return looks_cut(last[final], whole)
