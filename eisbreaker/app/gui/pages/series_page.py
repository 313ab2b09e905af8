"""The Series tab: the three parts against a condition, and all spectra in one table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from eisbreaker.app.gui.actions.grouping import open_comparison, open_reference, toggle_repeats
from eisbreaker.app.gui.dialogs.series_tools import ConditionDialog, SharingDialog
from eisbreaker.app.gui.panels.number_prompt import NumberPrompt
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.analyses import Analyses
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.app.gui.state.lanes import Latest
from eisbreaker.app.gui.widgets.basics import Choice, Notices, button, column, label, pair, row, tip
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.chart import Chart
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.series.comparison_views import YARDSTICK_NOTE
from eisbreaker.io.display.series.series_charts import bars_chart, overlay_chart, trend_chart
from eisbreaker.io.display.series.series_views import VERDICT, Series, series_table
from eisbreaker.io.display.series.trend_views import THREE_PARTS, answers, parts_chart
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.base.units import parse_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.breakdown import SIDE_TITLES, Side
from eisbreaker.models.series.quantities import has_mixed_models
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.project.sparing import sparing

_NYQUIST, _BARS = "Nyquist plots", "Breakdown bars"
_NAME, _ELECTRODE, _FIT, _FIRST_CONDITION = 0, 1, 2, 3
_HINT = (
    "Click a point or a name to open it. Type or paste into the electrode and condition columns."
)
_MIXED = "These spectra have different models, so their values may not be comparable."
# So many results are worked out before the first are shown, in a third of a second.
_FIRST_BATCH = 50


@dataclass(frozen=True)
class _Gathered:
    series: Series
    table: Table
    # A sentence on each spectrum that a fault has cost.
    lost: list[str]
    # How many spectra at the end of the list are still to come.
    due: int = 0


def _gathered(project: Project, analyses: Analyses, batch: int, progress: Progress) -> _Gathered:
    """From the top of the list, until `batch` results have had to be worked out."""
    found: dict[Entry, Analysis] = {}
    for entry in reporting(project.entries, progress):
        if not analyses.is_known(project, entry) and (batch := batch - 1) < 0:
            break
        found[entry] = analyses.for_series(project, entry)

    def tabled(entries: Sequence[Entry]) -> tuple[Series, Table]:
        series = Series.of(project, [found[entry] for entry in entries])
        table = series_table(series)
        progress(1)
        # Worked out here, so that the UI thread finds them ready.
        _ = table.common_units, series.is_uncertain
        series.trends(series.likely_condition)
        return series, table

    (series, table), lost = sparing(list(found), tabled)
    return _Gathered(series, table, lost, len(project.entries) - len(found))


def _charted(
    project: Project, series: Series, chart_of: Callable[[Series], Chart | None], _: Progress
) -> tuple[tuple[Series, Chart | None], list[str]]:
    def charted(entries: Sequence[Entry]) -> tuple[Series, Chart | None]:
        if len(entries) == len(series.analyses):
            return series, chart_of(series)
        kept = set(entries)
        rest = Series.of(project, [each for each in series.analyses if each.entry in kept])
        return rest, chart_of(rest)

    return sparing([analysis.entry for analysis in series.analyses], charted)


def _chart_of(quantity: str, condition: str, per_area: bool, series: Series) -> Chart | None:
    if quantity == THREE_PARTS:
        return parts_chart(series, condition)
    if quantity == _NYQUIST:
        return overlay_chart(series, condition, per_area)
    if quantity == _BARS:
        return bars_chart(series, condition)
    return trend_chart(series, quantity, condition)


class SeriesPage(Page):
    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(document)
        self.fitter, self.series, self._lane = fitter, Series([]), Latest(self)
        self._chart_lane = Latest(self)
        self._quantity: str | None = None
        self._lost: list[str] = []
        self._has_results, self.due = False, 0
        self.quantity = Choice({}, self._pick_quantity, "What to plot.")
        self.condition = Choice({}, self._pick_condition, "What to plot against, or to colour by.")
        self.plot, self.absent = ChartView(document, min_height=170), label(role="muted", wrap=True)
        self.absent.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.plot.clicked.connect(self._open)
        self.plot.describe = self._describe
        self.table = TableView(snug=False)
        self.table.allow_sorting()
        self.table.setMinimumHeight(130)
        self.table.is_editable = self._is_editable
        self.table.hint, self.table.extend_menu = self._describe, self._extend_menu
        self.table.chosen.connect(self._row_chosen)
        self.table.entered.connect(self._enter)
        self.table.selectionModel().selectionChanged.connect(self._select)
        self.answer, self.remarks = label(role="answer", wrap=True), Notices()
        self.answer.setToolTip(tip(YARDSTICK_NOTE))
        self.further = label(wrap=True)
        self.prompt = NumberPrompt(document)
        self.compare = button(
            "Compare…",
            lambda: open_comparison(self, document),
            "What changed between two spectra, or two groups.",
        )
        self.reference = button(
            "Pass or fail…",
            lambda: open_reference(self, document),
            "Mark the selection as the reference, with limits for the others.",
        )
        self.together = button(
            "Take together",
            lambda: toggle_repeats(document, fitter),
            "The mean of the selected repeats, with the scatter between them in its ranges.",
        )
        self.apply = button(
            "Apply to all",
            lambda: fitter.apply_to(self._targets()),
            "Give the current spectrum's model and frequency range to the others, and fit them.",
        )
        self.one_circuit = button(
            "One circuit",
            lambda: fitter.give_one_circuit(self._targets()),
            "Auto chooses one circuit on all these spectra, so that its values can be followed.",
        )
        self.share = button(
            "Share parameters…", self._share, "Fit together, with some values common to all."
        )
        add = button(
            "Add a condition…",
            lambda: ConditionDialog(self, document).open(),
            "Typed, pasted, or from the file names.",
        )
        choices = row(label("Plot"), (self.quantity, 1), label("against"), (self.condition, 1))
        plot = (
            self.answer,
            self.further,
            self.prompt,
            (self.plot, 1),
            (self.absent, 1),
            self.remarks,
            choices,
        )
        tools = pair(
            row(self.compare, self.reference, self.together, add, None),
            row(self.apply, self.one_circuit, self.share, None),
        )
        self.mixed = Notices()
        self.table.horizontalHeader().setToolTip(tip(_HINT))
        self.fill(column((column(*plot), 4), tools, self.mixed, (self.table, 3), margin=8))
        document.replaced.connect(self._forget)

    def _forget(self) -> None:
        """Another project's numbers must not stand while this one's are worked out."""
        self._lane.cancel()
        self._chart_lane.cancel()
        self._has_results = False
        self.plot.hide()

    def refresh(self) -> None:
        project = self.document.project
        if len(project.entries) < 2:
            self.explain("Open more spectra, or a file with several sweeps, to compare them here.")
            return
        if not self._has_results:
            self.explain("Gathering the results…")
        gather = partial(_gathered, project, self.document.analyses)
        take = partial(self._take, gather, _FIRST_BATCH)
        self._lane.request(project, partial(gather, _FIRST_BATCH), take, self.explain)
        if self._has_results and not self._lane.busy:
            self._draw()
        lead, several = self.document.selected[0], len(self.document.selected) > 1
        self.apply.setText("Apply to selected" if several else "Apply to all")
        joined = project.groupings.repeats_of(lead.key)
        apart = all(entry.key in joined for entry in self.document.selected)
        self.together.setText("Take apart" if apart else "Take together")
        self.apply.setEnabled(lead.model is not None)
        is_auto = lead.model is not None and lead.model.is_auto
        self.one_circuit.setVisible(is_auto)
        self.one_circuit.setEnabled(not (lead.model and lead.model.names_its_circuit))
        self.share.setVisible(not is_auto)
        self.share.setEnabled(lead.fit is not None and lead.fit.model == lead.model)

    def _targets(self) -> list[Entry]:
        """The selection if there is one; else all spectra of the current one's channel."""
        lead, *others = self.document.selected
        alike = (
            e for e in self.document.project.entries if e.spectrum.channel == lead.spectrum.channel
        )
        return [lead, *(others or (entry for entry in alike if entry is not lead))]

    def _take(
        self, gather: Callable[[int, Progress], _Gathered], batch: int, result: _Gathered
    ) -> None:
        """Each batch is twice the last, so that all the tables cost no more than two whole ones."""
        self._show(result)
        if result.due:
            take = partial(self._take, gather, 2 * batch)
            self._lane.run("", partial(gather, 2 * batch), take, self.explain)

    def _show(self, result: _Gathered) -> None:
        self.series, self._lost, self.due = result.series, result.lost, result.due
        self._has_results = True
        self.explain("")
        self.table.show_table(result.table)
        series = self.series
        mixed = has_mixed_models(analysis.entry for analysis in series.analyses)
        self.mixed.show_all(warning=[*self._lost, _MIXED if mixed else ""])
        quantities = [*([THREE_PARTS] if series.splits else []), _NYQUIST, _BARS, *series.plottable]
        self.quantity.offer({title: title for title in quantities})
        self.quantity.show_key(self._quantity)
        self.condition.offer({name: name for name in series.axes})
        self.condition.show_key(series.likely_condition)
        self._order_columns()
        if self.due:
            self._tell_progress()
        else:
            self.prompt.offer(series)
            self._tell(self.condition.key)
        self._draw()

    def _pick_quantity(self, title: str) -> None:
        self._quantity = title
        self._draw()

    def _pick_condition(self, name: str) -> None:
        """The project keeps it, so that the report shows what the window does."""
        project = self.document.project
        self.document.absorb(replace(project, groupings=replace(project.groupings, against=name)))

    def _tell_progress(self) -> None:
        """What the first spectra say of a trend need not hold for all."""
        shown = len(self.series.analyses)
        self.answer.setText(f"Working it out: the first {shown:,} of {shown + self.due:,} spectra…")
        self.answer.show()
        for part in (self.further, self.prompt, self.remarks):
            part.hide()

    def _tell(self, condition: str) -> None:
        trends = self.series.trends(condition)
        first, *rest = answers(self.series, condition) or [""]
        self.answer.setText(first)
        self.further.setText("\n".join(rest))
        self.further.setVisible(bool(rest))
        self.answer.setVisible(bool(self.answer.text()))
        findings = trends.findings if self.series.splits else ()
        warnings = [each.text for each in findings if each.matters]
        more = warnings[1:]
        others = f" And {counted(len(more), 'more warning')}: point here." if more else ""
        self.remarks.show_all(
            warning=[text + others for text in warnings[:1]],
            muted=[each.text for each in findings if not each.matters][:1],
        )
        self.remarks.setToolTip(tip("\n".join(each.text for each in findings)))

    def _order_columns(self) -> None:
        series, condition = self.series, self.condition.key
        # The three parts come before all columns that are empty, or are neither typed nor plotted.
        entries = [analysis.entry for analysis in series.analyses]
        measured = {name for entry in entries for name in entry.all_conditions}
        aside = measured - {name for entry in entries for name in entry.conditions} - {condition}
        places = [k for k, name in enumerate(series.conditions, _FIRST_CONDITION) if name in aside]
        unmarked = bool(series.splits) and not any(entry.side for entry in entries)
        later = [*([_FIT] if series.splits else []), *([_ELECTRODE] if unmarked else []), *places]
        names = self.table.table.columns
        self.table.move_last(
            [*later, *range(len(names) - names[::-1].index(VERDICT) - 1, len(names))]
        )

    def _draw(self) -> None:
        choices = self.quantity.key, self.condition.key, self.document.per_area
        work = partial(_charted, self.document.project, self.series, partial(_chart_of, *choices))
        self._chart_lane.request((self.series, choices), work, self._show_chart, self.explain)

    def _show_chart(self, result: tuple[tuple[Series, Chart | None], list[str]]) -> None:
        (drawn, chart), lost = result
        quantity, condition = self.quantity.key, self.condition.key
        if lost:
            self._show(_Gathered(drawn, series_table(drawn), [*self._lost, *lost], self.due))
            return
        self.plot.show_chart(chart, quantity)
        self.absent.setVisible(chart is None)
        needs = "fitted spectra, the electrode's area" if quantity == _BARS else "results"
        self.absent.setText(f"This plot needs {needs} and values of {condition}.")

    def _entries(self, lines: list[int]) -> list[Entry]:
        known = self.document.project.by_key
        keys = (self.series.analyses[line].entry.key for line in lines)
        return [known[key] for key in keys if key in known]

    def _describe(self, line: int) -> str:
        analysis = self.series.analyses[line]
        entry = analysis.entry
        checks = (each.text for each in self.series.judgements[line : line + 1])
        return "\n".join(filter(None, (entry.name, *checks, entry.failure, *analysis.warnings)))

    def _open(self, line: int) -> None:
        self.document.select([entry.key for entry in self._entries([line])])
        self.document.view_wanted.emit("Spectrum")

    def _row_chosen(self, line: int) -> None:
        if (
            self.table.currentIndex().column() in (_NAME, _FIT)
            and len(self.table.selected_rows()) <= 1
        ):
            self._open(line)

    def _select(self) -> None:
        keys = [entry.key for entry in self._entries(self.table.selected_rows())]
        lead = self.document.selected[0].key
        if keys:
            self.document.select(sorted(keys, key=lambda key: key != lead))

    def _is_editable(self, _line: int, column_number: int) -> bool:
        """Not while rows are missing, of which a pasted column would fill none."""
        is_typed = column_number == _ELECTRODE or self._condition_at(column_number) is not None
        return is_typed and not self.due

    def _condition_at(self, column_number: int) -> str | None:
        place, names = column_number - _FIRST_CONDITION, self.series.conditions
        return names[place] if 0 <= place < len(names) else None

    def _enter(self, lines: list[int], column_number: int, texts: list[str]) -> None:
        name, changed = self._condition_at(column_number), {}
        with self.document.complaints():
            for entry, text in zip(self._entries(lines), map(str.strip, texts), strict=False):
                if name is None:
                    changed[entry.key] = replace(entry, side=_side_named(text))
                else:
                    kept = {k: v for k, v in entry.conditions.items() if k != name}
                    changed[entry.key] = replace(
                        entry, conditions=kept | ({name: parse_value(text)} if text else {})
                    )
            self.document.edit("entry in the table", self.document.project.replacing(changed))

    def _extend_menu(self, menu: QMenu) -> None:
        sides, lines = menu.addMenu("Electrode"), self.table.selected_rows()
        sides.setEnabled(bool(lines))
        for side, title in SIDE_TITLES.items():
            sides.addAction(title, partial(self._enter, lines, _ELECTRODE, [side] * len(lines)))

    def _share(self) -> None:
        entries = [e for e in self._targets() if e.model == self.document.selected[0].model]
        if len(entries) < 2:
            self.document.announced.emit(
                "Only this spectrum has this model: apply it to the others first.", "warning"
            )
        else:
            SharingDialog(self, self.document, entries).open()


def _side_named(text: str) -> Side:
    text = {"+": "positive", "-": "negative", "full cell": "full"}.get(text.lower(), text.lower())
    side = next((side for side in SIDE_TITLES if side.startswith(text)), None)
    if side is None:
        raise InputError(f"“{text}” is no electrode: write positive, negative or full.")
    return side
