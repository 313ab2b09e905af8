"""A report as plain data, from which each format takes what it can hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.plain.table import Table
from eisbreaker.models.base.finding import Finding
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


def in_pairs(charts: Sequence[Chart | None], height_mm: float) -> list[Block]:
    pairs = (charts[k : k + 2] for k in range(0, len(charts), 2))
    return [block for pair in pairs for block in row_of(*pair, height_mm=height_mm)]


def untitled(chart: Chart | None, height_mm: float) -> list[Block]:
    """Across the page, under a sentence that takes the place of its title."""
    return row_of(chart and replace(chart, title=""), height_mm=height_mm, full_width=True)


def is_text(block: Block, *kinds: str) -> bool:
    return isinstance(block, Text) and block.kind in kinds


def warning_texts(sentences: Iterable[str], grade: str = "") -> list[Text]:
    """A grade goes before the first warning, which is the one that sets it."""
    texts = [Text(sentence, "warning") for sentence in sentences]
    if grade:
        texts[0] = Text(f"{grade.capitalize()}. {texts[0].text}", "warning")
    return texts


def finding_texts(findings: Iterable[Finding]) -> list[Text]:
    return [Text(each.text, "warning" if each.matters else "note") for each in findings]
