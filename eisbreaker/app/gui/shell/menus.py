"""The window's commands, as menus and a toolbar."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar

from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import tip
from eisbreaker.app.gui.widgets.fields import finish_typing


@dataclass(frozen=True)
class Command:
    key: str
    title: str
    run: Callable[[], object]
    shortcut: str = ""
    hint: str = ""
    enabled: Callable[[], object] = lambda: True


# In a menu, None is a separator.
Items = list[Command | QMenu | None]


class Menus:
    def __init__(
        self, window: QMainWindow, menus: dict[str, Items], toolbar: list[tuple[str, str] | None]
    ) -> None:
        """`toolbar` has a command's key, which also names its icon, and its short title."""
        self.actions: dict[str, QAction] = {}
        self._commands: list[Command] = []
        for title, items in menus.items():
            menu = window.menuBar().addMenu(title)
            menu.setToolTipsVisible(True)
            for item in items:
                if isinstance(item, Command):
                    menu.addAction(self._action(window, item))
                elif item is None:
                    menu.addSeparator()
                else:
                    menu.addMenu(item)
        self.toolbar = QToolBar("Tools", movable=False, iconSize=QSize(18, 18))
        self.toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toolbar.toggleViewAction().setVisible(False)
        self._with_icons = [tool[0] for tool in toolbar if tool]
        for tool in toolbar:
            if tool is None:
                self.toolbar.addSeparator()
                continue
            self.actions[tool[0]].setIconText(f" {tool[1]}")
            self.actions[tool[0]].setIconVisibleInMenu(False)
            self.toolbar.addAction(self.actions[tool[0]])
        window.addToolBar(self.toolbar)

    def refresh(self) -> None:
        for command in self._commands:
            self.actions[command.key].setEnabled(bool(command.enabled()))

    def paint_icons(self) -> None:
        for key in self._with_icons:
            self.actions[key].setIcon(theme.icon(key, theme.current().text))

    def _action(self, window: QMainWindow, command: Command) -> QAction:
        action = self.actions[command.key] = QAction(command.title, window)
        action.setShortcuts([QKeySequence(keys) for keys in command.shortcut.split()])
        action.setToolTip(tip(command.hint))

        def run() -> None:
            finish_typing(window)
            command.run()

        action.triggered.connect(run)
        self._commands.append(command)
        return action
