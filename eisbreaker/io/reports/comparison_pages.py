"""The pages on a comparison, and on sweeps that are taken together."""

from collections.abc import Iterator, Sequence

from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.series import load_comparison_views as views
from eisbreaker.io.display.series.comparison_views import (
    SIDES,
    YARDSTICK_NOTE,
    change_numbers,
    change_table,
    relaxation_chart,
    spectra_chart,
    steps_chart,
    sweeps_chart,
    two_bars_chart,
)
from eisbreaker.io.display.spectrum.side_by_side import repeats_among
from eisbreaker.io.display.spectrum.split_views import split_chart, split_numbers, split_table
from eisbreaker.io.reports.content import (
    Beside,
    Block,
    FactList,
    Figure,
    Section,
    Text,
    finding_texts,
    row_of,
    untitled,
)
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.series.comparison import ComparisonResult, compared, comparison_in
from eisbreaker.models.series.load_changes import LossChanges
from eisbreaker.models.series.repeats import Repeats
from eisbreaker.models.series.runs import compares_spectra, marked_curves, under_load_in
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.load_run import with_step_fits
from eisbreaker.models.study.project.project import Project

_COMPARISON, _REPEATS = "What changed", "Repeated sweeps"
_UNDER_LOAD = "What changed under load"


def comparison_sections(project: Project, analyses: Sequence[Analysis]) -> Iterator[Section]:
    """Of two runs under load, or of spectra that are all in the report.

    Its `data` replace its rounded tables.
    """
    known, sides = {a.entry.key: a for a in analyses}, project.groupings.compared
    has_all = sides is not None and all(key in known for side in sides for key in side)
    if not sides or not (has_all or any(marked_curves(project))):
        return
    try:
        fitted = with_step_fits(project)
        if (load := under_load_in(fitted)) is not None:
            yield _load_section(comparison_in(fitted), load[0])
        elif has_all:
            before, after = ([known[key] for key in side] for side in sides)
            yield _spectra_section(compared(before, after))
    except InputError as error:
        if has_all or not compares_spectra(project):
            title = _COMPARISON if has_all else _UNDER_LOAD
            yield Section(title, [Text(f"Nothing can be compared. {error}", "warning")])


def mean_sections(project: Project, analyses: Sequence[Analysis]) -> Iterator[Section]:
    """As `comparison_sections`. Where there is no mean, each sweep's own page says why."""
    blocks: list[Block] = []
    rows = []
    for _, repeats in repeats_among(analyses, project.groupings.repeats):
        blocks += _repeats_blocks(repeats) if repeats.is_mean else []
        numbers = split_numbers(repeats.split)
        rows += [(repeats.name, *row) for row in numbers.rows]
    if blocks:
        data = [Table("Means of sweeps", ("Sweeps", *numbers.columns), rows)]
        yield Section(_REPEATS, [*blocks, Text(YARDSTICK_NOTE)], data)


def _spectra_section(comparison: ComparisonResult) -> Section:
    blocks: list[Block] = [
        FactList(list(zip(SIDES, comparison.names, strict=True))),
        Text(comparison.sentence, "answer"),
        *untitled(two_bars_chart(comparison), height_mm=42),
        change_table(comparison),
        *finding_texts(comparison.findings),
        *_spectra_blocks(comparison),
    ]
    return Section(_COMPARISON, blocks, change_numbers(comparison))


def _spectra_blocks(comparison: ComparisonResult) -> list[Block]:
    return [
        *row_of(steps_chart(comparison), height_mm=52, full_width=True),
        *row_of(spectra_chart(comparison), relaxation_chart(comparison), height_mm=58),
        Text(YARDSTICK_NOTE),
    ]


def _repeats_blocks(repeats: Repeats) -> list[Block]:
    return [
        Text(f"The mean of {repeats.name}", "heading"),
        Text(headline(repeats.split), "answer"),
        *map(Text, filter(None, [advice(repeats.split)])),
        *untitled(split_chart(repeats.split), height_mm=29),
        Beside(Figure(((sweeps_chart(repeats),),), 46, 89), split_table(repeats.split)),
        *finding_texts(repeats.findings),
    ]


def _load_section(comparison: ComparisonResult, load: LossChanges) -> Section:
    blocks: list[Block] = [
        FactList(list(zip(SIDES, comparison.names, strict=True))),
        Text(comparison.sentence, "answer"),
        *row_of(views.stacks_chart(load), height_mm=40, full_width=True),
        change_table(comparison),
        *finding_texts(comparison.findings),
        *row_of(views.curves_chart(load), views.overlaid_stacks_chart(load)),
        *row_of(views.changes_chart(load), height_mm=52, full_width=True),
        Text(views.CANCELS_NOTE),
        *(_spectra_blocks(comparison) if comparison.steps else ()),
    ]
    numbers = change_numbers(comparison) if comparison.steps else []
    return Section(_UNDER_LOAD, blocks, [views.load_change_numbers(load), *numbers])
