"""Keeps the fits on show up to date, and fits the rest on request."""

import time
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QObject

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.base.wording import counted
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.study.project.project import Entry

# So many spectra follow an edit unasked; more wait for "Fit all".
MOST_LIVE = 12
_HEAD_START_S = 1.0


class Fitter(QObject):
    """The fitting code is imported where it is used: the empty window need not wait for it."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document, self.lane = document, Lane(self)
        # The inputs of each entry's last attempt, so that a failure is not tried for ever.
        self._attempts: dict[str, object] = {}
        self._is_thorough = False
        document.changed.connect(self._next)
        document.dragged.connect(self._follow_drag)
        document.stepped.connect(self._next)
        document.opened.connect(self._fit_opened)

    def _fit_opened(self, entries: list[Entry]) -> None:
        """A few follow the window unasked; a folder shows its progress, and can be cancelled."""
        if len(self.document.project.entries) > MOST_LIVE:
            self.fit(entries, asked=False)

    def is_pending(self, entry: Entry) -> bool:
        from eisbreaker.models.study.changes.refitting import current_fit, needs_fit

        cell = self.document.project.cell_of(entry)
        failed = entry.failure and self._attempts.get(entry.key) == (entry.mask, entry.model, cell)
        if failed or not needs_fit(entry, cell):
            return False
        return not self.document.mask_moves or current_fit(entry, cell) is None

    def fit(self, entries: Sequence[Entry], asked: bool = True) -> None:
        """Fits those that are not up to date, with progress."""
        from eisbreaker.models.study.changes.batch import each_fitted
        from eisbreaker.models.study.changes.one_circuit import agreeing
        from eisbreaker.models.study.changes.refitting import needs_fit

        project = self.document.project
        due = [entry for entry in entries if needs_fit(entry, project.cell_of(entry))]
        results: list[Entry] = []

        def work(progress: Progress) -> None:
            # A fit of these cannot give way, so the spectrum on show and its answer come first.
            latest = time.monotonic() + _HEAD_START_S
            progress(0)
            while (self.document.drawing.busy or self.lane.busy) and time.monotonic() < latest:
                time.sleep(0.01)
                progress(0)
            results.extend(each_fitted(project, due, progress))
            done = {entry.key: entry for entry in results}
            results[:] = (done | agreeing(project.replacing(done), done, progress)).values()

        self.document.tasks.run(
            f"Fitting {counted(len(due), 'spectrum', 'spectra')}",
            work,
            lambda _: self._batch_done(results, [entry.key for entry in entries], asked),
            stopped=lambda: self._batch_stopped(results, len(due)),
        )

    def fit_all(self) -> None:
        """Spectra with no model yet take the current one's, if they are of the same channel."""
        document, lead = self.document, self.document.selected[0]
        bare = [
            e
            for e in document.project.entries
            if e.model is None and e.spectrum.channel == lead.spectrum.channel
        ]
        if lead.model is not None and bare:
            masks = {
                e.key: Mask(lead.mask.fmin, lead.mask.fmax) if e.mask == Mask() else e.mask
                for e in bare
            }
            project = document.project.changing(
                masks, lambda e: replace(e, model=lead.model, mask=masks[e.key])
            )
            document.edit("fit of all spectra", project)
        if due := [entry for entry in document.project.entries if entry.model is not None]:
            self.fit(due)
        else:
            document.announced.emit(
                "Pick a model for one spectrum first: the others then take it too.", "warning"
            )

    def apply_to(self, entries: Sequence[Entry]) -> None:
        """Gives them the current spectrum's model, frequency range and row names."""
        document, lead = self.document, self.document.selected[0]
        keys = [entry.key for entry in entries]

        def following(entry: Entry) -> Entry:
            mask = (
                entry.mask
                if entry is lead
                else entry.mask.with_range(lead.mask.fmin, lead.mask.fmax)
            )
            return replace(entry, model=lead.model, mask=mask, row_names=lead.row_names)

        document.edit("applying to other spectra", document.project.changing(keys, following))
        self.fit([document.project.by_key[key] for key in keys])

    def give_one_circuit(self, entries: Sequence[Entry]) -> None:
        """Of the circuits that Auto has chosen for them, the one that suits all best."""
        from eisbreaker.models.study.changes.batch import up_to_date
        from eisbreaker.models.study.changes.one_circuit import with_one_circuit

        document, project, keys = self.document, self.document.project, [e.key for e in entries]

        def chosen(progress: Progress) -> Model | None:
            given = with_one_circuit(up_to_date(project, keys, progress), keys, progress)
            return given.by_key[keys[0]].model

        def take(model: Model | None) -> None:
            left = [key for key in keys if key in document.project.by_key]
            given = document.project.changing(left, lambda entry: replace(entry, model=model))
            document.edit("choice of one circuit", given)
            self.fit([given.by_key[key] for key in left])

        document.tasks.run("Choosing one circuit", chosen, take)

    def _agree(self, keys: set[str]) -> None:
        """Once the hand has let go and every repeat has its own fit, they get one circuit."""
        document, project = self.document, self.document.project
        if document.dragging or document.tasks.busy or not project.groupings.repeats:
            return
        from eisbreaker.models.study.changes.one_circuit import agreeing, disagreeing

        keys = {key for key in keys if not project.groupings.repeats_of(key)[MOST_LIVE:]}
        if next(disagreeing(project, keys), None):
            self._is_thorough = True
            self.lane.run(
                "Fitting",
                lambda progress: agreeing(project, keys, progress),
                lambda done: document.absorb(document.with_fits(done.values())),
            )

    def _batch_done(self, results: list[Entry], keys: list[str], asked: bool) -> None:
        from eisbreaker.models.series.quantities import has_mixed_models
        from eisbreaker.models.series.repeats import quoted
        from eisbreaker.models.study.changes.refitting import current_fit

        document = self.document
        document.absorb(document.with_fits(results), costly=bool(results))
        project = document.project
        entries = [project.by_key[key] for key in keys if key in project.by_key]
        due = [entry for entry in entries if current_fit(entry, project.cell_of(entry)) is None]
        fitted_now = set(entries) - set(due)
        failed = sum(bool(entry.failure) for entry in due)
        sentence = f"Fitted {counted(len(fitted_now), 'spectrum', 'spectra')}"
        if len(due) > failed:
            sentence += f"; {len(due) - failed} changed in the meantime and not fitted"
        if failed:
            sentence += f". Failed: {quoted([entry.name for entry in due if entry.failure])}"
        if mixed := has_mixed_models(entries):
            sentence += ". Their models differ: “Apply to all” under Series gives them this one's"
        kind = "warning" if due or mixed else "finding"
        # Unasked work must not push aside what the reader had to say.
        if asked:
            document.announced.emit(f"{sentence}.", kind)

    def _batch_stopped(self, results: list[Entry], due: int) -> None:
        document, known = self.document, self.document.project.by_key
        # Opening another project stops the work too.
        if any(e.key in known and known[e.key].spectrum is e.spectrum for e in results):
            document.absorb(document.with_fits(results), costly=True)
            sentence = f"Stopped after {len(results):,} of {due:,} spectra, whose fits are kept."
            document.announced.emit(f"{sentence} Fit all does the rest.", "finding")

    def _follow_drag(self) -> None:
        """A full search, begun while the hand rested, must not hold up the quick fits."""
        if self._is_thorough:
            self.lane.skip()
        self._next()

    def _next(self) -> None:
        document, project = self.document, self.document.project
        if self.lane.busy:
            return
        watched = document.selected[:MOST_LIVE]
        if project.full_cell_key is not None:
            watched.append(project.by_key[project.full_cell_key])
        if len(project.entries) <= MOST_LIVE:
            watched += project.entries
        entry = next(filter(self.is_pending, watched), None)
        if entry is None:
            self._agree({each.key for each in watched})
            return
        cell, quick = project.cell_of(entry), document.mask_moves
        self._is_thorough = not quick

        def done(result: Entry) -> None:
            self._attempts[entry.key] = (entry.mask, entry.model, cell)
            document.absorb(document.with_fits([result]))

        def attempt(progress: Progress) -> Entry:
            from eisbreaker.models.study.changes.refitting import fitted

            if not quick:
                # Lets the window show the edit first.
                progress(0)
            return fitted(entry, cell, quick, no_progress if quick else progress)

        self.lane.run(
            "Fitting", attempt, done, stopped=self._next if document.dragging else lambda: None
        )
