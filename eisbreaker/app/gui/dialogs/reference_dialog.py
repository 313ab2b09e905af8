"""Choosing the reference, with limits on the parts."""

from dataclasses import replace

from PySide6.QtWidgets import QDialogButtonBox, QWidget

from eisbreaker.app.gui.dialogs.form_dialog import Dialog
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, button, check_box, label
from eisbreaker.app.gui.widgets.fields import Form, Spec
from eisbreaker.io.display.series.comparison_views import TITLES
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.series.groups import group_name
from eisbreaker.models.series.repeats import usable_group
from eisbreaker.models.study.project.groupings import Keys
from eisbreaker.models.study.project.reference import USUAL_LIMITS, Limit, Measure, Reference

_INTRO = (
    "Every other spectrum reads pass or fail against the reference. Write how far each part may "
    "rise, as 10% or as 25 (in mΩ·cm²), or leave it empty. A saved method keeps all of this."
)


class ReferenceDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Reference and limits", "Check the others")
        self._document, form, project = document, Form(), document.project
        self._old = old = project.groupings.reference
        offers: dict[Keys, str] = {}
        if old is not None:
            kept = [project.by_key[key] for key in old.keys]
            offers[old.keys] = (
                group_name(kept) if kept else f"{old.results[0].name} (from a method)"
            )
        selected = document.selected
        together = () if selected[1:] else project.groupings.repeats_of(selected[0].key)
        entries = [project.by_key[key] for key in together] or selected
        offers.setdefault(tuple(entry.key for entry in entries), group_name(entries))
        for entry in project.entries:
            if (group := project.groupings.repeats_of(entry.key)) and group[0] == entry.key:
                offers.setdefault(tuple(group), group_name([project.by_key[key] for key in group]))
            offers.setdefault((entry.key,), entry.name)
        self.which = Choice(offers, lambda _: None, "What the others are checked against.", False)
        form.add_row("Reference", self.which)
        self.fields = {
            measure: form.add_field(Spec(title, placeholder="no limit", is_text=True))
            for measure, title in TITLES.items()
        }
        for measure, limit in (old.limits if old else USUAL_LIMITS).items():
            self.fields[measure].show_value(limit.text)
        self.either_way = check_box(
            "A fall beyond a limit fails too", on=bool(old and old.either_way)
        )
        if old is not None:
            self.drop = button("Use no reference", self._drop)
            self.buttons.addButton(self.drop, QDialogButtonBox.ButtonRole.ResetRole)
        self.fill(label(_INTRO, "muted", True), form, self.either_way, None)
        self.setMinimumWidth(460)

    def _limits(self) -> dict[Measure, Limit]:
        limits: dict[Measure, Limit] = {}
        for measure, field in self.fields.items():
            try:
                limits |= {measure: Limit.parsed(text)} if (text := field.value()) else {}
            except InputError as error:
                raise InputError(f"{TITLES[measure]}: {error}") from None
        return limits

    def commit(self) -> None:
        document, keys = self._document, self.which.key
        if keys:
            # Refuses a selection with nothing usable in it.
            usable_group([document.analysis(document.project.by_key[key]) for key in keys])
        kept = self._old.results if self._old and not keys else ()
        self._store(Reference(self._limits(), keys, kept, self.either_way.isChecked()))

    def _drop(self) -> None:
        self._store(None)
        self.reject()

    def _store(self, reference: Reference | None) -> None:
        project = self._document.project
        groupings = replace(project.groupings, reference=reference)
        self._document.edit("change of the reference", replace(project, groupings=groupings))
