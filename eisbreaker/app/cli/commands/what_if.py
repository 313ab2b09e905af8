"""`eisbreaker what-if`."""

from argparse import Namespace
from functools import cache, partial

from eisbreaker.app.cli.commands.fit import fitted_project, save_all
from eisbreaker.app.cli.console import Console, as_usage
from eisbreaker.io.display.series.lever_laws import scope_in
from eisbreaker.io.display.spectrum import what_if_views as views
from eisbreaker.io.reports.records import identity
from eisbreaker.io.reports.what_if_pages import what_if_record
from eisbreaker.models.cell.levers import Case, changes_from
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.what_if.operation import operation_of
from eisbreaker.models.study.what_if.predictions import changes_in, predict, thickness_curve
from eisbreaker.models.study.what_if.scope import Scope


def command(options: Namespace, console: Console) -> None:
    """About the first spectrum and its repeats. Others give the laws of flow and temperature."""
    console.single = True
    with as_usage():
        changes = changes_from(options.change)
        name = options.name or ", ".join(options.change)
        point = {"ocv_v": options.ocv, "current_ma_cm2": options.current}
        case = Case.checked({"name": name, "changes": changes} | point)
    project, first, method = fitted_project(options, console)
    for entry in project.entries[first : first + 1]:
        own = project.groupings.repeats_of(entry.key)
        if any(each.key not in own for each in project.entries[first + 1 :]):
            console.message(f"The predictions are for the first spectrum, “{entry.name}”.")
        with console.about(identity(entry.spectrum)):
            scope = scope_in(project, entry, cache(partial(analyse, project)))
            with as_usage():
                console.record(what_if_record(scope, case))
            _print(scope, case, console)
            project = project.replacing({entry.key: entry.keeping(case)} if changes else {})
    for unread in project.unread:
        console.record({"file": unread.file, "error": unread.error})
    save_all(project, first, method, options, console)


def _print(scope: Scope, case: Case, console: Console) -> None:
    console.say(f"{scope.analysis.entry.name}: {views.TITLE}")
    if levers := views.lever_table(scope):
        console.say(views.lead_sentence(scope), "")
        console.table(levers)
    prediction = predict(scope, changes_in(scope, case))
    if prediction.changes:
        console.say(views.changes_text(scope, prediction.changes))
        console.say(views.case_sentence(scope, prediction))
    if operation := operation_of(scope, prediction, case):
        console.say(views.operation_sentence(operation))
    if curve := thickness_curve(scope, {}):
        console.say(views.thickness_sentence(scope, curve))
    console.say("", *views.held_notes(scope), *views.left_out_notes(scope))
    console.warn(scope.analysis.warnings)
