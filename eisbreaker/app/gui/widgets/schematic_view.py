"""The circuit's drawing, whose elements can be picked by mouse or keyboard."""

from PySide6.QtCore import QByteArray, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QWidget

from eisbreaker.app.gui.state.lanes import Latest
from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import tip
from eisbreaker.io.display.plain.schematic import Schematic, draw_schematic
from eisbreaker.models.circuits.tree import Leaf, Node

_LARGEST_SCALE = 1.05


class SchematicView(QWidget):
    # An element, and where on the screen a menu for it belongs.
    picked = Signal(object, QPoint)

    def __init__(self) -> None:
        super().__init__(mouseTracking=True, focusPolicy=Qt.FocusPolicy.TabFocus)
        self.setAccessibleName("Circuit drawing; arrow keys pick an element and Enter changes it")
        self.setFixedHeight(60)
        self.lane, self._renderer = Latest(self), QSvgRenderer(self)
        self._places: dict[Leaf, tuple[float, float, float, float]] = {}
        self._active: Leaf | None = None

    def show_circuit(self, root: Node) -> None:
        wanted = (root, theme.current().text, self.font().family())
        self.lane.request(wanted, lambda _: draw_schematic(*wanted), self._take)

    def area_of(self, leaf: Leaf) -> QRectF:
        box, target = self._renderer.viewBoxF(), self._target()
        scale, (left, top, width, height) = target.width() / box.width(), self._places[leaf]
        corner = target.x() + (left - box.x()) * scale, target.y() + (top - box.y()) * scale
        return QRectF(*corner, width * scale, height * scale)

    def paintEvent(self, _event: QPaintEvent) -> None:
        if not self._places:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            # It stays marked while its menu is open.
            in_hand = self.underMouse() or self.hasFocus() or QApplication.activePopupWidget()
            if self._active in self._places and in_hand:
                painter.setPen(QColor(theme.current().accent))
                painter.setBrush(QColor(theme.current().tint))
                painter.drawRoundedRect(self.area_of(self._active), 4, 4)
            self._renderer.render(painter, self._target())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        under = (leaf for leaf in self._places if self.area_of(leaf).contains(event.position()))
        self._active = leaf = next(under, None)
        self.setCursor(Qt.CursorShape.PointingHandCursor if leaf else Qt.CursorShape.ArrowCursor)
        text = f"{leaf.element.title}\n{leaf.element.formula}\nClick to change it." if leaf else ""
        self.setToolTip(tip(text))
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)
        self._pick()

    def leaveEvent(self, _event: object) -> None:
        if not (self.hasFocus() or QApplication.activePopupWidget()):
            self._active = None
        self.update()

    def focusInEvent(self, _event: object) -> None:
        self._active = self._active or next(iter(self._places), None)
        self.update()

    def focusOutEvent(self, _event: object) -> None:
        self.leaveEvent(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        order = list(self._places)
        if event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right) and order:
            at = order.index(self._active) if self._active in order else 0
            self._active = order[(at + (1 if event.key() == Qt.Key.Key_Right else -1)) % len(order)]
            self.update()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._pick()
        else:
            super().keyPressEvent(event)

    def _pick(self) -> None:
        if self._active in self._places:
            corner = self.area_of(self._active).bottomLeft().toPoint()
            self.picked.emit(self._active, self.mapToGlobal(corner))

    def _take(self, schematic: Schematic) -> None:
        self._renderer.load(QByteArray(schematic.svg.encode()))
        self._places, box = schematic.places, self._renderer.viewBoxF()
        scale = min(_LARGEST_SCALE, max(self.width(), 280) / box.width())
        self.setFixedHeight(round(min(max(box.height() * scale, 50), 220)))
        self.update()

    def _target(self) -> QRectF:
        box = self._renderer.viewBoxF()
        scale = min(_LARGEST_SCALE, self.width() / box.width(), self.height() / box.height())
        target = QRectF(0, 0, box.width() * scale, box.height() * scale)
        target.moveCenter(QRectF(self.rect()).center())
        return target
