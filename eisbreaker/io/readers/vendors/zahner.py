"""Zahner's binary .ism spectra."""

import numpy as np

from eisbreaker.io.readers.reading import RawFile, Reader, Reading, Table
from eisbreaker.io.readers.text.headings import Role
from eisbreaker.models.base.dates import moment_text
from eisbreaker.models.base.errors import InputError

_MAGIC = b"\0\0\xff\xff\xff"
_HEADER = 12
# Whole arrays follow one another, big-endian, and then a 16-bit significance for each point.
_ARRAYS = (Role.FREQUENCY, Role.MODULUS, Role.PHASE, Role.TIME)
_SECONDS_TO_1980 = 315_532_800


def _read(raw: RawFile) -> Reading:
    count = int.from_bytes(raw.data[6:_HEADER], "big") + 1
    end = _HEADER + 8 * len(_ARRAYS) * count
    if len(raw.data) < end + 2 * count:
        raise InputError("The Zahner file is cut off or damaged: it lacks some of its points.")
    values = np.frombuffer(raw.data[_HEADER:end], ">f8").reshape(len(_ARRAYS), count)
    frequency, modulus, phase, time = values.astype(float)
    sound = (frequency > 1e-7) & (frequency < 1e9) & (modulus > 1e-12) & (modulus < 1e20)
    if not (sound & (np.abs(phase) < 7) & (np.abs(time) < 1e10)).all():
        raise InputError("The Zahner file is damaged: some of its numbers cannot be measured ones.")
    # Thales first runs from a middle frequency to one end, and from there over the whole range.
    turn = min(int(frequency.argmin()), int(frequency.argmax()))
    steps = np.diff(frequency[turn:])
    turn *= bool((steps <= 0).all() or (steps >= 0).all())
    start = float(np.abs(time).min())
    columns = (frequency, modulus, phase, np.abs(time) - start)
    table = Table.of({role: own[turn:] for role, own in zip(_ARRAYS, columns, strict=True)})
    metadata = {"Instrument": "Zahner"}
    if turn:
        metadata["Points of the run-up, left out"] = str(turn)
    if start and (started := moment_text(start + _SECONDS_TO_1980)):
        metadata["Started"] = started
    return Reading([table], metadata)


READER = Reader("Zahner binary", lambda raw: raw.data.startswith(_MAGIC), _read, binary=True)
