"""Two spectra or two groups side by side, with what changed between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.answer import selected_repeats
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Latest
from eisbreaker.app.gui.widgets.basics import (
    Choice,
    Notices,
    button,
    column,
    holder,
    label,
    row,
    scrolling,
    tip,
)
from eisbreaker.app.gui.widgets.fields import Spec, inline_field
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.series import load_comparison_views as views
from eisbreaker.io.display.series.comparison_views import (
    YARDSTICK_NOTE,
    change_table,
    relaxation_chart,
    spectra_chart,
    steps_chart,
    two_bars_chart,
)
from eisbreaker.io.display.series.load_comparison_views import CANCELS_NOTE, stacks_chart
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress
from eisbreaker.models.series.comparison import ComparisonResult, comparison_in
from eisbreaker.models.series.groups import group_name
from eisbreaker.models.series.load_changes import LossChanges
from eisbreaker.models.series.runs import run_sides
from eisbreaker.models.study.changes.batch import up_to_date
from eisbreaker.models.study.project.groupings import Keys
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.states.states import by_file

# Of a longer list, only the files and the selected spectra are offered.
_MOST_OFFERED = 400
Export = Callable[[QWidget, Document, Project, Sequence[Entry]], QDialog]
_CURRENT = Spec("Common current", "mA/cm²", "Empty takes the highest that both runs reach.")
_CHARTS = views.curves_chart, views.overlaid_stacks_chart, views.changes_chart


class LoadComparisonPanel(QWidget):
    """Takes no room unless the sides are runs. `at` goes beside the answer."""

    def __init__(self, document: Document, changed: Callable[[], None]) -> None:
        super().__init__()
        self.at_ma_cm2, self._changed = document.project.groupings.compared_at_ma_cm2, changed
        self.current = inline_field(_CURRENT, self._set_current, document.complain)
        self.current.show_value(self.at_ma_cm2)
        self.plots = [ChartView(document, min_height=250) for _ in _CHARTS]
        self.at = holder(row(label("At"), self.current, label(_CURRENT.unit)))
        self.setLayout(row(*((plot, 1) for plot in self.plots)))

    def _set_current(self, ma_cm2: float | None) -> None:
        self.at_ma_cm2 = ma_cm2
        self._changed()

    def show_changes(self, changes: LossChanges | None, subject: object) -> None:
        self.at.setVisible(changes is not None or self.at_ma_cm2 is not None)
        self.setVisible(changes is not None)
        if changes is not None:
            self.current.setPlaceholderText(f"{1e3 * changes.density[-1]:.4g}")
            for view, chart in zip(self.plots, _CHARTS, strict=True):
                view.show_chart(chart(changes), subject)


@dataclass(frozen=True)
class _Result:
    project: Project
    comparison: ComparisonResult | None = None
    charts: tuple[Chart | None, ...] = (None, None, None, None)
    problem: str = ""


def _worked_out(project: Project, progress: Progress) -> _Result:
    project = up_to_date(project, project.groupings.keys, progress)
    try:
        comparison = comparison_in(project)
    except InputError as error:
        return _Result(project, problem=str(error))
    if not comparison.steps:
        return _Result(project, comparison)
    views = (two_bars_chart, steps_chart, spectra_chart, relaxation_chart)
    return _Result(project, comparison, tuple(view(comparison) for view in views))


def _keys(entries: Sequence[Entry]) -> Keys:
    return tuple(entry.key for entry in entries)


def _likely_sides(document: Document) -> tuple[Keys, Keys]:
    """From the selection; else the pair that was kept; else the reference or the neighbour."""
    project, chosen = document.project, {entry.key for entry in document.selected}
    selected = [entry for entry in project.entries if entry.key in chosen]
    runs = {side: curve.key for side, curve in run_sides(project).items()}
    if len(runs) > 1 and not (document.on_spectra and project.entries[1:]):
        first, *others = runs
        return first, next((s for s in others if runs[s] == document.log_key), others[-1])
    if (files := by_file(selected))[1:]:
        return _keys(files[0]), _keys(files[-1])
    # Two repeats are selected as one file, not as a pair.
    is_pair = len(selected) == 2 and not selected_repeats(document)
    if project.groupings.compared and not is_pair:
        return project.groupings.compared
    channel = selected[0].spectrum.channel
    files = by_file(entry for entry in project.entries if entry.spectrum.channel == channel)
    if is_pair or not files[1:]:
        ends = selected if selected[1:] else files[0] if files[0][1:] else project.entries
        return (ends[0].key,), (ends[-1].key,)
    own = next(group for group in files if selected[0] in group)
    reference = project.groupings.reference
    if reference and reference.keys and selected[0].key not in reference.keys:
        return reference.keys, _keys(own)
    return _keys(files[0]), _keys(files[-1] if own is files[0] else own)


def _offers(document: Document, sides: tuple[Keys, Keys]) -> dict[Keys, str]:
    project, offers = document.project, dict[Keys, str]()
    offers |= {side: curve.name for side, curve in run_sides(project).items()}
    for entries in by_file(project.entries):
        offers[_keys(entries)] = group_name(entries)
        if len(project.entries) <= _MOST_OFFERED and entries[1:]:
            offers |= {(entry.key,): f"    {entry.name}" for entry in entries}
    for keys in (*project.groupings.repeats, _keys(document.selected), *sides):
        if keys and keys not in offers:
            curve = project.log(keys[0])
            offers[keys] = curve.name if curve else group_name([project.by_key[k] for k in keys])
    return offers


class ComparisonDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, export: Export) -> None:
        super().__init__(parent, "Compare", "Keep in the report")
        self.document, self._lane, self._write = document, Latest(self), export
        self.comparison: ComparisonResult | None = None
        sides = _likely_sides(document)
        offers = _offers(document, sides)
        hint = "One spectrum, all sweeps of a file, or sweeps that you have taken together."
        self.before, self.after = (Choice(offers, lambda _: self._ask(), hint) for _ in sides)
        self.before.show_key(sides[0])
        self.after.show_key(sides[1])
        swap = button("Swap", self._swap, "Exchange before and after.")
        self.sentence, self.notices = label(role="answer", wrap=True), Notices()
        self.bars = ChartView(document, titled=False, min_height=110)
        self.plots = [ChartView(document, min_height=190) for _ in range(3)]
        self.table = TableView(whole=True)
        self.load = LoadComparisonPanel(document, self._ask)
        top = row((self.bars, 1), column(self.table, None), gap=12)
        self._spectra = holder(row(*((plot, 1) for plot in self.plots)))
        self._evidence = holder(column(top, self.notices, self.load, (self._spectra, 1)))
        picks = row(label("Before"), (self.before, 1), swap, label("After"), (self.after, 1))
        answer = row((self.sentence, 1), column(self.load.at, None), gap=18)
        body = column(answer, (self._evidence, 100), None, margin=10)
        self.export = button("Export report…", self._export, "A report that opens with this page.")
        self.drop = button("Take out of the report", self._drop)
        for extra in (self.export, self.drop):
            self.buttons.addButton(extra, QDialogButtonBox.ButtonRole.ResetRole)
        self.drop.setVisible(document.project.groupings.compared is not None)
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Close")
        self.fill(picks, (scrolling(body, "surface"), 1))
        self.resize_within_screen(1120, 680)
        self._ask()

    def _marked(self, sides: tuple[Keys, Keys] | None) -> Project:
        project = self.document.project
        at = self.load.at_ma_cm2 if sides else None
        groupings = replace(project.groupings, compared=sides, compared_at_ma_cm2=at)
        return replace(project, groupings=groupings)

    @property
    def _sides(self) -> tuple[Keys, Keys]:
        return self.before.key, self.after.key

    def _swap(self) -> None:
        before, after = self._sides
        self.before.show_key(after)
        self.after.show_key(before)
        self._ask()

    def _ask(self) -> None:
        self._show(_Result(self.document.project, problem="Working it out…"))
        project = self._marked(self._sides)
        self._lane.request(project, partial(_worked_out, project), self._take)

    def _take(self, result: _Result) -> None:
        known = self.document.project.by_key
        if new := [e for e in result.project.entries if e is not known.get(e.key, e)]:
            self.document.absorb(self.document.with_fits(new), costly=True)
        self._show(result)

    def _show(self, result: _Result) -> None:
        self.comparison = comparison = result.comparison
        self.sentence.setText(comparison.sentence if comparison else result.problem)
        self._evidence.setVisible(comparison is not None)
        for control in (self.ok, self.export):
            control.setEnabled(comparison is not None)
        self.load.show_changes(load := comparison.load if comparison else None, self._sides)
        if comparison is None:
            return
        self._spectra.setVisible(bool(comparison.steps))
        self.bars.setToolTip(tip(CANCELS_NOTE if load else YARDSTICK_NOTE))
        bars = stacks_chart(load) if load else result.charts[0]
        for view, chart in zip((self.bars, *self.plots), (bars, *result.charts[1:]), strict=True):
            # The bars' legend serves the steps too.
            bare = view is self.plots[0]
            view.show_chart(chart and replace(chart, has_legend=not bare), self._sides)
        self.table.show_table(change_table(comparison))
        self.notices.show_all(
            warning=[each.text for each in comparison.findings if each.matters],
            muted=[each.text for each in comparison.findings if not each.matters],
        )

    def _export(self) -> None:
        project = self._marked(self._sides)
        keys = dict.fromkeys(key for side in self._sides for key in side if key in project.by_key)
        asking = self._write(self, self.document, project, [project.by_key[key] for key in keys])
        asking.accepted.connect(self._make_way)

    def _make_way(self) -> None:
        """The report's progress and its outcome show in the window behind."""
        if self.document.tasks.busy:
            self.reject()

    def _drop(self) -> None:
        self.document.edit("removal of the comparison", self._marked(None))
        self.reject()

    def commit(self) -> None:
        if self._marked(self._sides).groupings != self.document.project.groupings:
            self.document.edit("comparison", self._marked(self._sides))
