"""A tab that shows either its content, or a sentence on how to get some."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLayout, QStackedLayout

from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets.basics import (
    arrange_pairs,
    column,
    holder,
    label,
    pairs_in,
    row,
    scrolling,
)
from eisbreaker.app.gui.widgets.follower import Follower
from eisbreaker.app.gui.widgets.table_view import TableView

# Margins and a scroll bar.
_TRIM = 32


class Page(Follower):
    is_large = True

    def __init__(self, document: Document) -> None:
        super().__init__(document, "surface")
        self.explanation = label(role="muted", wrap=True)
        self.explanation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        # For buttons under the sentence.
        self.offers = row()
        self._stack = QStackedLayout(self)
        # Found once, since a search through a page's widgets takes milliseconds.
        self._tables, self._pairs = list[TableView](), list[QBoxLayout]()
        parts = (None, self.explanation, row(None, self.offers, None), None)
        self._stack.addWidget(holder(column(*parts, margin=60, gap=14)))

    def fill(self, content: QLayout) -> None:
        area = scrolling(content, "surface")
        area.viewport().installEventFilter(self)
        self._stack.addWidget(area)
        self._tables, self._pairs = list(self.findChildren(TableView)), pairs_in(self)

    def explain(self, sentence: str) -> None:
        """An empty sentence shows the content."""
        self.explanation.setText(sentence)
        self._stack.setCurrentIndex(0 if sentence else 1)

    def show_fault(self, sentence: str) -> None:
        self.explain(sentence)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
        super().resizeEvent(event)

    def eventFilter(self, _watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self._arrange()
        return False

    def _arrange(self) -> None:
        room = self.width() - _TRIM
        for table in self._tables:
            table.keep_within(room)
        arrange_pairs(self._pairs, room)
