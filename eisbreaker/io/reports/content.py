"""A report as plain data, from which each format takes what it can hold."""

from dataclasses import dataclass, field, replace
from typing import Literal

from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.plain.table import Table
from eisbreaker.models.circuits.tree import Node


@dataclass(frozen=True)
class Text:
    text: str
    kind: Literal["heading", "answer", "plain", "finding", "warning", "note"] = "note"


@dataclass(frozen=True)
class FactList:
    facts: list[tuple[str, str]]


@dataclass(frozen=True)
class Figure:
    """Columns of charts side by side; the charts of one column share their x axis."""

    columns: tuple[tuple[Chart, ...], ...]
    height_mm: float = 60
    width_mm: float = 178


@dataclass(frozen=True)
class Drawing:
    circuit: Node


@dataclass(frozen=True)
class Beside:
    """Two blocks side by side. `share` is the left one's part of the width."""

    left: "Block"
    right: "Block"
    share: float = 0.5


Block = Text | FactList | Table | Figure | Drawing | Beside


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]
    # Tables too long for a page, which go to spreadsheets only.
    data: list[Table] = field(default_factory=list)


def row_of(*charts: Chart | None, height_mm: float = 60, full_width: bool = False) -> list[Block]:
    columns = tuple((chart,) for chart in charts if chart is not None)
    width = 178 if len(columns) > 1 or full_width else 89
    return [Figure(columns, height_mm, width)] if columns else []


def without_bar_numbers(block: Block) -> Block:
    """For bars whose numbers stand in a table too, which rounds them to another range."""

    def bare(chart: Chart) -> Chart:
        return replace(chart, bars=tuple(replace(bar, text="") for bar in chart.bars))

    if not isinstance(block, Figure):
        return block
    return replace(block, columns=tuple(tuple(map(bare, column)) for column in block.columns))
