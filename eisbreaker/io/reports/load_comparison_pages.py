"""Two runs under load, as a report page and as a JSON record."""

from collections.abc import Iterator

from eisbreaker.io.display.series.comparison_views import SIDES
from eisbreaker.io.display.voltage import load_comparison_views as views
from eisbreaker.io.reports.content import Block, FactList, Section, Text, row_of
from eisbreaker.io.reports.records import Record, finding_record
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import warnings_in
from eisbreaker.models.load.changes import Change
from eisbreaker.models.study.voltage.load_comparison import LoadComparison, load_comparison_in
from eisbreaker.models.study.voltage.load_run import with_step_fits
from eisbreaker.models.study.work.project import Project

_TITLE = "What changed under load"


def load_comparison_sections(project: Project) -> Iterator[Section]:
    if project.groupings.compared is None:
        return
    try:
        comparison = load_comparison_in(with_step_fits(project))
    except InputError as error:
        yield Section(_TITLE, [Text(f"Nothing can be compared. {error}", "warning")])
        return
    if comparison is None:
        return
    changes = comparison.changes
    blocks: list[Block] = [
        FactList(list(zip(SIDES, comparison.names, strict=True))),
        Text(changes.sentence, "answer"),
        *(Text(text, "warning") for text in warnings_in(comparison.findings)),
        *row_of(views.stacks_chart(comparison), height_mm=40, full_width=True),
        views.load_change_table(changes),
        *row_of(views.curves_chart(comparison), views.overlaid_stacks_chart(comparison)),
        *row_of(views.changes_chart(comparison), height_mm=52, full_width=True),
        *(Text(each.text) for each in comparison.findings if not each.matters),
        Text(views.CANCELS_NOTE),
    ]
    yield Section(_TITLE, blocks, [views.load_change_numbers(changes)])


def load_comparison_record(comparison: LoadComparison) -> Record:
    """The keys are a promise, as in `records`."""
    changes = comparison.changes
    measures = [*changes.parts.items(), ("voltage", changes.voltage)]
    return {
        "before": comparison.names[0],
        "after": comparison.names[1],
        "sentence": changes.sentence,
        "current_ma_cm2": float(-1e3 * changes.way * changes.density[-1]),
        "changed": changes.changed,
        "changes": [{"part": name} | _change_record(change) for name, change in measures],
        "warnings": list(warnings_in(comparison.findings)),
        "findings": [finding_record(each) for each in comparison.findings],
    }


def _change_record(change: Change) -> Record:
    value, doubt = float(change.band.value[-1]), float(change.band.half_width[-1])
    return {
        "change_v": value,
        "low": value - doubt,
        "high": value + doubt,
        "before_v": float(change.before.value[-1]),
        "after_v": float(change.after.value[-1]),
    }
