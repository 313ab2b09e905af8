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
_PIECE, _HEAD = 1 << 21, 1 << 16
# Western Windows, Chinese, Japanese, DOS and old Macs. The first wins a tie.
_CODE_PAGES = ("cp1252", "gb18030", "cp932", "cp950", "cp850", "mac-roman")
_KNOWN = re.compile(
    r"[频頻]率|周波数|[电電][压壓圧流位势]|时间|時間|阻抗|[实實実虚虛]部|相位|欧姆|Ω(?=[)\]\s,;·*.]|$)"
    r"|隔膜|[质質]子|[电電][解极極池]|[正负負阴陰阳陽][极極]|[碳炭][纸紙毡氈布]|集流|セパレータ"
    r"|[Ff]réq|[Tt]ensión|ensité|ginär|stärke|cm²|[µμ][AFSV]\b|°[C)\]]"
)
# Western words have their accented letters one or two at a time, among plain ones.
_NOT_WESTERN = re.compile(
    r"[^\0-\x7fÀ-ÿŒœŠšŽž²³°µ±·–—‘’“”„«»®™…€‰Ω\xa0]|[À-ÿ]{3}|[²³±][a-z]"
    r"|(?<![A-Za-z])(?:[À-ÿ][^\0-\x7f]|[^\0-\x7f][À-ÿ])(?![A-Za-z])"
)
_LINE_END = re.compile(r"\r*\n|\r")


def decode(data: bytes) -> str:
    return _decoded(data).replace("\ufeff", "")


def is_garbled(data: bytes) -> bool:
    """Whether the text is in a code page that its words do not give away."""
    text = decode(data)
    if 0 in data[:2000] or text == data.decode("utf-8-sig", "ignore"):
        return False
    is_asian = _code_page(data[:_HEAD]) in ("gb18030", "cp932", "cp950")
    return "\ufffd" in text or (not is_asian and bool(_NOT_WESTERN.search(text)))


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
    return data.decode(_code_page(data[:_HEAD]), "replace")


def _code_page(head: bytes) -> str:
    """The one that spells the most known words. Numbers are the same in all of them."""
    return max(_CODE_PAGES, key=lambda page: len(_KNOWN.findall(head.decode(page, "replace"))))
