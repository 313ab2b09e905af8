"""Whether the current spectrum passes against the reference."""

from eisbreaker.app.gui.state.answer import selected_repeats, short_name
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import column, set_role
from eisbreaker.app.gui.widgets.fitted_label import FittedLabel
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.models.series.limits import judge_of

_ROLES = {"pass": "finding", "reference": "finding", "fail": "error", "not judged": "warning"}


class StandingPanel(Follower):
    """Keeps its room for as long as there is a reference, whatever it has to say."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.sentence = FittedLabel()
        self.sentence.setFixedHeight(2 * self.fontMetrics().height() + 6)
        self.setLayout(column(self.sentence))

    def refresh(self) -> None:
        document = self.document
        self.sentence.setVisible(document.project.groupings.reference is not None)
        role, text = ("", "") if document.mask_moves else self._check()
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
