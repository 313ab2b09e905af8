"""Drives the real window with mouse and key events."""

import numpy as np
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QMenu

from eisbreaker.app.gui.shell.window import MainWindow
from eisbreaker.app.gui.state.drawing_queue import DrawingQueue
from eisbreaker.app.gui.state.lanes import Lane
from eisbreaker.io.display.plain.chart import on_axis

LEFT, NONE, PLAIN = (
    Qt.MouseButton.LeftButton,
    Qt.MouseButton.NoButton,
    Qt.KeyboardModifier.NoModifier,
)


class User:
    def __init__(self, qtbot):
        self.qtbot, self.window, self.file_answer = qtbot, MainWindow(), ""
        self.document = self.window.document
        self.window.resize(1366, 740)
        self.window.show()

    def wait(self):
        """Until no work is running or about to start."""
        calm = []

        def is_calm():
            calm.append(
                not any(
                    worker.busy
                    for kind in (Lane, DrawingQueue)
                    for worker in self.window.findChildren(kind)
                )
            )
            return calm[-4:] == [True] * 4

        self.qtbot.waitUntil(is_calm, timeout=120_000)

    @property
    def entry(self):
        return self.document.current

    @property
    def analysis(self):
        return self.document.analysis(self.entry)

    @property
    def message(self):
        return self.window.banner.text.text()

    @property
    def dialog(self):
        return [d for d in self.window.findChildren(QDialog) if d.isVisible()][-1]

    def view(self, title):
        page = self.window.turn_to(title)
        self.wait()
        return page

    def panel(self, title):
        return self.window.workspace.panels.turn_to(title)

    def drop(self, *paths):
        mime = QMimeData()
        mime.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        details = (Qt.DropAction.CopyAction, mime, LEFT, PLAIN)
        QApplication.sendEvent(self.window, QDragEnterEvent(QPoint(9, 9), *details))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(9, 9), *details))
        self.wait()

    def click(self, text):
        """The visible button, check box or tool with this text; the newest if there are several."""
        buttons = self.window.findChildren(QAbstractButton)
        *_, target = (
            b for b in buttons if b.isVisible() and b.text().replace("&", "").strip() == text
        )
        assert target.isEnabled()
        self.qtbot.mouseClick(target, LEFT, pos=QPoint(8, target.height() // 2))
        self.wait()

    def command(self, key):
        self.window.menus.actions[key].trigger()
        self.wait()

    def export(self, kind="Short report", button="Export report"):
        self.click(button)
        next(each for each in self.dialog.kinds.values() if each.text() == kind).click()
        self.click("Export…")

    def choose(self, *titles):
        """Follows titles through the open context menu."""
        menu = top = next(m for m in self.window.findChildren(QMenu) if m.isVisible())
        for title in titles:
            action = next(action for action in menu.actions() if action.text() == title)
            menu = QMenu.menuInAction(action)
        action.trigger()
        top.close()
        self.wait()

    def type(self, field, text, enter=True):
        assert field.isVisible()
        field.selectAll()
        self.qtbot.keyClicks(field, text)
        if enter:
            self.qtbot.keyClick(field, Qt.Key.Key_Return)
        self.wait()

    def mouse(self, view, kind, place, held):
        target = view.canvas.viewport()
        assert target.isVisible()
        button = NONE if kind == QMouseEvent.Type.MouseMove else LEFT
        QApplication.sendEvent(
            target, QMouseEvent(kind, place, target.mapToGlobal(place), button, held, PLAIN)
        )
        # pyqtgraph drops moves that come faster than a hundred a second.
        self.qtbot.wait(15)

    def hover(self, view, place):
        self.mouse(view, QMouseEvent.Type.MouseMove, place, NONE)

    def drag(self, view, start, end=None, before_release=lambda: None):
        """With no end, a click."""
        self.hover(view, start)
        self.mouse(view, QMouseEvent.Type.MouseButtonPress, start, LEFT)
        for step in range(1, 6) if end is not None else ():
            self.mouse(view, QMouseEvent.Type.MouseMove, start + (end - start) * step / 5, LEFT)
        self.wait()
        before_release()
        self.mouse(view, QMouseEvent.Type.MouseButtonRelease, start if end is None else end, NONE)
        self.wait()


def pixel_of(view, x, y):
    """Where a point of the data lies on a chart's canvas."""
    place = QPointF(
        on_axis(np.array([x]), view.chart.x)[0], on_axis(np.array([y]), view.chart.y)[0]
    )
    return QPointF(view.canvas.mapFromScene(view.box.mapViewToScene(place)))
