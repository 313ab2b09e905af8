"""Runs the Kramers–Kronig test on every spectrum in the background."""

from functools import partial
from itertools import islice

from PySide6.QtCore import QObject, QTimer

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.models.base.progress import Progress, reporting
from eisbreaker.models.base.spectrum import Spectrum

_AT_A_TIME = 200


def _check(spectra: list[Spectrum], progress: Progress) -> None:
    from eisbreaker.models.diagnostics.kramers_kronig import verdict_on

    for spectrum in reporting(spectra, progress):
        verdict_on(spectrum)


class Checker(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document, self.lane = document, Lane(self)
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
        due = list(
            islice((e.spectrum for e in entries if not known_verdict(e.spectrum)), _AT_A_TIME)
        )
        if due:
            self.lane.run("Checking", partial(_check, due), lambda _: self.document.notify())
