"""The results on show, each kept for as long as its inputs stay the same."""

from dataclasses import replace
from threading import Lock
from typing import TYPE_CHECKING

from eisbreaker.models.study.project.project import Entry, Project

if TYPE_CHECKING:
    from eisbreaker.models.study.analysis.analysis import Analysis

# As many as can be taken together.
_FIRST_ON_SHOW = 12


class Analyses:
    def __init__(self, project: Project) -> None:
        """Works out those that an opened project shows first, so a worker can do that."""
        self._worked_out: dict[str, tuple[object, Analysis]] = {}
        # What the window last got for each: the shared inputs, all inputs, and the result.
        self._shown: dict[str, tuple[object, object, Analysis]] = {}
        # Workers take turns: side by side they would do the same work twice, each at half the pace.
        self.turn = Lock()
        for entry in project.entries[:_FIRST_ON_SHOW]:
            self.exact(project, entry)

    def is_known(self, project: Project, entry: Entry) -> bool:
        # Not at the top, since the empty window need not wait for it.
        from eisbreaker.models.study.analysis.analysis import inputs_to

        kept = self._worked_out.get(entry.key)
        return kept is not None and kept[0] == inputs_to(project, entry)

    def exact(self, project: Project, entry: Entry) -> "Analysis":
        """As `analyse`, but worked out once. Any thread may ask."""
        from eisbreaker.models.study.analysis.analysis import analyse, inputs_to

        inputs, kept = inputs_to(project, entry), self._worked_out.get(entry.key)
        if kept is None or kept[0] != inputs:
            kept = self._worked_out[entry.key] = inputs, analyse(project, entry)
        return kept[1]

    def for_series(self, project: Project, entry: Entry) -> "Analysis":
        """With what a table and its trends will ask of it, as those report no progress."""
        from eisbreaker.models.study.analysis.stored_results import why_unusable

        with self.turn:
            analysis = self.exact(project, entry)
            _ = why_unusable(analysis), analysis.used, analysis.listed_parameters
        return analysis

    def of(self, project: Project, entry: Entry, hurried: bool = False) -> "Analysis":
        """While the mask runs ahead of the fit, this is the last fit, so that nothing flickers."""
        from eisbreaker.models.study.analysis.analysis import analyse, inputs_to, shared_inputs
        from eisbreaker.models.study.analysis.preview import preview

        shared = shared_inputs(project)
        was_shared, inputs, shown = self._shown.get(entry.key, (None, None, None))
        if hurried and shown and was_shared == shared and shown.entry.spectrum is entry.spectrum:
            if shown.entry is not entry:
                inputs, shown = None, preview(shown, entry)
        elif shown is None or inputs != inputs_to(project, entry):
            inputs = inputs_to(project, entry)
            if entry.fit and entry.fit.asked_mask != entry.mask:
                lagging = replace(entry, mask=entry.fit.asked_mask)
                shown = replace(analyse(project, lagging), entry=entry)
            else:
                shown = self.exact(project, entry)
                # After a fault, the analysis has an entry of its own.
                shown = shown if shown.entry is entry else replace(shown, entry=entry)
        self._shown[entry.key] = shared, inputs, shown
        return shown
