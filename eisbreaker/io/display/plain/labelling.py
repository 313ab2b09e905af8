"""Places for a chart's notes that keep them off the curves and off each other."""

from collections.abc import Callable, Iterator

import numpy as np

from eisbreaker.io.display.plain.chart import Chart, Note
from eisbreaker.models.base.arrays import Complexes, Floats

# From the chart's values to places on the plot: x + iy from its top left corner, y downward.
Placing = Callable[[Floats, Floats], Complexes]
# Turns away from the direction that a note asks for, in the order in which they are tried.
_TURNS = np.exp(1j * np.radians([0, 30, -30, 60, -60, 180, 90, -90]))
_MOST_OBSTACLES = 3000


def placed_notes(
    chart: Chart, place: Placing, size: complex, width_of: Callable[[str], float], line: float
) -> Iterator[tuple[complex, list[str]]]:
    """The centre and the lines of each note that has room on a plot of this size."""
    if not chart.notes:
        return
    obstacles, boxes = _obstacles(chart, place, size, line), list[tuple[complex, complex]]()
    anchors = place(np.array([n.x for n in chart.notes]), np.array([n.y for n in chart.notes]))
    for note, anchor in zip(chart.notes, anchors.tolist(), strict=True):
        if not (0 <= anchor.real <= size.real and 0 <= anchor.imag <= size.imag):
            continue
        near = obstacles[np.abs(obstacles - anchor) < 2 * width_of(note.text) + 4 * line]
        for text in filter(None, (note.text, note.shorter)):
            lines = text.split("\n")
            half = complex(max(map(width_of, lines)), line * len(lines)) / 2
            centres = _candidates(note, anchor, half, line)
            free = _inside(centres, half, size) & _clear(
                centres, half + line * (0.25 + 0.15j), near
            )
            for centre, other in boxes:
                free &= _clear(centres, half + other + 0.3 * line, np.array([centre]))
            if free.any() or not note.optional:
                boxes.append((complex(centres[free.argmax()]), half))
                yield boxes[-1][0], lines
                break


def _candidates(note: Note, anchor: complex, half: complex, line: float) -> Complexes:
    """Around the point, first close to it and then a little further."""
    ways = (note.direction * _TURNS).conj()
    # How far the box reaches from its centre along each way.
    depth = np.abs(ways.real) * half.real + np.abs(ways.imag) * half.imag
    return np.asarray(anchor + ways * (depth + line * np.array([[0.4], [0.9]]))).T.ravel()


def _inside(centres: Complexes, half: complex, size: complex) -> np.ndarray:
    off, room = centres - size / 2, size / 2 - half
    return np.asarray((np.abs(off.real) <= room.real) & (np.abs(off.imag) <= room.imag))


def _clear(centres: Complexes, half: complex, points: Complexes) -> np.ndarray:
    off = centres[:, None] - points
    return np.asarray(
        ~((np.abs(off.real) < half.real) & (np.abs(off.imag) < half.imag)).any(axis=1)
    )


def _obstacles(chart: Chart, place: Placing, size: complex, line: float) -> Complexes:
    curves = [(t.x, t.y) for t in chart.traces] + [(s.x, s.y) for s in chart.shapes]
    x, y = (np.concatenate([[], *(curve[k] for curve in curves)]) for k in (0, 1))
    stride = x.size // _MOST_OBSTACLES + 1
    points = place(x[::stride], y[::stride])
    if not chart.strips:
        return points
    level = place(np.ones(1), np.zeros(1)).imag
    return np.concatenate([points, np.arange(0, size.real, line) + 1j * level])
