"""One chart on screen, with zoom, hover and export."""

import html
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QCursor
from PySide6.QtWidgets import QApplication, QLabel, QMenu, QToolTip, QWidget

from eisbreaker.app.gui import theme
from eisbreaker.app.gui.document import Document
from eisbreaker.app.gui.plots.items import (
    LONG_TRACE,
    ChartAxis,
    Items,
    bar_area,
    pen,
    screen_colour,
)
from eisbreaker.app.gui.widgets.basics import column, tip
from eisbreaker.app.gui.widgets.file_dialogs import ask_target
from eisbreaker.io.display.chart import Axis, Chart, Trace, on_axis
from eisbreaker.io.display.palette import RAMP
from eisbreaker.models.units import format_value

_REACH_PIXELS = 9
_GLYPHS = {"points": "●", "joined": "●", "hollow": "○", "line": "━", "dashed": "╌", "area": "■"}


class _Box(pg.ViewBox):
    """Left drag pans, or draws a box where that is wanted. Right and middle drag always pan."""

    boxed = Signal(QRectF)

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.draws_boxes = False
        self.disableAutoRange()

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        event.accept()
        if self.draws_boxes and axis is None and event.button() == Qt.MouseButton.LeftButton:
            self.updateScaleBox(event.buttonDownPos(), event.pos())
            if event.isFinish():
                self.rbScaleBox.hide()
                corners = (self.mapToView(event.buttonDownPos()), self.mapToView(event.pos()))
                self.boxed.emit(QRectF(*corners).normalized())
            return
        self.translateBy(self.mapToView(event.lastPos()) - self.mapToView(event.pos()))
        self.sigRangeChangedManually.emit([True, True])


class _Canvas(pg.PlotWidget):
    def sizeHint(self) -> QSize:
        return QSize(self.minimumSize())


