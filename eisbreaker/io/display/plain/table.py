"""A table as plain data, for reading and for spreadsheets."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from eisbreaker.models.base.amount import Amount
from eisbreaker.models.base.arrays import Array
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.units import (
    format_estimate,
    format_value,
    prefixed,
    rounded_to,
    rounded_within,
)

# What the headings of a value and of its range end in.
RANGE_ENDS = ("", ", 95% low", ", 95% high")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Shown(float):
    """A number that is shown as `text`, and sorts and exports as the number alone."""

    text: str


def shown_as(value: float, text: str) -> Shown:
    shown = Shown(value)
    shown.text = text
    return shown


def ranged(amount: Amount, factor: float) -> Shown:
    """A number that is shown with its range."""
    value, half = factor * amount.value, factor * amount.half_width
    number = rounded_within(value, half)
    if amount.high is None:
        return shown_as(value, f"≥ {number}")
    low, high = (rounded_to(factor * end, half) for end in (amount.low, amount.high))
    return shown_as(value, f"{number} ({low} to {high})")


Value = str | int | float | Estimate | None
Plain = str | int | float | None


@dataclass(frozen=True, eq=False)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    # By row: the colour that it has in a chart.
    swatches: dict[int, str] = field(default_factory=dict)
    flagged: frozenset[int] = frozenset()
    totals: frozenset[int] = frozenset()
    # Whether its estimates are of quantities that cannot be negative.
    positive: bool = False
    # By column: the unit that all its numbers have, and that none may change by a prefix.
    column_units: dict[int, str] = field(default_factory=dict)

    @classmethod
    def of_columns(cls, title: str, columns: Mapping[str, Array]) -> "Table":
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        return cls(title, list(columns), list(rows))

    def is_numeric(self, column: int) -> bool:
        values = (row[column] for row in self.rows[:200])
        return any(not isinstance(v, str | None) or str(v).endswith("%") for v in values)

    @cached_property
    def units(self) -> list[set[str]]:
        """Those of the estimates in each column."""
        columns = zip(*self.rows, strict=True) if self.rows else [()] * len(self.columns)
        return [{cell.unit for cell in column if isinstance(cell, Estimate)} for column in columns]

    @cached_property
    def common_units(self) -> list[str]:
        """For each column, the unit that can stand once in its heading; else nothing."""
        alone = [min(units) if len(units) == 1 else "" for units in self.units]
        fixed = (unit if prefixed(1e-3, unit)[0] == 1 else "" for unit in alone)
        return [self.column_units.get(column, unit) for column, unit in enumerate(fixed)]

    def headings(self) -> list[str]:
        pairs = zip(self.columns, self.common_units, strict=True)
        return [f"{name} ({unit})" if unit else name for name, unit in pairs]

    def text(self, row: int, column: int) -> str:
        value = self.rows[row][column]
        if isinstance(value, Estimate):
            return format_estimate(value, not self.common_units[column], self.positive)
        if isinstance(value, Shown):
            return value.text
        if isinstance(value, float):
            return format_value(value, digits=5)
        return "" if value is None else str(value)

    def texts(self) -> list[list[str]]:
        columns = range(len(self.columns))
        return [[self.text(row, column) for column in columns] for row in range(len(self.rows))]

    def flat(self) -> Iterator[list[Plain]]:
        """The headings, then the rows, with each estimate spread over plain cells."""
        units = self.units
        yield [name for pair in zip(self.columns, units, strict=True) for name in _headings(*pair)]
        if not any(units):
            # Long tables hold plain numbers, and need no call for each cell.
            for row in self.rows:
                yield [v if not isinstance(v, float) or math.isfinite(v) else None for v in row]  # type: ignore[misc]
            return
        for row in self.rows:
            yield [cell for pair in zip(row, units, strict=True) for cell in _cells(*pair)]

    def as_tab_separated(self, decimal_mark: str = ".") -> str:
        def cell(value: Plain) -> str:
            if isinstance(value, str):
                return inert(" ".join(value.split()))
            return "" if value is None else f"{value:.10g}".replace(".", decimal_mark)

        return "".join("\t".join(map(cell, row)) + "\n" for row in self.flat())


def printable(text: str) -> str:
    """Control characters, which XML cannot hold, become blanks."""
    return _NOT_IN_XML.sub(" ", text)


def inert(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    return f"'{text}" if re.match(r'[\s"]*[=+\-@]', text) else text


def _headings(name: str, units: set[str]) -> list[str]:
    if len(units) != 1:
        return [name, "Standard error", "Unit"] if units else [name]
    unit = f" ({min(units)})" if min(units) else ""
    return [name + unit, f"{name}, standard error{unit}"]


def _cells(value: Value, units: set[str]) -> list[Plain]:
    width = min(len(units) + 1, 3)
    if not isinstance(value, Estimate):
        finite = not isinstance(value, float) or math.isfinite(value)
        return [value if finite else None, *[None] * (width - 1)]
    stderr = value.stderr if math.isfinite(value.stderr) else "not determined"
    cells: list[Plain] = [value.value if math.isfinite(value.value) else None, stderr, value.unit]
    return cells[:width]
