"""`eisbreaker trend`."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from eisbreaker.app.cli.console import Console, UsageError, as_usage
from eisbreaker.app.cli.fit_flags import with_condition_flag
from eisbreaker.app.cli.inputs import read_entries
from eisbreaker.app.cli.outputs import print_findings, write_outputs
from eisbreaker.app.cli.project_flags import cell_from, project_from
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.series.series_views import Series, summary_table
from eisbreaker.io.display.series.trend_views import number_question
from eisbreaker.io.reports.series_records import trends_record
from eisbreaker.models.base.finding import Finding
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.conditions import FLOW
from eisbreaker.models.study.project.project import Entry
from eisbreaker.models.study.project.sparing import sparing
from eisbreaker.models.study.states.named_currents import unconfirmed_findings
from eisbreaker.models.study.states.states import with_found_repeats


def command(options: Namespace, console: Console) -> None:
    console.single = True
    project = project_from(options)
    cell = cell_from(options, project.cell)
    with as_usage():
        model = model_named(options.model)
    entries, unread = read_entries(options, console)
    entries = [replace(entry, model=model) for entry in entries]
    for each in unread:
        console.fail(f"{each.file}: {each.error}")
    if unread and not entries:
        console.records.append({"file": unread[0].file, "error": unread[0].error})
        return
    for assignment in options.condition:
        entries = with_condition_flag(entries, assignment, unread)
    if any(cell.lacks_area_for(entry.spectrum) for entry in entries):
        raise UsageError("A trend needs the area: give --area or --cell.")
    project = replace(project.adding(entries), cell=cell, unread=tuple(unread))
    project = up_to_date(with_found_repeats(project, entries), project.by_key, console.progress)

    def followed(kept: Sequence[Entry]) -> tuple[Series, str, Table]:
        series = Series.of(project, [analyse(project, entry) for entry in kept])
        with as_usage():
            condition = series.axis_named(options.against)
        return series, condition, summary_table(series, condition)

    (series, condition, summary), lost = sparing(project.entries, followed)
    trends = series.trends(condition)
    console.failed |= bool(lost)
    lost += [f"Left out: {each.file}. {each.error}" for each in unread]
    left_out = (Finding("left out", "warning", sentence) for sentence in lost)
    trends = replace(trends, findings=(*left_out, *trends.findings, *unconfirmed_findings(project)))
    console.record(trends_record(trends))
    console.say(*filter(None, (trends.between, *(trend.text for trend in trends.by_group))), "")
    console.table(summary)
    print_findings(trends.findings, console)
    if (place := series.unexplained_place) is not None:
        flag = f'--condition "{FLOW}=name:{place + 1}"'
        console.message(f"{number_question(series)} Say so with a flag such as {flag}.")
    write_outputs(
        replace(project, groupings=replace(project.groupings, against=condition)), options, console
    )
