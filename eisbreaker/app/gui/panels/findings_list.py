"""Findings on screen. Pointing at one lights up its points, and its remedy is a button."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.form_dialog import FormDialog
from eisbreaker.app.gui.state.answer import selected_answer, selected_repeats
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import (
    FittedLabel,
    button,
    column,
    fold_title,
    label,
    popup_menu,
    row,
    set_role,
    toggle,
)
from eisbreaker.app.gui.widgets.fields import Spec
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import Finding, worst_first
from eisbreaker.models.base.spectrum import CURRENT
from eisbreaker.models.base.wording import counted
from eisbreaker.models.cell.losses import PARTS, Part
from eisbreaker.models.split.answer.result import PART_TITLES
from eisbreaker.models.study.changes.remedies import button_title, remedied, with_arc_named

_ROLES = {"note": "aside", "warning": "warning", "fatal": "error"}


def offer_names(parent: QWidget, document: Document, tau: float, place: QPoint) -> None:
    """A menu in which the user names the arc with this time constant, for the whole selection."""

    def name(part: Part | None) -> None:
        document.edit_selected("naming of an arc", lambda e: with_arc_named(e, tau, part))

    menu = popup_menu(parent)
    for part in PARTS:
        menu.addAction(PART_TITLES[part], partial(name, part))
    menu.addSeparator()
    menu.addAction("Let the program name it", partial(name, None))
    menu.popup(place)


class Spotlight(QObject):
    """The warning that stands beside the answer, which no other place then repeats."""

    moved = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.finding: Finding | None = None
        self._holder: QWidget | None = None

    @classmethod
    def of(cls, document: Document) -> "Spotlight":
        return document.findChild(cls) or cls(document)

    def take(self, holder: QWidget, finding: Finding | None) -> None:
        self._holder = holder
        if finding != self.finding:
            self.finding = finding
            self.moved.emit()

    def leave(self, holder: QWidget) -> None:
        if holder is self._holder:
            self.take(holder, None)


def _ask_for_current(parent: QWidget, document: Document) -> None:
    def apply(values: dict[str, Any]) -> None:
        if values[CURRENT] is None:
            raise InputError("Type the current, or 0 for open circuit.")
        given = {CURRENT: 1e3 * values[CURRENT]}
        document.edit_selected("current", lambda e: replace(e, conditions=e.conditions | given))

    intro = "The direct current through the cell while the selected spectra were measured."
    spec = Spec("Current", "A", "0 at open circuit.")
    FormDialog(parent, "Give the current", intro, {CURRENT: spec}, {}, apply).open()


class FindingRow(QWidget):
    def __init__(self, document: Document, beside: bool) -> None:
        super().__init__()
        self.document, self.finding = document, Finding("no result", "note", "")
        self.text = FittedLabel() if beside else label(wrap=True)
        self.button = button("", self._act, "Undo takes it back.")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        layout = (
            row((self.text, 1), self.button)
            if beside
            else column(self.text, row(self.button, None))
        )
        above = 0 if beside else 5
        layout.setContentsMargins(10, above, 6, above)
        self.setLayout(layout)
        self.button.installEventFilter(self)

    def show_finding(self, finding: Finding, lead: str = "") -> None:
        self.finding = finding
        self.text.setText(lead + finding.text)
        self.button.setText(button_title(finding))
        self.button.setVisible(bool(self.button.text()))
        set_role(self, _ROLES[finding.severity])

    def enterEvent(self, _event: QEvent) -> None:
        self.document.pointed_at.emit(list(self.finding.frequencies))

    def leaveEvent(self, _event: QEvent) -> None:
        self.document.pointed_at.emit([])

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.enterEvent(event)
        elif event.type() == QEvent.Type.FocusOut:
            self.leaveEvent(event)
        return False

    def _act(self) -> None:
        document, finding = self.document, self.finding
        document.pointed_at.emit([])
        if finding.action == "assign":
            corner = self.button.mapToGlobal(self.button.rect().bottomLeft())
            offer_names(self, document, 1 / (2 * np.pi * float(finding.option)), corner)
        elif finding.action == "current":
            _ask_for_current(self, document)
        else:
            entries = selected_repeats(document) or document.selected[:1]
            changed = {entry.key: remedied(entry, finding) for entry in entries}
            document.edit(f"“{button_title(finding)}”", document.project.replacing(changed))


class FindingsList(QWidget):
    """Takes no room while it is empty."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._layout, self.rows = document, column(gap=4), list[FindingRow]()
        self._given: Sequence[Finding] = ()
        self._is_crowded = False
        self.fold = toggle("", self._show, "Remarks that do not change the grade.", "fold")
        self._layout.addWidget(self.fold)
        self.setLayout(self._layout)
        Spotlight.of(document).moved.connect(self._show)
        self.hide()

    @property
    def findings(self) -> list[Finding]:
        return [each.finding for each in self.rows if not each.isHidden()]

    def show_findings(self, findings: Sequence[Finding], crowded: bool = False) -> None:
        """Adds those on the mean of the selected repeats. A rough sweep speaks for itself.

        In a crowded panel, the mere notes are folded away.
        """
        self._is_crowded = crowded
        mean = selected_answer(self._document).mean if self._document.selected else None
        shared = [each for each in mean.findings if each.kind != "rough"] if mean else []
        self._given = worst_first([*findings, *shared])
        self._show()

    def _show(self) -> None:
        told = Spotlight.of(self._document).finding
        findings = [each for each in self._given if each != told]
        notes = sum(not each.matters for each in findings) if self._is_crowded else 0
        while len(self.rows) < len(findings):
            self.rows.append(FindingRow(self._document, beside=False))
            self._layout.addWidget(self.rows[-1])
        self._layout.removeWidget(self.fold)
        self._layout.insertWidget(len(findings) - notes, self.fold)
        self.fold.setVisible(notes > 0)
        fold_title(self.fold, counted(notes, "remark"))
        shown = len(findings) - (0 if self.fold.isChecked() else notes)
        for number, each in enumerate(self.rows):
            each.setVisible(number < shown)
            if number < shown:
                each.show_finding(findings[number])
        self.setVisible(bool(findings))
