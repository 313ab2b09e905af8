"""What would help: one sentence and the ranked levers, and the trial on request."""

from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMenu, QScrollArea, QWidget

from eisbreaker.app.gui.panels.trial_panel import TrialPanel
from eisbreaker.app.gui.state.answer import answer_for
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import (
    Notices,
    column,
    fold_title,
    label,
    row,
    toggle,
)
from eisbreaker.app.gui.widgets.table_view import TableView
from eisbreaker.io.display.series.lever_laws import scope_in
from eisbreaker.io.display.spectrum import what_if_views as views
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.what_if.predictions import ranked_levers
from eisbreaker.models.study.what_if.scope import Scope


class LeversPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._scope: Scope | None = None
        self.sentence, self.notes = label(role="finding", wrap=True), Notices()
        self.table, self.cases = TableView(whole=True), TableView(stretch=1)
        self.table.hint = self._hint
        self.table.chosen.connect(self._try_lever)
        self.cases.chosen.connect(self._try_case)
        self.cases.hint = lambda line: str(self.cases.table.rows[line][1])
        self.cases.extend_menu = self._extend_menu
        self.fold = toggle("", self._unfold, "Sliders, the new bar and the new spectrum.", "fold")
        self.trial = TrialPanel(document)
        parts = (
            self.sentence,
            self.table,
            self.notes,
            self.cases,
            row(self.fold, None),
            self.trial,
        )
        self.setLayout(column(label(views.TITLE, "heading"), *parts))
        self.setContentsMargins(0, 4, 0, 12)

    def show_analysis(self, analysis: Analysis) -> None:
        document, entry = self.document, analysis.entry
        # Until the fit is final it has no ranges, so the last prediction stays, greyed.
        is_draft = answer_for(document, [entry]).is_draft
        self.setEnabled(not is_draft)
        if is_draft and self._scope and self._scope.analysis.entry.key == entry.key:
            return
        try:
            scope = (
                None if is_draft else scope_in(document.project, entry, document.analysis, analysis)
            )
        except InputError:
            scope = None
        self._scope, table = scope, views.lever_table(scope) if scope else None
        self.setVisible(table is not None)
        if scope is None or table is None:
            return
        self.sentence.setText(views.lead_sentence(scope))
        self.table.show_table(table)
        self.cases.show_table(views.cases_table(scope, entry.cases))
        self._show_trial()

    def _show_trial(self) -> None:
        is_open = self.fold.isChecked()
        fold_title(self.fold, "Try a change")
        self.trial.setVisible(is_open)
        if (scope := self._scope) is None:
            return
        # What a series would add is true of nearly every spectrum, so it waits for the trial.
        self.notes.show_all(muted=views.left_out_notes(scope, with_series=False))
        if is_open:
            self.trial.show_scope(scope)

    def _unfold(self) -> None:
        self._show_trial()
        if self.fold.isChecked():
            # Once the page has grown.
            QTimer.singleShot(30, self, self._scroll_to_trial)

    def _scroll_to_trial(self) -> None:
        area = self.parentWidget()
        while area is not None and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area is not None and (page := area.widget()):
            area.verticalScrollBar().setValue(self.mapTo(page, self.fold.pos()).y() - 4)

    def _hint(self, line: int) -> str:
        means = ranked_levers(self._scope)[line].lever.means if self._scope else ""
        return f"Usually by {means}.\nClick to try it." if means else "Click to try it."

    def _open_trial(self) -> None:
        self.fold.setChecked(True)
        self._unfold()

    def _try_lever(self, line: int) -> None:
        if self._scope is not None:
            ranked = ranked_levers(self._scope)[line]
            changes = {name: each.text for name, each in ranked.prediction.changes.items()}
            self._open_trial()
            self.trial.show_case(self.trial.case.changed(name="", changes=changes))

    def _try_case(self, line: int) -> None:
        if entry := self.document.current:
            self._open_trial()
            self.trial.show_case(entry.cases[line])

    def _extend_menu(self, menu: QMenu) -> None:
        menu.addAction("Remove case", self._remove).setEnabled(bool(self.cases.selected_rows()))

    def _remove(self) -> None:
        if entry := self.document.current:
            gone = self.cases.selected_rows()
            cases = tuple(case for line, case in enumerate(entry.cases) if line not in gone)
            self.document.edit_entry("removal of a case", replace(entry, cases=cases))
