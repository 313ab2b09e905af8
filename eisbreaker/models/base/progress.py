"""How long work reports on itself."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

_Item = TypeVar("_Item")

# Called with the share done, from 0 to 1. It may raise CancelledError.
Progress = Callable[[float], None]


def no_progress(_done: float) -> None:
    """The callback for callers that do not watch."""


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """The callback for step `index` of `count` equal steps."""
    return lambda done: progress((index + done) / count)


def reporting(items: Sequence[_Item], progress: Progress) -> Iterator[_Item]:
    """The items, with the progress reported before each."""
    for number, item in enumerate(items):
        progress(number / len(items))
        yield item
