"""Several cells' answers beside each other, as bars and as a table."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.spectrum.breakdown_views import row_colours
from eisbreaker.io.display.spectrum.split_views import (
    PART_COLOURS,
    axis_title,
    brief_text,
    quantity_table,
    split_bars,
    usable_split,
)
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.units import asr_unit, format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import Row
from eisbreaker.models.series.repeats import Repeats, taken_together
from eisbreaker.models.split.answer.result import PART_TITLES, Split
from eisbreaker.models.split.answer.wording import finite, range_text, value_text
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.layers import layers_of
from eisbreaker.models.study.analysis.mean_rows import mean_analysis

BREAKDOWNS = ("part", "layer")
MOST_BARS, _LONGEST_NAME = 24, 36


@dataclass(frozen=True, eq=False)
class CellAnswer:
    """That of one spectrum, or the mean of repeated sweeps."""

    name: str
    sweeps: tuple[Analysis, ...]
    # None where there is no usable one.
    split: Split | None
    findings: tuple[Finding, ...]

    @cached_property
    def analysis(self) -> Analysis:
        """Of repeats, the first sweep's with the mean's numbers, and no rows where those differ."""
        first, *others = self.sweeps
        if not others or self.split is None:
            return first
        mean = mean_analysis(self.sweeps, self.split) or replace(first, breakdown=None)
        notes = [each for each in first.findings if not each.matters]
        return replace(mean, answer=self.split, findings=(*self.findings, *notes))


def repeats_among(
    analyses: Sequence[Analysis], groups: Iterable[Sequence[str]]
) -> Iterator[tuple[Sequence[str], Repeats]]:
    """Each group of keys that is wholly among the analyses and has something usable in it."""
    known = {each.entry.key: each for each in analyses}
    for keys in filter(set(known).issuperset, groups):
        with suppress(InputError):
            yield keys, taken_together([known[key] for key in keys])


def cell_answers(analyses: Sequence[Analysis], groups: Iterable[Sequence[str]]) -> list[CellAnswer]:
    """Repeats stand as their mean, where all of them are among the analyses."""
    found = {
        each.entry.key: CellAnswer(each.entry.name, (each,), usable_split(each), each.findings)
        for each in analyses
    }
    for keys, mean in repeats_among(analyses, groups):
        if mean.is_mean:
            answer = CellAnswer(mean.name, mean.sweeps, mean.split, mean.findings)
            found |= dict.fromkeys(keys, answer)
    return list(dict.fromkeys(found.values()))


def on_one_scale(answers: Sequence[CellAnswer]) -> list[Split | None]:
    """For wording only: each has the largest total, which is what picks the unit.

    Beside cells with an area, one in plain ohms has no place.
    """
    per_area = any(each.split and each.split.per_area for each in answers)
    splits = [a.split if a.split and a.split.per_area == per_area else None for a in answers]
    totals = (split.total for split in splits if split)
    largest = max(totals, key=lambda total: total.value, default=None)
    return [replace(split, total=largest) if split and largest else None for split in splits]


def part_titles(splits: Iterable[Split | None]) -> list[str]:
    """The type's own names, if all the cells share them."""
    own = {tuple(map(split.title, PART_TITLES)) for split in splits if split}
    return [*(own.pop() if len(own) == 1 else PART_TITLES.values())]


def amount_texts(split: Split, scale: Split) -> list[tuple[str, str]]:
    """Value and range of each part and of the total. A tail with no end has no size."""
    texts = []
    for amount in split.amounts.values():
        shown = finite(amount, split)
        is_tail = amount.high is None and not amount.value and not split.has_dc_limit
        value = brief_text(shown, scale)
        texts.append(("no end", "") if is_tail else (value, range_text(shown, scale)))
    return texts


def quantities_table(answers: Sequence[CellAnswer]) -> Table | None:
    """What the cells' type reports besides the three parts. Of repeats, the middle sweep's."""
    found = {
        analysis: {str(title): f"{value} ({reach})" for title, value, reach in table.rows}
        for analysis in (each.sweeps[len(each.sweeps) // 2] for each in answers)
        if (table := quantity_table(_without_parts(analysis)))
    }
    titles = list(dict.fromkeys(title for own in found.values() for title in own))
    rows = [(each.entry.name, *map(own.get, titles)) for each, own in found.items()]
    return Table("Quantities", ("Value (95% range)", *titles), rows) if rows else None


def _without_parts(analysis: Analysis) -> Analysis:
    """A quantity such as the HFR is one of the parts, which have their own table."""
    parts = [*analysis.answer.parts.values()] if analysis.answer else []
    own = {
        key: each
        for key, each in analysis.quantities.items()
        if not any(math.isclose(each.amount.value * k, a.value) for a in parts for k in (1, 1e3))
    }
    return replace(analysis, quantities=own)


def side_by_side_chart(answers: Sequence[CellAnswer], by: str = "part") -> Chart | None:
    """A lying bar for each cell. One with no usable answer keeps its line, and says so."""
    if by not in BREAKDOWNS:
        raise InputError(f"A breakdown is by {listed(BREAKDOWNS, 'or')}, and not by “{by}”.")
    scaled = on_one_scale(answers)
    if (unit_giver := next(filter(None, scaled), None)) is None:
        return None
    scale = asr_unit(unit_giver.total.value)[0]
    layers = [_layers(each) if by == "layer" else [] for each in answers]
    colours = row_colours(row for rows in layers for row in rows if not row.hatched)
    bars: list[Bar] = []
    for line, (split, rows) in enumerate(zip(scaled, layers, strict=True)):
        if split is not None and rows:
            bars += _layer_bars(rows, split, -line, scale, colours)
        elif split is not None:
            bars += split_bars(split, -line, scale)
    ticks = tuple((-line, _short_name(each, scaled[line])) for line, each in enumerate(answers))
    along = Axis(axis_title(unit_giver) + (", with 95% ranges" if by == "part" else ""))
    cells = Axis(limits=(0.45 - len(answers), 0.55), ticks=ticks)
    return Chart(f"Where the voltage goes, by {by}", along, cells, (), tuple(bars), horizontal=True)


def _short_name(answer: CellAnswer, drawn: Split | None) -> str:
    """Names of one series differ at either end, so the middle goes."""
    name, half = " ".join(answer.name.split()), _LONGEST_NAME // 2
    name = f"{name[:half]}…{name[-half:]}" if name[_LONGEST_NAME + 1 :] else name
    grade = drawn.grade if drawn else "no area" if answer.split else "no result"
    return name if grade == "good" else f"{name} ({grade})"


def _layers(answer: CellAnswer) -> Sequence[Row]:
    """As under Breakdown. Repeats with different rows have none, and show their parts."""
    if answer.split is None:
        return ()
    return next((view.breakdown.rows for view in layers_of(answer.analysis)), ())


def _layer_bars(
    rows: Sequence[Row], split: Split, place: float, scale: float, colours: dict[str, str]
) -> list[Bar]:
    """A negative row lies left of zero, where it cannot be missed."""
    bars, ends = [], {True: 0.0, False: 0.0}
    for part, amount in split.parts.items():
        own = [row for row in rows if row.process == part]
        for row in own:
            size = row.asr.value / scale
            text = format_value(size, digits=3) if own[1:] else value_text(amount, split)
            text = f"≥ {text.removeprefix('at least ')}" if row.is_open else text
            colour = PART_COLOURS[part] if row.hatched else colours[row.key]
            start = ends[size >= 0]
            bars.append(Bar(place, start, size, colour, row.name, text, hatched=row.hatched))
            ends[size >= 0] += size
    return bars
