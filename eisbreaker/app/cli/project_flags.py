"""From flags to the project that a command starts from, and to the cell of its files."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.io.disk.files import check_not_a_source
from eisbreaker.io.disk.own_files import refuse_foreign
from eisbreaker.io.disk.paths import check_name
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.io.stored.project_file import SUFFIX, open_project
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.changes.cells import for_next_files, last_cell
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.voltage.logs.record import Use


def project_from(options: Namespace, base: Project | None = None) -> Project:
    """The project to start from, with the details that the flags give."""
    project = base or Project()
    with as_usage():
        _check_outputs(options)
        if options.project:
            project, options.origin = open_project(options.project)
    given = {name: getattr(options, name) for name in ("sample", "operator", "notes")}
    details = replace(project.details, **{k: v for k, v in given.items() if v is not None})
    return replace(project, details=details)


def _check_outputs(options: Namespace) -> None:
    """Before the work, so that a slip costs no time."""
    saved = ((options.save, "project", SUFFIX), (options.save_method, "method", ".toml"))
    for path, kind, suffix in saved:
        if path and path.suffix.lower() != suffix:
            raise InputError(f"{path.name}: a {kind}'s name must end in {suffix}.")
    for path in options.report:
        from eisbreaker.io.reports.report import check_report_name  # Slow to load.

        check_report_name(path)
    if options.short_report and not any(path.suffix.lower() == ".pdf" for path in options.report):
        raise InputError("--short-report shortens a PDF: add --report FILE.pdf.")
    inputs = [str(path) for path in (*options.files, options.cell) if path]
    for path in filter(None, (options.save, options.save_method, *options.report)):
        check_name(path)
        check_not_a_source(path, inputs)
        if not options.overwrite:
            refuse_foreign(path, "add --overwrite")


def cell_from(options: Namespace, base: Cell) -> Cell:
    with as_usage():
        return _with_cell_flags(load_cell(options.cell) if options.cell else base, options)


def _with_cell_flags(cell: Cell, options: Namespace) -> Cell:
    stated = {"area_cm2": options.area, "type": options.cell_type, "cells": options.cells}
    return cell.changed(**{name: value for name, value in stated.items() if value is not None})


def inherited(project: Project, options: Namespace, console: Console) -> Cell:
    """The project's last cell, unless --area says that the files are of another."""
    if (last := last_cell(project)) is None:
        return project.cell
    if options.area is not None or options.cell:
        return last if options.area in (None, last.area_cm2) else Cell()
    console.message(f"The project's last cell, of {last.area_cm2:g} cm², is used.")
    return last


def project_for(use: Use | None, options: Namespace, console: Console) -> Project:
    """For the DC commands: what the flags say of the cell is laid over the inherited one."""
    project = project_from(options)
    with as_usage():
        stated = load_cell(options.cell) if options.cell else Cell()
        base = inherited(project, options, console) if use else project.cell
        if use and stated.area_cm2 and base.area_cm2 not in (None, stated.area_cm2):
            base = Cell()
        cell = base.changed(**stated.model_dump(include=stated.model_fields_set))
        cell = _with_cell_flags(cell, options)
    return for_next_files(project, cell)
