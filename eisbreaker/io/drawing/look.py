"""How a figure is lettered, and how much room its letters take. All lengths are in points."""

import io
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib import resources
from typing import Any

from eisbreaker.io.display.plain.palette import INK

POINTS_PER_MM = 72 / 25.4
TEXT, MUTED, GRID = "#1B2128", "#56606B", "#E6E9ED"
OWN_FONT = "DejaVu Sans"
FONTS = resources.files("eisbreaker") / "resources" / "fonts"


@dataclass(frozen=True)
class Look:
    font: str = OWN_FONT
    font_pt: float = 7.5
    grid: bool = True

    @property
    def line(self) -> float:
        return 1.25 * self.font_pt

    @property
    def weight(self) -> float:
        """Lines and markers grow with the letters."""
        return self.font_pt / 7.5

    def width_of(self, text: str, size: float = 1.0) -> float:
        """Measured in DejaVu Sans, which is wider than the fonts that journals ask for."""
        return self.font_pt * size * _ems(text)


@lru_cache(maxsize=4096)
def _ems(text: str) -> float:
    return max(sum(map(_advance, line)) for line in text.split("\n"))


@cache
def _advance(letter: str) -> float:
    # Chinese, Japanese and Korean letters, which DejaVu lacks, are square.
    return 1.0 if ord(letter) >= 0x2E80 else float(_font().getlength(letter)) / 1000


@cache
def _font() -> Any:
    from PIL import ImageFont

    stream = io.BytesIO((FONTS / "DejaVuSans.ttf").read_bytes())
    return ImageFont.truetype(stream, 1000, layout_engine=ImageFont.Layout.BASIC)


def on_paper(colour: str) -> str:
    return TEXT if colour == INK else colour
