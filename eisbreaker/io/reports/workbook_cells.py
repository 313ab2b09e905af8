"""Writing a workbook's cells: text stays text, and a number keeps every digit but shows few."""

import math
from typing import Any

from eisbreaker.io.display.plain.table import Plain, printable

_CELL_LETTERS = 32_767


class CellWriter:
    def __init__(self, book: Any) -> None:
        self._book, self._styles = book, dict[tuple[object, ...], Any]()

    def style(self, **look: object) -> Any:
        if (key := tuple(look.items())) not in self._styles:
            self._styles[key] = self._book.add_format(look)
        return self._styles[key]

    def put(self, sheet: Any, row: int, column: int, value: Plain, **look: object) -> None:
        if isinstance(value, str) and value:
            text = printable(value[:_CELL_LETTERS])
            if text.startswith("<r>"):
                # XlsxWriter would take this for its own markup, unless it comes in pieces.
                sheet.write_rich_string(row, column, text[0], text[1], text[2:], self.style(**look))
            else:
                sheet.write_string(row, column, text, self.style(**look))
        elif isinstance(value, int | float) and math.isfinite(value):
            look.setdefault("num_format", number_format(value))
            sheet.write_number(row, column, value, self.style(**look))
        elif look:
            sheet.write_blank(row, column, None, self.style(**look))


def number_format(value: float, digits: int = 5) -> str:
    """A number that is short already, such as one that was typed, stays as it is."""
    size = abs(value)
    if size and not 1e-3 <= size < 1e9:
        return f"0.{'0' * (digits - 2)}E+00"
    if not size or (places := digits - 1 - math.floor(math.log10(size))) < 1:
        return "0"
    return "General" if round(value, places - 1) == value else f"0.{'0' * places}"
