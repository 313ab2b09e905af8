"""One chart on screen, with zoom, hover and export."""

import html
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QLocale, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QCursor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QToolTip, QWidget

from eisbreaker.app.gui.plots.canvas import Canvas
from eisbreaker.app.gui.plots.marks import LONG_TRACE, bar_area
from eisbreaker.app.gui.state.document import Document
from eisbreaker.app.gui.widgets import theme
from eisbreaker.app.gui.widgets.basics import column, popup_menu, tip
from eisbreaker.io.display.plain.chart import Axis, Chart, Trace, on_axis
from eisbreaker.io.display.plain.chart_data import data_of
from eisbreaker.io.display.plain.palette import RAMP
from eisbreaker.models.base.units import format_value

_REACH_PIXELS = 9
_GLYPHS = {"points": "●", "joined": "●", "hollow": "○", "line": "━", "dashed": "╌", "area": "■"}


class _Area(QWidget):
    """The canvas follows its size a moment later: a turn of the page resizes it to and fro."""

    def __init__(self, resized: Callable[[], None]) -> None:
        super().__init__()
        self._resized = resized

    def resizeEvent(self, _event: QEvent) -> None:
        self._resized()


class ChartView(QWidget):
    # These carry the `ids` of the chart's traces; -1 is none.
    hovered = Signal(int)
    clicked = Signal(int)
    boxed = Signal(list)
    # The user has zoomed or panned, or has gone back to the whole chart.
    moved = Signal()
    unzoomed = Signal()
    drawn = Signal()

    def __init__(
        self, document: Document, titled: bool = True, min_height: int = 90, min_width: int = 120
    ) -> None:
        super().__init__()
        self.document, self.chart, self._titled = document, Chart("", Axis(), Axis()), titled
        self.describe: Callable[[int], str] | None = None
        self.extend_menu: Callable[[QMenu], object] = lambda _: None
        # The chart as it must be on its own, where it leaves labels to its neighbours on screen.
        self.alone: Chart | None = None
        self.draws_boxes = self.zoomed = False
        self._is_outdated = self._is_fitted = self._is_framed = self._is_held = False
        self._subject = object()
        self._caption = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText, indent=6)
        self._caption.setMinimumWidth(40)
        self._caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.area = _Area(lambda: document.drawing.add(self.area, self._fit_canvas))
        self.area.setMinimumSize(min_width, min_height)
        # By keyboard, the menu key opens the plot's menu.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setProperty("role", "plot")
        self.setLayout(column(self._caption, (self.area, 1), margin=1, gap=0))
        document.restyled.connect(self._draw_soon)

    @cached_property
    def canvas(self) -> Canvas:
        """Built when it is first drawn on, as a page of them would take too long at once."""
        canvas = Canvas(self.draws_boxes)
        canvas.setParent(self.area)
        canvas.box.sigRangeChangedManually.connect(self._user_moved)
        canvas.box.sigResized.connect(self._frame)
        canvas.box.boxed.connect(self._box)
        canvas.scene().sigMouseMoved.connect(self._hover)
        canvas.scene().sigMouseClicked.connect(self._click)
        return canvas

    @property
    def box(self) -> Any:
        return self.canvas.box

    def show_chart(self, chart: Chart | None, subject: object = None, reframe: bool = True) -> None:
        """A zoom lasts while `subject` and the axes do; any range and size, if not `reframe`."""
        self.setVisible(chart is not None)
        if chart is None:
            return
        if (now := (subject, chart.x.label, chart.y.label)) != self._subject:
            self._subject, self.zoomed, reframe = now, False, True
            if self._is_outdated:
                # A tab that comes back must not first paint the plots of something else.
                self.canvas.hide()
        self.chart, self._is_framed = chart, self._is_framed and not reframe
        self._is_held = not reframe
        self.setAccessibleName(chart.title)
        self._draw_soon()

    def _draw_soon(self) -> None:
        self._write_caption()
        self.document.drawing.add(self, self._draw)

    def _draw(self) -> bool:
        is_slow = self.canvas.draw(self.chart) or self.canvas.isHidden()
        is_slow |= self._fit_canvas()
        self.canvas.show()
        self._is_outdated = not self.isVisible()
        if not self._is_framed:
            self._is_framed = True
            self._frame()
        self.drawn.emit()
        return is_slow

    def _fit_canvas(self) -> bool:
        if "canvas" not in vars(self) or self.canvas.size() == self.area.size():
            return False
        self.canvas.resize(self.area.size())
        return True

    def _user_moved(self) -> None:
        self.zoomed = True
        self.moved.emit()

    def show_all(self) -> None:
        was_zoomed, self.zoomed = self.zoomed, False
        self._frame()
        if was_zoomed:
            self.unzoomed.emit()

    def link_x(self, views: list["ChartView"]) -> None:
        """Makes the others follow this one's zoom along x."""

        def follow() -> None:
            for view in views:
                view.zoomed = True
                view.box.setXRange(*self.box.viewRange()[0], padding=0)

        self.moved.connect(follow)
        for view in views:
            self.unzoomed.connect(view.show_all)

    def mark(self, *points: int) -> None:
        """Rings the points that have these ids."""
        hits = [(t, np.isin(t.ids, points)) for t in self.chart.traces if t.ids is not None]
        x = np.concatenate([[], *(on_axis(t.x[at], self.chart.x) for t, at in hits)])
        y = np.concatenate([[], *(on_axis(t.y[at], self.chart.y) for t, at in hits)])
        self.canvas.ring_points(x, y)

    def make_figure(self) -> None:
        ranges = zip((self.chart.x, self.chart.y), self.box.viewRange(), strict=True)
        zoom = [
            float(f"{10**end if axis.log else end:.5g}") for axis, ends in ranges for end in ends
        ]
        self.document.figure_wanted.emit(self._whole(), zoom if self.zoomed else [])

    def copy_data(self) -> None:
        text = data_of(self._whole()).as_tab_separated(QLocale.system().decimalPoint())
        QApplication.clipboard().setText(text)

    def copy_picture(self) -> None:
        QApplication.clipboard().setPixmap(self.grab())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_data()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        # A right click is told from a right drag in `_click`.
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            self._menu().popup(event.globalPos())

    def hideEvent(self, _event: QEvent) -> None:
        self._is_outdated = "canvas" in vars(self)

    def resizeEvent(self, _event: QEvent) -> None:
        self._fit_caption()

    def _fit_caption(self) -> None:
        # Left to the layout, a wrapped caption would lose lines to a neighbour's stretch.
        self._is_fitted = True
        self._caption.setMinimumHeight(0)
        self._caption.setFixedHeight(max(self._caption.heightForWidth(self.width()), 0))

    def leaveEvent(self, _event: QEvent) -> None:
        self.hovered.emit(-1)

    def _whole(self) -> Chart:
        return replace(self.alone or self.chart, has_legend=True)

    def _menu(self) -> QMenu:
        menu = popup_menu(self)
        menu.addAction("Show all", self.show_all)
        self.extend_menu(menu)
        menu.addSeparator()
        menu.addAction("Copy data", self.copy_data)
        menu.addAction("Copy picture", self.copy_picture)
        menu.addAction("Save as a figure…", self.make_figure)
        return menu

    def _write_caption(self) -> None:
        chart = self.chart
        parts = [f"<b>{html.escape(chart.title)}</b>"] if self._titled else []
        parts += [
            f'<span style="color:{theme.on_screen(colour)}">{_GLYPHS[style]}</span>&nbsp;'
            + html.escape(text[:56]).replace(" ", "&nbsp;").replace("-", "-\u2060")
            for text, colour, style in chart.legend()[:16]
        ]
        if chart.map is not None:
            ramp = "".join(f'<span style="color:{colour}">█</span>' for colour in RAMP)
            low, high = (format_value(level, digits=2) for level in chart.map.levels)
            parts.append(f"{low}&nbsp;{ramp}&nbsp;{high}&nbsp;{html.escape(chart.map.label)}")
        if (caption := " &nbsp; ".join(parts)) != self._caption.text():
            self._caption.setText(caption)
            self._is_fitted = False
        if not self._is_held:
            self._caption.setVisible(bool(parts))
            if not self._is_fitted:
                self._fit_caption()

    def _frame(self) -> None:
        if self.zoomed:
            return
        x, y = self.chart.framed(max(self.box.width(), 1), max(self.box.height(), 1))
        if [x.tolist(), y.tolist()] != self.box.viewRange():
            self.box.setRange(xRange=x.tolist(), yRange=y.tolist(), padding=0)

    def _nearest(self, position: QPointF) -> tuple[Trace, int] | None:
        if not self.box.sceneBoundingRect().contains(position):
            return None
        at, (wide, high) = self.box.mapSceneToView(position), self.box.viewPixelSize()
        best: tuple[tuple[bool, float], Trace, int] | None = None
        for trace in (t for t in self.chart.traces if 0 < t.x.size <= LONG_TRACE):
            x, y = on_axis(trace.x, self.chart.x), on_axis(trace.y, self.chart.y)
            distance = np.nan_to_num(np.hypot((x - at.x()) / wide, (y - at.y()) / high), nan=np.inf)
            # Measured points go before the curves that pass through them.
            rank = (trace.ids is None, float(distance.min()))
            if rank[1] <= _REACH_PIXELS and (best is None or rank < best[0]):
                best = rank, trace, int(distance.argmin())
        return best and best[1:]

    def _hover(self, position: QPointF) -> None:
        found, chart, point = self._nearest(position), self.chart, -1
        at = self.box.mapSceneToView(position)
        bars = (bar for bar in chart.bars if bar_area(chart, bar).contains(at))
        text = next((f"{bar.label}: {format_value(bar.length)}" for bar in bars), "")
        text = next((shape.hint for shape in chart.shapes if shape.holds(at.x(), at.y())), text)
        if found is not None:
            trace, k = found
            point = -1 if trace.ids is None else int(trace.ids[k])
            values = ((chart.x, trace.x[k]), (chart.y, trace.y[k]))
            text = "\n".join(f"{axis.label}: {format_value(v)}" for axis, v in values if axis.label)
            text = (
                self.describe(point) if self.describe and point >= 0 else f"{trace.label}\n{text}"
            )
        self.mark(point)
        self.hovered.emit(point)
        QToolTip.showText(QCursor.pos(), tip(text.strip()), self)

    def _click(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.RightButton:
            self._menu().popup(QCursor.pos())
            return
        found = self._nearest(event.scenePos())
        if found is not None and found[0].ids is not None:
            self.clicked.emit(int(found[0].ids[found[1]]))
        elif event.double():
            self.show_all()

    def _box(self, area: QRectF) -> None:
        inside: set[int] = set()
        for trace in self.chart.traces:
            if trace.ids is not None:
                x, y = on_axis(trace.x, self.chart.x), on_axis(trace.y, self.chart.y)
                across = (x >= area.left()) & (x <= area.right())
                inside.update(trace.ids[across & (y >= area.top()) & (y <= area.bottom())].tolist())
        if inside:
            self.boxed.emit(sorted(inside))
