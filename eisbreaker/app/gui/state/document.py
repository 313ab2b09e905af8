"""The open project, its history, and what is selected in it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from eisbreaker.app.gui.state.analyses import Analyses
from eisbreaker.app.gui.state.drawing_queue import DrawingQueue
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.changes import cells
from eisbreaker.models.study.project.project import Entry, Measurement, Project
from eisbreaker.models.voltage.logs.record import DcEntry

if TYPE_CHECKING:
    from eisbreaker.models.study.analysis.analysis import Analysis

_MOST_UNDO_STEPS = 300
_WAIT_FOR_REFIT_MS = 12
# While a mask is dragged: how long its plots wait for a fit, how often the rest of the window
# follows, and after how long a pause the hand counts as resting.
_WAIT_FOR_FRAME_MS, _SIDE_VIEWS_MS, _REST_MS = 60, 200, 350


@dataclass
class _State:
    project: Project
    # The edit that led here.
    label: str = ""
    # Fits arrive later and replace `project`; this stays, and tells whether it was saved.
    identity: object = field(default_factory=object)


class Document(QObject):
    # Sent once for any number of changes to the project or the selection.
    changed = Signal()
    # A sentence for the user, and its kind: "finding", "warning" or "error".
    announced = Signal(str, str)
    # A file that has been written, and a sentence on each spectrum that it lacks.
    saved = Signal(object, list)
    # The title of a tab, or of a page under Cell voltage, that should come to the front.
    view_wanted = Signal(str)
    # Another project has been opened.
    replaced = Signal()
    # Entries that have just been read from files.
    opened = Signal(list)
    # The files on show are new, and may need their area.
    area_wanted = Signal()
    restyled = Signal()
    # A chart to make a figure of, and its four limits if the user has zoomed.
    figure_wanted = Signal(object, list)
    # Sent at once for each edit during a drag.
    dragged = Signal()
    # Sent for each step of a drag of the mask, for the views that follow the hand.
    stepped = Signal()
    # The frequencies of the finding that the user points at; empty for none.
    pointed_at = Signal(list)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.per_area = True
        # Counts the changes, so that a view can tell when it has already shown the last one.
        self.revision = 0
        # The title of the page on show under Cell voltage; empty while spectra are.
        self.voltage_page = ""
        # Long work that the user asked for, shown with progress and a cancel button.
        self.tasks = Lane(self)
        self.tasks.refused.connect(self.complain)
        self.drawing = DrawingQueue(self)
        self._notice = QTimer(self, singleShot=True, interval=0)
        self._notice.timeout.connect(self.changed)
        self._frame = QTimer(self, singleShot=True)
        self._frame.timeout.connect(self.stepped)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self.notify)
        self.reset(Project())

    def reset(
        self,
        project: Project,
        path: Path | None = None,
        saved: bool = True,
        analyses: Analyses | None = None,
    ) -> None:
        self.tasks.cancel()
        self._history, self._position = [_State(project)], 0
        self._saved = self.identity if saved else None
        self._gesture = ""
        self.analyses = analyses or Analyses(project)
        self.path = path
        # The DC log being worked on.
        self.log_key: str | None = None
        # While a drag lasts, fits are quick and provisional.
        self.dragging = False
        self._rest.stop()
        self.select([entry.key for entry in project.entries[:1]])
        self.replaced.emit()

    @property
    def project(self) -> Project:
        return self._history[self._position].project

    @property
    def identity(self) -> object:
        return self._history[self._position].identity

    @property
    def unsaved(self) -> bool:
        return self._saved is not self.identity

    def mark_saved(self, path: Path, identity: object) -> None:
        self.path, self._saved = path, identity
        self.notify()

    @property
    def selected(self) -> list[Entry]:
        """The entry being worked on comes first."""
        known = self.project.by_key
        chosen = [known[key] for key in self._selection if key in known]
        return chosen or list(self.project.entries[:1])

    @property
    def current(self) -> Entry | None:
        return next(iter(self.selected), None)

    @property
    def whose_results(self) -> str:
        """Empty unless several spectra are selected."""
        count = len(selected := self.selected)
        return f"Showing {selected[0].name} (one of {count:,} selected)" if count > 1 else ""

    @property
    def on_spectra(self) -> bool:
        return not self.voltage_page

    @property
    def entry_on_show(self) -> Entry | None:
        return self.current if self.on_spectra else None

    @property
    def subject(self) -> Measurement | None:
        """Whose cell is on show. None for the project's, which a prediction uses."""
        if self.on_spectra:
            return self.current
        from eisbreaker.models.study.analysis.cell_voltage import log_for, stack_spectra
        from eisbreaker.models.study.analysis.load_run import owner_of

        project, page = self.project, self.voltage_page
        if page == "Polarization":
            curve = log_for(project, "polarization", self.log_key)
            return owner_of(project, curve) if curve else self.current
        if page == "Loss stack" and (spectra := stack_spectra(project)):
            return spectra[-1]
        key = self.log_key if page == "GITT" else project.stack_key
        return None if page == "Prediction" else log_for(project, "gitt", key)

    @property
    def cell(self) -> Cell:
        return cells.whole_cell(self.project, self.subject)

    @property
    def selected_files(self) -> set[str]:
        """The keys of all that the selected files hold, or the file of the log on show."""
        chosen = self.selected if self.on_spectra else filter(None, [self.subject])
        return cells.with_companions(self.project, {each.key for each in chosen})

    def select(self, keys: Sequence[str]) -> None:
        self._selection = list(keys)
        self.notify()

    def show_log(self, entry: DcEntry) -> None:
        self.log_key = entry.key
        self.notify()
        self.view_wanted.emit("GITT" if entry.use == "gitt" else "Polarization")

    def notify(self) -> None:
        self.revision += 1
        if not self.mask_moves:
            self._notice.start(0)
        elif not self._notice.isActive():
            self._notice.start(_SIDE_VIEWS_MS)

    def drag_mask(self) -> None:
        """Call before each step. Until the hand rests, fits are provisional and have no ranges."""
        self.dragging = True
        self._rest.start()

    @property
    def mask_moves(self) -> bool:
        return self._rest.isActive()

    def complain(self, sentence: str) -> None:
        self.announced.emit(sentence, "error")

    @contextmanager
    def complaints(self) -> Iterator[None]:
        """Shows the sentence of an InputError from the block."""
        try:
            yield
        except InputError as error:
            self.complain(str(error))

    def edit(self, label: str, project: Project, gesture: str = "") -> None:
        """One undoable step. Edits in a row with the same `gesture` make one step together."""
        due = self._notice.remainingTime()
        continues = gesture and gesture == self._gesture
        del self._history[self._position if continues else self._position + 1 :]
        self._history = [*self._history[-_MOST_UNDO_STEPS:], _State(project, label)]
        self._move_to(len(self._history) - 1)
        self._gesture = gesture
        if self.mask_moves:
            # The refit takes a few milliseconds, so one redraw can show the mask and the fit.
            if not self._frame.isActive():
                self._frame.start(_WAIT_FOR_FRAME_MS)
            self.dragged.emit()
        elif self.dragging:
            self._notice.start(min(_WAIT_FOR_REFIT_MS, due) if due >= 0 else _WAIT_FOR_REFIT_MS)

    def edit_selected(
        self, label: str, change: Callable[[Entry], Entry], gesture: str = ""
    ) -> None:
        keys = [entry.key for entry in self.selected]
        self.edit(label, self.project.changing(keys, change), gesture)

    def edit_entry(self, label: str, entry: Entry) -> None:
        self.edit(label, self.project.replacing({entry.key: entry}))

    def edit_log(self, label: str, entry: DcEntry, gesture: str = "") -> None:
        self.edit(label, self.project.replacing_log(entry), gesture)

    def edit_cell(self, cell: Cell, gesture: str = "") -> None:
        """For all files whose cell was confirmed together with the one on show."""
        if cell != self.cell:
            self.edit("change of the cell", cells.edited(self.project, self.subject, cell), gesture)

    def fit_described(self) -> None:
        """After a type or a whole description has arrived, which may outdate a folder's fits."""
        if cells.is_described(self.cell) or self.cell.type:
            reached = cells.sharing(self.project, self.subject)
            self.opened.emit([each for each in reached if isinstance(each, Entry) and each.model])

    def confirm_for_selection(self) -> None:
        """The selected files get the cell on show, and share it with no others."""
        project = cells.confirmed(self.project, self.selected_files, self.cell)
        self.edit("choice of the cell's files", project)

    def end_gesture(self) -> None:
        self._gesture, self.dragging = "", False
        self._rest.stop()
        self.notify()

    def with_fits(self, results: Iterable[Entry]) -> Project:
        """The project with these fits, where they still belong after edits in the meantime."""
        from eisbreaker.models.study.changes.refitting import current_fit

        project, changed = self.project, {}
        for done in results:
            now = project.by_key.get(done.key)
            if now is None or now.model != done.model or now.spectrum is not done.spectrum:
                continue
            new, cell = replace(now, fit=done.fit, failure=done.failure), project.cell_of(now)
            if current_fit(now, cell) is None or current_fit(new, cell) is not None:
                changed[now.key] = new
        return project.replacing(changed)

    def absorb(self, project: Project, costly: bool = False) -> None:
        """Takes in computed results, which are no step to undo. Costly ones are worth saving."""
        if costly:
            self._history[self._position].identity = object()
        self._history[self._position].project = project
        self.notify()
        if self.mask_moves:
            self._frame.start(0)

    def take_in(self, change: Callable[[Project], Project]) -> None:
        """Measurements that arrive by themselves are no step to undo, and no undo loses them."""
        for state in self._history:
            state.project, state.identity = change(state.project), object()
        self.notify()

    def analysis(self, entry: Entry) -> "Analysis":
        return self.analyses.of(self.project, entry, self.mask_moves)

    @property
    def undo_label(self) -> str:
        return self._history[self._position].label if self._position else ""

    @property
    def redo_label(self) -> str:
        return next((state.label for state in self._history[self._position + 1 :]), "")

    def undo(self) -> None:
        self._move_to(max(self._position - 1, 0))

    def redo(self) -> None:
        self._move_to(min(self._position + 1, len(self._history) - 1))

    def _move_to(self, position: int) -> None:
        self._position, self._gesture = position, ""
        self.notify()
