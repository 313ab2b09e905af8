from dataclasses import replace

from eisbreaker.app.gui.pages import series_page
from eisbreaker.app.gui.state import answer
from eisbreaker.app.gui.state.analyses import Analyses
from eisbreaker.io.sources.examples import flow_series_example
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes import cells
from eisbreaker.models.study.changes.batch import up_to_date


def test_a_result_is_kept_until_its_spectrum_its_cell_or_its_neighbours_change():
    project = flow_series_example()
    project = up_to_date(project, project.by_key)
    first, last, kept = project.entries[0], project.entries[-1], Analyses(project)
    before = kept.exact(project, first)

    renamed = project.changing([last.key], lambda entry: replace(entry, name="Other"))
    assert kept.exact(renamed, first) is kept.of(renamed, first) is before
    assert kept.exact(replace(project, entries=(first,)), first) is not before

    larger = cells.edited(project, first, project.cell_of(first).changed(area_cm2=123))
    entry = larger.entries[0]
    assert kept.of(larger, entry).split == analyse(larger, entry).split != before.split


def test_painting_the_list_leaves_its_marks_for_later_and_then_shows_them(user):
    user.click("Try the example")
    view = user.window.workspace.measurements
    model, repaints = view.model(), []
    model.marks_changed.connect(lambda: repaints.append(None))
    user.document.edit_selected("failure", lambda entry: replace(entry, failure="No points."))
    view.viewport().repaint()
    assert not repaints
    user.wait()
    assert repaints


def test_a_long_series_shows_its_first_results_but_names_no_trend_until_it_has_all(
    user, monkeypatch
):
    monkeypatch.setattr(series_page, "_FIRST_BATCH", 1)
    user.click("Try the example")
    page, told = user.view("Series"), []
    whole, table = page.answer.text(), page.table
    page.answer.setText = lambda text: told.append(
        (text, len(table.table.rows), table.is_editable(0, 1))
    )
    # An empty cache would not do: other views fill it with four results first.
    monkeypatch.setattr(Analyses, "is_known", lambda *_: False)
    user.document.edit("note", replace(user.document.project, stack_current_ma=1))
    user.wait()
    assert told[0] == ("Working it out: the first 1 of 4 spectra…", 1, False)
    assert told[-1] == (whole, 4, True)


def test_the_mean_of_a_large_group_is_a_draft_until_a_worker_has_the_same_one(user, monkeypatch):
    user.click("Try the example")
    document, project = user.document, user.document.project
    keys = tuple(project.by_key)
    grouped = replace(project, groupings=replace(project.groupings, repeats=(keys,)))
    document.edit("grouping", grouped)
    user.wait()
    direct = answer.answer_for(document, document.project.entries)
    monkeypatch.setattr(answer, "MOST_LIVE", 2)
    assert answer.answer_for(document, document.project.entries).is_draft
    user.wait()
    later = answer.answer_for(document, document.project.entries)
    assert not later.is_draft and later.mean.split.parts == direct.mean.split.parts
