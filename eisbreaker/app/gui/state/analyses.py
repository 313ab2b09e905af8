"""The results on show, each kept for as long as its inputs stay the same."""

from dataclasses import replace
from typing import TYPE_CHECKING

from eisbreaker.models.study.project.project import Entry, Project

if TYPE_CHECKING:
    from eisbreaker.models.study.analysis.analysis import Analysis

# More rows than the list shows on a large screen.
_FIRST_ON_SHOW = 60


class Analyses:
    def __init__(self, project: Project) -> None:
        """Works out those that an opened project shows first, so a worker can do that."""
        self._inputs: object = None
        self._kept: dict[str, Analysis] = {}
        self._series: dict[str, tuple[Entry, ...]] = {}
        self._glimpsed: set[str] = set()
        for entry in project.entries[:_FIRST_ON_SHOW]:
            self.of(project, entry)

    def of(self, project: Project, entry: Entry, hurried: bool = False) -> "Analysis":
        """While the mask runs ahead of the fit, this is the last fit, so that nothing flickers."""
        # Not at the top, since the empty window need not wait for them.
        from eisbreaker.models.study.analysis.analysis import analyse, shared_inputs
        from eisbreaker.models.study.analysis.preview import glimpse

        if (inputs := shared_inputs(project)) != self._inputs:
            self._inputs, self._kept, self._series = inputs, {}, {}
        kept = self._kept.get(entry.key)
        if hurried and kept is not None and kept.entry.spectrum is entry.spectrum:
            if kept.entry is not entry:
                self._kept[entry.key] = glimpse(kept, entry)
                self._glimpsed.add(entry.key)
            return self._kept[entry.key]
        outrun = entry.key in self._glimpsed or (
            kept and kept.leans_on_series and self._series.get(entry.key) is not project.entries
        )
        if kept is None or kept.entry is not entry or outrun:
            self._series[entry.key] = project.entries
            self._glimpsed.discard(entry.key)
            lagging = replace(entry, mask=entry.fit.asked_mask) if entry.fit else entry
            self._kept[entry.key] = replace(analyse(project, lagging), entry=entry)
        return self._kept[entry.key]
