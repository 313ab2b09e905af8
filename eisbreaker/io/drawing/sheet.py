"""An SVG drawing, built from a few kinds of mark. A place is x + iy in points, with y downward."""

import base64
import io
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape

import numpy as np

from eisbreaker.io.disk.own_files import MARK
from eisbreaker.io.display.plain.table import printable
from eisbreaker.io.drawing.look import OWN_FONT, POINTS_PER_MM, TEXT, Look
from eisbreaker.models.base.arrays import Array, Complexes

# Far outside any page, and small enough for every viewer's arithmetic.
_FAR = 1e5
# The corners of markers, which cover about the area of a circle 1 across.
_POLYGONS = {
    "triangle": 0.72 * np.exp(1j * np.radians([-90, 30, 150])),
    "inverted triangle": 0.72 * np.exp(1j * np.radians([90, 210, 330])),
    "diamond": 0.63 * np.array([1, 1j, -1, -1j]),
}
MARKERS = ("circle", "square", *_POLYGONS)


class Sheet:
    def __init__(self, look: Look) -> None:
        self.look, self._parts, self._clips = look, list[str](), 0

    def svg(self, size: complex) -> bytes:
        fonts = ", ".join(f"'{escape(font)}'" for font in dict.fromkeys([self.look.font, OWN_FONT]))
        millimetres = size / POINTS_PER_MM
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{millimetres.real:.6g}mm" height="{millimetres.imag:.6g}mm" '
            f'viewBox="0 0 {size.real:.3f} {size.imag:.3f}" stroke-linejoin="round" '
            f'font-family="{fonts}, sans-serif" font-size="{self.look.font_pt:g}">\n'
            f"<!-- {MARK} -->\n" + "\n".join(self._parts) + "\n</svg>\n"
        ).encode()

    @contextmanager
    def clipped(self, corner: complex, size: complex) -> Iterator[None]:
        """Marks are placed from the corner, and cut off at the box's edges."""
        self._clips += 1
        self._parts.append(
            f'<clipPath id="c{self._clips}"><rect width="{size.real:.2f}" '
            f'height="{size.imag:.2f}"/></clipPath><g clip-path="url(#c{self._clips})" '
            f'transform="translate({corner.real:.2f} {corner.imag:.2f})">'
        )
        yield
        self._parts.append("</g>")

    def text(
        self,
        at: complex,
        text: str,
        anchor: str = "middle",
        colour: str = TEXT,
        size: float = 1.0,
        bold: bool = False,
        upright: bool = False,
    ) -> None:
        """`at` is level with the middle of the first line."""
        points = size * self.look.font_pt
        style = f'text-anchor="{anchor}" fill="{colour}"'
        if size != 1:
            style += f' font-size="{points:.3g}"'
        if bold:
            style += ' font-weight="bold"'
        if upright:
            style += f' transform="rotate(-90 {at.real:.2f} {at.imag:.2f})"'
        for number, line in enumerate(printable(text).split("\n")):
            y = at.imag + points * (0.35 + 1.2 * number)
            if (words := escape(line, quote=False)).strip():
                self._parts.append(f'<text x="{at.real:.2f}" y="{y:.2f}" {style}>{words}</text>')

    def line(self, points: Complexes, colour: str, width: float, dashed: bool = False) -> None:
        """A NaN breaks it."""
        known = np.isfinite(points)
        breaks = np.flatnonzero(known[1:] != known[:-1]) + 1
        runs = (run for run in np.split(points, breaks) if run.size > 1 and np.isfinite(run[0]))
        dashes = f' stroke-dasharray="{3.7 * width:.2f} {1.8 * width:.2f}"' if dashed else ""
        self._stroke(
            "".join("M" + _listed(run, "%.2f %.2f ") for run in runs), colour, width, dashes
        )

    def strokes(self, starts: Array, ends: Array, colour: str, width: float) -> None:
        pairs = np.stack(np.broadcast_arrays(starts, ends), axis=-1).reshape(-1, 2)
        pairs = pairs[np.isfinite(pairs).all(axis=1)].astype(complex)
        self._stroke(_listed(pairs, "M%.2f %.2f %.2f %.2f"), colour, width)

    def dots(self, points: Complexes, colour: str, size: float, marker: str = "circle") -> None:
        if marker in _POLYGONS:
            outlines = points[np.isfinite(points)][:, None] + size * _POLYGONS[marker]
            if path := _listed(outlines, f"M{'%.2f %.2f ' * outlines.shape[1]}z"):
                self._parts.append(f'<path d="{path}" fill="{colour}"/>')
            return
        # A stroke of no length is a dot, in a tenth of the bytes of a circle.
        cap = f' stroke-linecap="{"square" if marker == "square" else "round"}"'
        self._stroke(_listed(points[np.isfinite(points)], "M%.2f %.2fh.01"), colour, size, cap)

    def fill(self, points: Complexes, colour: str, opacity: float = 1.0) -> None:
        if (known := points[np.isfinite(points)]).size > 2:
            faint = f' fill-opacity="{opacity:g}"' if opacity < 1 else ""
            self._parts.append(
                f'<path d="M{_listed(known, "%.2f %.2f ")}z" fill="{colour}"{faint}/>'
            )

    def picture(self, corner: complex, size: complex, pixels: Array) -> None:
        """`pixels` is (row, column, red green blue), from the top."""
        from PIL import Image

        stream = io.BytesIO()
        Image.fromarray(pixels).save(stream, "png")
        self._parts.append(
            f'<image x="{corner.real:.2f}" y="{corner.imag:.2f}" width="{size.real:.2f}" '
            f'height="{size.imag:.2f}" preserveAspectRatio="none" '
            f'xlink:href="data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"/>'
        )

    def _stroke(self, path: str, colour: str, width: float, more: str = "") -> None:
        if path:
            self._parts.append(
                f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width:.2f}"{more}/>'
            )


def corners(first: complex, second: complex) -> Complexes:
    """The outline of a box, closed."""
    return np.array(
        [first, complex(second.real, first.imag), second, complex(first.real, second.imag), first]
    )


def _listed(points: Complexes, form: str) -> str:
    numbers = np.ascontiguousarray(points, complex).view(float).clip(-_FAR, _FAR)
    return (form * len(points)) % tuple(numbers.ravel().tolist())
