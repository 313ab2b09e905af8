"""The summary laid out on its sheet, with charts that follow its cells."""

import io
import math
from typing import Any

from PIL import Image

from eisbreaker.io.display.plain.table import Shown, Table
from eisbreaker.io.drawing.look import GRID, MUTED
from eisbreaker.io.reports.content import Text
from eisbreaker.io.reports.letterhead import Letterhead
from eisbreaker.io.reports.summary import Parts, Summary
from eisbreaker.io.reports.workbook_cells import CellWriter, number_format

# Sentences run over this many columns, which hold about so many letters.
_SPAN, _LETTERS_A_LINE = 7, 130
_ROW_PIXELS, _LINE_POINTS, _LOGO_PIXELS = 20, 15, 50
# With more rows than these the chart comes first, and with still more it has lines for bars.
_FEW_ROWS, _MOST_BARS = 8, 24
# Of the first column and of the others, in letters.
_WIDTHS = (34, 16)
_ALERT = "#9A4A00"
_LOOKS: dict[str, dict[str, Any]] = {
    "heading": {"bold": True, "font_size": 15, "bottom": 2, "bottom_color": "#0072B2"},
    "answer": {"bold": True, "font_size": 13},
    "finding": {"bg_color": "#EAF3FA"},
    "warning": {"bg_color": "#FDF4E1"},
    "note": {"font_color": MUTED},
}


class SummarySheet:
    def __init__(self, book: Any, name: str, cells: CellWriter) -> None:
        self._book, self._sheet, self._cells, self._row = book, book.add_worksheet(name), cells, 0

    def fill(self, summary: Summary, letterhead: Letterhead) -> None:
        sheet = self._sheet
        sheet.activate()
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, _WIDTHS[0])
        sheet.set_column(1, 15, _WIDTHS[1])
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 0)
        if letterhead.logo:
            self._logo(letterhead.logo)
        if letterhead.lab:
            self._text(Text(letterhead.lab, "answer"))
        for name, value in summary.facts:
            self._text(Text(f"{name}: {value}"))
        for block in summary.blocks:
            if isinstance(block, Text):
                self._text(block)
            elif isinstance(block, Table):
                self._table(block)
            else:
                self._parts(block)

    def _logo(self, png: bytes) -> None:
        width, height = Image.open(io.BytesIO(png)).size
        scale = min(_LOGO_PIXELS / height, 4 * _LOGO_PIXELS / width)
        options = {"image_data": io.BytesIO(png), "x_scale": scale, "y_scale": scale}
        self._sheet.insert_image(0, _SPAN, "logo.png", options | {"object_position": 2})

    def _text(self, text: Text) -> None:
        look = {"text_wrap": True, "valign": "vcenter"} | _LOOKS.get(text.kind, {})
        size = _LOOKS.get(text.kind, {}).get("font_size", 10) / 10
        lines = sum(math.ceil(size * len(p) / _LETTERS_A_LINE) or 1 for p in text.text.split("\n"))
        # Excel does not fit a row to merged cells, and has no row higher than 409 points.
        self._sheet.set_row(self._row, min(_LINE_POINTS * size * lines + 2, 409))
        self._sheet.merge_range(self._row, 0, self._row, _SPAN - 1, "", self._cells.style(**look))
        self._cells.put(self._sheet, self._row, 0, text.text, **look)
        self._row += 1

    def _table(self, table: Table) -> None:
        """Columns with nothing in them are left out."""
        texts, sheet, put = table.texts(), self._sheet, self._cells.put
        filled = [k for k in range(len(table.columns)) if any(row[k] for row in texts)]
        self._row += 1
        sheet.set_row(self._row, 2 * _LINE_POINTS + 2)
        for place, k in enumerate(filled):
            look = {"bold": True, "text_wrap": True, "bottom": 1, "font_color": MUTED}
            side = "right" if place else "left"
            put(sheet, self._row, place, table.headings()[k], align=side, **look)
        for line, row in enumerate(table.rows):
            self._row += 1
            # A line holds about as many letters as its column is wide.
            lines = max(math.ceil(len(texts[line][k]) / _WIDTHS[k > filled[0]]) for k in filled)
            sheet.set_row(self._row, min(max(lines, 1) * _LINE_POINTS + 1.5, 409))
            look = {"valign": "top"}
            look |= {"bottom": 1, "bottom_color": GRID, "bold": line in table.totals}
            look |= {"font_color": _ALERT} if line in table.flagged else {}
            for place, k in enumerate(filled):
                value, text, side = row[k], texts[line][k], "right" if place else "left"
                if isinstance(value, int | float) and "(" not in text:
                    put(sheet, self._row, place, value, align=side, num_format=_form(value), **look)
                else:
                    put(sheet, self._row, place, text, align=side, text_wrap=True, **look)
        self._row += 2

    def _parts(self, parts: Parts) -> None:
        count = len(parts.table.rows)
        has_bars = count <= _MOST_BARS and not parts.is_curve
        rows = 7 + min(math.ceil(1.3 * count), 22) if has_bars else 15
        top = self._row + (count + 3 if count <= _FEW_ROWS else 1)
        self._row += 0 if count <= _FEW_ROWS else rows + 1
        head = self._row + 1
        self._table(parts.table)
        self._row += rows + 1 if count <= _FEW_ROWS else 0
        kind = {"type": "scatter", "subtype": "straight_with_markers"}
        if not parts.is_curve:
            kind = {"type": "bar", "subtype": "stacked"} if has_bars else {"type": "line"}
        chart, name = self._book.add_chart(kind), self._sheet.name
        for k, colour in enumerate(parts.colours, 1):
            paint = {"fill": {"color": colour}, "border": {"color": colour}}
            look: dict[str, Any] = paint | {"gap": 45}
            if not has_bars:
                look = {"line": {"color": colour, "width": 1.75}}
                look |= {"marker": {"type": "circle", "size": 4, **paint}}
            ranges = {
                "name": [name, head, k],
                "categories": [name, head + 1, 0, head + count, 0],
                "values": [name, head + 1, k, head + count, k],
            }
            chart.add_series(ranges | look)
        plain = {"name_font": {"bold": False}, "num_format": "General"}
        grid = {"major_gridlines": {"visible": True, "line": {"color": GRID}}}
        along = {"name": parts.quantity, **plain, **grid}
        if has_bars:
            chart.set_x_axis(along | {"label_position": "high"})
            chart.set_y_axis({"reverse": True})
        else:
            chart.set_x_axis({"name": parts.table.columns[0], **plain})
            chart.set_y_axis(along)
        chart.set_title({"none": True})
        chart.set_legend({"position": "top"})
        chart.set_chartarea({"border": {"none": True}})
        chart.set_size({"width": 940, "height": rows * _ROW_PIXELS})
        self._sheet.insert_chart(top, 0, chart)


def _form(value: float) -> str:
    """With the decimals that the reports show, and their mark of a lower bound."""
    if not isinstance(value, Shown):
        return number_format(value, digits=3)
    places = len(value.text.partition(".")[2].partition(" ")[0])
    bound = '"≥ "' if value.text.startswith(("≥", "at least")) else ""
    return f"{bound}0.{'0' * places}".removesuffix(".")
