"""The one answer that the selection has: a spectrum's own, or the mean of its repeats."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from eisbreaker.app.gui.state.document import Document
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding, Grade, Graded
from eisbreaker.models.base.wording import capitalised
from eisbreaker.models.series.repeats import Repeats, taken_together
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.mean_rows import mean_analysis
from eisbreaker.models.study.changes.refitting import needs_fit
from eisbreaker.models.study.project.project import Entry


@dataclass(frozen=True)
class Answer(Graded):
    # The spectrum that speaks where there is no mean.
    analysis: Analysis
    mean: Repeats | None = None
    # A fit is under way, so there are no ranges, no ranking and no grade.
    is_draft: bool = False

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


def file_stem(entry: Entry) -> str:
    return entry.source.name.rsplit(".", 1)[0]


def short_name(entry: Entry) -> str:
    """A sweep's name without its file's."""
    return capitalised(entry.name.removeprefix(f"{file_stem(entry)}, "))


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
    # A mean of old and new fits would belong to neither mask.
    if document.mask_moves or any(
        not entry.failure and needs_fit(entry, project.cell_of(entry)) for entry in entries
    ):
        return Answer(own, is_draft=True)
    if not entries[1:]:
        return Answer(own)
    keys = project.groupings.repeats_of(entries[0].key)
    mean = _mean_of(tuple(document.analysis(project.by_key[key]) for key in keys))
    return Answer(mean.sweeps[0], mean if mean.is_mean else None) if mean else Answer(own)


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
