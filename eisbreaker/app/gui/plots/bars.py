"""Stacked bars on screen, with their ranges."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from eisbreaker.app.gui.widgets import theme
from eisbreaker.io.display.plain.chart import BAR_WIDTH, Bar, Chart
from eisbreaker.io.display.plain.palette import GREY, text_colour_on


def bar_area(chart: Chart, bar: Bar) -> QRectF:
    if chart.horizontal:
        return QRectF(bar.start, bar.place - BAR_WIDTH / 2, bar.length, BAR_WIDTH).normalized()
    return QRectF(bar.place - BAR_WIDTH / 2, bar.start, BAR_WIDTH, bar.length).normalized()


def paint_bar(painter: QPainter, box: QRectF, bar: Bar) -> None:
    colours, colour = theme.current(), theme.on_screen(bar.colour)
    style = Qt.BrushStyle.BDiagPattern if bar.hatched else Qt.BrushStyle.SolidPattern
    is_faint = bar.hatched and bar.colour == GREY
    painter.setBrush(QBrush(QColor(colours.border if is_faint else colour), style))
    outlined = min(box.width(), box.height()) > 3
    edge = QColor(colour if bar.hatched else colours.surface)
    painter.setPen(QPen(edge) if outlined else QPen(Qt.PenStyle.NoPen))
    painter.drawRect(box)
    metrics = painter.fontMetrics()
    if (
        box.height() >= metrics.height() - 2
        and box.width() > metrics.horizontalAdvance(bar.text) + 4
    ):
        painter.setPen(QColor(colours.text if bar.hatched else text_colour_on(colour)))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, bar.text)


def paint_range(painter: QPainter, box: QRectF, bar: Bar, horizontal: bool, number: int) -> None:
    if not bar.length:
        return
    pixels = (box.width() if horizontal else -box.height()) / abs(bar.length)
    ends = [(end - min(bar.start, bar.start + bar.length)) * pixels for end in bar.whisker]
    if abs(ends[1] - ends[0]) < 2:
        return
    if horizontal:
        # Neighbours take turns at the top and the bottom, so that their ranges can overlap.
        level = box.bottom() - 4 if number % 2 else box.top() + 4
        tips, cap = [QPointF(box.left() + end, level) for end in ends], QPointF(0, 3)
    else:
        level = box.right() - box.width() / 7 * (1 + number % 2)
        tips, cap = [QPointF(level, box.bottom() + end) for end in ends], QPointF(3, 0)
    painter.setPen(QColor(theme.current().text))
    painter.drawLine(*tips)
    for tip in tips:
        painter.drawLine(tip - cap, tip + cap)
