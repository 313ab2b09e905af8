"""The short report: the sentence, the chart, the table and what to distrust."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.series.series_charts import overlay_chart
from eisbreaker.io.display.series.series_views import Series, fit_state
from eisbreaker.io.display.series.trend_views import answers, on_show, parts_chart
from eisbreaker.io.display.spectrum.arc_views import arcs_table
from eisbreaker.io.display.spectrum.breakdown_views import layer_views
from eisbreaker.io.display.spectrum.fit_views import method_facts, source_facts
from eisbreaker.io.display.spectrum.side_by_side import (
    MOST_BARS,
    CellAnswer,
    on_one_scale,
    side_by_side_chart,
    usable_split,
)
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.io.display.spectrum.split_views import RANGE_NOTE, split_table
from eisbreaker.io.reports.content import Beside, Block, FactList, Figure, Section, Text, row_of
from eisbreaker.io.reports.series_pages import check_texts
from eisbreaker.io.reports.spectrum_pages import answer, answer_blocks
from eisbreaker.models.base.wording import counted
from eisbreaker.models.series.repeats import quoted
from eisbreaker.models.split.answer.result import PART_TITLES
from eisbreaker.models.split.answer.wording import advice, headline, range_text, unit_of, value_text
from eisbreaker.models.study.results.series import NUMBER

MOST_PAGES = 4
_MOST_ROWS, _MOST_WARNINGS, _LONGEST_FACT = 36, 8, 400
# Of the template, in mm: what a page holds under its title, a table's row and a line of text.
_PAGE, _ROW, _LINE, _LETTERS_A_LINE = 246.0, 4.5, 4.2, 110
# The template shrinks a page that is too full, and stays legible up to this much.
_SQUEEZE = 1.2


def spectrum_section(series: Series, predictions: Sequence[Block]) -> Section:
    analysis = series.analyses[0]
    blocks = [*check_texts(series, 0), *answer_blocks(analysis, bool(predictions))]
    if split := usable_split(analysis):
        blocks.append(split_table(split))
    elif arcs := arcs_table(analysis):
        blocks.append(arcs)
    nyquist, modulus, phase, _ = spectrum_charts([analysis], per_area=True)
    blocks.append(Figure(((nyquist,), (modulus, phase)), height_mm=62))
    # The heading, the sentence with its levers' ranges, and the cases that the user has kept.
    blocks += [replace(b, rows=b.rows[:3]) if isinstance(b, Table) else b for b in predictions[:3]]
    blocks += [b for b in predictions if isinstance(b, Table) and b.title == "Kept cases"]
    for view in layer_views(analysis)[-1:] if split else ():
        blocks += [Text(view.title, "heading"), view.table]
    facts = [*method_facts(analysis), *source_facts(analysis.entry)]
    blocks.append(FactList([fact for fact in facts if fact[0] in ("Model", "Area", "Source file")]))
    return Section(analysis.entry.name, [*blocks, *([Text(RANGE_NOTE)] if split else [])])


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
    blocks += row_of(chart and replace(chart, title=""), height_mm=height, full_width=True)
    shown = _picked(series, cells)
    blocks.append(_cells_table(series, shown))
    if len(shown) < len(cells):
        blocks.append(Text(f"These are {len(shown)} of {len(cells)}. The full report has all."))
    blocks += [*warnings, *([Text(RANGE_NOTE)] if usable else [])]
    blocks += row_of(overlay_chart(series, condition, per_area=True), height_mm=62, full_width=True)
    return Section(cells[0].name if len(cells) == 1 else "Series summary", blocks)


def series_sentences(series: Series, cells: Sequence[CellAnswer]) -> list[str]:
    """At least one, and the main one first."""
    splits = [each.split for each in cells if each.split]
    if len(cells) == 1 and splits:
        checks = answers(series, series.likely_condition)[:1] if series.judgements else []
        return [*checks, *filter(None, (headline(splits[0]), advice(splits[0])))]
    sentences = answers(series, series.likely_condition)
    for part, count in Counter(s.largest for s in splits if s.largest).most_common(1):
        whose = "each" if count == len(cells) else f"{count} of the {len(cells)}"
        sentences.append(f"The largest loss in {whose} is {PART_TITLES[part].lower()}.")
    reasons = dict.fromkeys(() if splits else filter(None, map(answer, series.analyses)))
    return sentences or [*reasons][:2] or [counted(len(series.analyses), "spectrum", "spectra")]


def series_warnings(series: Series, cells: Sequence[CellAnswer]) -> list[Text]:
    """Failed checks first. Those with one reason are named together."""
    names: dict[str, dict[str, str]] = {}
    for analysis, check in zip(series.analyses, series.judgements, strict=False):
        if check.outcome == "fail" or check.in_doubt:
            names.setdefault(check.text, {})[analysis.entry.name] = check.text
    for each in cells:
        for finding in [finding for finding in each.findings if finding.matters][:2]:
            names.setdefault(f"{finding.kind} {finding.remedy}", {})[each.name] = finding.text
        for note in (
            note for member in each.members for note in member.entry.spectrum.source.notes
        ):
            names.setdefault(note, {})[each.name] = note
    found = series.trends(series.likely_condition).findings if cells[1:] and series.splits else ()
    texts = [_about(said) if cells[1:] else next(iter(said.values())) for said in names.values()]
    # The lines on each cell already tell which are rough or left out.
    texts += [f.text for f in found if f.matters and f.kind not in ("rough", "left out")]
    good = "Good. Nothing in the data or the fits could move an answer past its range."
    if not texts and all(each.split and each.split.grade == "good" for each in cells):
        return [Text(good, "finding")]
    return [Text(text, "warning") for text in texts]


def _about(said: dict[str, str]) -> str:
    """By the cells' names: sentences of one kind, which may differ in their numbers."""
    (name, sentence), *rest = said.items()
    if all(other == sentence for _, other in rest):
        return f"{quoted([*said], 3)}: {sentence}"
    return f"“{name}”: {sentence} The like holds for {quoted([*said][1:], 3)}."


