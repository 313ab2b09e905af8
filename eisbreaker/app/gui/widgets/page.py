"""Tabs, and the pages in them."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QLayout, QStackedLayout, QTabWidget, QWidget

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
    """Shows either its content, or a sentence on how to get some."""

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


class Tabs(QTabWidget):
    """Its pages are built when they are first shown, which keeps start-up short."""

    def __init__(self, makers: Mapping[str, Callable[[], QWidget]]) -> None:
        super().__init__()
        self._makers, self._pages = dict(makers), dict[str, QWidget]()
        self._frames = {title: column() for title in makers}
        for title, frame in self._frames.items():
            self.addTab(holder(frame), title)
        self.currentChanged.connect(lambda: self.page(self.title))

    @property
    def titles(self) -> list[str]:
        return list(self._makers)

    @property
    def title(self) -> str:
        return self.titles[self.currentIndex()]

    def page(self, title: str) -> Any:
        if title not in self._pages:
            self._pages[title] = self._makers[title]()
            self._frames[title].addWidget(self._pages[title])
            self._pages[title].show()
        return self._pages[title]

    def turn_to(self, title: str) -> Any:
        self.setTabVisible(self.titles.index(title), True)
        self.setCurrentIndex(self.titles.index(title))
        return self.page(title)

    def offer(self, titles: Collection[str]) -> list[str]:
        """Hides the other tabs, but never the one in front. Returns those that are left."""
        left = [title for title in self.titles if title in titles or title == self.title]
        for number, title in enumerate(self.titles):
            if self.isTabVisible(number) != (title in left):
                self.setTabVisible(number, title in left)
        return left

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.page(self.title)
