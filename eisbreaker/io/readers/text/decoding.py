"""From bytes to lines, whatever saved the file."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PIECE = 1 << 21
_LINE_END = re.compile(r"\r*\n|\r")


def decode(data: bytes) -> str:
    return _decoded(data).replace("\ufeff", "")


def split_lines(text: str) -> list[str]:
    """Splits at LF, CRLF, CR CR LF and a bare CR. A final line end leaves an empty last line."""
    lines, start = [""], 0
    # In pieces, since no other thread can run during one long call.
    while start < len(text):
        stop = text.find("\n", start + _PIECE) + 1 or len(text)
        lines[-1:] = _split(text[start:stop].rstrip("\x1a"))
        start = stop
    return lines


def _split(text: str) -> list[str]:
    returns = text.count("\r")
    if not returns:
        return text.split("\n")
    if returns == text.count("\r\n") == text.count("\n"):
        return text.split("\r\n")
    # Runs of CR are shortened first, as the pattern would go over a long one again and again.
    return _LINE_END.split(re.sub(r"\r{3,}", "\r\r", text))


def _decoded(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.3 * len(head) and min(even, odd) < 0.05 * len(head):
        return data.decode("utf-16-le" if odd > even else "utf-16-be", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        if error.reason == "unexpected end of data" and not data[: error.start].isascii():
            return data.decode("utf-8", "replace")
    # Numbers are the same in every Windows code page; only names and units can suffer.
    return data.decode("cp1252", "replace")
