"""One colour-blind-safe palette for screen and report (Okabe and Ito, then Paul Tol)."""

from collections import Counter
from collections.abc import Iterable, Mapping
from zlib import crc32

import numpy as np

from eisbreaker.models.base.arrays import Array, Floats

BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
SKY, PURPLE, SAND, GREY = "#56B4E9", "#CC79A7", "#DDCC77", "#8A929B"
SERIES = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, "#999933", "#882255")
# Stands for the colour of text, which depends on the theme.
INK = "ink"
# Ohmic losses are cool, activation is warm and transport is green.
_IRIS, _ICE, _INDIGO, _NAVY, _LILAC = "#6E7FCB", "#A9D8F2", "#5B4BA8", "#27496D", "#BDB2E8"
BY_PROCESS = {
    "ohmic": (
        SKY,
        _IRIS,
        BLUE,
        _ICE,
        _INDIGO,
        _NAVY,
        _LILAC,
        "#6B8BA4",
        "#9A6FD0",
        "#3F5BE0",
        "#8FB0FF",
        "#2E86AB",
    ),
    "activation": (ORANGE, VERMILION, PURPLE, SAND, "#882255"),
    "transport": (GREEN, "#999933"),
}
# The usual rows of a breakdown, by a word in their key.
_BY_WORD = {
    "series": SKY,
    "ohmic": SKY,
    "high_frequency": _IRIS,
    "solid": _ICE,
    "liquid": BLUE,
    "membrane": _INDIGO,
    "separator": "#9A6FD0",
    "collector": _NAVY,
    "contact": "#6B8BA4",
    "electrolyte": _LILAC,
    "activation": ORANGE,
    "charge_transfer": ORANGE,
    "faradaic": VERMILION,
    "other_electrode": PURPLE,
    "transport": GREEN,
}
_USUAL = frozenset(_BY_WORD.values())
# Viridis, without its ends, which vanish on a dark and on a white ground.
RAMP = ("#5A3E9B", "#39568C", "#287D8E", "#1F9E89", "#4AC16D", "#B8D430")


def series_colour(index: int) -> str:
    return SERIES[index % len(SERIES)]


def channels(colour: str) -> list[int]:
    return [int(colour[k : k + 2], 16) for k in (1, 3, 5)]


def ramp_colour(share: float) -> str:
    return "#" + ramp_pixels(np.array(share)).tobytes().hex().upper()


def ramp_pixels(shares: Floats) -> Array:
    """Red, green and blue bytes for each share, along a last axis."""
    stops, table = np.linspace(0, 1, len(RAMP)), np.array([channels(colour) for colour in RAMP])
    parts = [np.interp(np.nan_to_num(shares), stops, part) for part in table.T]
    return np.stack(parts, axis=-1).round().astype(np.uint8)


def brightness(colour: str) -> float:
    """From 0 to 255, as the eye weighs it."""
    red, green, blue = channels(colour)
    return 0.299 * red + 0.587 * green + 0.114 * blue


def text_colour_on(colour: str) -> str:
    return "#14181D" if brightness(colour) > 135 else "#FFFFFF"


def colours_by_key(processes: Mapping[str, str]) -> dict[str, str]:
    """A shade of its process for each row. It goes by the key, so it holds from cell to cell.

    Only where two rows of one chart would look alike does one of them move on to a free shade.
    """

    def usual(key: str) -> str | None:
        shades = BY_PROCESS.get(processes[key], ())
        return next(
            (c for word, c in _BY_WORD.items() if word in key.lower() and c in shades), None
        )

    colours: dict[str, str] = {}
    for key in sorted(processes, key=lambda key: (key not in _BY_WORD, not usual(key), key)):
        shades = BY_PROCESS.get(processes[key], (GREY,))
        if processes[key] == "ohmic":
            # Other layers first try the shades that no usual row would take from them.
            start = crc32(key.casefold().encode()) % len(shades)
            shades = tuple(sorted(shades[start:] + shades[:start], key=_USUAL.__contains__))
        wanted = [*filter(None, [usual(key)]), *shades]
        colours[key] = next((each for each in wanted if each not in colours.values()), wanted[0])
    return colours


def shades_for(processes: Iterable[str]) -> list[str]:
    """Losses of one kind take the shades of its colour in turn."""
    colours, seen = [], Counter[str]()
    for process in processes:
        shades = BY_PROCESS.get(process, (GREY,))
        colours.append(shades[seen[process] % len(shades)])
        seen[process] += 1
    return colours
