"""How a figure is lettered, and how much room its letters take. All lengths are in points."""

from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

POINTS_PER_MM = 72 / 25.4
TEXT, MUTED, GRID = "#1B2128", "#56606B", "#E6E9ED"
OWN_FONT = "DejaVu Sans"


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


@cache
def font_folder() -> Path:
    """matplotlib ships DejaVu. Finding it does not import matplotlib, which is slow."""
    spec = find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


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

    with (font_folder() / "DejaVuSans.ttf").open("rb") as stream:
        return ImageFont.truetype(stream, 1000, layout_engine=ImageFont.Layout.BASIC)
