"""Tables whose columns the user has to name."""

import math
import re
from dataclasses import dataclass

import numpy as np

from eisbreaker.io.readers.reading import RawFile, Table
from eisbreaker.io.readers.tables.columns import named_columns
from eisbreaker.io.readers.tables.finding import first_row
from eisbreaker.io.readers.text.grid import Cells, Grid, heading_splits
from eisbreaker.io.readers.text.headings import Meaning, Role, meanings_of
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import listed

FREQUENCY_UNITS = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "mHz": 1e-3, "rad/s": 0.5 / math.pi}
# Name, then what people see and the factor.
IMPEDANCE_UNITS = {
    "ohm": ("Ω", 1.0),
    "milliohm": ("mΩ", 1e-3),
    "microohm": ("µΩ", 1e-6),
    "kiloohm": ("kΩ", 1e3),
    "megaohm": ("MΩ", 1e6),
    "ohm-cm2": ("Ω·cm²", 1.0),
    "milliohm-cm2": ("mΩ·cm²", 1e-3),
}
# What the second and third column hold.
FORMS = {
    "re-im": "real and imaginary part",
    "polar-deg": "modulus and phase in degrees",
    "polar-rad": "modulus and phase in radians",
}
_MAX_COLUMNS = 200


@dataclass(frozen=True)
class ColumnMapping:
    """`columns` counts from 0: frequency, then Re and Im, or modulus and phase."""

    columns: tuple[int, int, int] = (0, 1, 2)
    form: str = "re-im"
    # The last column holds minus Im, or minus the phase.
    negated: bool = False
    frequency_unit: str = "Hz"
    impedance_unit: str = "ohm"

    def __post_init__(self) -> None:
        if len(set(self.columns)) != 3 or min(self.columns) < 0:
            raise InputError("Choose three different columns.")
        for value, known in (
            (self.form, FORMS),
            (self.frequency_unit, FREQUENCY_UNITS),
            (self.impedance_unit, IMPEDANCE_UNITS),
        ):
            if value not in known:
                raise InputError(f"“{value}” is none of {listed(known, 'or')}.")

    def describe(self) -> str:
        sign = "minus " * self.negated
        parts = ("Re", f"{sign}Im") if self.form == "re-im" else ("|Z|", f"{sign}phase")
        units = f"{self.frequency_unit} and {IMPEDANCE_UNITS[self.impedance_unit][0]}"
        places = listed(str(column + 1) for column in self.columns)
        return f"Columns {places} were read as frequency, {listed(parts)}, in {units}."


