"""The short report: the sentence, the chart, the table and what to distrust."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.series.series_charts import overlay_chart
from eisbreaker.io.display.series.series_views import Series
from eisbreaker.io.display.series.trend_views import on_show, parts_chart
from eisbreaker.io.display.spectrum.breakdown_views import layer_views
from eisbreaker.io.display.spectrum.fit_views import method_facts, source_facts
from eisbreaker.io.display.spectrum.side_by_side import (
    MOST_BARS,
    CellAnswer,
    quantities_table,
    side_by_side_chart,
)
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.io.display.spectrum.split_views import RANGE_NOTE, usable_split
from eisbreaker.io.reports.content import (
    Beside,
    Block,
    FactList,
    Figure,
    Section,
    Text,
    is_text,
    row_of,
    untitled,
)
from eisbreaker.io.reports.series_answers import (
    cells_table,
    check_words,
    series_sentences,
    series_warnings,
)
from eisbreaker.io.reports.series_pages import check_texts
from eisbreaker.io.reports.spectrum_pages import answer_blocks
from eisbreaker.models.series.quantities import NUMBER
from eisbreaker.models.series.repeats import quoted

MOST_PAGES = 4
_MOST_ROWS, _MOST_WARNINGS, _LONGEST_FACT = 36, 8, 400
# Of the template, in mm: what a page holds under its title, a table's row and a line of text.
_PAGE, _ROW, _LINE, _LETTERS_A_LINE = 246.0, 4.5, 4.2, 110
# The template shrinks a page that is too full, and stays legible up to this much.
_SQUEEZE = 1.2


def cell_section(series: Series, cell: CellAnswer, predictions: Sequence[Block]) -> Section:
    """Of repeats, the mean's numbers over the first sweep's fit."""
    analysis, split = cell.analysis, usable_split(cell.analysis)
    blocks = [*check_texts(series, 0), *answer_blocks(analysis, bool(predictions))]
    nyquist, modulus, phase, _ = spectrum_charts([analysis], per_area=True)
    blocks.append(Figure(((nyquist,), (modulus, phase)), height_mm=62))
    # The heading, the sentence with its levers' ranges, and the cases that the user has kept.
    blocks += [replace(b, rows=b.rows[:3]) if isinstance(b, Table) else b for b in predictions[:3]]
    blocks += [b for b in predictions if isinstance(b, Table) and b.title == "Kept cases"]
    # Without a description of the cell, the rows would only say the three parts again.
    is_described = analysis.cell.layer or (analysis.breakdown and analysis.breakdown.rows_by_phase)
    for view in layer_views(analysis)[-1:] if split and is_described else ():
        blocks += [Text(view.title, "heading"), view.table]
    facts = [*method_facts(analysis), *source_facts(analysis.entry)]
    facts = [fact for fact in facts if fact[0] in ("Model", "Area", "Source file")]
    if cell.sweeps[1:]:
        mean = f"The numbers are the mean of {len(cell.sweeps)}. The plots are of the first."
        facts.append(("Sweeps", mean))
    blocks.append(FactList(facts))
    return Section(cell.name, [*blocks, *([Text(RANGE_NOTE)] if split else [])])


def series_section(series: Series, cells: Sequence[CellAnswer]) -> Section:
    condition = series.likely_condition
    first, *rest = series_sentences(series, cells)
    blocks: list[Block] = [Text(first, "answer"), *(Text(each, "plain") for each in rest)]
    warnings, usable = series_warnings(series, cells), [each for each in cells if each.split]
    settings = max((len(trend.x) for trend in on_show(series.trends(condition))), default=0)
    # Cells that differ in no known setting are compared, and not followed.
    if len(cells) <= MOST_BARS and (condition == NUMBER or settings < 3):
        chart, height = side_by_side_chart(cells), 22 + min(8 * len(cells), 90)
    else:
        chart, height = parts_chart(series, condition), 66
    blocks += untitled(chart, height)
    shown = _picked(series, cells)
    blocks += filter(None, [cells_table(series, shown), quantities_table(shown)])
    if len(shown) < len(cells):
        blocks.append(Text(f"These are {len(shown)} of {len(cells)}. The full report has all."))
    blocks += [*warnings, *([Text(RANGE_NOTE)] if usable else [])]
    blocks += row_of(overlay_chart(series, condition, per_area=True), height_mm=62, full_width=True)
    return Section("Series summary", blocks)


def _picked(series: Series, cells: Sequence[CellAnswer]) -> list[CellAnswer]:
    """Of a long series, those that fail their limits, and others at even steps."""
    failed = [k for k, word in enumerate(check_words(series, cells)) if "fail" in word.lower()]
    failed = failed[: _MOST_ROWS // 2] if cells[_MOST_ROWS:] else []
    even = np.linspace(0, len(cells) - 1, _MOST_ROWS - len(failed)).round().astype(int)
    return [cells[k] for k in sorted({*failed, *even.tolist()})]


def opening_of(section: Section) -> Section:
    """Every section starts with its answer, and its first heading after that starts the detail."""
    first = next((k for k, b in enumerate(section.blocks) if isinstance(b, Figure | Table)), 0)
    headings = (k for k, b in enumerate(section.blocks) if k > first and is_text(b, "heading"))
    end = next(headings, len(section.blocks))
    later = [block for block in section.blocks[end:] if is_text(block, "warning")]
    return replace(section, blocks=[*section.blocks[:end], *later])


def short_pages(sections: Sequence[Section], most: int) -> list[Section]:
    """A section for each page. The first sections get any pages that are to spare."""
    pages: list[Section] = []
    for place, section in enumerate(sections[:most]):
        room = most - len(pages) - len(sections[place + 1 : most])
        pages += _paged(section, room)
    if rest := [section.title for section in sections[most:]]:
        pages[-1].blocks.append(Text(f"Only the full report has {quoted(rest)}."))
    return pages


def _paged(section: Section, most: int) -> Iterator[Section]:
    """What to distrust is always on the first page, with the sentence that it concerns."""
    blocks = [*_capped(section.blocks)]
    musts = [k for k, block in enumerate(blocks) if is_text(block, "answer", "finding", "warning")]
    pages, used = [musts], sum(_height(blocks[k]) for k in musts)
    for k in sorted(set(range(len(blocks))) - set(musts)):
        # A heading goes with what follows it.
        needs = sum(map(_height, blocks[k : k + 1 + is_text(blocks[k], "heading")]))
        is_last = len(pages) == most
        has_table = any(isinstance(blocks[j], Table | Beside) for page in pages for j in page)
        if used + needs > _PAGE * (_SQUEEZE if is_last else 1) and not is_text(blocks[k], "note"):
            if is_last and has_table:
                break
            if not is_last:
                pages, used = [*pages, []], 0.0
        pages[-1].append(k)
        used += _height(blocks[k])
    # A chart that only adds evidence is not worth a page of its own.
    pages[1:] = [
        own for own in pages[1:] if any(isinstance(blocks[k], Table | Beside) for k in own)
    ]
    for number, places in enumerate(pages):
        title = f"{section.title}, continued" if number else section.title
        yield Section(title, [blocks[k] for k in sorted(places)])


def _capped(blocks: Sequence[Block]) -> Iterator[Block]:
    warnings = [block for block in blocks if is_text(block, "warning")]
    hidden = warnings[_MOST_WARNINGS:] if warnings[_MOST_WARNINGS + 1 :] else []
    count = 0
    for block in blocks:
        count += is_text(block, "warning")
        if hidden and is_text(block, "warning") and count > _MOST_WARNINGS:
            if count == len(warnings):
                yield Text(f"The full report has {len(hidden)} more warnings.", "warning")
        elif isinstance(block, FactList):
            yield FactList([(name, _shortened(value)) for name, value in block.facts])
        elif isinstance(block, Table) and block.rows[_MOST_ROWS + 4 :]:
            yield Text(f"The full report has the table “{block.title}”.")
        else:
            yield block


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    return f"{text[:_LONGEST_FACT]}… (more in the full report)" if text[_LONGEST_FACT:] else text


def _height(block: Block) -> float:
    """Roughly, in mm."""
    match block:
        case Text(text, kind):
            size = 1.6 if kind == "answer" else 1.0
            lines = math.ceil(size * len(text) / _LETTERS_A_LINE)
            return size * _LINE * lines + (1.0 if kind in ("note", "plain") else 5.0)
        case FactList(facts):
            return sum(_LINE * math.ceil((len(text) + 1) / _LETTERS_A_LINE) for _, text in facts)
        case Table():
            return _ROW * (len(block.rows) + 2)
        case Beside(left, right):
            return max(_height(left), _height(right))
    return block.height_mm + 3 if isinstance(block, Figure) else 30.0
