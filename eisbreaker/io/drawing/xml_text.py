"""Users' text as XML can hold it."""

import re

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})


def printable(text: str) -> str:
    """Control characters become blanks."""
    return _NOT_IN_XML.sub(" ", text)


def xml_text(text: str) -> str:
    """For an element or an attribute in double quotes."""
    return printable(text).translate(_ESCAPES)
