"""What the sheet that a workbook opens on says."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from eisbreaker.io.display.plain.table import Table, Value, shown_as
from eisbreaker.io.display.series.comparison_views import SIDES
from eisbreaker.io.display.series.series_views import Series
from eisbreaker.io.display.spectrum.side_by_side import CellAnswer, on_one_scale, part_titles
from eisbreaker.io.display.spectrum.split_views import PART_COLOURS, axis_title
from eisbreaker.io.display.voltage.load_views import CURRENT_TITLE, LOSS_COLOURS
from eisbreaker.io.reports.content import Beside, Section, Text
from eisbreaker.io.reports.series_answers import cell_lines
from eisbreaker.models.split.answer.wording import unit_of
from eisbreaker.models.voltage.load.wording import LOSS_TITLES


@dataclass(frozen=True)
class Parts:
    """A table whose first column names the bars of a chart, and whose next ones are stacked."""

    table: Table
    colours: Sequence[str]
    # The title of the axis that they are stacked along.
    quantity: str
    # Whether the first column is a number to plot against.
    is_curve: bool = False


@dataclass(frozen=True)
class Summary:
    facts: Sequence[tuple[str, str]]
    blocks: Sequence[Text | Table | Parts]


def summary_of(
    facts: Sequence[tuple[str, str]],
    sections: Sequence[Section],
    series: Series,
    cells: Sequence[CellAnswer],
) -> Summary:
    """The short report's sections, with numbers and a live chart in place of its pictures."""
    blocks: list[Text | Table | Parts] = []
    for section in sections:
        texts = [block for block in section.blocks if isinstance(block, Text)]
        pairs = (b for b in section.blocks if isinstance(b, Beside))
        own = (*section.blocks, *(side for pair in pairs for side in (pair.left, pair.right)))
        tables = [block for block in own if isinstance(block, Table)]
        charted = [*_charted(section)]
        if any(table.title in ("Split", "Summary") for table in tables):
            charted += _of_cells(series, cells)
        replaced = ("Split", "Summary", "Losses by current") if charted else ()
        blocks += [Text(section.title, "heading")]
        blocks += [text for text in texts if text.kind in ("answer", "plain")]
        verdicts = [text for text in texts if text.kind in ("finding", "warning")]
        blocks += [*verdicts[:2], *charted, *verdicts[2:]]
        blocks += [table for table in tables if table.title not in replaced]
    return Summary(facts, blocks)


def _of_cells(series: Series, cells: Sequence[CellAnswer]) -> Iterator[Parts]:
    scaled, condition = on_one_scale(cells), series.likely_condition
    if (largest := next(filter(None, scaled), None)) is None:
        return
    unit, lines = unit_of(largest), cell_lines(series, cells)
    rows: list[list[Value]] = []
    for line in lines:
        values = [_as_printed(value) for value, _ in line.amounts] or [None] * 4
        ranges = [reach for _, reach in line.amounts] or [""] * 4
        rows.append([line.name, *values, line.grade, line.check, line.setting, *ranges])
    titles = (*part_titles(scaled), "Total")
    columns = ["Spectrum", *(f"{title} ({unit})" for title in titles), "Grade", "Check", condition]
    columns += [f"{title}, 95% range" for title in titles]
    marked = (k for k, line in enumerate(lines) if line.is_marked)
    table = Table("The three parts", columns, rows, flagged=frozenset(marked))
    yield Parts(table, [*PART_COLOURS.values()], axis_title(largest))


def _as_printed(text: str) -> Value:
    """The number that the sentences and the PDF have. The other sheets keep every digit."""
    digits = re.sub(r"[^\d.-]", "", text.replace("−", "-"))
    return shown_as(float(digits), text) if digits else text


def _charted(section: Section) -> Iterator[Parts]:
    for table in (block for block in section.blocks if isinstance(block, Table)):
        if table.title == "Changes":
            parts = [table.rows[k] for k in table.swatches]
            rows = [
                (side, *(_as_printed(str(row[table.columns.index(side)])) for row in parts))
                for side in SIDES
            ]
            turned = Table(table.title, (table.columns[0], *(str(row[0]) for row in parts)), rows)
            yield Parts(turned, [*table.swatches.values()], table.columns[0])
    for table in section.data:
        columns = dict(zip(table.columns, zip(*table.rows, strict=True), strict=False))
        if table.title == "Losses and their ranges":
            losses = [loss for loss, title in LOSS_TITLES.items() if f"{title} (V)" in columns]
            volts = (columns[f"{LOSS_TITLES[loss]} (V)"] for loss in losses)
            steps = [
                (j, *(shown_as(1e3 * v, "0") for v in own), shown_as(cell, "0.000"))
                for j, cell, *own in zip(
                    columns[CURRENT_TITLE], columns["Voltage (V)"], *volts, strict=True
                )
            ]
            titles = (CURRENT_TITLE, *(f"{LOSS_TITLES[loss]} (mV)" for loss in losses))
            shown = Table(table.title, (*titles, "Voltage (V)"), steps)
            yield Parts(shown, [LOSS_COLOURS[loss] for loss in losses], "Loss (mV)", is_curve=True)
