"""`eisbreaker show`."""

from argparse import Namespace

from eisbreaker.app.cli.console import Console
from eisbreaker.app.cli.outputs import print_project, write_outputs
from eisbreaker.app.cli.project_flags import project_from
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.study.changes.batch import up_to_date


def command(options: Namespace, console: Console) -> None:
    with console.about({"file": str(options.file)}):
        project = project_from(options, load_project(options.file))
        project = up_to_date(project, project.by_key, console.progress)
        print_project(project, console)
        if project.logs or project.prediction.shown:
            console.message("The project's DC logs and prediction are in its report: use --report.")
        write_outputs(project, options, console)
