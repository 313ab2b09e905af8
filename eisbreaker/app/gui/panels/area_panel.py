"""The type of cell and its area, always in view, and the files that they are for."""

from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.panels.cell_form import CellForm
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import (
    Choice,
    Notices,
    button,
    column,
    digits_wide,
    holder,
    label,
    row,
    tip,
)
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.types import cell_types, type_named
from eisbreaker.models.cell.types.declaration import UNKNOWN
from eisbreaker.models.study.changes import cells
from eisbreaker.models.study.changes.cells import proposed_type
from eisbreaker.models.study.project.project import Entry, Measurement, Project

_AREA = Spec(
    "Electrode area",
    "cm²",
    "The geometric area. Every ASR is a resistance times this. (Alt+A)",
    "type it here",
)
_MOST_NAMED = 12


# It goes through the whole project, and several panels ask in a row.
@lru_cache(maxsize=1)
def _reach(project: Project, subject: Measurement | None) -> tuple[list[str], set[str]]:
    """The names of the files that an edit of this one's cell reaches, and the keys in them."""
    reached = cells.sharing(project, subject)
    return cells.file_names(reached), {each.key for each in reached}


class AreaPanel(Follower):
    """One stands at the side. The others stand in a page, and ask."""

    def __init__(self, document: Document, asks: bool = False) -> None:
        super().__init__(document, "card")
        self._asks = asks
        self.form, self.notes = CellForm(document), Notices()
        self.type = Choice({}, self._set_type, "It decides how the arcs are named, and the advice.")
        self.form.add_row("Type of cell", self.type)
        self.form.bind({"area_cm2": _AREA}, self._confirm_value)
        self.field = self.form.fields["area_cm2"]
        self.field.returnPressed.connect(self._enter)
        self.offer = button("", self._take_offer, role="primary")
        self.origin = label(role="muted", wrap=True)
        self._offering = holder(row(column(self.offer, None), (self.origin, 1), gap=8))
        self.suggestion = button("", self._take_stated, "The file states this area. Is it right?")
        self.reach = label(role="muted", wrap=True)
        self.regroup = button("", document.confirm_for_selection)
        self._reaching = holder(row((self.reach, 1), self.regroup))
        parts = self.form, self._offering, self.suggestion, self._reaching, self.notes
        self.setLayout(column(*parts, margin=8))

    def in_page(self) -> QWidget:
        """No wider than at the side, and hidden until the page has to ask."""
        self.setMaximumWidth(digits_wide(self, 48))
        strip = holder(row((self, 9), None))
        strip.hide()
        return strip

    def refresh(self) -> None:
        subject, cell = self.document.subject, self.document.cell
        self.form.show_cell(cell)
        shown, titles = self._shown_type, {key: each.title for key, each in cell_types().items()}
        self.type.offer(titles if shown else {None: UNKNOWN.title} | titles)
        self.type.show_key(shown)
        stated = subject.source.suggested_area_cm2 if subject else None
        differs = bool(stated and abs(stated - (cell.area_cm2 or 0)) > 1e-3 * stated)
        self.suggestion.setVisible(differs)
        self.suggestion.setText(f"Use the file's {stated or 0:.4g} cm²")
        included = isinstance(subject, Entry) and subject.spectrum.area_normalised
        note = "This file is already in Ω·cm², so no area is applied to it."
        self.notes.show_all(muted=[note] if included else [])
        self._show_offer(included)
        self._show_reach()

    def start_typing(self) -> None:
        self.field.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.field.selectAll()

    @property
    def _shown_type(self) -> str | None:
        """While the area is asked for, a proposal that is confirmed along with it."""
        subject, cell = self.document.subject, self.document.cell
        asks = isinstance(subject, Entry) and cell.asr_factor(subject.spectrum) is None
        if cell.type or not asks or not isinstance(subject, Entry):
            return cell.type
        last = cells.last_cell(self.document.project)
        return proposed_type(subject, last.type if last else None).key

    @property
    def _offered(self) -> Cell | None:
        """The last cell, unless that is of another type."""
        offered = cells.offer_for(self.document.project, self.document.subject)
        is_alike = offered is not None and offered.type in (None, self._shown_type)
        return offered if is_alike or self._shown_type is None else None

    def _confirm_value(self, path: str, value: object) -> None:
        self._confirm(self.document.cell.changed_at(path, value))

    def _confirm(self, cell: Cell) -> None:
        self.document.edit_cell(cell.changed(type=self._shown_type or cell.type))
        self.document.fit_described()

    def _set_type(self, key: str | None) -> None:
        self.document.edit_cell(self.document.cell.changed(type=key))
        self.document.fit_described()

    def _show_offer(self, needs_no_area: bool) -> None:
        project, offered = self.document.project, self._offered
        self.field.setPlaceholderText(f"{offered.area_cm2:g}?" if offered else _AREA.placeholder)
        if offered is None:
            needs_none = not type_named(self._shown_type).has_area
            self._offering.setVisible(self._asks and needs_none)
            self.offer.setText("Go on with no area")
            self.origin.setText("The result is then in ohms.")
            return
        brings_more = cells.is_described(offered) and not cells.is_described(self.document.cell)
        # No page asks about a file that needs no area, so the side offers it the description.
        self._offering.setVisible(self._asks or (needs_no_area and brings_more))
        self.offer.setText(f"Use {offered.area_cm2:g} cm²")
        self.offer.setToolTip(tip("For another cell, type its area instead. (Enter)"))
        alike = (m for m in project.measurements if project.cell_of(m).area_cm2 == offered.area_cm2)
        names = cells.file_names(alike)
        origin = f"As for {names[-1]}" if names else "As last given"
        self.origin.setText(f"{origin}, with all under Cell." if brings_more else f"{origin}.")

    def _show_reach(self) -> None:
        document, project = self.document, self.document.project
        names, keys = _reach(project, document.subject)
        chosen = set[str]() if self._asks else document.selected_files
        more = [f"and {len(names) - _MOST_NAMED:,} more"] if names[_MOST_NAMED:] else []
        self.reach.setText(
            f"Area and cell of {counted(len(names), 'file')}"
            if len(names) != 1
            else "Area and cell of this file only"
        )
        self.reach.setToolTip(tip("\n".join(["An edit reaches:", *names[:_MOST_NAMED], *more])))
        others = not chosen <= keys
        self.regroup.setVisible(bool(chosen) and chosen != keys)
        self.regroup.setText("Use for selected" if others else "Separate selected")
        self.regroup.setToolTip(
            tip("The files selected in the list share this area and cell, apart from all others.")
        )
        # A lone file says so only at the side, and only where there are others.
        has_others = len(keys) < len(project.measurements) or chosen != keys
        self._reaching.setVisible(bool(names[1:] or (names and has_others and not self._asks)))

    def _enter(self) -> None:
        if not self.field.text().strip():
            self._take_offer()

    def _take_offer(self) -> None:
        self._confirm(self._offered or self.document.cell)

    def _take_stated(self) -> None:
        if (subject := self.document.subject) is not None:
            stated = subject.source.suggested_area_cm2
            self._confirm(self.document.cell.changed(area_cm2=stated))
