"""Cells to numbers. The decimal mark is decided for a whole column, never for one cell."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats

_GROUP_BLANK = " \u00a0\u202f'’"
_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[eEdD][+-]?\d+)?", re.ASCII)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{mark}]\d+)?", re.ASCII)
    for mark, group in ((".", "," + _GROUP_BLANK), (",", "." + _GROUP_BLANK))
}
_SUFFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9}
_SUFFIXED = re.compile(rf"([+-]?\d+(?:[.,]\d+)?) ?([{''.join(_SUFFIXES)}])", re.ASCII)
_ANY_FORM = re.compile(
    "|".join(form.pattern for form in (_PLAIN, *_GROUPED.values(), _SUFFIXED)), re.ASCII
)
_LATE_MINUS = re.compile(r"\((\d+[.,]\d+)\)|(\d+[.,]\d+)-", re.ASCII)
# The true minus, and the full-width forms that Chinese and Japanese keyboards type.
_TO_ASCII = {ord("−"): "-"} | {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_DIGITS = re.compile(r"[+-]?\d*[.,]?(\d*)(?:[eE][+-]?(\d*))?")


def _plain(cell: str) -> str:
    """In ASCII. A spreadsheet can write a minus as brackets, or after the digits."""
    cell = cell.strip() if cell.isascii() else cell.strip().translate(_TO_ASCII)
    match = _LATE_MINUS.fullmatch(cell) if cell.endswith((")", "-")) else None
    return f"-{match[1] or match[2]}" if match else cell


def is_number(cell: str) -> bool:
    cell = _plain(cell)
    return len(cell) < 400 and _ANY_FORM.fullmatch(cell) is not None


@dataclass(frozen=True)
class Notation:
    """`mark` is the decimal mark; empty when the table uses both."""

    mark: str
    # Every mark could also be a separator of thousands.
    assumed: bool = False
    # Numbers may end in an SI prefix, as in 1.462k. One such cell alone is more likely damage.
    suffixes: bool = False

    @classmethod
    def of(cls, cells: Iterable[str], otherwise: "Notation | None" = None) -> "Notation":
        """`otherwise` is for cells that do not settle it themselves."""
        marked = (cell for cell in map(_plain, cells) if "." in cell or "," in cell)
        numbers = list(filter(is_number, marked))
        seen = [mark for mark in ".," if any(mark in cell for cell in numbers)]
        proven = [
            mark
            for mark, other in (".,", ",.")
            if any(mark in cell and not _GROUPED[other].fullmatch(cell) for cell in numbers)
        ]
        suffixes = sum(cell[-1] in _SUFFIXES for cell in numbers) > 1
        if proven:
            suffixes |= otherwise is not None and otherwise.suffixes
            return cls(proven[0] if len(proven) == 1 else "", suffixes=suffixes)
        if otherwise is not None:
            return otherwise
        return cls(seen[0], assumed=True) if len(seen) == 1 else cls("" if seen else ".")

    def number(self, cell: str) -> float:
        """NaN for a cell that holds no finite number."""
        cell = _plain(cell)
        if self.suffixes and (match := _SUFFIXED.fullmatch(cell)):
            cell = f"{match[1]}e{_SUFFIXES[match[2]]}"
        if self.mark and _GROUPED[self.mark].fullmatch(cell):
            cell = re.sub(rf"[^\d+\-{self.mark}]", "", cell)
        if len(cell) > 400 or not _PLAIN.fullmatch(cell):
            return math.nan
        value = float(cell.replace(",", ".").lower().replace("d", "e"))
        return value if math.isfinite(value) else math.nan

    def column(self, cells: Sequence[str]) -> Floats:
        text = "\n".join(cells)
        if "_" not in text and not ("." in text and self.mark == ","):
            plain = text.replace(",", ".").split("\n") if self.mark == "," and cells else cells
            try:
                values = np.array(plain, dtype=float)
            except ValueError:
                pass
            else:
                return np.where(np.isfinite(values), values, np.nan)
        return np.array([self.number(cell) for cell in cells])


def number_in(text: str) -> float | None:
    """The number that a header value starts with."""
    match = _PLAIN.match(text.strip())
    value = Notation("").number(match[0]) if match else math.nan
    return None if math.isnan(value) else value


def count_in(text: str) -> int:
    """The count that a header value starts with; 0 for none."""
    return int(min(number_in(text) or 0, 1e9))


def looks_cut(cell: str, above: Sequence[str]) -> bool:
    """Whether the very last cell of a file has lost its end, to judge by the cells above it."""
    own = _DIGITS.fullmatch(cell.strip())
    if own is None or len(above) < 2:
        return False
    last, before = (abs(Notation("", suffixes=True).number(text)) for text in (cell, above[-1]))
    leaps = not before / 5 < last < 5 * before
    if _SUFFIXED.fullmatch(above[-1].strip()):
        return leaps
    others = [match for other in above if (match := _DIGITS.fullmatch(other.strip()))]
    if len(others) < 2:
        return False
    decimals = [len(match[1]) for match in others]
    if len(own[2] or "") < min(len(match[2] or "") for match in others):
        return True
    if len(set(decimals)) == 1 and len(others) > 3 and decimals[0]:
        return len(own[1]) < decimals[0]
    lost_exponent = len(own[2] or "") < len(others[-1][2] or "") and not last < 10 * before
    # Dropped zeros shorten a number too, but seldom by much, and they leave its size alone.
    missing = sorted(_digit_count(match[0]) - _digit_count(cell) for match in others)
    lost_digits = missing[0] > 0 and (leaps or missing[len(missing) // 2] > 2)
    return lost_exponent or lost_digits or (not own[1] and min(decimals) > 1)


def _digit_count(cell: str) -> int:
    return sum(map(str.isdigit, cell.lower().partition("e")[0]))
