"""The drawing of a circuit, as SVG, with the place of each element in it."""

import re
import threading
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from eisbreaker.models.circuits.tree import Leaf, Node

_WIDTH, _HEIGHT, _LEAD = 1.75, 1.15, 0.3
_POINTS_PER_UNIT = 36
_IMPORTING = threading.Lock()
_SYMBOLS = {"R": "Resistor", "C": "Capacitor", "L": "Inductor", "La": "Inductor", "CPE": "CPE"}


@dataclass(frozen=True)
class Schematic:
    svg: str
    # Left, top, width and height of each element, in the SVG's own coordinates.
    places: dict[Leaf, tuple[float, float, float, float]]


def load_schemdraw() -> Any:
    """Slow the first time, where the user has matplotlib."""
    if not find_spec("matplotlib"):
        return import_module("schemdraw")
    matplotlib: Any = import_module("matplotlib")
    # On import, schemdraw has matplotlib pick a backend for windows, which would load Qt.
    with _IMPORTING:
        pick_backend, matplotlib.get_backend = matplotlib.get_backend, lambda: "svg"
        try:
            return import_module("schemdraw")
        finally:
            matplotlib.get_backend = pick_backend


@lru_cache(maxsize=64)
def draw_schematic(root: Node, ink: str = "#1B2128", font: str = "DejaVu Sans") -> Schematic:
    schemdraw = load_schemdraw()
    drawing = schemdraw.Drawing(canvas="svg", show=False, color=ink, lw=1.5, margin=0.1)
    sheet = _Sheet(drawing, schemdraw.elements)
    width, height = _size(root)
    sheet.place(root, 0, 0, width)
    for x in (0, width):
        drawing.add(schemdraw.elements.Dot(open=False, radius=0.06).at((x, 0)))
    body = re.sub(
        r"^.*?<svg[^>]*>|</svg>\s*$", "", drawing.get_imagedata("svg").decode(), flags=re.S
    )
    left, top, wide, high = (
        _POINTS_PER_UNIT * size for size in (-0.15, -height / 2 - 0.2, width + 0.3, height + 0.1)
    )
    # The labels are plain text elements, since Qt's SVG renderer misplaces schemdraw's own.
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide:.1f}" height="{high:.1f}" '
        f'viewBox="{left:.1f} {top:.1f} {wide:.1f} {high:.1f}">{body}<g fill="{ink}" '
        f'font-family="{escape(font)}" text-anchor="middle">'
        f"{''.join(sheet.labels)}</g></svg>"
    )
    return Schematic(svg, sheet.places)


def _size(node: Node) -> tuple[float, float]:
    if isinstance(node, Leaf):
        return max(_WIDTH, 0.19 * len(_label(node)) + 0.3), _HEIGHT
    widths, heights = zip(*map(_size, node.children), strict=True)
    return (max(widths) + 2 * _LEAD, sum(heights)) if node.parallel else (sum(widths), max(heights))


def _label(leaf: Leaf) -> str:
    return f"{leaf.copies} × {leaf.name}" if leaf.copies > 1 else leaf.name


class _Sheet:
    def __init__(self, drawing: Any, elements: Any) -> None:
        self.drawing, self.elements = drawing, elements
        self.labels: list[str] = []
        self.places: dict[Leaf, tuple[float, float, float, float]] = {}

    def wire(self, start: tuple[float, float], end: tuple[float, float]) -> None:
        self.drawing.add(self.elements.Line().endpoints(start, end))

    def text(self, x: float, y: float, text: str, size: int) -> None:
        x, y = x * _POINTS_PER_UNIT, -y * _POINTS_PER_UNIT
        self.labels.append(f'<text x="{x:.1f}" y="{y:.1f}" font-size="{size}">{text}</text>')

    def place(self, node: Node, x: float, y: float, width: float) -> None:
        natural, height = _size(node)
        if isinstance(node, Leaf):
            self.leaf(node, x, y, width)
        elif node.parallel:
            levels, top = [], y + height / 2
            for child in node.children:
                levels.append(top - _size(child)[1] / 2)
                top -= _size(child)[1]
                self.place(child, x + _LEAD, levels[-1], width - 2 * _LEAD)
            for outer, inner in ((x, x + _LEAD), (x + width, x + width - _LEAD)):
                self.wire((outer, y), (inner, y))
                self.wire((inner, levels[0]), (inner, levels[-1]))
        else:
            for child in node.children:
                share = _size(child)[0] * width / natural
                self.place(child, x, y, share)
                x += share

    def leaf(self, leaf: Leaf, x: float, y: float, width: float) -> None:
        symbol = getattr(self.elements, _SYMBOLS.get(leaf.symbol, "RBox"))
        self.drawing.add(symbol().endpoints((x, y), (x + width, y)))
        middle = x + width / 2
        self.text(middle, y + 0.37, _label(leaf), 11)
        if leaf.symbol not in _SYMBOLS:
            inside = "pore" if leaf.symbol.startswith(("Pore", "Rails")) else leaf.symbol
            self.text(middle, y - 0.1, inside, 10)
        box = (middle - 0.75, -y - 0.7, 1.5, 1.08)
        left, top, wide, high = (_POINTS_PER_UNIT * size for size in box)
        self.places[leaf] = (left, top, wide, high)
