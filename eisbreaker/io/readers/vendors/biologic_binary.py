"""Bio-Logic .mpr files. The reader refuses any reading that it cannot prove."""

import struct
from collections.abc import Iterator
from itertools import combinations_with_replacement, islice

import numpy as np

from eisbreaker.io.readers.reading import (
    MAX_ROWS,
    TOO_MANY_ROWS,
    ParsedFile,
    ParsedTable,
    RawFile,
    Reader,
    started_at,
)
from eisbreaker.io.readers.text.units import DEGREE
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.io.readers.vendors.biologic_text import suggested_area
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.dates import DAY, DAYS_TO_1970
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.base.wording import listed

_MAGIC = b"BIO-LOGIC MODULAR FILE"
# By the data module's version: where its column ids and its rows start.
_STARTS = {2: (5, 405), 3: (5, 406), 10: (6, 1007), 11: (6, 1007)}
_FLAGS = {1, 2, 3, 21, 31, 65}
_WIDE = (4, 7, 11, 13, 23, 24, 74, *range(123, 127), 182, 211, 438, 467, 880, 883, 884)
_NARROW = (
    *(5, 16, 17, 19, 20, 26, 33, 34, 69, 70, 75, 78, 96, 98, 99, 163, 168, 169, 172, 173, 175),
    *(178, 179, 212, 213, 430, 431, 434, 435, 462, 468, 469, *range(473, 482), *range(486, 498)),
)
_SIZES = {39: 2, 131: 2} | dict.fromkeys(_WIDE, 8) | dict.fromkeys(_NARROW, 4)
# Their presence means that the ids from 241 on stand for the cells of a stack.
_STACK_IDS = {163, 241, *range(422, 427)}

# Column id, then role, channel and factor.
_COLUMNS = {
    32: (Role.FREQUENCY, MAIN_CHANNEL, 1.0),
    37: (Role.REAL, MAIN_CHANNEL, 1.0),
    38: (Role.IMAGINARY, MAIN_CHANNEL, -1.0),
    36: (Role.MODULUS, MAIN_CHANNEL, 1.0),
    35: (Role.PHASE, MAIN_CHANNEL, DEGREE),
    100: (Role.REAL, "Zce", 1.0),
    101: (Role.IMAGINARY, "Zce", -1.0),
    432: (Role.REAL, "Zwe-ce", 1.0),
    433: (Role.IMAGINARY, "Zwe-ce", -1.0),
    176: (Role.REAL, "Zwe-ce", 1.0),
    177: (Role.IMAGINARY, "Zwe-ce", -1.0),
    4: (Role.TIME, MAIN_CHANNEL, 1.0),
    24: (Role.CYCLE, MAIN_CHANNEL, 1.0),
    131: (Role.STEP, MAIN_CHANNEL, 1.0),
    13: (Role.CHARGE, MAIN_CHANNEL, 1.0),
    473: (Role.VOLTAGE_THD, MAIN_CHANNEL, 0.01),
    474: (Role.CURRENT_THD, MAIN_CHANNEL, 0.01),
    476: (Role.VOLTAGE_NSD, MAIN_CHANNEL, 0.01),
    477: (Role.CURRENT_NSD, MAIN_CHANNEL, 0.01),
    27: (Role.CELL_VOLTAGE, MAIN_CHANNEL, 1.0),
    **dict.fromkeys((9, 185, 215, 441, 471), (Role.COUNTER_VOLTAGE, MAIN_CHANNEL, 1.0)),
    **dict.fromkeys((6, 77, 174), (Role.VOLTAGE, MAIN_CHANNEL, 1.0)),
    **dict.fromkeys((8, 11, 76), (Role.CURRENT, MAIN_CHANNEL, 1e-3)),
}
# The charge of each interval, with its factor to coulombs.
_CHARGE_STEPS = {7: 3.6, 23: 3.6, 179: 1.0, 435: 1.0}
# Modulus, Re and minus Im of the other channels.
_CHANNEL_IDS = ((99, 100, 101), (431, 432, 433))
_KNOWN = {*_COLUMNS, *_SIZES, *_FLAGS}
_MODE, _REST = 1, 3
# Where the log module gives the start, in days.
_STARTED_OFFSET = 0x249
_IMPEDANCE_IDS = (32, 37, 38, 36, 35)
_VOLTAGE_IDS = (6, 9, 77, 174)
_AREA_OFFSET = 0x211
_MAX_LAYOUTS = 3000


def _unproven(reason: str) -> InputError:
    return InputError(f"{reason}, so it cannot be read safely: export it as text from EC-Lab.")


