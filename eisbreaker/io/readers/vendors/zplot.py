"""Scribner ZPlot, and the exports of Autolab and CorrTest that imitate it."""

from eisbreaker.io.readers.reading import ParsedFile, RawFile, Reader, stated_area
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.spectrum import MAIN_CHANNEL


def _read(raw: RawFile) -> ParsedFile:
    tables = read_tables(raw)
    for table in tables:
        # Autolab fills the columns that it does not export with zeros.
        for key in ((Role.TIME, MAIN_CHANNEL), (Role.VOLTAGE, MAIN_CHANNEL)):
            if key in table.columns and not table.columns[key].any():
                del table.columns[key]
    metadata = raw.header_values({"Started": "Date", "Technique": "Experiment Type"})
    if "Started" in metadata:
        started = f"{metadata['Started']} {raw.header_value('Time(?=:)')}"
        metadata["Started"] = " ".join(started.replace("Time:", "").split())
    return ParsedFile(tables, metadata, stated_area(raw.header_value("Surface Area")))


READER = Reader(
    "ZPlot or Z60W",
    lambda raw: raw.has_banner("ZPLOT2 ASCII|(?:ZPlotW|Z60W|ZView\\D{0,12}) Data File"),
    _read,
)
