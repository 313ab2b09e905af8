"""Asks what a number in the files' names stands for, and whether a current there is one."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.series_tools import ConditionDialog
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, button, column, holder, label, row
from eisbreaker.io.display.series.series_views import Series
from eisbreaker.io.display.series.trend_views import number_question
from eisbreaker.models.series.quantities import with_condition
from eisbreaker.models.study.project.conditions import USUAL
from eisbreaker.models.study.states.named_currents import unconfirmed_text, with_currents_answered

_ASKING, _OTHER = "It is the…", "Something else…"


def _highlighted(widget: QWidget) -> QWidget:
    widget.setProperty("role", "finding")
    widget.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
    widget.hide()
    return widget


class CurrentPrompt(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self.question = document, label(wrap=True)
        right = button("They are right", lambda: self._answer(True))
        hint = "Empties the column of currents under Series, where you can type your own."
        wrong = button("Do not use them", lambda: self._answer(False), hint)
        self.setLayout(row((self.question, 1), right, wrong, margin=6))
        _highlighted(self)

    def offer(self) -> None:
        self.question.setText(text := unconfirmed_text(self._document.project))
        self.setVisible(bool(text))

    def _answer(self, are_currents: bool) -> None:
        project = with_currents_answered(self._document.project, are_currents)
        self._document.edit("answer on the currents", project)


class NumberPrompt(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._place = document, -1
        self.question, self.currents = label(wrap=True), CurrentPrompt(document)
        options = {name: name for name in (_ASKING, *USUAL, _OTHER)}
        self.meaning = Choice(options, self._answer, "What the number stands for.", narrow=False)
        self._asking = _highlighted(holder(row((self.question, 1), self.meaning, margin=6)))
        self.setLayout(column(self.currents, self._asking))
        self.hide()

    def offer(self, series: Series) -> None:
        self.currents.offer()
        self._asking.setVisible(series.unexplained_place is not None)
        self.setVisible(not (self.currents.isHidden() and self._asking.isHidden()))
        if series.unexplained_place is not None:
            self._place = series.unexplained_place
            self.question.setText(number_question(series))

    def _answer(self, name: str) -> None:
        self.meaning.show_key(_ASKING)
        if name == _OTHER:
            ConditionDialog(self, self._document, self._place).open()
        elif name != _ASKING:
            project = with_condition(self._document.project, name, self._place)
            self._document.edit("new condition", project)
