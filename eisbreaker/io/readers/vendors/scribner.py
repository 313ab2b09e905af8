"""Scribner's FuelCell and FlowCell .fcd files: DC records and spectra in one table."""

import numpy as np

from eisbreaker.io.readers.reading import ParsedFile, RawFile, Reader, started_at, stated_area
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.numbers import number_in
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.dates import DAY, DAYS_TO_1970

_LABELS = {
    "Instrument": "(?:Fuel|Flow)Cell(?=:)",
    "Comments": "Data Comment #1",
    "Cells": "StackNumber",
}


def _in_sweeps(frequency: Floats) -> Flags:
    """The points of a sweep are evenly spaced in log f; a reading of the HFR stands apart."""
    with np.errstate(all="ignore"):
        steps = np.diff(np.log(np.where(frequency > 0, frequency, np.nan)))
        ratios = steps[1:] / steps[:-1]
    even = np.flatnonzero(np.abs(ratios - 1) < 0.4)
    swept = np.zeros(frequency.size, bool)
    swept[np.r_[even, even + 1, even + 2]] = True
    # The last step may be cut short to land on the lowest frequency.
    shorter = np.flatnonzero((ratios > 0) & (ratios < 1))
    swept[shorter[np.isin(shorter - 1, even)] + 2] = True
    return swept


def _read(raw: RawFile) -> ParsedFile:
    tables = read_tables(raw)
    for table in tables:
        if (frequency := table.get(Role.FREQUENCY)) is not None:
            frequency[~_in_sweeps(frequency)] = 0
    metadata = raw.header_values(_LABELS)
    days = number_in(raw.header_value("DateTime")) or 0
    metadata |= started_at((days - DAYS_TO_1970) * DAY)
    if tables and (cells := number_in(metadata.get("Cells", "")) or 1) > 1:
        tables[0].notes.append(f"The values are those of the whole stack of {cells:g} cells.")
    return ParsedFile(tables, metadata, stated_area(raw.header_value("SurfaceArea")))


READER = Reader("Scribner FuelCell", lambda raw: raw.has_banner("(?:FUEL|FLOW)CELL DATA"), _read)
