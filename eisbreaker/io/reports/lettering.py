"""matplotlib's settings for a figure: the same for every user, with letters for every name."""

import logging
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import fontManager

# For Chinese, Japanese and Korean, which DejaVu lacks: those of Windows, macOS and Linux.
_FALLBACKS = (
    *("Microsoft YaHei", "Yu Gothic", "Microsoft JhengHei", "Malgun Gothic", "SimSun", "MS Gothic"),
    *("PingFang SC", "Hiragino Sans", "Hiragino Sans GB", "Apple SD Gothic Neo"),
    *("Noto Sans CJK JP", "Noto Sans CJK SC", "WenQuanYi Zen Hei", "Droid Sans Fallback"),
    "Arial Unicode MS",
)


@cache
def fallback_fonts() -> tuple[str, ...]:
    # Some have no bold face. The regular one will do, and needs no remark.
    logging.getLogger("matplotlib.font_manager").addFilter(
        lambda record: "font weight" not in record.getMessage()
    )
    installed = set(fontManager.get_font_names())
    return tuple(name for name in _FALLBACKS if name in installed)


def own_style(style: dict[Any, Any], with_fallback: bool) -> AbstractContextManager[None]:
    """`style` over matplotlib's defaults, whatever a matplotlibrc or a script has set.

    An SVG needs no fallback: it holds text, and its viewer finds the letters.
    """
    settings: dict[Any, Any] = {k: v for k, v in mpl.rcParamsDefault.items() if k != "backend"}
    families = [style["font.family"], *(fallback_fonts() if with_fallback else ())]
    return mpl.rc_context(settings | style | {"font.family": families})
