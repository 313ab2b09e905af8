"""Knowing the files that this program wrote: they are no measurements, and may be replaced."""

import io
import re
import tomllib
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import tomli_w

from eisbreaker.io.disk.files import MEGABYTE, is_file, read_bytes
from eisbreaker.io.disk.paths import reachable
from eisbreaker.models.base.errors import InputError

MARK = "eisbreaker report"
_CSV_START = MARK.encode("utf-8-sig")
_LARGEST_OUTPUT = 2000 * MEGABYTE
# The first release's PDFs bear no mark, but open with a rule of this colour and length.
_FIRST_RELEASE_RULE = re.compile(rb"cs 0 0\.4470\d* 0\.6980\d* scn\s504\.56")


def is_own_report(path: Path) -> bool:
    """Whether a spreadsheet among measurements is a report, even one that has been edited."""
    path = reachable(path)
    with suppress(OSError, KeyError, RuntimeError, zipfile.BadZipFile):
        if path.suffix.lower() == ".csv":
            with path.open("rb") as stream:
                return stream.read(len(_CSV_START)) == _CSV_START
        if path.suffix.lower() == ".xlsx":
            return MARK in _properties_of(path)
    return False


def refuse_foreign(path: Path, consent: str) -> None:
    """`consent` is how the user would say that the file may go."""
    if is_foreign(path):
        raise InputError(
            f"{path.name} exists, and eisbreaker did not write it, or it has been edited since. "
            f"Choose another name, or {consent} to replace it."
        )


def is_foreign(path: Path) -> bool:
    """Whether replacing the file could lose something that this program cannot make again."""
    if not is_file(path):
        return False
    content = _content_of(path)
    try:
        return bool(content) and not _IS_OWN[path.suffix.lower()](content)
    except (KeyError, ValueError, RuntimeError, EOFError, zipfile.BadZipFile, zlib.error):
        return True


def _content_of(path: Path) -> bytes:
    try:
        return read_bytes(path, _LARGEST_OUTPUT)
    except InputError as error:
        raise InputError(f"{path.name} cannot be replaced. {error}") from None


def _is_own_table(content: bytes) -> bool:
    # A spreadsheet program that saves it again pads this line with separators.
    return content.startswith(_CSV_START + b"\r\n")


def _properties_of(workbook: Path | io.BytesIO) -> str:
    with zipfile.ZipFile(workbook) as book, book.open("docProps/core.xml") as stream:
        return stream.read(10_000).decode(errors="replace")


def _is_own_workbook(content: bytes) -> bool:
    properties = _properties_of(io.BytesIO(content))
    editors = set(re.findall(r"lastModifiedBy>([^<]+)</", properties))
    return MARK in properties and editors <= {"eisbreaker"}


def _is_own_pdf(content: bytes) -> bool:
    # A viewer adds comments after the first end mark, or writes the file in its own layout.
    if content.count(b"%%EOF") != 1 or not re.search(rb"/Creator ?\(Typst", content):
        return False
    streams = re.finditer(rb"FlateDecode[^>]*>>\s*stream\r?\n(?=(.{0,2000}))", content, re.S)
    return MARK.encode() in content or any(_opens_with_the_rule(found[1]) for found in streams)


def _opens_with_the_rule(stream: bytes) -> bool:
    return bool(_FIRST_RELEASE_RULE.search(zlib.decompressobj().decompress(stream, 300)))


def _is_own_method(content: bytes) -> bool:
    """A comment or a layout of the user's own does not survive being written again."""
    fields = tomllib.loads(text := content.decode())
    return "[method]\nversion = " in text and tomli_w.dumps(fields) == text


def _is_own_project(content: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return "project.json" in archive.namelist()


def _is_own_drawing(content: bytes) -> bool:
    # A drawing program that saves it again puts a declaration first.
    return content.startswith(b"<svg ") and MARK.encode() in content[:1000]


_IS_OWN = {
    ".svg": _is_own_drawing,
    ".png": lambda content: MARK.encode() in content[:200],
    ".csv": _is_own_table,
    ".xlsx": _is_own_workbook,
    ".pdf": _is_own_pdf,
    ".toml": _is_own_method,
    ".eisb": _is_own_project,
}
