"""Watching a folder from the window: each new spectrum is fitted and joins the series."""

from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMainWindow, QWidget

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.app.gui.state.storage import remembered_answers
from eisbreaker.app.gui.widgets.basics import button, label, row, tip
from eisbreaker.app.gui.widgets.file_dialogs import ask_folder
from eisbreaker.io.sources.watching import LOOK_EVERY_S, FolderWatch, News
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, new_key
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.study.methods.arrivals import (
    arriving,
    forerunner,
    merged_from,
    treated,
    with_sources,
)
from eisbreaker.models.study.methods.method import Method, method_of
from eisbreaker.models.study.project.project import Entry, Project

# A full folder comes in by parts, so that its trend fills while the rest is fitted.
_AT_A_TIME = 10


def ask_to_watch(window: QWidget, document: Document) -> None:
    assert isinstance(window, QMainWindow)
    if folder := ask_folder(window, "Watch a folder for new and growing exports"):
        (window.findChild(Watcher) or Watcher(window, document)).start(folder)


class Watcher(QWidget):
    """Stands at the foot of the window for as long as the watch lasts."""

    def __init__(self, window: QMainWindow, document: Document) -> None:
        super().__init__()
        self.document, self.lane, self.state = document, Lane(self), label(role="muted")
        self._watch: FolderWatch | None = None
        # The spectrum whose model, range and blank the new ones take.
        self._lead_key = ""
        self._due, self._taken, self._last = list[Entry](), set[str](), ""
        self.clock = QTimer(self, interval=round(1000 * LOOK_EVERY_S))
        self.clock.timeout.connect(self.look)
        self.setLayout(row(self.state, button("Stop watching", self.stop)))
        window.statusBar().addPermanentWidget(self)
        document.replaced.connect(self._end)
        self.lane.refused.connect(document.complain)

    def start(self, folder: Path) -> None:
        self.stop()
        try:
            self._watch = FolderWatch(folder, remembered_answers())
        except InputError as error:
            self.document.complain(str(error))
            return
        lead = self.document.current
        self._lead_key = lead.key if lead else ""
        like = f"as “{lead.name}” is" if lead else "as the first one is"
        sentence = f"Watching {folder}. Each spectrum is fitted {like}, and joins the Series tab."
        self.document.announced.emit(sentence, "finding")
        self.state.setToolTip(tip(sentence))
        self._show_state()
        self.show()
        self.clock.start()
        self.look()

    def stop(self) -> None:
        if self._watch is not None and self._taken:
            self.document.take_in(partial(with_sources, sources=dict(self._watch.sources)))
        self._end()

    def look(self) -> None:
        if self._watch is None or self.lane.busy or self.document.dragging:
            return
        if not self.window().isVisible():
            self._end()
        elif self._due:
            batch, self._due = self._due[:_AT_A_TIME], self._due[_AT_A_TIME:]
            project = self.document.project
            earlier = forerunner(project, self._watch.folder, batch[0])
            cell = project.cell_of(earlier) if earlier else Cell()
            work = partial(_like, project, self._lead, cell, batch)
            self.lane.run("Fitting", work, lambda done: self._take(*done))
        else:
            self.lane.run("Looking", self._watch.look, self._queue)

    @property
    def _lead(self) -> Entry | None:
        return self.document.project.by_key.get(self._lead_key)

    def _end(self) -> None:
        self._watch, self._due, self._taken, self._last = None, [], set(), ""
        self.clock.stop()
        self.lane.cancel()
        self.hide()

    def _queue(self, news: News) -> None:
        channel = self._lead.spectrum.channel if self._lead else MAIN_CHANNEL
        self._due = arriving(self.document.project, news.files, channel)
        self._tell([f"{path.name}: {reason}" for path, reason in news.problems])

    def _take(self, entries: list[Entry], problems: list[str]) -> None:
        document = self.document
        if entries and self._watch is not None:
            folder = self._watch.folder
            is_first = forerunner(document.project, folder) is None
            document.take_in(partial(merged_from, folder, new_key(), arrivals=entries))
            self._taken.update(entry.key for entry in entries)
            self._last = f"{datetime.now():%H:%M}"
            self._lead_key = self._lead_key if self._lead else entries[0].key
            if is_first:
                document.select([entries[0].key])
                document.view_wanted.emit("Spectrum")
                document.area_wanted.emit()
        problems += [f"{entry.name}: {entry.failure}" for entry in entries if entry.failure]
        self._tell(problems)

    def _tell(self, problems: list[str]) -> None:
        if problems:
            self.document.announced.emit("\n".join(problems), "warning")
        self._show_state()
        if self._due:
            self.look()

    def _show_state(self) -> None:
        assert self._watch is not None
        parts = [f"Watching {self._watch.folder.name[:24]}"]
        if self._taken:
            parts.append(
                f"{counted(len(self._taken), 'spectrum', 'spectra')}, last at {self._last}"
            )
        if self._due or self._watch.is_waiting:
            parts.append(f"{len(self._due):,} to fit" if self._due else "a file is being written")
        self.state.setText(" · ".join(parts))


def _like(
    project: Project, lead: Entry | None, cell: Cell, entries: list[Entry], progress: Progress
) -> tuple[list[Entry], list[str]]:
    if lead is None or lead.model is None:
        return treated(entries, Method(AUTO, cell), None, progress)
    # The project keeps its own reference, so the method needs none.
    bare = replace(project, groupings=Project().groupings)
    blank = (lead.blank.spectrum, lead.blank.name) if lead.blank else None
    fitted, problems = treated(entries, replace(method_of(bare, lead), cell=cell), blank, progress)
    own = [replace(e, side=e.side or lead.side, assigned=lead.assigned) for e in fitted]
    return own, problems
