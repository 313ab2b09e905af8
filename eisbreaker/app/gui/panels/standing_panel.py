"""How the current spectrum stands among the others: pass or fail, and the mean of its repeats."""

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Notices, column
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.series.limits import judge_of
from eisbreaker.models.series.repeats import taken_together
from eisbreaker.models.study.work.project import Entry

_ROLES = {"pass": "finding", "reference": "finding", "fail": "error", "not judged": "warning"}


class StandingPanel(Follower):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.notices = Notices()
        self.setLayout(column(self.notices))

    def refresh(self) -> None:
        # While the hand moves, nothing may change height.
        if (entry := self.document.current) is None or self.document.dragging:
            return
        lines: dict[str, list[str]] = {"error": [], "finding": [], "warning": [], "muted": []}
        for role, text in (*self._check(entry), *self._mean(entry)):
            lines[role].append(text)
        self.notices.show_all(**lines)

    def _check(self, entry: Entry) -> list[tuple[str, str]]:
        document = self.document
        analysis = document.analysis(entry)
        judgement = judge_of(document.project, document.analysis)(analysis)
        if judgement is None or not (analysis.fit or entry.failure):
            return []
        doubted = judgement.outcome == "pass" and judgement.in_doubt
        return [("warning" if doubted else _ROLES[judgement.outcome], judgement.text)]

    def _mean(self, entry: Entry) -> list[tuple[str, str]]:
        project = self.document.project
        if not (keys := project.groupings.repeats_of(entry.key)):
            return []
        try:
            repeats = taken_together([self.document.analysis(project.by_key[key]) for key in keys])
        except InputError:
            return []
        told = (each for each in repeats.findings if each.kind != "rough")
        lines = [("warning" if each.matters else "muted", each.text) for each in told]
        return [("finding", repeats.sentence), *lines]
