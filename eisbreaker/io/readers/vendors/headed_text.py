"""Formats that are one ordinary table under a header of their own."""

from collections.abc import Mapping

from eisbreaker.io.readers.reading import ParsedFile, RawFile, Reader, started_at
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.numbers import number_in
from eisbreaker.models.base.dates import moments_of
from eisbreaker.models.base.spectrum import VOLTAGE


def _reader(name: str, banner: str, labels: Mapping[str, str], voltage: str = "") -> Reader:
    """`labels` and `voltage` are patterns for the starts of header lines."""

    def read(raw: RawFile) -> ParsedFile:
        volts = number_in(raw.header_value(voltage)) if voltage else None
        # CH Instruments opens with the date and time.
        start = started_at(moments_of(raw.lines[0].strip(' \t,;"'))[0])
        conditions = {} if volts is None else {VOLTAGE: volts}
        return ParsedFile(
            read_tables(raw), raw.header_values(labels) | start, conditions=conditions
        )

    return Reader(name, lambda raw: raw.has_banner(banner), read)


CH_INSTRUMENTS = _reader(
    "CH Instruments",
    r"A\.C\. Impedance",
    {"Instrument": "Instrument Model", "Amplitude (V)": r"Amplitude \(V\)"},
    voltage=r"Init E \(V\)",
)
RELAXIS = _reader("RelaxIS", r"RelaxIS \d", {"Exported": "Date"})
