"""Files that cannot be read, called by their name and with the way to get the data out."""

import re
from pathlib import PurePath

from eisbreaker.io.readers.reading import RawFile
from eisbreaker.io.readers.tables.workbook import is_workbook
from eisbreaker.models.base.errors import InputError

_TEXT = "export the data as text from {}"
_BY_ITS_MAKER = _TEXT.format("the program that made it")
_OWN = "open the instrument's own file instead"
_MATLAB = "a MATLAB file", "in MATLAB, save the columns with writematrix or writetable as CSV"
_RELAXIS = "a RelaxIS project", _TEXT.format("RelaxIS")
_ARBIN = "an Arbin or Access database", "export it as Excel or CSV from MITS Pro"
_NEWARE = "a Neware binary file", "export its records as CSV or Excel from BTSDA"
_NOVA = "a NOVA database file", "export the data as ASCII from NOVA"
_ARCHIVE = "an archive", "unpack it and open the files inside"
_PYTHON = "a file of a Python or data library", "save its table as CSV"
_ORIGIN = "an Origin project", "export the worksheet as ASCII from Origin"
_BY_ENDING = {
    ".mat": _MATLAB,
    ".eis3": _RELAXIS,
    ".res": _ARBIN,
    ".nda": _NEWARE,
    ".ndax": _NEWARE,
    ".nox": _NOVA,
    ".cex": ("a LAND binary file", _TEXT.format("LAND's program")),
    ".bin": ("a binary file, as CH Instruments writes them", _BY_ITS_MAKER),
    ".mdat": ("a Scribner MultiStat archive", _TEXT.format("ZView or CView")),
    ".eisb": ("a project of this program", "open it in the window, or with the command show"),
    ".ods": ("an OpenDocument spreadsheet", "save it as .xlsx or as CSV"),
    ".xlsb": ("a binary Excel workbook", "save it as .xlsx or as CSV"),
    ".zip": _ARCHIVE,
    **dict.fromkeys(
        (".isc", ".isw", ".iss"), ("a Zahner DC file", _TEXT.format("Zahner Analysis"))
    ),
    **dict.fromkeys((".doc", ".docx", ".ppt", ".pptx", ".odt"), ("a document", _OWN)),
    **dict.fromkeys((".pkl", ".pickle", ".npz"), _PYTHON),
}
_BY_START = {
    rb"MATLAB \d": _MATLAB,
    rb"SQLite format 3": ("a database, such as a RelaxIS project", _BY_ITS_MAKER),
    rb"....Standard (?:Jet|ACE) DB": _ARBIN,
    rb"NEWARE\d": _NEWARE,
    rb"\x89HDF|\x93NUMPY|PAR1": _PYTHON,
    rb"CPYU?A ": _ORIGIN,
    rb"%PDF": ("a PDF document", _OWN),
    rb"\x89PNG|\xff\xd8\xff|GIF8|II\*\0": ("a picture", _OWN),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!": _ARCHIVE,
    rb"(?:EC|BT)-LAB SETTING FILE": ("EC-Lab's settings", "open the .mpr or .mpt beside it"),
    rb"version https://git-lfs": ("a Git LFS pointer", "download the file that it stands for"),
    rb"(?i:(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html))": ("a web page", "save its table as CSV"),
    rb".{0,300}office:spreadsheet": ("an XML spreadsheet", "save it as .xlsx or as CSV"),
}


def refuse(raw: RawFile, name: str) -> None:
    start = raw.data[:4000]
    # An ending proves nothing about text or a workbook, which may bear any.
    is_xlsx = start.startswith(b"PK") and b"xl/workbook.xml" in raw.data[-65_536:]
    is_binary = "\0" in raw.head[:4000] and b"primary_data" not in raw.data and not is_xlsx
    found = _BY_ENDING.get(PurePath(name).suffix.lower()) if is_binary else None
    marked = (kind for mark, kind in _BY_START.items() if re.match(mark, start, re.DOTALL))
    if kind := found or next(marked, None):
        raise InputError(f"This is {kind[0]}, which cannot be read: {kind[1]}.")
    controls = len(re.findall(r"[\x01-\x08\x0e-\x19]", raw.head[:4000]))
    if is_binary and controls > 40 and not is_workbook(raw):
        raise InputError(f"This is a binary file of an unknown kind: {_BY_ITS_MAKER}.")
