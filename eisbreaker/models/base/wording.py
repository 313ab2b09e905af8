"""Small pieces of English that messages share."""

import re
from collections.abc import Iterable


def listed(words: Iterable[str], joiner: str = "and") -> str:
    *first, last = words
    return f"{', '.join(first)} {joiner} {last}" if first else last


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters, such as those of mΩ, as they are."""
    return text[:1].upper() + text[1:]


def natural_key(text: str) -> list[tuple[str, int]]:
    """Sorts `cell 2` before `cell 10`."""
    return [
        (word, int(number or -1)) for word, number in re.findall(r"(\D*)(\d{0,18})", text.lower())
    ]
