"""Bio-Logic EC-Lab and BT-Lab text exports."""

import re

from eisbreaker.io.readers.reading import ParsedFile, RawFile, Reader, started_at
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.numbers import count_in, number_in
from eisbreaker.models.base.dates import moments_of
from eisbreaker.models.base.errors import InputError

_LABELS = {
    "Started": "Acquisition started on",
    "Instrument": "Device",
    "Potential control": "Potential control",
    "Amplitude (mV)": r"Va \(mV\)",
    "Comments": "Comments",
}
_AREA_UNITS = {"cm": 1.0, "mm": 0.01, "m": 1e4}


def suggested_area(value: float | None, to_cm2: float) -> float | None:
    """EC-Lab writes 0.001 or 0 when the user has entered no area."""
    return value * to_cm2 if value is not None and 0.0011 < value < 1e6 else None


def _read(raw: RawFile) -> ParsedFile:
    header_lines = count_in(raw.header_value("Nb header lines"))
    tables = read_tables(raw)
    if not tables and len(raw.lines) <= header_lines:
        raise InputError("The file is cut off inside its header, before any data.")
    metadata = raw.header_values(_LABELS, header_lines)
    # EC-Lab writes the month first in every country.
    metadata |= started_at(moments_of(metadata.get("Started", ""))[0])
    if header_lines > 4 and len(raw.lines) > 3 and (technique := raw.lines[3].strip(" \t,;")):
        metadata = {"Technique": technique[:100], **metadata}
    area = raw.header_value("Electrode surface area", header_lines)
    unit = re.search(r"\d\s*(cm|mm|m)", area.lower())
    suggestion = suggested_area(number_in(area), _AREA_UNITS[unit[1]]) if unit else None
    return ParsedFile(tables, metadata, suggestion)


READER = Reader("Bio-Logic text", lambda raw: raw.has_banner("(?:EC|BT)-Lab ASCII FILE"), _read)
