"""Several cells' answers beside each other, as bars and as a table."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from eisbreaker.io.display.plain.chart import Axis, Bar, Chart
from eisbreaker.io.display.spectrum.breakdown_views import row_colours
from eisbreaker.io.display.spectrum.split_views import PART_COLOURS, split_bars
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.units import asr_unit, format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import Row
from eisbreaker.models.series.repeats import taken_together
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.split.answer.wording import unit_of, value_text
from eisbreaker.models.study.results.analysis import Analysis
from eisbreaker.models.study.results.layers import layers_of

BREAKDOWNS = ("part", "layer")
MOST_BARS, _LONGEST_NAME = 24, 36


@dataclass(frozen=True, eq=False)
class CellAnswer:
    """That of one spectrum, or the mean of repeated sweeps."""

    name: str
    members: tuple[Analysis, ...]
    # None where there is no usable one.
    split: Split | None
    findings: tuple[Finding, ...]


def usable_split(analysis: Analysis) -> Split | None:
    return analysis.split if analysis.grade != "unusable" else None


def cell_answers(
    analyses: Sequence[Analysis], repeats: Iterable[Sequence[str]] = ()
) -> list[CellAnswer]:
    """Repeats stand as their mean, where all of them are among the analyses."""
    known = {each.entry.key: each for each in analyses}
    found = {
        key: CellAnswer(each.entry.name, (each,), usable_split(each), each.findings)
        for key, each in known.items()
    }
    for keys in (keys for keys in repeats if known.keys() >= set(keys)):
        with suppress(InputError):
            if (mean := taken_together([known[key] for key in keys])).is_mean:
                answer = CellAnswer(mean.name, mean.members, mean.split, mean.findings)
                found |= dict.fromkeys(keys, answer)
    return list(dict.fromkeys(found.values()))


def on_one_scale(answers: Sequence[CellAnswer]) -> list[Split | None]:
    """For wording only: each has the largest total, which is what picks the unit."""
    totals = (each.split.total for each in answers if each.split)
    largest = max(totals, key=lambda total: total.value, default=None)
    return [
        replace(each.split, total=largest) if each.split and largest else None for each in answers
    ]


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
    ticks = tuple((-line, _short_name(each)) for line, each in enumerate(answers))
    along = Axis(f"ASR ({unit_of(unit_giver)})" + (", with 95% ranges" if by == "part" else ""))
    cells = Axis(limits=(0.45 - len(answers), 0.55), ticks=ticks)
    return Chart(f"Where the voltage goes, by {by}", along, cells, (), tuple(bars), horizontal=True)


def _short_name(answer: CellAnswer) -> str:
    """Names of one series differ at either end, so the middle goes."""
    name, half = " ".join(answer.name.split()), _LONGEST_NAME // 2
    name = f"{name[:half]}…{name[-half:]}" if name[_LONGEST_NAME + 1 :] else name
    grade = answer.split.grade if answer.split else "no result"
    return name if grade == "good" else f"{name} ({grade})"


def _layers(answer: CellAnswer) -> list[Row]:
    """Those of repeats are averaged, and each part's are sized to sum to that of the mean."""
    if answer.split is None:
        return []
    views = [layers_of(member)[:1] for member in answer.members]
    rows: dict[str, Row] = {}
    sizes, sums = defaultdict[str, float](float), defaultdict[str, float](float)
    for row in (row for own in views for view in own for row in view.breakdown.rows):
        rows.setdefault(row.key, row)
        sizes[row.key] += row.asr.value
        sums[row.process] += row.asr.value
    return [
        replace(row, asr=replace(row.asr, value=amount.value * sizes[key] / sums[part]))
        for part, amount in answer.split.parts.items()
        for key, row in rows.items()
        if row.process == part and sums[part]
    ]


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
