"""Adding a condition to a series, and sharing parameters across it."""

from collections.abc import Sequence

from PySide6.QtWidgets import QCompleter, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, check_box, column, label, scrolling
from eisbreaker.app.gui.widgets.fields import Form, Spec
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, part_of
from eisbreaker.models.base.spectrum import CAPACITY, TIME, VOLTAGE
from eisbreaker.models.base.wording import counted, listed
from eisbreaker.models.series.quantities import numbers_in_name, with_condition
from eisbreaker.models.study.changes.batch import fit_entries, fit_sharing
from eisbreaker.models.study.project.conditions import USUAL
from eisbreaker.models.study.project.project import Entry


class ConditionDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, place: int = -1) -> None:
        super().__init__(parent, "Add a condition", "Add")
        self._document, form, entries = document, Form(), document.project.entries
        self.name = form.add_field(
            Spec("Name and unit", placeholder="such as SOC (%)", is_text=True)
        )
        self.name.setCompleter(QCompleter([*USUAL, CAPACITY, TIME, VOLTAGE], self))
        options = {-1: "I will type or paste them into the table"}
        for k in range(min(len(numbers_in_name(entries[0])), 8)):
            found = (f"{v:g}" for entry in entries[:300] for v in numbers_in_name(entry)[k : k + 1])
            options[k] = (
                f"Number {k + 1} in the file name: {', '.join(list(dict.fromkeys(found))[:4])}…"
            )
        self.source = Choice(options, lambda _: None)
        self.source.show_key(place)
        form.add_row("Values", self.source)
        intro = (
            "A column to sort and plot against. A flow, temperature, thickness, current or age "
            f"gets its law fitted. The loss stack uses the one named “{CAPACITY}”."
        )
        self.fill(label(intro, "muted", True), form, None)
        self.setMinimumWidth(480)

    def commit(self) -> None:
        name, place, project = self.name.value(), self.source.key, self._document.project
        if not name:
            raise InputError("Give the condition a name.")
        self._document.edit("new condition", with_condition(project, name, place))


class SharingDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document, entries: Sequence[Entry]) -> None:
        """`entries` all have the first one's model."""
        super().__init__(parent, "Share parameters", "Fit together")
        self._document, self._entries, fit = document, entries, entries[0].fit
        assert fit is not None
        self.boxes = {
            name: check_box(fit.model.label(name), on=name in fit.shared)
            for name in fit.parameters
            if fit.status(name) in ("fitted", "shared")
        }
        intro = (
            f"Tick what has one value in all {counted(len(entries), 'spectrum', 'spectra')}. "
            "Tick nothing to fit each by itself again. A spectrum whose mask or model you change "
            "later leaves the group."
        )
        self.fill(label(intro, "muted", True), (scrolling(column(*self.boxes.values(), None)), 1))
        self.setMinimumWidth(420)

    def commit(self) -> None:
        document, entries, project = self._document, self._entries, self._document.project
        names = [name for name, box in self.boxes.items() if box.isChecked()]
        shared = listed([self.boxes[name].text() for name in names] or ["nothing"])

        def work(progress: Progress) -> list[Entry]:
            singles = fit_entries(project, entries, part_of(progress, 0, 2))
            joined = (
                fit_sharing(list(singles.values()), names, part_of(progress, 1, 2)) if names else {}
            )
            return list((singles | joined).values())

        def done(results: list[Entry]) -> None:
            document.edit("sharing of parameters", document.with_fits(results))
            document.announced.emit(f"Fitted {len(results)} spectra, sharing {shared}.", "finding")

        document.tasks.run("Fitting together", work, done)
