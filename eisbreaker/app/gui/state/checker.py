"""Tests every spectrum by Kramers–Kronig in the background, and works out many results ahead."""

from functools import partial
from itertools import islice
from weakref import WeakSet

from PySide6.QtCore import QObject, QTimer

from eisbreaker.app.gui.state.analyses import Analyses
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.study.project.project import Entry, Project

_AT_A_TIME = 200
# Fewer are worked out in a moment when they are wanted.
_MANY = 50


def _check(analyses: Analyses, entries: list[Entry], progress: Progress) -> dict[Spectrum, str]:
    """Returns the faults that it meets."""
    from eisbreaker.models.diagnostics.kramers_kronig import verdict_on

    faults = {}
    for entry in reporting(entries, progress):
        try:
            with analyses.turn, faults_contained():
                verdict_on(entry.spectrum)
        except InputError as error:
            faults[entry.spectrum] = f"“{entry.name}” cannot be tested. {error}"
    return faults


def _work_ahead(analyses: Analyses, project: Project, progress: Progress) -> None:
    for entry in reporting(project.entries, progress):
        if entry.fit is not None:
            analyses.for_series(project, entry)


class Checker(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document, self.lane = document, Lane(self)
        self._failed: WeakSet[Spectrum] = WeakSet()
        # A moment later, so that the window can lay out a long list undisturbed.
        self.delay = QTimer(self, singleShot=True)
        self.delay.timeout.connect(self._next)
        self._ahead, self._worked_on = Lane(self), document.project
        document.changed.connect(self._follow)
        document.tasks.busy_changed.connect(self._follow)
        document.dragged.connect(self._ahead.cancel)

    def _follow(self) -> None:
        project = self.document.project
        if project is not self._worked_on:
            self._ahead.cancel()
        self.delay.start(0 if len(project.entries) < _MANY else 60)

    def _next(self) -> None:
        if self.lane.busy or self.document.dragging or not self.document.project.entries:
            return
        from eisbreaker.models.diagnostics.kramers_kronig import known_verdict

        # The rest wait for a long job, beside which each redraw takes twice as long.
        rest = () if self.document.tasks.busy else self.document.project.entries
        entries = (*self.document.selected[:1], *rest)
        untested = (e for e in entries if not known_verdict(e.spectrum))
        if due := list(islice((e for e in untested if e.spectrum not in self._failed), _AT_A_TIME)):
            self.lane.run("Checking", partial(_check, self.document.analyses, due), self._done)
        elif rest and (project := self.document.project) is not self._worked_on:
            self._worked_on = project
            if len(project.entries) >= _MANY:
                self._ahead.run("", partial(_work_ahead, self.document.analyses, project))

    def _done(self, faults: dict[Spectrum, str]) -> None:
        self._failed.update(faults)
        if faults:
            self.document.complain("\n".join(faults.values()))
        self.document.notify()