def setting_of(series: Series, cells: Sequence[CellAnswer]) -> list[float | None]:
    values = dict(zip(series.analyses, series.values_of(series.likely_condition), strict=True))
    means = (float(np.mean([values[member] for member in each.members])) for each in cells)
    return [float(f"{mean:.4g}") if math.isfinite(mean) else None for mean in means]


def check_words(series: Series, cells: Sequence[CellAnswer]) -> list[str]:
    checks = dict(zip(series.analyses, series.judgements, strict=False))
    words = ((checks[m].word for m in each.members if m in checks) for each in cells)
    return [", ".join(dict.fromkeys(own)) for own in words]


def grade_of_cell(cell: CellAnswer) -> str:
    return cell.split.grade if cell.split else fit_state(cell.members[0])


def _picked(series: Series, cells: Sequence[CellAnswer]) -> list[CellAnswer]:
    """Of a long series, those that fail their limits, and others at even steps."""
    failed = [k for k, word in enumerate(check_words(series, cells)) if "fail" in word.lower()]
    failed = failed[: _MOST_ROWS // 2] if cells[_MOST_ROWS:] else []
    even = np.linspace(0, len(cells) - 1, _MOST_ROWS - len(failed)).round().astype(int)
    return [cells[k] for k in sorted({*failed, *even.tolist()})]


def _cells_table(series: Series, cells: Sequence[CellAnswer]) -> Table:
    scaled, condition = on_one_scale(cells), series.likely_condition
    unit = next((unit_of(split) for split in scaled if split), "")
    rows: list[list[Value]] = []
    others = scaled, setting_of(series, cells), check_words(series, cells)
    for each, scale, setting, check in zip(cells, *others, strict=True):
        parts: list[Value] = [None] * 4
        if each.split and scale:
            parts = [
                value_text(a, scale).replace("at least", "≥")
                + ("" if a.high is None else f" ({range_text(a, scale)})")
                for a in (*each.split.parts.values(), each.split.total)
            ]
        setting = None if condition == NUMBER or not cells[1:] else setting
        rows.append([each.name, setting, *parts, grade_of_cell(each), check])
    titles = (*PART_TITLES.values(), "Total")
    marked = (
        k for k, row in enumerate(rows) if row[-2] != "good" or "fail" in str(row[-1]).lower()
    )
    columns = (
        f"In {unit} (95% range)" if unit else "Spectrum",
        condition,
        *titles,
        "Grade",
        "Check",
    )
    return Table("Summary", columns, rows, doubtful=frozenset(marked))


def opening_of(section: Section) -> Section:
    """Every section starts with its answer, and its first heading after that starts the detail."""
    first = next((k for k, b in enumerate(section.blocks) if isinstance(b, Figure | Table)), 0)
    headings = (k for k, b in enumerate(section.blocks) if k > first and _is(b, "heading"))
    end = next(headings, len(section.blocks))
    later = [block for block in section.blocks[end:] if _is(block, "warning")]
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
    musts = [k for k, block in enumerate(blocks) if _is(block, "answer", "finding", "warning")]
    pages, used = [musts], sum(_height(blocks[k]) for k in musts)
    for k in sorted(set(range(len(blocks))) - set(musts)):
        # A heading goes with what follows it.
        needs = sum(map(_height, blocks[k : k + 1 + _is(blocks[k], "heading")]))
        is_last = len(pages) == most
        has_table = any(isinstance(blocks[j], Table | Beside) for page in pages for j in page)
        if used + needs > _PAGE * (_SQUEEZE if is_last else 1) and not _is(blocks[k], "note"):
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
    warnings = [block for block in blocks if _is(block, "warning")]
    hidden = warnings[_MOST_WARNINGS:] if warnings[_MOST_WARNINGS + 1 :] else []
    count = 0
    for block in blocks:
        count += _is(block, "warning")
        if hidden and _is(block, "warning") and count > _MOST_WARNINGS:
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


def _is(block: Block, *kinds: str) -> bool:
    return isinstance(block, Text) and block.kind in kinds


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
