"""The results on show, each kept for as long as its inputs stay the same."""

from dataclasses import replace

from eisbreaker.models.analysis import Analysis, analyse, shared_inputs
from eisbreaker.models.project import Entry, Project

# More rows than the list shows on a large screen.
_FIRST_ON_SHOW = 60


class Analyses:
    def __init__(self, project: Project) -> None:
        """Works out those that an opened project shows first, so a worker can do that."""
        self._inputs, self._kept = shared_inputs(project), dict[str, Analysis]()
        for entry in project.entries[:_FIRST_ON_SHOW]:
            self.of(project, entry)

    def of(self, project: Project, entry: Entry) -> Analysis:
        """While the mask runs ahead of the fit, this is the last fit, so that nothing flickers."""
        if (inputs := shared_inputs(project)) != self._inputs:
            self._inputs, self._kept = inputs, {}
        if entry.key not in self._kept or self._kept[entry.key].entry is not entry:
            lagging = replace(entry, mask=entry.fit.mask) if entry.fit else entry
            self._kept[entry.key] = replace(analyse(project, lagging), entry=entry)
        return self._kept[entry.key]
