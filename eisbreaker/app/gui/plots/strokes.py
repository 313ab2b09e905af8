"""Lines and markers from arrays, in one call to Qt each. A place is x + iy in pixels."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPixmap, QPolygonF

from eisbreaker.models.base.arrays import Complexes, Floats

# Far outside any screen, and small enough for Qt's whole numbers.
_FAR = 1e6
# A wide line takes ten times as long to paint as a thin one, so it is painted as three thin ones.
_THICKENING = np.array([-0.35 - 0.2j, 0.35 - 0.2j, 0.4j])


@lru_cache(maxsize=512)
def pen(colour: str, width: float = 1.0, dashed: bool = False) -> Any:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return pg.mkPen(colour, width=width, style=style)


def polygon(points: Complexes) -> QPolygonF:
    shape: QPolygonF = pg.functions.create_qpolygonf(points.size)
    numbers = np.ascontiguousarray(points).view(float).reshape(-1, 2)
    np.minimum(np.maximum(numbers, -_FAR), _FAR, out=pg.functions.ndarray_from_qpolygonf(shape))
    return shape


def draw_line(
    painter: QPainter, points: Complexes, colour: str, bold: bool = False, dashed: bool = False
) -> None:
    """A NaN breaks it."""
    known, runs = np.isfinite(points), [points]
    if not known.all():
        ends = np.flatnonzero(np.diff(known, prepend=False, append=False)).tolist()
        runs = [points[start:stop] for start, stop in zip(ends[::2], ends[1::2], strict=True)]
    painter.setPen(pen(colour, 1.0, dashed))
    for run in (run for run in runs if run.size > 1):
        shape = polygon(run)
        for shift in _THICKENING.tolist() if bold else [0j]:
            painter.drawPolyline(shape.translated(shift.real, shift.imag) if bold else shape)


def draw_strokes(painter: QPainter, starts: Complexes, ends: Complexes, colour: str) -> None:
    known = np.isfinite(starts) & np.isfinite(ends)
    lines = pg.Qt.internals.PrimitiveArray(pg.QtCore.QLineF, 4)
    lines.resize(int(known.sum()))
    if len(lines):
        lines.ndarray()[:] = (
            np.column_stack([starts[known], ends[known]]).view(float).clip(-_FAR, _FAR)
        )
        painter.setPen(pen(colour))
        painter.drawLines(*lines.drawargs())


def draw_markers(
    painter: QPainter, points: Complexes, edge: str, fill: str, size: int, square: bool
) -> None:
    points = points[np.abs(points) < _FAR]
    if not points.size:
        return
    ratio = painter.device().devicePixelRatioF()
    sprite = _sprite(edge, fill, size, square, ratio)
    (table, arguments), side = _fragments(points.size), sprite.width()
    # Place, source rectangle, scale, rotation and opacity.
    table[:] = (0, 0, 0, 0, side, side, 1 / ratio, 1 / ratio, 0, 1)
    table[:, 0], table[:, 1] = points.real, points.imag
    painter.drawPixmapFragments(*arguments[1:], sprite)  # type: ignore[call-arg]


@lru_cache(maxsize=16)
def _fragments(count: int) -> tuple[Floats, tuple[Any, ...]]:
    """A table to fill in; then its owner, and the arguments by which Qt reads it."""
    fragments = pg.Qt.internals.PrimitiveArray(QPainter.PixmapFragment, 10)
    fragments.resize(count)
    return fragments.ndarray(), (fragments, *fragments.drawargs())


@lru_cache(maxsize=512)
def _sprite(edge: str, fill: str, size: int, square: bool, ratio: float) -> QPixmap:
    side = math.ceil((size + 2) * ratio)
    sprite, box = QPixmap(side, side), QRectF(0, 0, size * ratio, size * ratio)
    box.moveCenter(QPointF(side / 2, side / 2))
    sprite.fill(Qt.GlobalColor.transparent)
    with QPainter(sprite) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(edge, ratio))
        painter.setBrush(QColor(fill))
        (painter.drawRect if square else painter.drawEllipse)(box)
    return sprite
