"""Runs the Kramers–Kronig test on every spectrum in the background."""

from functools import partial
from itertools import islice
from weakref import WeakSet

from PySide6.QtCore import QObject, QTimer

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.study.project.project import Entry

_AT_A_TIME = 200


def _check(entries: list[Entry], progress: Progress) -> dict[Spectrum, str]:
    """Returns the faults that it meets."""
    from eisbreaker.models.diagnostics.kramers_kronig import verdict_on

    faults = {}
    for entry in reporting(entries, progress):
        try:
            with faults_contained():
                verdict_on(entry.spectrum)
        except InputError as error:
            faults[entry.spectrum] = f"“{entry.name}” cannot be tested. {error}"
    return faults


class Checker(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document, self.lane = document, Lane(self)
        self._failed: WeakSet[Spectrum] = WeakSet()
        # A moment later, so that the window can lay out a long list undisturbed.
        self.delay = QTimer(self, singleShot=True)
        self.delay.timeout.connect(self._next)
        document.changed.connect(
            lambda: self.delay.start(0 if len(document.project.entries) < 50 else 60)
        )

    def _next(self) -> None:
        if self.lane.busy or self.document.dragging or not self.document.project.entries:
            return
        from eisbreaker.models.diagnostics.kramers_kronig import known_verdict

        entries = (*self.document.selected[:1], *self.document.project.entries)
        untested = (e for e in entries if not known_verdict(e.spectrum))
        if due := list(islice((e for e in untested if e.spectrum not in self._failed), _AT_A_TIME)):
            self.lane.run("Checking", partial(_check, due), self._done)

    def _done(self, faults: dict[Spectrum, str]) -> None:
        self._failed.update(faults)
        if faults:
            self.document.complain("\n".join(faults.values()))
        self.document.notify()
