"""The answer, which comes before all evidence: one sentence, the bar, and how far to trust it."""

from PySide6.QtCore import QEvent

from eisbreaker.app.gui.panels.area_panel import AreaPanel
from eisbreaker.app.gui.panels.findings_list import FindingRow, Spotlight
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.answer import Answer, answer_for, selected_repeats, short_name
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import (
    FittedLabel,
    column,
    digits_wide,
    holder,
    label,
    row,
    set_role,
    tip,
)
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.io.display.spectrum.split_views import RANGE_NOTE, split_chart
from eisbreaker.models.base.wording import listed
from eisbreaker.models.series.limits import judge_of
from eisbreaker.models.split.answer.result import PART_TITLES, Split
from eisbreaker.models.split.answer.wording import advice, headline, unit_of, value_text

# In a card narrower than so many digits, the bar's legend may need a second line.
_NARROW = 84
_ROLES = {"pass": "finding", "reference": "finding", "fail": "error", "not judged": "warning"}


class AnswerCard(Follower):
    """Its height follows its width and never its words, so the plots below stay put."""

    def __init__(self, document: Document, advises: bool = True) -> None:
        super().__init__(document)
        self._advises, line = advises, self.fontMetrics().height()
        self.headline, self.advice = FittedLabel("answer"), FittedLabel("muted")
        self.grade, self.whose = label(role="good"), label(role="muted")
        self.grade.setContentsMargins(9, 2, 9, 2)
        self.grade.setFixedHeight(line + 7)
        self.verdict = FindingRow(document, beside=True)
        self.bar = ChartView(document, titled=False, min_height=40)
        self.bar.setToolTip(tip(RANGE_NOTE))
        self.area = AreaPanel(document, asks=True)
        self._asking = self.area.in_page()
        top = holder(row((self.headline, 1), self.whose, self.grade, gap=8))
        top.setFixedHeight(2 * line + 4)
        self._foot = holder(column(self.advice, self.verdict))
        self._body = holder(column((self.bar, 1), self._foot, gap=2))
        self.setLayout(column(top, self._asking, self._body, gap=2))
        document.stepped.connect(self._follow)

    def refresh(self) -> None:
        document = self.document
        if (entry := document.current) is None:
            return
        repeats = selected_repeats(document)
        answer = answer_for(document, repeats or [entry])
        split, final = answer.split, not answer.is_draft
        self.bar.show_chart(split_chart(split, with_ranges=final), entry.key)
        self.headline.setText(_sentence(answer))
        self.headline.setEnabled(final or split is None)
        waits = answer.analysis.waits_for_area
        self._asking.setVisible(waits)
        self._foot.setVisible(not waits or not answer.is_usable)
        self._share_room()
        self.whose.setText(_whose(answer) if repeats and split else "")
        self.grade.setText(answer.grade.capitalize())
        self.grade.setToolTip(tip(answer.reason))
        # Beside a check against the reference, a green word would read as a pass.
        is_mute = waits or (
            answer.grade == "good" and document.project.groupings.reference is not None
        )
        self.grade.setVisible(final and (not answer.is_usable or (bool(split) and not is_mute)))
        set_role(self.grade, answer.grade)
        if final:
            self.advice.setText(advice(split) if split else "")
        else:
            self.advice.setText("Fit all gives their mean." if answer.waits_for_fit_all else "")
        warning = answer.warning
        self.advice.setVisible(self._advises and warning is None)
        self.verdict.setVisible(warning is not None)
        if warning is not None:
            self.verdict.show_finding(warning[1], warning[0])
        Spotlight.of(document).take(self, warning and warning[1])

    def hideEvent(self, _event: QEvent) -> None:
        Spotlight.of(self.document).leave(self)

    def resizeEvent(self, _event: QEvent) -> None:
        self._share_room()

    def _share_room(self) -> None:
        """With no bar, the words below it take its room."""
        metrics = self.fontMetrics()
        is_narrow = self.width() < digits_wide(self, _NARROW)
        words = 0 if self._foot.isHidden() else 2 * metrics.height() + 10
        bar = (4 if is_narrow else 3) * metrics.height() + 48
        self._body.setFixedHeight(bar + words)
        self._foot.setFixedHeight(words + bar if self.bar.isHidden() else words)


def _whose(answer: Answer) -> str:
    if answer.mean is None:
        return short_name(answer.analysis.entry)[:24]
    return f"Mean of {len(answer.mean.sweeps)} sweeps"


def _sentence(answer: Answer) -> str:
    if not answer.is_usable:
        return "Working it out…" if answer.is_draft else "No usable result."
    if answer.analysis.waits_for_area:
        return "Confirm the type of cell and its area."
    if (split := answer.split) is not None:
        return _shares(split) if answer.is_draft and split.has_dc_limit else headline(split)
    if answer.analysis.entry.model is None:
        return "Pick a model on the right. Auto needs no choices."
    return "Working it out…"


def _shares(split: Split) -> str:
    """The bar in words. It ranks nothing, since that takes the ranges."""
    shares = listed(
        f"{split.share(part):.0%} {title.lower()}" for part, title in PART_TITLES.items()
    )
    return f"Of {value_text(split.total, split)} {unit_of(split)}: {shares}…"


class StandingPanel(Follower):
    """Pass or fail. It keeps its room while there is a reference, whatever it has to say."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.sentence = FittedLabel()
        self.sentence.setFixedHeight(2 * self.fontMetrics().height() + 6)
        self.setLayout(column(self.sentence))

    def refresh(self) -> None:
        document = self.document
        self.sentence.setVisible(document.project.groupings.reference is not None)
        is_due = document.project.groupings.reference is not None and not document.mask_moves
        role, text = self._check() if is_due else ("", "")
        self.sentence.setText(text)
        set_role(self.sentence, role)

    def _check(self) -> tuple[str, str]:
        """Of repeats, the first that fails: their mean must not hide it."""
        document, repeats = self.document, selected_repeats(self.document)
        judge = judge_of(document.project, document.analysis)
        judged = [
            (entry, judgement)
            for entry in repeats or document.selected[:1]
            if (entry.fit or entry.failure) and (judgement := judge(document.analysis(entry)))
        ]
        if not judged:
            return "", ""
        entry, judgement = next((pair for pair in judged if pair[1].outcome == "fail"), judged[0])
        is_uncertain = judgement.outcome == "pass" and judgement.is_uncertain
        lead = f"{short_name(entry)}: " if repeats else ""
        return "warning" if is_uncertain else _ROLES[judgement.outcome], lead + judgement.text
