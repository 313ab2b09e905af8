"""`eisbreaker losses`."""

from argparse import Namespace
from dataclasses import replace

from eisbreaker.app.cli.console import Console
from eisbreaker.app.cli.outputs import write_outputs
from eisbreaker.app.cli.project_flags import project_from
from eisbreaker.io.display.voltage.gitt_views import stack_table
from eisbreaker.io.reports.dc_records import stack_record
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.study.analysis.cell_voltage import project_stack
from eisbreaker.models.study.changes.batch import up_to_date


def command(options: Namespace, console: Console) -> None:
    console.single, subject = True, {"file": str(options.file)}
    with console.about(subject):
        project = project_from(options, load_project(options.file))
        project = up_to_date(project, project.by_key, console.progress)
        if options.current is not None:
            project = replace(project, stack_current_ma=options.current)
        stack = project_stack(project)
        console.record(subject | stack_record(stack))
        console.table(stack_table(stack))
        console.say(stack.headline, *stack.notes)
        console.warn(stack.missing)
        write_outputs(project, options, console)
