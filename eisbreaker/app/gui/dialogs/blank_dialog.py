"""Choosing a measured short or blank, with a picture of what subtracting it does."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.plots.chart_view import ChartView
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.state.fitter import Fitter
from eisbreaker.app.gui.state.storage import remembered_answers
from eisbreaker.app.gui.widgets.basics import Choice, button, label, row
from eisbreaker.app.gui.widgets.file_dialogs import ask_file
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import counted
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.changes.subtraction import blank_findings, restored, subtracted
from eisbreaker.models.study.project.project import Entry, entries_for

_INTRO = (
    "A short is the leads joined where the cell would be. A blank is the same fixture without the "
    "part that you study. Either lies in series with the cell, and is subtracted point by point."
)


class BlankDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, fitter: Fitter) -> None:
        super().__init__(parent, "Subtract a short or blank", "Subtract")
        self.document, self.fitter, self._cells = document, fitter, document.selected
        others = [e for e in document.project.entries if e is not self._cells[0]]
        # The smallest is the likeliest.
        others.sort(key=lambda entry: float(abs(entry.measured.z).mean()))
        self._offered = {entry.key: entry for entry in others}
        self.choice = Choice({}, lambda _: self._preview(), "The short or blank", narrow=False)
        self.plot, self.scope = ChartView(document, titled=False, min_height=260), label(wrap=True)
        pick = row(label("Subtract"), (self.choice, 1), button("From a file…", self._read))
        self.fill(label(_INTRO, "muted", wrap=True), pick, (self.plot, 1), self.scope)
        self.resize_within_screen(600, 520)
        self._offer()

    def commit(self) -> None:
        project, changed = self.document.project, self._subtracted()
        self.document.edit("subtraction of a blank", project.replacing(changed))
        if changed.keys() - {self._cells[0].key}:
            self.fitter.fit(list(changed.values()), asked=False)

    def _subtracted(self) -> dict[str, Entry]:
        if (blank := self._offered.get(self.choice.key)) is None:
            raise InputError("Choose the file of the short or blank.")
        cells = (entry for entry in self._cells if entry.key != blank.key)
        return {entry.key: subtracted(entry, blank.measured, blank.name) for entry in cells}

    def _offer(self) -> None:
        self.choice.offer({key: entry.name for key, entry in self._offered.items()})
        self.choice.setEnabled(bool(self._offered))
        self._preview()

    def _read(self) -> None:
        if (path := ask_file(self, "The short or blank", "All files (*)")) is None:
            return
        try:
            found = entries_for(read_spectra(path, remembered_answers()))
        except InputError as error:
            self.problem.show_all(error=[f"{path.name}: {error}"])
            return
        self._offered = {entry.key: entry for entry in found} | self._offered
        self.choice.offer({})
        self._offer()

    def _preview(self) -> None:
        first = self._cells[0]
        shown, changed = [replace(restored(first), name="As measured")], {}
        with self.problem.refusals():
            changed = self._subtracted() if self._offered else {}
            found = blank_findings(changed[first.key]) if changed else []
            self.problem.show_all(warning=[each.text for each in found if each.matters])
        shown += [replace(changed[first.key], name="Less the blank")] if changed else []
        cell = self.document.project.cell_of(first)
        # Auto leaves the cables out of the frame.
        bare = [Analysis(replace(entry, model=AUTO), cell) for entry in shown]
        self.plot.show_chart(replace(spectrum_charts(bare, self.document.per_area)[0], notes=()))
        whose = counted(len(changed), "selected spectrum", "selected spectra")
        whose = whose if len(changed) > 1 else f"“{first.name}”"
        self.scope.setText(
            f"Applies to {whose}. The measured points are kept, and can be restored."
        )
        self.ok.setEnabled(bool(changed))
