"""The answer, which comes before all evidence: one sentence, the bar, and how far to trust it."""

from eisbreaker.app.gui.panels.area_panel import AreaPanel
from eisbreaker.app.gui.panels.findings_list import FindingRow
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import column, holder, label, row, set_role, tip
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.io.display.spectrum.split_views import RANGE_NOTE, split_chart
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.study.results.analysis import Analysis


class AnswerCard(Follower):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.headline, self.advice = label(role="answer", wrap=True), label(role="muted", wrap=True)
        self.grade, self.verdict = label(role="good"), FindingRow(document, beside=True)
        self.grade.setContentsMargins(9, 2, 9, 2)
        self.bar = ChartView(document, titled=False, min_height=60)
        self.bar.area.setFixedHeight(2 * self.fontMetrics().height() + 44)
        self.bar.setToolTip(tip(RANGE_NOTE))
        self.area = AreaPanel(document, with_shortcut=False)
        self.area.setMaximumWidth(48 * self.fontMetrics().horizontalAdvance("0"))
        self._asking = holder(row((self.area, 9), None))
        top = row((self.headline, 1), column(self.grade, None))
        self.setLayout(column(top, self._asking, self.bar, self.advice, self.verdict, gap=4))
        document.stepped.connect(self._follow)

    def refresh(self) -> None:
        if (entry := self.document.current) is None:
            return
        analysis = self.document.analysis(entry)
        split = analysis.split
        held = self.document.dragging
        rough = held and (
            self.document.mask_moves or bool(analysis.fit and analysis.fit.provisional)
        )
        self.bar.show_chart(split_chart(split, with_ranges=not rough), entry.key)
        # Under the hand nothing may change height, or the plots would jump: the words wait, greyed.
        for words in (self.headline, self.grade, self.verdict):
            words.setEnabled(not held)
        if held:
            return
        self.headline.setText(self._sentence(analysis))
        self._asking.setVisible(analysis.area_cm2 is None and analysis.grade != "unusable")
        self.advice.setText(advice(split) if split else "")
        self.advice.setVisible(bool(self.advice.text()))
        self.grade.setText(analysis.grade.capitalize())
        self.grade.setToolTip(tip(analysis.reason))
        self.grade.setVisible(split is not None or analysis.in_doubt)
        set_role(self.grade, analysis.grade)
        self.verdict.setVisible(analysis.in_doubt)
        if analysis.in_doubt:
            self.verdict.show_finding(analysis.findings[0])

    @staticmethod
    def _sentence(analysis: Analysis) -> str:
        entry = analysis.entry
        if analysis.grade == "unusable":
            return "No usable result."
        if analysis.split is not None:
            return headline(analysis.split)
        if entry.model is None:
            return "Pick a model on the right. Auto needs no choices."
        if analysis.area_cm2 is None:
            return "Confirm the electrode's area to see where the voltage goes."
        return "Working it out…"
