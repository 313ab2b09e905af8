"""Bio-Logic .mpr files. The reader refuses any reading that it cannot prove."""

import struct
from collections.abc import Iterator
from itertools import combinations_with_replacement, islice

import numpy as np

from eisbreaker.io.readers.reading import MAX_ROWS, TOO_MANY_ROWS, RawFile, Reader, Reading, Table
from eisbreaker.io.readers.text.headings import Role
from eisbreaker.io.readers.vendors.biologic_text import suggested_area
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.base.wording import listed

_MAGIC = b"BIO-LOGIC MODULAR FILE"
# By the data module's version: where its column ids and its rows start.
_STARTS = {2: (5, 405), 3: (5, 406), 11: (6, 1007)}
_FLAGS = {1, 2, 3, 21, 31, 65}
_SIZES = {39: 2, 131: 2} | dict.fromkeys((4, 7, 11, 13, 24, 74, 467, 880), 8)
_DEGREE = np.pi / 180
# Column id, then role, channel and factor.
_COLUMNS = {
    32: (Role.FREQUENCY, MAIN_CHANNEL, 1.0),
    37: (Role.REAL, MAIN_CHANNEL, 1.0),
    38: (Role.IMAGINARY, MAIN_CHANNEL, -1.0),
    36: (Role.MODULUS, MAIN_CHANNEL, 1.0),
    35: (Role.PHASE, MAIN_CHANNEL, _DEGREE),
    100: (Role.REAL, "Zce", 1.0),
    101: (Role.IMAGINARY, "Zce", -1.0),
    432: (Role.REAL, "Zwe-ce", 1.0),
    433: (Role.IMAGINARY, "Zwe-ce", -1.0),
    4: (Role.TIME, MAIN_CHANNEL, 1.0),
    24: (Role.CYCLE, MAIN_CHANNEL, 1.0),
    131: (Role.STEP, MAIN_CHANNEL, 1.0),
    13: (Role.CHARGE, MAIN_CHANNEL, 1.0),
    9: (Role.COUNTER_VOLTAGE, MAIN_CHANNEL, 1.0),
    **dict.fromkeys((6, 77, 174), (Role.VOLTAGE, MAIN_CHANNEL, 1.0)),
    **dict.fromkeys((8, 11, 76), (Role.CURRENT, MAIN_CHANNEL, 1e-3)),
}
_CHARGE_STEP = 7
_IMPEDANCE_IDS = (32, 37, 38, 36, 35)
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
        yield name, version, memoryview(data)[at + header : at + header + length], length
        at += header + length


class _Rows:
    """The packed rows of the data module."""

    def __init__(self, version: int, content: memoryview, announced: int) -> None:
        if version not in _STARTS:
            raise _unproven(f"The file's data are of version {version}, which is not known")
        ids_at, rows_at = _STARTS[version]
        if len(content) <= rows_at or ids_at + 2 * content[4] > rows_at:
            raise _unproven("The file is cut off or has no rows")
        self.announced = int(struct.unpack_from("<I", content)[0])
        self.ids: tuple[int, ...] = struct.unpack_from(f"<{content[4]}H", content, ids_at)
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
        known = [column in _COLUMNS or column in _SIZES or column in _FLAGS for column in self.ids]
        # Only which run of unknown columns holds an odd size matters, not which column of it.
        runs = [k for k in range(len(known)) if not known[k] and (k == 0 or known[k - 1])]
        surplus = self.size - sum(sizes)
        wider = -(-surplus // 4)
        narrower = [surplus - 4 * wider] * (surplus % 4 != 0)
        if not 0 <= wider <= known.count(False):
            return []
        layouts = []
        for places in islice(combinations_with_replacement(runs, wider), _MAX_LAYOUTS):
            for narrow_place in runs if narrower else [0]:
                changed = np.array(sizes)
                np.add.at(changed, np.array(places, int), 4)
                changed[narrow_place] += sum(narrower)
                offsets = (np.cumsum(changed) - changed).tolist()
                layouts.append(dict(reversed(list(zip(self.ids, offsets, strict=True)))))
        return layouts

    def column(self, column: int, offset: int) -> Floats:
        kind = {2: "<u2", 4: "<f4", 8: "<f8"}[_SIZES.get(column, 4)]
        if not 0 <= offset <= self.size - np.dtype(kind).itemsize:
            return np.full(self.count, np.nan)
        return np.ndarray(self.count, kind, self.content, offset, (self.size,)).astype(float)

    def is_consistent(self, offsets: dict[int, int]) -> bool:
        """Whether the impedance columns make sense, and agree where Z is stored twice."""
        if 32 not in offsets:
            return True
        found = {k: self.column(k, offsets[k]) for k in _IMPEDANCE_IDS if k in offsets}
        rows = found[32] != 0
        sound = (found[32] > 1e-7) & (found[32] < 1e10)
        if 35 in found and 36 in found:
            sound &= (found[36] >= 0) & (found[36] < 1e20) & (np.abs(found[35]) <= 360)
        if len(found) == len(_IMPEDANCE_IDS):
            polar = found[36] * np.exp(1j * _DEGREE * found[35])
            sound &= np.abs(found[37] - 1j * found[38] - polar) <= 1e-3 * found[36]
        return bool(sound[rows].all())


def _proven_offsets(rows: _Rows) -> dict[int, int]:
    layouts = rows.layouts()
    if not layouts:
        raise _unproven("The file's columns do not add up to its rows")
    verdicts: dict[tuple[int | None, ...], bool] = {}
    passed = []
    for layout in layouts:
        key = tuple(layout.get(column) for column in _IMPEDANCE_IDS)
        if key not in verdicts:
            verdicts[key] = rows.is_consistent(layout)
        passed += [layout] * verdicts[key]
    if not passed:
        raise _unproven("The file's impedance columns disagree with each other")
    if sum(verdicts.values()) > 1:
        raise _unproven("The file has unknown columns that leave its layout open")
    return {k: at for k, at in passed[0].items() if all(other[k] == at for other in passed)}


def _table(rows: _Rows) -> Table:
    offsets = _proven_offsets(rows)
    table = Table()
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
    if table.get(Role.CURRENT) is None and time is not None and _CHARGE_STEP in offsets:
        # GCPL stores the charge of each interval, in mAh, in place of the current.
        elapsed = np.diff(time, prepend=np.nan)
        current = 3.6 * rows.column(_CHARGE_STEP, offsets[_CHARGE_STEP]) / elapsed
        table.columns[Role.CURRENT, MAIN_CHANNEL] = np.where(elapsed > 0, current, np.nan)
    if rows.count < rows.announced:
        table.notes.append(
            f"The file is cut off: it has {rows.count} of its {rows.announced} rows."
        )
    return table


def _read(raw: RawFile) -> Reading:
    modules = {module[0]: module[1:] for module in _modules(raw.data)}
    if "VMP data" not in modules:
        raise _unproven("The file is cut off or has no data block")
    with np.errstate(all="ignore"):
        reading = Reading([_table(_Rows(*modules["VMP data"]))], {"Instrument": "Bio-Logic"})
    settings = modules["VMP Set"][1] if "VMP Set" in modules else b""
    stored = bytes(settings[_AREA_OFFSET : _AREA_OFFSET + 4]).ljust(4, b"\0")
    # The unit is not stored beside the number, so it can be shown but not suggested.
    if area := suggested_area(struct.unpack("<f", stored)[0], 1.0):
        reading.metadata["Area, in the unit chosen in EC-Lab"] = f"{area:.5g}"
    return reading


READER = Reader("Bio-Logic binary", lambda raw: raw.data.startswith(_MAGIC), _read)