@dataclass(frozen=True)
class UnnamedTable:
    """The numbers of a table, with whatever headings stand above them."""

    # Empty when there are no headings.
    heading_line: str
    headings: list[str]
    cells: Cells

    @classmethod
    def found_in(cls, raw: RawFile) -> "UnnamedTable | None":
        lines, start = raw.lines, 0
        while found := first_row(lines, start, len(lines)):
            grid = Grid(lines, found[0], len(lines), found[1])
            # A line of settings can look like a row; the table's own rows share one width.
            if Grid(lines, found[0], found[0] + 1, found[1]).width == grid.width or start > 400:
                break
            start = found[0] + 1
        if found is None or not 3 <= grid.filled_width <= _MAX_COLUMNS:
            return None
        above = [line for line in lines[: grid.start] if line.strip(" \t,;")][::-1][:3]
        splits = ((line, cells) for line in above for _, cells in heading_splits(line))
        width = grid.filled_width
        fitting = (pair for pair in splits if len(pair[1]) == width)
        line, headings = next(fitting, (above[0] if above else "", [""] * width))
        return cls(line.strip(), headings, grid.read(range(width), progress=raw.progress))

    def is_plainly_a_spectrum(self) -> bool:
        """Three bare columns, of which the first and only the first runs like a frequency."""
        if self.headings != ["", "", ""] or re.search(r"(?i)freq|hz|ohm", self.heading_line):
            return False
        first, _, last = (_decades_swept(self.cells.columns[k]) for k in range(3))
        return first > 0 and first > last

    def guess(self) -> ColumnMapping:
        """A first offer for the user to correct, from the headings that are understood."""
        known = {
            m.role: (k, m) for k, m in reversed(list(enumerate(meanings_of(self.headings)))) if m
        }
        polar = {Role.MODULUS, Role.PHASE} <= known.keys() and Role.REAL not in known
        roles = (
            Role.FREQUENCY,
            *((Role.MODULUS, Role.PHASE) if polar else (Role.REAL, Role.IMAGINARY)),
        )
        taken = {known[role][0] for role in roles if role in known}
        spare = (k for k in range(len(self.headings)) if k not in taken)
        first, second, third = (known[role][0] if role in known else next(spare) for role in roles)
        negated = self.headings[third].lstrip().startswith(("-", "−"))
        negated |= roles[2] in known and known[roles[2]][1].negated
        return ColumnMapping(
            (first, second, third),
            "polar-deg" if polar else "re-im",
            negated,
            *self.stated_units(first, second),
        )

    def stated_units(self, frequency: int, impedance: int) -> tuple[str, str]:
        """The units in the headings of two columns; Hz and Ω where they state none."""
        meanings = dict(enumerate(meanings_of(self.headings)))
        f, z = meanings.get(frequency), meanings.get(impedance)
        rates = (name for name, factor in FREQUENCY_UNITS.items() if f and f.factor == factor)
        sizes = (
            name
            for name, (_, factor) in IMPEDANCE_UNITS.items()
            if z and (z.factor, z.per_area) == (factor, name.endswith("cm2"))
        )
        return next(rates, "Hz"), next(sizes, "ohm")

    def mapped(self, mapping: ColumnMapping) -> Table:
        if max(mapping.columns) >= len(self.headings):
            raise InputError(f"The table has only {len(self.headings)} columns.")
        ohms = IMPEDANCE_UNITS[mapping.impedance_unit][1]
        per_area = mapping.impedance_unit.endswith("cm2")
        if mapping.form == "re-im":
            second = Meaning(Role.REAL, ohms, per_area=per_area)
            third = Meaning(Role.IMAGINARY, ohms, negated=mapping.negated, per_area=per_area)
        else:
            angle = 1.0 if mapping.form == "polar-rad" else math.pi / 180
            second = Meaning(Role.MODULUS, ohms, per_area=per_area)
            third = Meaning(Role.PHASE, angle, negated=mapping.negated)
        first = Meaning(Role.FREQUENCY, FREQUENCY_UNITS[mapping.frequency_unit])
        chosen = dict(zip(mapping.columns, (first, second, third), strict=True))
        meanings = [chosen.get(k) for k in range(len(self.headings))]
        table = named_columns(self.headings, meanings, self.cells)
        if (
            (mapping.frequency_unit, mapping.impedance_unit)
            != (stated := self.stated_units(*mapping.columns[:2]))
            != ("Hz", "ohm")
        ):
            table.notes.append(
                f"The headings state other units: {stated[0]} and {IMPEDANCE_UNITS[stated[1]][0]}."
            )
        return table


def _decades_swept(column: Floats) -> float:
    """0 unless the values are positive, keep their direction, and are unevenly spaced."""
    values = column[np.isfinite(column) & (column != 0)]
    steps = np.diff(values)
    if not steps.size or (values < 0).any() or abs(np.sign(steps).sum()) < 0.6 * steps.size:
        return 0.0
    if steps.size > 3 and np.ptp(steps) < 0.1 * np.abs(steps).max():
        return 0.0
    return float(np.log10(values.max()) - np.log10(values.min()))


class MappingNeededError(InputError):
    """The window asks with a dialog; the command line has flags."""

    def __init__(self, reason: str, table: UnnamedTable) -> None:
        super().__init__(reason)
        self.table = table
