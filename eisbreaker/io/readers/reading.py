"""What a reader is given, and what it hands back."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from eisbreaker.io.disk.files import MEGABYTE
from eisbreaker.io.readers.text.decoding import decode, split_lines
from eisbreaker.io.readers.text.grid import colons_as_tabs
from eisbreaker.io.readers.text.numbers import number_in
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.arrays import Array
from eisbreaker.models.base.dates import moment_text, moments_of
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Source

MAX_FILE_BYTES = 500 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ROWS = 5_000_000
MAX_SWEEPS = 50_000
TOO_MANY_ROWS = f"The file passes the limit of {MAX_ROWS:,} rows."


@dataclass(eq=False)
class RawFile:
    data: bytes
    progress: Progress = no_progress
    # The name of the workbook's sheet that this text was made from.
    sheet: str = ""

    @cached_property
    def lines(self) -> list[str]:
        pieces = range(0, len(self.data), 4 * MEGABYTE)
        feeds, returns = (
            sum(self.data.count(end, k, k + pieces.step) for k in pieces) for end in (b"\n", b"\r")
        )
        if (feeds or returns) > MAX_ROWS or returns > 2 * MAX_ROWS:
            raise InputError(TOO_MANY_ROWS)
        return colons_as_tabs(split_lines(decode(self.data)))

    @cached_property
    def head(self) -> str:
        """The start of the text, which is enough to recognise a format."""
        return decode(self.data[:16_000])

    def has_banner(self, pattern: str) -> bool:
        """Whether one of the first lines starts with `pattern`."""
        return bool(re.search(rf'(?im)(?:^|\r)[\s"]{{0,20}}(?:{pattern})', self.head[:1500]))

    def header_value(self, label: str, stop: int = 400) -> str:
        """What follows `label` on the first line that starts with it."""
        pattern = re.compile(rf'[\s"]*(?:{label})[\s".:=,;]+(.*)', re.IGNORECASE)
        found = (pattern.fullmatch(line[:500]) for line in self.lines[:stop])
        return next((match[1].strip(' \t,;"') for match in found if match), "")

    def header_values(self, labels: Mapping[str, str], stop: int = 400) -> dict[str, str]:
        values = {title: self.header_value(label, stop) for title, label in labels.items()}
        return {title: value for title, value in values.items() if value}


@dataclass
class ParsedTable:
    """Columns of equal length, in the units of `Meaning.factor` and with physical signs."""

    columns: dict[tuple[Role, str], Array] = field(default_factory=dict)
    per_area: bool = False
    notes: list[str] = field(default_factory=list)
    # It stood beside other tables, so it does not continue the one before it.
    apart: bool = False
    # Its instrument is known to begin with a run-up, so leaving that out needs no word.
    runs_up: bool = False
    # Set once the file has been read. Each sheet of a workbook has its own.
    source: Source = field(default_factory=Source)

    def get(self, role: Role, channel: str = MAIN_CHANNEL) -> Array | None:
        return self.columns.get((role, channel))

    @property
    def voltage(self) -> Array | None:
        """The working electrode's, or else the whole cell's."""
        working = self.get(Role.VOLTAGE)
        return self.get(Role.CELL_VOLTAGE) if working is None else working

    @property
    def current(self) -> Array | None:
        """In amperes, or else as a density."""
        amperes = self.get(Role.CURRENT)
        return self.get(Role.CURRENT_DENSITY) if amperes is None else amperes

    @property
    def cell_and_counter(self) -> tuple[Array | None, Array | None]:
        """With a reference electrode, Ewe is one electrode alone. Any two give the third."""
        whole, working = self.get(Role.CELL_VOLTAGE), self.get(Role.VOLTAGE)
        counter = self.get(Role.COUNTER_VOLTAGE)
        # EC-Lab writes zeros for an electrode that it did not record.
        if counter is not None and not np.nan_to_num(counter).any():
            counter = None
        if whole is None:
            return working if working is None or counter is None else working - counter, counter
        if working is not None and counter is not None:
            counter = np.where(np.nan_to_num(counter) == 0, working - whole, counter)
        elif working is not None and not np.array_equal(working, whole):
            counter = working - whole
        return whole, counter

    @classmethod
    def of(cls, columns: Mapping[Role, Array]) -> "ParsedTable":
        return cls({(role, MAIN_CHANNEL): values for role, values in columns.items()})


@dataclass
class ParsedFile:
    tables: list[ParsedTable]
    metadata: dict[str, str] = field(default_factory=dict)
    area_cm2: float | None = None
    # Conditions that the header gives for every sweep.
    conditions: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Reader:
    format: str
    recognises: Callable[[RawFile], bool]
    read: Callable[[RawFile], ParsedFile]
    # It has no columns that a user could name.
    binary: bool = False


class UnclearColumnsError(InputError):
    """The file has a table, but does not say enough about its columns."""


def started(date: str, time: str) -> dict[str, str]:
    """The metadata for a header's date and time of day; empty unless they make up a moment."""
    clock = re.match(r"(?i)(\d\d?:\d\d(?::\d\d)?)[.,\d]*( ?[ap]m)?", time)
    text = f"{date} {clock[1]}{clock[2] or ''}" if clock else ""
    return {} if np.isnan(moments_of(text)).all() else {"Started": text}


def started_at(seconds: float) -> dict[str, str]:
    """The same for seconds since 1970."""
    return {"Started": text} if (text := moment_text(seconds)) else {}


def stated_area(text: str) -> float | None:
    """An area worth suggesting: most programs write 1 when the user has entered none."""
    value = number_in(text)
    return value if value is not None and 0 < value < 1e6 and value != 1 else None
