"""The foot of the window: the points and the misfit, and the progress of long work."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.app.gui.widgets.basics import OneLine, button, holder, label, row
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.models.study.project.project import Entry


class StatusLine(Follower):
    def __init__(self, document: Document, fitter: Fitter) -> None:
        super().__init__(document)
        self.fitter, self.sentence = fitter, OneLine()
        self._title, self._bar = label(), QProgressBar(textVisible=False, maximum=1000)
        self._bar.setFixedWidth(160)
        self.cancel = button("Cancel", document.tasks.skip)
        self._progress = holder(row(self._title, self._bar, self.cancel))
        self._progress.hide()
        self._clock = QTimer(self, interval=120)
        self._clock.timeout.connect(self._show_progress)
        document.tasks.busy_changed.connect(self._clock.start)
        self.setLayout(row((self.sentence, 1), self._progress))
        self.setContentsMargins(8, 0, 4, 0)
        self.setMinimumHeight(self.cancel.sizeHint().height())

    def refresh(self) -> None:
        entry = self.document.entry_on_show
        self.sentence.show_text(*(self._summary(entry) if entry else ("", "")))

    def _summary(self, entry: Entry) -> tuple[str, str]:
        from eisbreaker.app.gui.state.answer import selected_repeats, short_name
        from eisbreaker.io.display.spectrum.fit_views import percent

        analysis, spectrum = self.document.analysis(entry), entry.spectrum
        points = f"{analysis.used.sum()} of {spectrum.size} points"
        repeats = selected_repeats(self.document)
        whose = short_name(entry) if repeats else self.document.whose_results
        points = " · ".join(filter(None, (whose, points)))
        if entry.model is None:
            return f"{points} · pick a model to fit", ""
        if self.fitter.is_pending(entry) and not self.document.dragging:
            return f"{points} · fitting…", ""
        if analysis.fit is None:
            return f"{points} · {entry.failure}", "uncertain"
        return f"{points} · {percent(analysis.fit.rms)} rms", "muted"

    def _show_progress(self) -> None:
        tasks = self.document.tasks
        title, share = tasks.status
        self._progress.setVisible(tasks.busy)
        self._title.setText(f"{title}…")
        self._bar.setValue(round(1000 * share))
        if not tasks.busy:
            self._clock.stop()
