"""The one answer that the selection has: a spectrum's own, or the mean of its repeats."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import MOST_LIVE
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding, Grade, Graded
from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.base.wording import capitalised
from eisbreaker.models.series.repeats import Repeats, taken_together
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.analysis import Analysis, shared_inputs
from eisbreaker.models.study.analysis.mean_rows import mean_analysis
from eisbreaker.models.study.changes.refitting import needs_fit
from eisbreaker.models.study.project.groupings import Keys
from eisbreaker.models.study.project.project import Entry, Project


@dataclass(frozen=True)
class Answer(Graded):
    # The spectrum that speaks where there is no mean.
    analysis: Analysis
    mean: Repeats | None = None
    # A fit is under way, so there are no ranges, no ranking and no grade.
    is_draft: bool = False
    waits_for_fit_all: bool = False

    @property
    def split(self) -> Split | None:
        return self.mean.split if self.mean else self.analysis.answer

    @property
    def grade(self) -> Grade:
        return self.mean.split.grade if self.mean else self.analysis.grade

    @property
    def reason(self) -> str:
        return self.mean.split.reason if self.mean else self.analysis.reason

    @property
    def warning(self) -> tuple[str, Finding] | None:
        """The finding that sets the grade, after the name of its sweep where that is needed."""
        if self.is_draft or self.grade == "good":
            return None
        if self.mean is None:
            return "", self.analysis.findings[0]
        if self.mean.findings[0].kind != "rough":
            return "", self.mean.findings[0]
        # The sweep's own finding has the points and the remedy.
        rough = [sweep for sweep in self.mean.sweeps if sweep.is_uncertain]
        lead = f"{short_name(rough[0].entry)}: " if len(rough) < len(self.mean.sweeps) else ""
        return lead, rough[0].findings[0]


def short_name(entry: Entry) -> str:
    """A sweep's name without its file's."""
    return capitalised(entry.name.removeprefix(f"{entry.source.stem}, "))


def selected_repeats(document: Document) -> list[Entry]:
    """Empty unless the selection is one whole group of repeats. The current sweep is first."""
    selected = document.selected
    return selected if selected and is_one_group(document, selected) else []


def is_one_group(document: Document, entries: Sequence[Entry]) -> bool:
    keys = document.project.groupings.repeats_of(entries[0].key)
    return len(keys) == len(entries) and set(keys) == {entry.key for entry in entries}


def answer_for(document: Document, entries: Sequence[Entry]) -> Answer:
    """For one spectrum, or for one group of repeats."""
    project, own = document.project, document.analysis(entries[0])
    if document.mask_moves:
        return Answer(own, is_draft=True)
    if entries[MOST_LIVE:]:
        return _Averager.of(document).answer(own)
    return _answer(project, own, entries, document.analysis)


def _answer(
    project: Project, own: Analysis, entries: Sequence[Entry], analysed: Callable[[Entry], Analysis]
) -> Answer:
    # A mean of old and new fits would belong to neither mask.
    if any(not entry.failure and needs_fit(entry, project.cell_of(entry)) for entry in entries):
        return Answer(own, is_draft=True, waits_for_fit_all=len(entries) > MOST_LIVE)
    if not entries[1:]:
        return Answer(own)
    keys = project.groupings.repeats_of(entries[0].key)
    mean = _mean_of(tuple(analysed(project.by_key[key]) for key in keys))
    return Answer(mean.sweeps[0], mean if mean.is_mean else None) if mean else Answer(own)


class _Averager(Lane):
    """The mean of a large group takes up to seconds, so it is a draft until a worker has it."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._answers = document, dict[Keys, Answer | None]()
        self._inputs: object = None

    @classmethod
    def of(cls, document: Document) -> "_Averager":
        return document.findChild(cls) or cls(document)

    def answer(self, own: Analysis) -> Answer:
        project, analyses = self._document.project, self._document.analyses
        if (inputs := (project.entries, shared_inputs(project))) != self._inputs:
            self.cancel()
            self._inputs, self._answers = inputs, {}
        keys = project.groupings.repeats_of(own.entry.key)

        def work(progress: Progress) -> Answer:
            entries = [project.by_key[key] for key in keys]
            known = {each: analyses.exact(project, each) for each in reporting(entries, progress)}
            return _answer(project, own, entries, known.__getitem__)

        def take(answer: Answer) -> None:
            self._answers[keys] = answer
            self._document.notify()

        if keys not in self._answers:
            self._answers[keys] = None
            self.run("", work, take)
        found = self._answers[keys] or Answer(own, is_draft=True)
        return found if found.mean else replace(found, analysis=own)


def selected_answer(document: Document) -> Answer:
    return answer_for(document, selected_repeats(document) or document.selected[:1])


def selected_mean(document: Document) -> Analysis | None:
    """The rows of selected repeats, which must add up to their mean's bar."""
    mean = selected_answer(document).mean
    return _rows_of(mean) if mean else None


@lru_cache(maxsize=4)
def _rows_of(mean: Repeats) -> Analysis | None:
    return mean_analysis(mean.sweeps, mean.split)


# More rows than the list shows on a large screen.
@lru_cache(maxsize=128)
def _mean_of(analyses: tuple[Analysis, ...]) -> Repeats | None:
    try:
        return taken_together(analyses)
    except InputError:
        return None
