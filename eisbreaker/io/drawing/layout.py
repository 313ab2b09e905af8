"""Columns of charts on one sheet, each under its title and its legend."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.drawing.look import POINTS_PER_MM, Look
from eisbreaker.io.drawing.plot import Plot, draw_symbol, foot_height, side_width
from eisbreaker.io.drawing.sheet import Sheet, corners

REPORT_LOOK = Look()
_LEGEND_SIZE, _MOST_IN_LEGEND, _LONGEST_NAME = 0.93, 24, 56
# In letter heights. A side at least this wide keeps the plots of a page in line.
_SIDE, _RIGHT, _GAP, _HANDLE = 5.2, 1.3, 0.95, 1.3


@dataclass(frozen=True)
class _Legend:
    # Each with its place from the top left corner.
    entries: list[tuple[complex, str, str, str, str]]
    height: float

    @classmethod
    def of(cls, chart: Chart, width: float, look: Look) -> "_Legend":
        entries, x, y, pitch = [], 0.0, 0.0, 1.15 * look.line
        markers = {trace.label: trace.shape for trace in chart.traces}
        for label, colour, style in chart.legend()[:_MOST_IN_LEGEND]:
            text = " ".join(label[:_LONGEST_NAME].split())
            needs = (_HANDLE + 0.45) * look.font_pt + look.width_of(text, _LEGEND_SIZE)
            if x and x + needs > width:
                x, y = 0.0, y + pitch
            entries.append(
                (complex(x, y + 0.4 * pitch), text, colour, style, markers.get(label, ""))
            )
            x += needs + 1.1 * look.font_pt
        return cls(entries, y + pitch * bool(entries))

    def draw(self, sheet: Sheet, corner: complex) -> None:
        em = sheet.look.font_pt
        for place, text, colour, style, marker in self.entries:
            at, length = corner + place, _HANDLE * em
            if style == "area":
                sheet.fill(corners(at - 0.33j * em, at + length + 0.33j * em), colour)
            if style in ("line", "dashed", "joined"):
                draw_symbol(
                    sheet, at + np.array([0, length]), colour, style.replace("joined", "line")
                )
            if style in ("points", "hollow", "joined"):
                draw_symbol(sheet, np.array([at + length / 2]), colour, style, marker)
            sheet.text(at + length + 0.45 * em, text, "start", size=_LEGEND_SIZE)


def drawn(
    columns: Sequence[Sequence[Chart]],
    width_mm: float,
    height_mm: float,
    look: Look = REPORT_LOOK,
    exact: bool = False,
) -> bytes:
    """As SVG. The charts of one column share their x axis.

    Unless its size must be `exact`, the figure grows by a long legend, and the plots keep theirs.
    """
    sheet, em = Sheet(look), look.font_pt
    width, height = POINTS_PER_MM * width_mm / len(columns), POINTS_PER_MM * height_mm
    sides, legends = [], []
    for charts in columns:
        rough = complex(0.8 * width, 0.7 * height / len(charts))
        needed = max(side_width(chart, rough, look) for chart in charts) + 0.4 * em
        sides.append(needed if exact else max(needed, _SIDE * em))
        legends.append([_Legend.of(chart, width - sides[-1], look) for chart in charts])
    head = max(own[0].height for own in legends)
    height += 0 if exact else max(head - 1.15 * look.line, 0)
    has_title = any(charts[0].title for charts in columns)
    for number, (charts, side, own) in enumerate(zip(columns, sides, legends, strict=True)):
        left, top = number * width + side, (1.9 if has_title else 0.6) * em
        title = charts[0].title if len(charts) == 1 else charts[0].title.split(",")[0]
        fit = min((width - side) / max(1.15 * look.width_of(title), 1), 1)
        sheet.text(complex(left, 0.8 * em), title, "start", size=max(fit, 0.7), bold=True)
        heads = [head, *(legend.height for legend in own[1:])]
        room = height - top - sum(heads) - foot_height(charts[-1], look)
        each = max((room + _GAP * em) / len(charts), 3 * em)
        size = complex(max(width - side - _RIGHT * em, 9 * em), each - _GAP * em)
        for chart, legend, above in zip(charts, own, heads, strict=True):
            legend.draw(sheet, complex(left, top))
            Plot(sheet, chart, complex(left, top + above), size).draw(side, chart is charts[-1])
            top += above + each
    return sheet.svg(complex(width * len(columns), height))
