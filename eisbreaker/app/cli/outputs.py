"""What commands that build a project share: its cell and details, its results and its files."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.io.disk.files import check_not_a_source
from eisbreaker.io.disk.own_files import refuse_foreign
from eisbreaker.io.disk.paths import check_name
from eisbreaker.io.display.spectrum.arc_views import arcs_table
from eisbreaker.io.display.spectrum.breakdown_views import (
    electrode_notes,
    electrode_table,
    layer_views,
)
from eisbreaker.io.display.spectrum.fit_views import parameter_table, percent
from eisbreaker.io.display.spectrum.split_views import quantity_table, split_table
from eisbreaker.io.reports.records import fit_record, identity
from eisbreaker.io.reports.series_records import judgement_record, repeats_record
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.io.stored.project_file import (
    SUFFIX,
    ChangedOnDiskError,
    backup_sentence,
    open_project,
    save_project,
)
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding, warnings_in
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.series.limits import Judgement, judge_of
from eisbreaker.models.series.repeats import Repeats, repeats_in
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.study.analysis.analysis import Analysis, analyse
from eisbreaker.models.study.changes.cells import proposed_type
from eisbreaker.models.study.project.project import Project


def cell_from(options: Namespace, base: Cell) -> Cell:
    with as_usage():
        cell = load_cell(options.cell) if getattr(options, "cell", None) else base
        return _with_area(cell, options)


def _with_area(cell: Cell, options: Namespace) -> Cell:
    area = getattr(options, "area", None)
    stated = {
        "area_cm2": area,
        "type": vars(options).get("cell_type"),
        "cells": vars(options).get("cells"),
    }
    return cell.changed(**{name: value for name, value in stated.items() if value is not None})


def project_from(options: Namespace, base: Project | None = None) -> Project:
    """The project to start from, with the details that the flags give."""
    project = base or Project()
    with as_usage():
        for flag, kind, suffix in (("save", "project", SUFFIX), ("save_method", "method", ".toml")):
            if (target := getattr(options, flag, None)) and target.suffix.lower() != suffix:
                raise InputError(f"{target.name}: a {kind}'s name must end in {suffix}.")
        if getattr(options, "project", None):
            project, options.origin = open_project(options.project)
        for path in options.report or []:
            from eisbreaker.io.reports.report import check_report_name  # Slow to load.

            check_report_name(path)
        if options.short_report and not any(
            p.suffix.lower() == ".pdf" for p in options.report or []
        ):
            raise InputError("--short-report shortens a PDF: add --report FILE.pdf.")
        _check_targets(options)
    given = {name: getattr(options, name) for name in ("sample", "operator", "notes")}
    details = replace(project.details, **{k: v for k, v in given.items() if v is not None})
    return replace(project, details=details)


def _check_targets(options: Namespace) -> None:
    """Before the work, so that a slip costs no time."""
    inputs = [*getattr(options, "files", ()), getattr(options, "cell", None)]
    saved = (getattr(options, flag, None) for flag in ("save", "save_method"))
    for path in filter(None, (*saved, *(options.report or []))):
        check_name(path)
        check_not_a_source(path, map(str, filter(None, inputs)))
        if not options.overwrite:
            refuse_foreign(path, "add --overwrite")


def print_findings(findings: Sequence[Finding], console: Console) -> None:
    console.say(*(each.text for each in findings if not each.matters))
    console.warn(warnings_in(findings))


def print_analysis(
    analysis: Analysis, judgement: Judgement | None, repeats: Repeats | None, console: Console
) -> None:
    record = fit_record(analysis) | ({"check": judgement_record(judgement)} if judgement else {})
    console.record(record | ({"together": repeats_record(repeats)} if repeats else {}))
    entry, fit = analysis.entry, analysis.fit
    if fit is None or console.as_json:
        return
    console.say(
        f"{entry.name}: {analysis.grade}. {analysis.reason}",
        *([judgement.text] if judgement else []),
    )
    if (split := analysis.answer) is not None and split.is_usable:
        console.say(headline(split), *filter(None, [advice(split)]), "")
        console.table(split_table(split))
    for table in filter(None, (quantity_table(analysis), arcs_table(analysis))):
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


def print_mean(repeats: Repeats, console: Console) -> None:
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
                    print_mean(repeats, console)
                print_analysis(analysis, judge(analysis), means.get(analysis.entry), console)


def _save(project: Project, options: Namespace, console: Console) -> None:
    try:
        options.origin, backup = save_project(
            project, options.save, origin=getattr(options, "origin", None)
        )
    except ChangedOnDiskError as error:
        raise InputError(f"{error} Run the command again to add to its new contents.") from None
    if backup:
        console.message(f"{backup_sentence(options.save, backup)} (--project adds to a project.)")


def write_outputs(project: Project, options: Namespace, console: Console) -> None:
    if getattr(options, "save", None):
        with console.carrying_on():
            _save(project, options, console)
    for path in options.report or []:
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
