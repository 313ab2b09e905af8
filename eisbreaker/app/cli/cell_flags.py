"""The cell of the files that a command adds to a project."""

from argparse import Namespace

from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.app.cli.outputs import cell_from, project_from
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.changes.cells import for_next_files, last_cell
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.voltage.logs.record import Use


def inherited(project: Project, options: Namespace, console: Console) -> Cell:
    """The project's last cell, unless --area says that the files are of another."""
    if (last := last_cell(project)) is None:
        return project.cell
    area = getattr(options, "area", None)
    if area is not None or options.cell:
        return last if area in (None, last.area_cm2) else Cell()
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
    return for_next_files(project, cell_from(Namespace(**vars(options) | {"cell": None}), cell))
