"""The Breakdown tab."""

from dataclasses import replace
from itertools import zip_longest

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.panels.answer_card import AnswerCard
from eisbreaker.app.gui.panels.findings_list import offer_names
from eisbreaker.app.gui.panels.levers_panel import LeversPanel
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.answer import selected_mean, selected_repeats, short_name
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Notices, column, holder, label, pair
from eisbreaker.app.gui.widgets.page import Page
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.plain.table import Table
from eisbreaker.io.display.spectrum.breakdown_views import (
    LayerView,
    distribution_chart,
    dry_chart,
    electrode_notes,
    electrode_table,
    layer_views,
)
from eisbreaker.io.display.spectrum.split_views import arc_table, quantity_table
from eisbreaker.models.cell.breakdown import Row
from eisbreaker.models.split.answer.result import NamedArc

_ERRORS = "Brackets hold a 95% range over all models that fit. ± is this model's standard error."
_RENAME = "\nDouble-click the name to change it."
_SOURCES = {
    "fitted": "Comes from the fit of this spectrum.",
    "calculated": "Calculated from the cell's description.",
    "entered": "Typed into the cell's description.",
    "remainder": "What is left of a measured total after the other rows.",
    "measured": "Read from the points past those that were fitted, so only a lower bound.",
}


def _first_columns(table: Table, count: int) -> Table:
    return replace(table, columns=table.columns[:count], rows=[row[:count] for row in table.rows])


class LayerSection(QWidget):
    """One view's bars, beside the table that is their legend."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.title = document, label(role="heading")
        self.bars = ChartView(document, titled=False, min_height=230, min_width=235)
        self.rows = TableView(whole=True)
        self._listed: list[Row | None] = []
        self.rows.is_editable = lambda line, part: part == 0 and self._listed[line] is not None
        self.rows.hint = self._hint
        self.rows.entered.connect(self._rename)
        self.setLayout(column(self.title, pair((self.bars, 4), (column(self.rows, None), 7))))

    def show_view(self, view: LayerView | None, subject: str) -> None:
        self.setVisible(view is not None)
        if view is None:
            return
        self.title.setText(view.title)
        self.bars.show_chart(view.chart, subject)
        self._listed = view.rows
        self.rows.show_table(_first_columns(view.table, 4))

    def _hint(self, line: int) -> str:
        listed = self._listed[line]
        return (
            f"{listed.name}\n{_SOURCES[listed.source]}\n{listed.note}".strip() + _RENAME
            if listed
            else ""
        )

    def _rename(self, lines: list[int], _column: int, texts: list[str]) -> None:
        if (listed := self._listed[lines[0]]) is None:
            return

        def renamed(names: dict[str, str]) -> dict[str, str]:
            return {
                key: name for key, name in (names | {listed.key: texts[0].strip()}).items() if name
            }

        self.document.edit_selected(
            "renaming", lambda e: replace(e, row_names=renamed(e.row_names))
        )


class BreakdownPage(Page):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        # The levers below say by how much, so the general advice would only repeat them.
        self.answer = AnswerCard(document, advises=False)
        self.area = self.answer.area
        self.whose, self.notes, self._one_sweep = Notices(), Notices(), Notices()
        self.arcs = TableView(whole=True)
        self._reasons = Notices()
        self.arcs.chosen.connect(self._name_arc)
        self.layers = [LayerSection(document) for _ in range(2)]
        self.distribution, self.dry = (
            ChartView(document, min_height=170, min_width=235) for _ in range(2)
        )
        self.electrode = TableView(whole=True)
        bottom = pair((self.distribution, 1), (column(self.electrode, None), 1))
        arcs = (
            label("The arcs, from fast to slow. Click one to name it yourself.", "muted"),
            self.arcs,
        )
        self._arcs = holder(column(*arcs, self._reasons))
        self.levers, self.quantities = LeversPanel(document), TableView(whole=True)
        parts = (
            self.levers,
            self._one_sweep,
            self.quantities,
            self._arcs,
            bottom,
            self.dry,
            self.notes,
        )
        self.fill(column(self.answer, self.whose, *self.layers, *parts, None, margin=10, gap=8))

    def refresh(self) -> None:
        if (entry := self.document.current) is None:
            self.explain("Drop an impedance export here to see where its resistance lies.")
            return
        analysis = self.document.analysis(entry)
        breakdown = analysis.breakdown
        if breakdown is None and (analysis.answer is None or analysis.waits_for_area):
            steps = ["pick a model"] if entry.model is None and not entry.rows_from_peaks else []
            if analysis.area_cm2 is None:
                steps.append("enter the electrode's area")
            wanted = f"To see where the resistance lies, {' and '.join(steps)} on the right."
            reason = entry.failure or " ".join(analysis.warnings[-1:]) or "Fitting…"
            self.explain(wanted if steps else reason)
            return
        self.explain("")
        mean = selected_mean(self.document)
        name, repeats = short_name(entry), selected_repeats(self.document)
        alone = f"{name} alone gives the arcs and their quantities."
        others = f"{name} alone gives all that follows." if repeats else self.document.whose_results
        self.whose.show_all(muted=[] if mean else [others])
        self._one_sweep.show_all(muted=[alone] if mean else [])
        arcs = arc_table(analysis.answer) if analysis.answer else None
        if arcs is not None:
            self._reasons.show_all(muted=[f"{r[0]} ({r[2]}): {r[-1]}." for r in arcs.rows])
            # The fifth is the capacitance per area.
            arcs = _first_columns(arcs, 4 if analysis.split is None else 5)
        self.arcs.show_table(arcs)
        self._arcs.setVisible(arcs is not None)
        views = layer_views(mean or analysis)
        for section, view in zip_longest(self.layers, views):
            section.show_view(view, entry.key)
        self.levers.show_analysis(mean or analysis)
        # A described electrode has a table of its own below.
        self.quantities.show_table(None if analysis.electrode else quantity_table(analysis))
        has_phases = any(row and row.key == "faradaic" for view in views for row in view.rows)
        self.electrode.show_table(electrode_table(mean or analysis, with_asrs=not has_phases))
        self.distribution.show_chart(distribution_chart(analysis), entry.key)
        self.dry.show_chart(dry_chart(analysis.cell.electrode))
        rows, notes = (breakdown.rows, breakdown.notes) if breakdown else ((), ())
        remarks = [f"{row.name}: {row.note}." for row in rows if row.note]
        errors = _ERRORS if views else ""
        self.notes.show_all(muted=[*remarks, *notes, *electrode_notes(analysis), errors])

    def _arc(self, line: int) -> NamedArc | None:
        split = self.document.analysis(self.document.selected[0]).answer
        return split.arcs[line] if split and line < len(split.arcs) else None

    def _name_arc(self, line: int) -> None:
        if arc := self._arc(line):
            corner = self.arcs.visualRect(self.arcs.currentIndex()).bottomLeft()
            offer_names(self, self.document, arc.arc.tau, self.arcs.viewport().mapToGlobal(corner))
