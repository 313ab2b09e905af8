"""Several cells in a few sentences and one table, for the first page of any report."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eisbreaker.io.display.plain.table import Table, Value
from eisbreaker.io.display.series.series_views import Series, fit_state
from eisbreaker.io.display.series.trend_views import answers
from eisbreaker.io.display.spectrum.side_by_side import (
    CellAnswer,
    amount_texts,
    on_one_scale,
    part_titles,
)
from eisbreaker.io.reports.content import Text
from eisbreaker.models.base.wording import counted
from eisbreaker.models.series.quantities import NUMBER
from eisbreaker.models.series.repeats import quoted
from eisbreaker.models.split.answer.laws import TOTAL
from eisbreaker.models.split.answer.wording import advice, headline, unit_of


def series_sentences(series: Series, cells: Sequence[CellAnswer]) -> list[str]:
    """At least one, and the main one first."""
    splits = [each.split for each in cells if each.split]
    if len(cells) == 1 and splits:
        checks = answers(series, series.likely_condition)[:1] if series.judgements else []
        return [*checks, *filter(None, (headline(splits[0]), advice(splits[0])))]
    sentences = answers(series, series.likely_condition)
    for part, count in Counter(s.largest for s in splits if s.largest).most_common(1):
        whose = "each" if count == len(cells) else f"{count} of the {len(cells)}"
        sentences.append(f"The largest loss in {whose} is {splits[0].title(part).lower()}.")
    scaled = zip(cells, on_one_scale(cells), strict=True)
    sized = sorted(
        (
            (each.split.total.value, each.name, each.split, scale)
            for each, scale in scaled
            if each.split and scale
        ),
        key=lambda each: each[0],
    )
    if sized[1:] and not sentences:
        low, high = (
            f"{amount_texts(own, scale)[TOTAL][0]} {unit_of(scale)} (“{name}”)"
            for _, name, own, scale in (sized[0], sized[-1])
        )
        sentences.append(f"The totals run from {low} to {high}.")
    spectra = counted(len(series.analyses), "spectrum", "spectra")
    return sentences or [f"Of {spectra}, {len(splits) or 'none'} has a usable result."]


def series_warnings(series: Series, cells: Sequence[CellAnswer]) -> list[Text]:
    """Failed checks first. Those with one reason are named together."""
    names: dict[str, dict[str, str]] = {}
    for analysis, check in zip(series.analyses, series.judgements, strict=False):
        if check.outcome == "fail" or check.is_uncertain:
            names.setdefault(check.text, {})[analysis.entry.name] = check.text
    for each in cells:
        for finding in [finding for finding in each.findings if finding.matters][:2]:
            names.setdefault(f"{finding.kind} {finding.remedy}", {})[each.name] = finding.text
        for note in (note for sweep in each.sweeps for note in sweep.entry.spectrum.source.notes):
            names.setdefault(note, {})[each.name] = note
    found = series.trends(series.likely_condition).findings if cells[1:] and series.splits else ()
    texts = [_about(said) if cells[1:] else next(iter(said.values())) for said in names.values()]
    # The lines on each cell already tell which are rough or left out.
    texts += [f.text for f in found if f.matters and f.kind not in ("rough", "left out")]
    good = "Good. No fault in the points or the fits moves an answer much past its range."
    if not texts and all(each.split and each.split.grade == "good" for each in cells):
        return [Text(good, "finding")]
    return [Text(text, "warning") for text in texts]


def _about(said: dict[str, str]) -> str:
    """By the cells' names: sentences of one kind, which may differ in their numbers."""
    (name, sentence), *rest = said.items()
    if all(other == sentence for _, other in rest):
        return f"{quoted([*said], 3)}: {sentence}"
    return f"“{name}”: {sentence} The like holds for {quoted([*said][1:], 3)}."


def check_words(series: Series, cells: Sequence[CellAnswer]) -> list[str]:
    checks = dict(zip(series.analyses, series.judgements, strict=False))
    words = ((checks[m].word for m in each.sweeps if m in checks) for each in cells)
    return [", ".join(dict.fromkeys(own)) for own in words]


@dataclass(frozen=True)
class CellLine:
    """A cell's line in the overview of a PDF or of a workbook."""

    name: str
    setting: float | None
    # Value and range of each part and of the total. Empty where there is no usable answer.
    amounts: list[tuple[str, str]]
    grade: str
    check: str

    @property
    def is_marked(self) -> bool:
        return self.grade != "good" or "fail" in self.check.lower()


def cell_lines(series: Series, cells: Sequence[CellAnswer]) -> list[CellLine]:
    condition, lines = series.likely_condition, []
    values = dict(zip(series.analyses, series.values_of(condition), strict=True))
    checks = check_words(series, cells)
    for each, scale, check in zip(cells, on_one_scale(cells), checks, strict=True):
        mean = float(np.mean([values[sweep] for sweep in each.sweeps]))
        has_setting = condition != NUMBER and cells[1:] and math.isfinite(mean)
        setting = float(f"{mean:.4g}") if has_setting else None
        amounts = amount_texts(each.split, scale) if each.split and scale else []
        grade = each.split.grade if each.split else fit_state(each.sweeps[0])
        lines.append(CellLine(each.name, setting, amounts, grade, check))
    return lines


def cells_table(series: Series, cells: Sequence[CellAnswer]) -> Table:
    scaled, lines = on_one_scale(cells), cell_lines(series, cells)
    rows: list[list[Value]] = []
    for line in lines:
        parts = [f"{v} ({reach})" if reach and "≥" not in v else v for v, reach in line.amounts]
        rows.append([line.name, line.setting, *(parts or [""] * 4), line.grade, line.check])
    corner = next((f"In {unit_of(split)} (95% range)" for split in scaled if split), "Spectrum")
    columns = (corner, series.likely_condition, *part_titles(scaled), "Total", "Grade", "Check")
    marked = frozenset(k for k, line in enumerate(lines) if line.is_marked)
    return Table("Summary", columns, rows, flagged=marked)
