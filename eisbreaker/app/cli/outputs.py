"""Printing a project's results, and writing its files."""

from argparse import Namespace
from collections.abc import Sequence
from functools import cache, partial

from eisbreaker.app.cli.console import Console
from eisbreaker.io.display.spectrum.breakdown_views import (
    electrode_notes,
    electrode_table,
    layer_views,
)
from eisbreaker.io.display.spectrum.fit_views import parameter_table, percent
from eisbreaker.io.display.spectrum.split_views import (
    arc_table,
    quantity_table,
    split_table,
    usable_split,
)
from eisbreaker.io.reports.records import Record, fit_record, identity
from eisbreaker.io.reports.series_records import judgement_record, repeats_record
from eisbreaker.io.stored.project_file import ChangedOnDiskError, backup_sentence, save_project
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding, warnings_in
from eisbreaker.models.series.limits import Judgement, judge_of
from eisbreaker.models.series.repeats import Repeats, repeats_in
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.study.analysis.analysis import Analysis, analyse
from eisbreaker.models.study.changes.cells import proposed_type
from eisbreaker.models.study.project.project import Project


def print_findings(findings: Sequence[Finding], console: Console) -> None:
    console.say(*(each.text for each in findings if not each.matters))
    console.warn(warnings_in(findings))


def judged_record(analysis: Analysis, judgement: Judgement | None) -> Record:
    return fit_record(analysis) | ({"check": judgement_record(judgement)} if judgement else {})


def _print_analysis(
    analysis: Analysis, judgement: Judgement | None, repeats: Repeats | None, console: Console
) -> None:
    record = judged_record(analysis, judgement)
    console.record(record | ({"together": repeats_record(repeats)} if repeats else {}))
    entry, fit = analysis.entry, analysis.fit
    if fit is None or console.as_json:
        return
    console.say(
        f"{entry.name}: {analysis.grade}. {analysis.reason}",
        *([judgement.text] if judgement else []),
    )
    if split := usable_split(analysis):
        console.say(headline(split), *filter(None, [advice(split)]), "")
        console.table(split_table(split))
    for table in filter(None, (quantity_table(analysis), arc_table(split))):
        console.table(table)
    console.say(
        ("Auto chose: " if fit.automatic else "") + fit.model.title,
        f"{fit.mask.describe(entry.spectrum)}; {percent(fit.rms)} rms misfit",
        *fit.mask.reasons,
        "",
    )
    console.table(parameter_table(fit, with_names=True, only=analysis.listed_parameters))
    if electrode := electrode_table(analysis):
        console.table(electrode)
    if analysis.breakdown is not None:
        for view in layer_views(analysis):
            console.say(view.title)
            console.table(view.table)
        console.say(*analysis.breakdown.notes)
    elif analysis.waits_for_area:
        suggested = entry.spectrum.source.suggested_area_cm2
        hint = f" The file suggests {suggested:g} cm²." if suggested else ""
        console.say(f"For the ASR, give --area or --cell.{hint}")
    if analysis.cell.type is None:
        proposed = proposed_type(entry)
        console.say(f"If it is a {proposed.title.lower()}, add --cell-type {proposed.key}.")
    console.say(*electrode_notes(analysis))
    console.warn(analysis.warnings)
    console.say("")


def mean_sentence(repeats: Repeats) -> str:
    return f"The mean of {repeats.name}: {repeats.split.grade}. {headline(repeats.split)}"


def _print_mean(repeats: Repeats, console: Console) -> None:
    console.say(mean_sentence(repeats), *filter(None, [advice(repeats.split)]), "")
    console.table(split_table(repeats.split))
    print_findings(repeats.findings, console)
    console.say("")


def print_project(project: Project, console: Console, first: int = 0) -> None:
    """The records of the entries from `first` on, with the unread files in their places."""
    unread = [each for each in project.unread if each.position >= first]
    analysis_of = cache(partial(analyse, project))
    judge, groups = judge_of(project, analysis_of), repeats_in(project, analysis_of)
    means = {sweep.entry: repeats for repeats in groups for sweep in repeats.sweeps}
    group_of = project.groupings.repeats_of
    heads = {group_of(each.sweeps[0].entry.key)[0]: each for each in groups if each.is_mean}
    for position in range(first, len(project.entries) + 1):
        while unread and unread[0].position <= position:
            console.record({"file": unread[0].file, "error": unread.pop(0).error})
        if position < len(project.entries):
            analysis = analysis_of(project.entries[position])
            with console.about(identity(analysis.entry.spectrum)):
                if repeats := heads.get(analysis.entry.key):
                    _print_mean(repeats, console)
                _print_analysis(analysis, judge(analysis), means.get(analysis.entry), console)


def _save(project: Project, options: Namespace, console: Console) -> None:
    try:
        options.origin, backup = save_project(project, options.save, origin=options.origin)
    except ChangedOnDiskError as error:
        raise InputError(f"{error} Run the command again to add to its new contents.") from None
    if backup:
        console.message(f"{backup_sentence(options.save, backup)} (--project adds to a project.)")


def write_outputs(project: Project, options: Namespace, console: Console) -> None:
    if options.save:
        with console.carrying_on():
            _save(project, options, console)
    for path in options.report:
        from eisbreaker.io.reports.report import write_report

        with console.carrying_on():
            lost = write_report(
                project,
                project.entries,
                path,
                console.progress,
                decimal_comma=options.decimal_comma,
                short=options.short_report,
            )
            for sentence in lost:
                console.fail(f"{path}: {sentence}")
