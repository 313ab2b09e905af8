"""Zahner's Thales: binary .ism spectra, and their text exports."""

import re

import numpy as np

from eisbreaker.io.readers.reading import (
    ParsedFile,
    ParsedTable,
    RawFile,
    Reader,
    started,
    started_at,
    stated_area,
)
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.text.numbers import number_in
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE

_MAGIC = b"\0\0\xff\xff\xff"
_HEADER = 12
# Whole arrays follow one another, big-endian, and then a 16-bit significance for each point.
_ARRAYS = (Role.FREQUENCY, Role.MODULUS, Role.PHASE, Role.TIME)
_SECONDS_TO_1980 = 315_532_800
# After them: date, system, voltage, current, temperature, times, four comments, area and serial.
_TEXTS, _SETTINGS = 12, 32
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "n": 1e-9, "p": 1e-12}
_PREFIXES |= {"f": 1e-15, "a": 1e-18}


def _dc_state(voltage: str, current: str) -> dict[str, float]:
    """From texts such as “-5.0288A, Ampl: 500mA”."""
    found = {}
    for name, text, unit, scale in ((VOLTAGE, voltage, "V", 1), (CURRENT, current, "A", 1e3)):
        match = re.match(rf"\s*([-+\d.,eE]+) ?([{''.join(_PREFIXES)}]?){unit}", text)
        if match and (value := number_in(match[1])) is not None:
            found[name] = value * _PREFIXES[match[2]] * scale
    return found


def _texts(data: bytes) -> tuple[list[str], bytes]:
    """Each has its length before it, and its capitals and small letters exchanged."""
    texts, at = [], 0
    for _ in range(_TEXTS):
        start = at + 2
        at = start + int.from_bytes(data[at:start], "big")
        texts.append(data[start:at].swapcase().decode("latin-1") if at <= len(data) else "")
    return texts, data[at:]


def _dc_columns(data: bytes, count: int) -> dict[Role, Floats]:
    """A flag and a bit of the 28th setting say that each point's voltage and current follow."""
    size = 8 * (_SETTINGS + 2 * count)
    if len(data) < 2 + size or int.from_bytes(data[:2], "big", signed=True) <= 256:
        return {}
    values = np.frombuffer(data[2 : 2 + size], ">f8").astype(float)
    bits, pairs = values[27], values[_SETTINGS:].reshape(count, 2)
    if not (abs(bits) < 2**53 and int(bits) & 0x8000 and (np.abs(pairs) < 1e4).all()):
        return {}
    return {Role.VOLTAGE: pairs[:, 0], Role.CURRENT: pairs[:, 1]}


def _read(raw: RawFile) -> ParsedFile:
    count = int.from_bytes(raw.data[6:_HEADER], "big") + 1
    end = _HEADER + 8 * len(_ARRAYS) * count
    if len(raw.data) < end + 2 * count:
        raise InputError("The Zahner file is cut off or damaged: it lacks some of its points.")
    values = np.frombuffer(raw.data[_HEADER:end], ">f8").reshape(len(_ARRAYS), count)
    frequency, modulus, phase, time = values.astype(float)
    sound = (frequency > 1e-7) & (frequency < 1e9) & (modulus > 1e-12) & (modulus < 1e20)
    if not (sound & (np.abs(phase) < 7) & (np.abs(time) < 1e10)).all():
        raise InputError("The Zahner file is damaged: some of its numbers cannot be measured ones.")
    start = float(np.abs(time).min())
    columns = dict(zip(_ARRAYS, (frequency, modulus, phase, np.abs(time) - start), strict=True))
    texts, rest = _texts(raw.data[end + 2 * count :])
    table = ParsedTable.of(columns | _dc_columns(rest, count))
    table.runs_up = True
    metadata = {"Instrument": "Zahner"} | (started_at(start + _SECONDS_TO_1980) if start else {})
    return ParsedFile([table], metadata, stated_area(texts[10]), _dc_state(*texts[2:4]))


def _read_text(raw: RawFile) -> ParsedFile:
    tables = read_tables(raw)
    for table in tables:
        table.runs_up = True
    metadata = raw.header_values({"Measured": r"Time\.\.", "Comments": r"Comment\.\."})
    if day := re.search(r"([A-Za-z]{3}),(\d\d?)\.(\d{4})$", raw.header_value(r"File\.\.")):
        metadata |= started(" ".join(day.groups()), metadata.get("Measured", ""))
    area = stated_area(raw.header_value(r"\(area/cm\^2\)"))
    state = _dc_state(raw.header_value(r"Potential\.\."), raw.header_value(r"Current\.\."))
    return ParsedFile(tables, metadata, area, state)


READER = Reader("Zahner binary", lambda raw: raw.data.startswith(_MAGIC), _read, binary=True)
TEXT = Reader("Zahner text", lambda raw: raw.has_banner(r"File\.{5,}:"), _read_text)
