"""Tabs whose pages are built when they are first shown, which keeps start-up short."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from eisbreaker.app.gui.widgets.basics import column, holder


class Tabs(QTabWidget):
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