class ChartView(QWidget):
    # These carry the `ids` of the chart's traces; -1 is none.
    hovered = Signal(int)
    clicked = Signal(int)
    boxed = Signal(list)
    unzoomed = Signal()

    def __init__(self, document: Document, titled: bool = True, min_height: int = 90) -> None:
        super().__init__()
        self.document, self.chart, self._titled = document, Chart("", Axis(), Axis()), titled
        self.describe: Callable[[int], str] | None = None
        self.zoomed, self._subject = False, object()
        self._dressed: object = None
        self._caption = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText, indent=6)
        self._caption.setMinimumWidth(40)
        self.box = _Box()
        axes = {side: ChartAxis(side) for side in ("left", "bottom")}
        self.canvas = _Canvas(viewBox=self.box, axisItems=axes, enableMenu=False)
        self.canvas.setMinimumSize(120, min_height)
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # By keyboard, the menu key opens the plot's menu.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setProperty("role", "plot")
        self.canvas.hideButtons()
        self.canvas.getPlotItem().layout.setContentsMargins(2, 7, 12, 2)
        self._items = Items(self.canvas.getPlotItem())
        self._ring = pg.ScatterPlotItem(size=14, brush=None)
        self._ring.setZValue(900)
        self.box.addItem(self._ring, ignoreBounds=True)
        self.setLayout(column(self._caption, (self.canvas, 1), margin=1, gap=0))
        self.box.sigRangeChangedManually.connect(lambda: setattr(self, "zoomed", True))
        self.box.sigResized.connect(self._frame)
        self.box.boxed.connect(self._box)
        document.restyled.connect(self._paint)
        self.canvas.scene().sigMouseMoved.connect(self._hover)
        self.canvas.scene().sigMouseClicked.connect(self._click)

    def show_chart(self, chart: Chart | None, subject: object = None) -> None:
        """A zoom lasts while `subject` and the axes stay the same."""
        self.setVisible(chart is not None)
        if chart is None:
            return
        if (now := (subject, chart.x.label, chart.y.label)) != self._subject:
            self._subject, self.zoomed = now, False
        self.chart = chart
        self.canvas.setAccessibleName(chart.title)
        self._paint()

    def _paint(self) -> None:
        self._dress()
        self._items.draw(self.chart)
        self._frame()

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

        self.box.sigRangeChangedManually.connect(follow)
        for view in views:
            self.unzoomed.connect(view.show_all)

    def mark(self, point: int) -> None:
        """Rings the points that have this id."""
        hits = [(t, t.ids == point) for t in self.chart.traces if t.ids is not None]
        x = np.concatenate([[], *(on_axis(t.x[at], self.chart.x) for t, at in hits)])
        y = np.concatenate([[], *(on_axis(t.y[at], self.chart.y) for t, at in hits)])
        if x.size or self._ring.data.size:
            self._ring.setData(x, y, pen=pen(theme.current().text, 1.5), antialias=True)

    def pixel_of(self, x: float, y: float) -> QPointF:
        """Where a point of the data lies on the canvas."""
        across, up = (
            on_axis(np.array([v]), a)[0] for v, a in ((x, self.chart.x), (y, self.chart.y))
        )
        return QPointF(self.canvas.mapFromScene(self.box.mapViewToScene(QPointF(across, up))))

    def save_picture(self) -> None:
        formats = {".png": "PNG picture", ".svg": "SVG drawing"}
        if path := ask_target(self, "Save the plot", self.chart.title, formats):
            chart, sources = self._as_seen(), self.document.project.source_files

            def write(_progress: object) -> None:
                from eisbreaker.io.reports.figures import save_picture  # Loads matplotlib.

                save_picture(chart, path, sources)

            saved = f"Saved {path}."
            announce = self.document.announced.emit
            self.document.tasks.run("Saving the plot", write, lambda _: announce(saved, "finding"))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        # A right click is told from a right drag in `_click`.
        if event.reason() != QContextMenuEvent.Reason.Mouse:
            self._menu().popup(event.globalPos())

    def resizeEvent(self, _event: QEvent) -> None:
        self._fit_caption()

    def _fit_caption(self) -> None:
        # Left to the layout, a wrapped caption would lose lines to a neighbour's stretch.
        self._caption.setMinimumHeight(0)
        self._caption.setMinimumHeight(max(self._caption.heightForWidth(self.width()), 0))

    def leaveEvent(self, _event: QEvent) -> None:
        self.hovered.emit(-1)

    def _as_seen(self) -> Chart:
        if not self.zoomed:
            return self.chart
        x, y = (
            replace(axis, limits=(10**low, 10**high) if axis.log else (low, high))
            for axis, (low, high) in zip(
                (self.chart.x, self.chart.y), self.box.viewRange(), strict=True
            )
        )
        return replace(self.chart, x=x, y=y)

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Show all", self.show_all)
        menu.addAction("Save as PNG or SVG…", self.save_picture)
        menu.addAction("Copy picture", lambda: QApplication.clipboard().setPixmap(self.grab()))
        return menu

    def _dress(self) -> None:
        chart, colours = self.chart, theme.current()
        parts = [f"<b>{html.escape(chart.title)}</b>"] * self._titled + [
            f'<span style="color:{screen_colour(colour)}">{_GLYPHS[style]}</span>&nbsp;'
            + html.escape(text[:48]).replace(" ", "&nbsp;")
            for text, colour, style in chart.legend()[:16]
        ]
        if chart.map is not None:
            ramp = "".join(f'<span style="color:{colour}">█</span>' for colour in RAMP)
            low, high = (format_value(level, digits=2) for level in chart.map.levels)
            parts.append(f"{low}&nbsp;{ramp}&nbsp;{high}&nbsp;{html.escape(chart.map.label)}")
        if (caption := " &nbsp; ".join(parts)) != self._caption.text():
            self._caption.setText(caption)
            self._fit_caption()
        self._caption.setVisible(bool(parts))
        look = (colours, chart.equal, *((a.label, a.log, a.ticks) for a in (chart.x, chart.y)))
        if look == self._dressed:
            return
        self._dressed = look
        self.canvas.setBackground(colours.surface)
        self.box.setAspectLocked(chart.equal)
        self.box.rbScaleBox.setPen(pen(colours.accent))
        self.box.rbScaleBox.setBrush(pg.mkBrush(colours.accent + "30"))
        for side, axis in (("bottom", chart.x), ("left", chart.y)):
            item = self.canvas.getAxis(side)
            item.is_log = axis.log
            item.setPen(colours.border)
            item.setTextPen(colours.muted)
            item.setTicks(None if axis.ticks is None else [list(axis.ticks)])
            item.setLabel(html.escape(axis.label), color=colours.text)
            item.showLabel(bool(axis.label))
        line = self.fontMetrics().height()
        self.canvas.getAxis("left").setWidth(6 if chart.y.ticks == () else 4 * line)
        self.canvas.getAxis("bottom").setHeight(
            line * (2.6 if chart.x.label or chart.x.ticks else 1.3)
        )

    def _frame(self) -> None:
        if self.zoomed:
            return
        x, y = self.chart.framed(max(self.box.width(), 1), max(self.box.height(), 1))
        self.box.setRange(xRange=x, yRange=y, padding=0)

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
                hit = (
                    (x >= area.left())
                    & (x <= area.right())
                    & (y >= area.top())
                    & (y <= area.bottom())
                )
                inside.update(trace.ids[hit].tolist())
        if inside:
            self.boxed.emit(sorted(inside))
