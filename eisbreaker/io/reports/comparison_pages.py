"""The pages on a comparison, and on sweeps that are taken together."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from eisbreaker.io.display.plain.table import Table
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
from eisbreaker.io.display.spectrum.split_views import split_chart, split_numbers, split_table
from eisbreaker.io.reports.content import Beside, Block, FactList, Figure, Section, Text, row_of
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.series.comparison import Comparison, compared
from eisbreaker.models.series.repeats import Repeats, taken_together
from eisbreaker.models.series.runs import under_load_in
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.load_run import with_step_fits
from eisbreaker.models.study.project.project import Project

_COMPARISON, _REPEATS = "What changed", "Repeated sweeps"


def finding_texts(findings: Iterable[Finding]) -> list[Text]:
    return [Text(each.text, "warning" if each.matters else "note") for each in findings]


def comparison_sections(project: Project, analyses: Sequence[Analysis]) -> Iterator[Section]:
    """Those whose spectra are all in the report. Their `data` replace their rounded tables."""
    known, groupings = {a.entry.key: a for a in analyses}, project.groupings
    if groupings.compared and all(key in known for side in groupings.compared for key in side):
        before, after = ([known[key] for key in side] for side in groupings.compared)
        try:
            # Two runs under load have their one page in `load_comparison_pages`.
            if under_load_in(with_step_fits(project)) is None:
                yield comparison_section(compared(before, after))
        except InputError as error:
            yield Section(_COMPARISON, [Text(f"Nothing can be compared. {error}", "warning")])


def mean_sections(project: Project, analyses: Sequence[Analysis]) -> Iterator[Section]:
    """As `comparison_sections`. Where there is no mean, each sweep's own page says why."""
    known = {a.entry.key: a for a in analyses}
    blocks: list[Block] = []
    rows = []
    for keys in (keys for keys in project.groupings.repeats if known.keys() >= set(keys)):
        with suppress(InputError):
            repeats = taken_together([known[key] for key in keys])
            blocks += _repeats_blocks(repeats) if repeats.is_mean else []
            numbers = split_numbers(repeats.split)
            rows += [(repeats.name, *row) for row in numbers.rows]
    if blocks:
        data = [Table("Means of sweeps", ("Sweeps", *numbers.columns), rows)]
        yield Section(_REPEATS, [*blocks, Text(YARDSTICK_NOTE)], data)


def comparison_section(comparison: Comparison) -> Section:
    blocks: list[Block] = [
        FactList(list(zip(SIDES, comparison.names, strict=True))),
        Text(comparison.sentence, "answer"),
        Figure(((replace(two_bars_chart(comparison), title=""),),), height_mm=42),
        change_table(comparison),
        *finding_texts(comparison.findings),
        *spectra_blocks(comparison),
    ]
    return Section(_COMPARISON, blocks, change_numbers(comparison))


def spectra_blocks(comparison: Comparison) -> list[Block]:
    return [
        *row_of(steps_chart(comparison), height_mm=52, full_width=True),
        *row_of(spectra_chart(comparison), relaxation_chart(comparison), height_mm=58),
        Text(YARDSTICK_NOTE),
    ]


def _repeats_blocks(repeats: Repeats) -> list[Block]:
    bar = split_chart(repeats.split)
    return [
        Text(f"The mean of {repeats.name}", "heading"),
        Text(headline(repeats.split), "answer"),
        *map(Text, filter(None, [advice(repeats.split)])),
        *row_of(bar and replace(bar, title=""), height_mm=29, full_width=True),
        Beside(Figure(((sweeps_chart(repeats),),), 46, 89), split_table(repeats.split)),
        *finding_texts(repeats.findings),
    ]
