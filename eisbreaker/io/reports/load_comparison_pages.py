"""Two runs under load, as a report page."""

from collections.abc import Iterator

from eisbreaker.io.display.series import load_comparison_views as views
from eisbreaker.io.display.series.comparison_views import SIDES, change_numbers, change_table
from eisbreaker.io.reports.comparison_pages import finding_texts, spectra_blocks
from eisbreaker.io.reports.content import Block, FactList, Section, Text, row_of
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.series.comparison import comparison_in
from eisbreaker.models.series.runs import compares_spectra, marked_curves
from eisbreaker.models.study.analysis.load_run import with_step_fits
from eisbreaker.models.study.project.project import Project

_TITLE = "What changed under load"


def load_comparison_sections(project: Project) -> Iterator[Section]:
    if not any(marked_curves(project)):
        return
    try:
        comparison = comparison_in(with_step_fits(project))
    except InputError as error:
        if not compares_spectra(project):
            yield Section(_TITLE, [Text(f"Nothing can be compared. {error}", "warning")])
        return
    if (load := comparison.load) is None:
        return
    blocks: list[Block] = [
        FactList(list(zip(SIDES, comparison.names, strict=True))),
        Text(comparison.sentence, "answer"),
        *row_of(views.stacks_chart(load), height_mm=40, full_width=True),
        change_table(comparison),
        *finding_texts(comparison.findings),
        *row_of(views.curves_chart(load), views.overlaid_stacks_chart(load)),
        *row_of(views.changes_chart(load), height_mm=52, full_width=True),
        Text(views.CANCELS_NOTE),
        *(spectra_blocks(comparison) if comparison.steps else ()),
    ]
    numbers = change_numbers(comparison) if comparison.steps else []
    yield Section(_TITLE, blocks, [views.load_change_numbers(load), *numbers])
