"""The mark by which the program knows its own spreadsheets among measurements."""

import codecs
import zipfile
from contextlib import suppress
from pathlib import Path

from eisbreaker.io.disk.names import reachable

MARK = "eisbreaker report"


def is_own_report(path: Path) -> bool:
    path = reachable(path)
    with suppress(OSError, KeyError, RuntimeError, zipfile.BadZipFile):
        if path.suffix.lower() == ".csv":
            start = codecs.BOM_UTF8 + MARK.encode()
            with path.open("rb") as stream:
                return stream.read(len(start)) == start
        if path.suffix.lower() == ".xlsx":
            with zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as properties:
                return MARK.encode() in properties.read(10_000)
    return False
