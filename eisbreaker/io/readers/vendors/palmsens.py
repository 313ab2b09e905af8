"""PalmSens PSTrace: CSV exports and .pssession files."""

import json
import re
from typing import Any

import numpy as np

from eisbreaker.io.readers.reading import (
    MAX_UNPACKED_BYTES,
    ParsedFile,
    ParsedTable,
    RawFile,
    Reader,
)
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.decoding import decode
from eisbreaker.io.readers.text.units import DEGREE
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL

# A data set's description, then its role and its factor. ZIm and Phase are stored negated.
_ARRAYS = {
    "frequency": (Role.FREQUENCY, 1.0),
    "zre": (Role.REAL, 1.0),
    "zim": (Role.IMAGINARY, -1.0),
    "z": (Role.MODULUS, 1.0),
    "phase": (Role.PHASE, -DEGREE),
    "time": (Role.TIME, 1.0),
    "potential": (Role.VOLTAGE, 1.0),
    "idc": (Role.CURRENT, 1e-6),
}


def _is_csv(raw: RawFile) -> bool:
    marks = (r"neg\. Phase /|Idc / uA|File date:", r"[\t,;\"] ?Z'' /")
    return all(re.search(mark, raw.head, re.IGNORECASE) for mark in marks)


def _read_csv(raw: RawFile) -> ParsedFile:
    tables = read_tables(raw)
    for table in tables:
        # PSTrace's Z'' holds minus Im although its name has no minus.
        if (negated := table.get(Role.IMAGINARY)) is not None:
            table.columns[Role.IMAGINARY, MAIN_CHANNEL] = -negated
    labels = {"Started": "Date and time", "Technique": "Measurement", "Comments": "Notes"}
    return ParsedFile(tables, raw.header_values(labels, 10))


def _read_session(raw: RawFile) -> ParsedFile:
    if len(raw.data) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file passes the limit of {MAX_UNPACKED_BYTES >> 20} MB for its kind."
        )
    try:
        content = json.loads(
            decode(raw.data), object_pairs_hook=lambda pairs: {k.lower(): v for k, v in pairs}
        )
        sets = [
            data["dataset"]["values"]
            for measurement in content["measurements"]
            for data in measurement.get("eisdatalist") or []
        ]
        return ParsedFile([_table(arrays) for arrays in sets], {"Instrument": "PalmSens"})
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        raise InputError("The PalmSens file is cut off or damaged: save it again.") from None


def _table(arrays: list[dict[str, Any]]) -> ParsedTable:
    columns = {}
    for array in arrays:
        if known := _ARRAYS.get(str(array.get("description")).lower()):
            values = np.array([float(item["v"]) for item in array["datavalues"]])
            columns[known[0]] = known[1] * values
    size = columns[Role.FREQUENCY].size
    if {columns[Role.REAL].size, columns[Role.IMAGINARY].size} != {size}:
        raise ValueError
    return ParsedTable.of({role: values for role, values in columns.items() if values.size == size})


def _is_session(raw: RawFile) -> bool:
    return raw.head.lstrip().startswith("{") and "palmsens" in raw.head.lower()


CSV = Reader("PalmSens CSV", _is_csv, _read_csv)
SESSION = Reader("PalmSens .pssession", _is_session, _read_session)
