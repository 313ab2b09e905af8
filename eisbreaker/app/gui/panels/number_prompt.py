"""Asks what a number in the files' names stands for, where it has no unit."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from eisbreaker.app.gui.dialogs.series_tools import ConditionDialog
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import Choice, label, row
from eisbreaker.io.display.series.series_views import Series
from eisbreaker.io.display.series.trend_views import number_question
from eisbreaker.models.study.results.series import with_condition
from eisbreaker.models.study.work.conditions import USUAL

_ASKING, _OTHER = "It is the…", "Something else…"


class NumberPrompt(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._place = document, -1
        self.setProperty("role", "finding")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.question = label(wrap=True)
        options = {name: name for name in (_ASKING, *USUAL, _OTHER)}
        self.meaning = Choice(options, self._answer, "What the number stands for.", narrow=False)
        self.setLayout(row((self.question, 1), self.meaning, margin=6))
        self.hide()

    def offer(self, series: Series) -> None:
        self.setVisible(series.unexplained_place is not None)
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