def _modules(data: bytes) -> Iterator[tuple[str, int, memoryview, int]]:
    """Each module's name, version, content and announced length."""
    at = 52
    while data[at : at + 6] == b"MODULE" and at + 65 <= len(data):
        name = data[at + 6 : at + 16].decode("latin-1").strip()
        length, version = struct.unpack_from("<II", data, at + 41)
        header = 57
        if length == 0xFFFFFFFF:
            (length, _, version), header = struct.unpack_from("<III", data, at + 45), 65
        start, at = at + header, at + header + length
        # A file may end anywhere, but the next module must begin just where this one ends.
        if name in ("VMP Set", "VMP data") and data.find(b"MODULE", start) not in (-1, at):
            raise _unproven("The file is damaged: its blocks do not have the lengths they state")
        yield name, version, memoryview(data)[start:at], length


def _usual_id(column: int, stored: tuple[int, ...]) -> int:
    """From EC-Lab 11.50 on, a known column can appear with a multiple of 256 added to its id."""
    low = column % 256
    is_alias = column not in _KNOWN and low in _KNOWN and low not in stored
    return low if is_alias and _STACK_IDS.isdisjoint(stored) else column


class _Rows:
    """The packed rows of the data module."""

    def __init__(self, version: int, content: memoryview, announced: int) -> None:
        if version not in _STARTS:
            raise _unproven(f"The file's data are of version {version}, which is not known")
        ids_at, rows_at = _STARTS[version]
        if len(content) <= rows_at or ids_at + 2 * content[4] > rows_at:
            raise _unproven("The file is cut off or has no rows")
        self.announced = int(struct.unpack_from("<I", content)[0])
        stored = struct.unpack_from(f"<{content[4]}H", content, ids_at)
        self.ids = [_usual_id(column, stored) for column in stored] if version >= 10 else [*stored]
        if self.announced > MAX_ROWS:
            raise InputError(TOO_MANY_ROWS)
        self.size, left_over = divmod(announced - rows_at, self.announced or 1)
        self.content = content[rows_at:]
        if left_over or not self.announced or not 0 < self.size <= len(self.content):
            raise _unproven("The file's rows do not fill its data block")
        self.count = len(self.content) // self.size

    def layouts(self) -> list[dict[int, int]]:
        """Every placing of the known columns that fills a row exactly, as offsets by id."""
        first_flag = next((k for k, column in enumerate(self.ids) if column in _FLAGS), None)
        sizes = [
            int(k == first_flag) if column in _FLAGS else _SIZES.get(column, 4)
            for k, column in enumerate(self.ids)
        ]
        known = [column in _KNOWN for column in self.ids]
        # Only which run of unknown columns holds an odd size matters, not which column of it.
        runs = [k for k in range(len(known)) if not known[k] and (k == 0 or known[k - 1])]
        surplus = self.size - sum(sizes)
        wider = -(-surplus // 4)
        narrower = [surplus - 4 * wider] if surplus % 4 != 0 else []
        if not 0 <= wider <= known.count(False):
            return []
        layouts = []
        for places in islice(combinations_with_replacement(runs, wider), _MAX_LAYOUTS):
            for narrow_place in runs if narrower else [0]:
                changed = np.array(sizes)
                np.add.at(changed, np.array(places, int), 4)
                changed[narrow_place] += sum(narrower)
                offsets = (np.cumsum(changed) - changed).tolist()
                layout = dict(reversed(list(zip(self.ids, offsets, strict=True))))
                flags = _FLAGS & layout.keys()
                layouts.append(layout | dict.fromkeys(flags, offsets[first_flag or 0]))
        return layouts

    def column(self, column: int, offset: int) -> Floats:
        kind = "u1" if column in _FLAGS else {2: "<u2", 4: "<f4", 8: "<f8"}[_SIZES.get(column, 4)]
        if not 0 <= offset <= self.size - np.dtype(kind).itemsize:
            return np.full(self.count, np.nan)
        return np.ndarray(self.count, kind, self.content, offset, (self.size,)).astype(float)

    def is_consistent(self, offsets: dict[int, int]) -> bool:
        """Whether the impedance columns make sense, and agree where Z is stored twice."""
        if 4 in offsets:
            time = self.column(4, offsets[4])
            # Zeroed bytes show as a time of 0 in mid-run, and shifted ones as an absurd time.
            if (
                not ((time >= 0) & (time < 1e10)).all()
                or ((time[1:] < 1e-9) & (time[:-1] > 1e-9)).any()
            ):
                return False
        if 32 not in offsets:
            volts = (self.column(k, offsets[k]) for k in _VOLTAGE_IDS if k in offsets)
            return not any((np.abs(column) > 1e4).any() for column in volts)
        found = {k: self.column(k, offsets[k]) for k in _IMPEDANCE_IDS if k in offsets}
        rows = found[32] != 0
        sound = (found[32] > 1e-7) & (found[32] < 1e10)
        if 35 in found and 36 in found:
            sound &= (found[36] >= 0) & (found[36] < 1e20) & (np.abs(found[35]) <= 360)
        if len(found) == len(_IMPEDANCE_IDS):
            polar = found[36] * np.exp(1j * DEGREE * found[35])
            sound &= np.abs(found[37] - 1j * found[38] - polar) <= 1e-3 * found[36]
        for ids in _CHANNEL_IDS:
            if all(k in offsets for k in ids):
                modulus, real, negated = (self.column(k, offsets[k]) for k in ids)
                sound &= ~(np.abs(np.hypot(real, negated) - modulus) > 1e-3 * modulus)
        return bool(sound[rows].all())


def _proven_offsets(rows: _Rows) -> dict[int, int]:
    layouts = rows.layouts()
    if not layouts:
        raise _unproven("The file's columns do not add up to its rows")
    verdicts: dict[tuple[int | None, ...], bool] = {}
    passed = []
    for layout in layouts:
        key = tuple(layout.get(column) for column in (*_IMPEDANCE_IDS, 4))
        if key not in verdicts:
            verdicts[key] = rows.is_consistent(layout)
        if verdicts[key]:
            passed.append(layout)
    if not passed:
        raise _unproven("The file is damaged: its columns disagree with each other")
    if len({key[:-1] for key, sound in verdicts.items() if sound}) > 1:
        raise _unproven("The file has unknown columns that leave its layout open")
    return {k: at for k, at in passed[0].items() if all(other[k] == at for other in passed)}


def _table(rows: _Rows) -> ParsedTable:
    offsets = _proven_offsets(rows)
    table = ParsedTable()
    unplaced = sorted(
        {_COLUMNS[k][0].value for k in rows.ids if k in _COLUMNS and k not in offsets}
    )
    if unplaced and 32 not in offsets:
        # In a DC log, a lost column such as Ece would change what the others mean.
        raise _unproven(f"Unknown columns hide where the file's {unplaced[0]} lies")
    if unplaced:
        table.notes.append(
            f"Unknown columns hide the file's {listed(unplaced)}, so that was left out."
        )
    for column, (role, channel, factor) in _COLUMNS.items():
        if column in offsets:
            table.columns.setdefault((role, channel), factor * rows.column(column, offsets[column]))
    time = table.get(Role.TIME)
    if table.get(Role.CURRENT) is None and time is not None:
        current = _current_from_charge(rows, offsets, time)
        table.columns |= {} if current is None else {(Role.CURRENT, MAIN_CHANNEL): current}
    if rows.count < rows.announced:
        table.notes.append(
            f"The file is cut off: it has {rows.count} of its {rows.announced} rows."
        )
    return table


def _current_from_charge(rows: _Rows, offsets: dict[int, int], time: Floats) -> Floats | None:
    """GCPL stores the charge of each interval in place of the current."""
    column = next((k for k in _CHARGE_STEPS if k in offsets), None)
    if column is None:
        return None
    charge = _CHARGE_STEPS[column] * rows.column(column, offsets[column])
    elapsed = np.diff(time, prepend=np.nan)
    current = np.where(elapsed > 0, charge / elapsed, np.nan)
    resting = np.zeros(rows.count, bool)
    if _MODE in offsets:
        resting = rows.column(_MODE, offsets[_MODE]) % 4 == _REST
    current[resting] = 0
    # The first row ends no interval, but it belongs to the step of the second.
    if rows.count > 1 and np.isnan(current[0]) and not resting[1]:
        current[0] = current[1]
    return current


def _read(raw: RawFile) -> ParsedFile:
    modules = {module[0]: module[1:] for module in _modules(raw.data)}
    if "VMP data" not in modules:
        raise _unproven("The file is cut off or has no data block")
    with np.errstate(all="ignore"):
        reading = ParsedFile([_table(_Rows(*modules["VMP data"]))], {"Instrument": "Bio-Logic"})
    settings = modules["VMP Set"][1] if "VMP Set" in modules else b""
    stored = bytes(settings[_AREA_OFFSET : _AREA_OFFSET + 4]).ljust(4, b"\0")
    log = bytes(modules["VMP LOG"][1]) if "VMP LOG" in modules else b""
    days = struct.unpack("<d", log[_STARTED_OFFSET : _STARTED_OFFSET + 8].ljust(8, b"\0"))[0]
    reading.metadata |= started_at((days - DAYS_TO_1970) * DAY)
    # The unit is not stored beside the number, so it can be shown but not suggested.
    if area := suggested_area(struct.unpack("<f", stored)[0], 1.0):
        reading.metadata["Area, in the unit chosen in EC-Lab"] = f"{area:.5g}"
    return reading


READER = Reader("Bio-Logic binary", lambda raw: raw.data.startswith(_MAGIC), _read, binary=True)
