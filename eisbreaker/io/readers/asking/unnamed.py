"""Tables whose columns the user has to name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from eisbreaker.io.readers.asking.bare import decades_swept, evident_form, is_log_spaced
from eisbreaker.io.readers.asking.mapping import (
    CURRENT_UNITS,
    FREQUENCY_UNITS,
    IMPEDANCE_UNITS,
    TIME_UNITS,
    VOLTAGE_UNITS,
    AnyMapping,
    ColumnMapping,
    LogMapping,
)
from eisbreaker.io.readers.reading import ParsedTable, RawFile
from eisbreaker.io.readers.tables.columns import named_columns
from eisbreaker.io.readers.tables.finding import first_row
from eisbreaker.io.readers.text.grid import BLANKS, Cells, Grid, heading_splits
from eisbreaker.io.readers.text.headings import (
    CURRENT_ROLES,
    PART_ROLES,
    TIME_ROLES,
    VOLTAGE_ROLES,
    Meaning,
    meanings_of,
)
from eisbreaker.io.readers.text.vocabulary import SPECTRUM_HINT, Qualifier, Role
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import listed

_MAX_COLUMNS = 200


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
        if found is None or not 2 <= grid.filled_width <= _MAX_COLUMNS:
            return None
        above = [line for line in lines[: grid.start] if line.strip(" \t,;")][::-1][:3]
        splits = ((line, cells) for line in above for _, cells in heading_splits(line))
        width = grid.filled_width
        fitting = (pair for pair in splits if len(pair[1]) == width)
        # A lab's own columns may have no headings, and an instrument may name more than it fills.
        uneven = (
            (line, (cells + [""] * width)[:width])
            for line in above
            for mark, cells in heading_splits(line)
            if mark == grid.separator != BLANKS and (len(cells) > 2 or any(meanings_of(cells)))
        )
        none = (above[0] if above else "", [""] * width)
        line, headings = next(fitting, None) or next(uneven, none)
        return cls(line.strip(), headings, grid.read(range(width), progress=raw.progress))

    @cached_property
    def meanings(self) -> list[Meaning | None]:
        return meanings_of(self.headings)

    @property
    def known(self) -> dict[Role, tuple[int, Meaning]]:
        """The best column for each quantity that a heading names."""
        found = [(k, m) for k, m in enumerate(self.meanings) if m]
        return {m.role: (k, m) for k, m in sorted(found, key=lambda p: (-p[1].rank, -p[0]))}

    @property
    def swept_column(self) -> int | None:
        """A column that runs as a frequency does, and is not headed as something else."""
        found = enumerate(self.meanings)
        open_to_it = [k for k, m in found if not m or m.role in (Role.FREQUENCY, *PART_ROLES)]
        swept = (k for k in open_to_it if is_log_spaced(self.cells.columns[k]))
        return next(swept, None) if len(open_to_it) >= 3 else None

    @property
    def seems_a_log(self) -> bool:
        roles = self.known.keys()
        if roles & {Role.FREQUENCY, *PART_ROLES} or SPECTRUM_HINT.search(self.heading_line):
            return False
        if self.swept_column is not None:
            return False
        has_log_roles = roles & (VOLTAGE_ROLES | CURRENT_ROLES | TIME_ROLES)
        if len(self.headings) < 3 or has_log_roles or self.cells.clocks:
            return True
        return max(map(decades_swept, self.cells.columns.values())) == 0

    def bare_spectrum(self) -> ColumnMapping | None:
        """Three columns with no headings, if their shape tells clearly what they hold."""
        if any(self.headings) or len(self.headings) != 3:
            return None
        if SPECTRUM_HINT.search(self.heading_line) or re.search(r"(?i)ohm", self.heading_line):
            return None
        first, second, third = (self.cells.columns[k] for k in range(3))
        if decades_swept(first) <= decades_swept(third):
            return None
        form = evident_form(first, second, third)
        return form and ColumnMapping((0, 1, 2), *form)

    def guess(self) -> ColumnMapping:
        """A first offer for the user to correct, from the headings that are understood."""
        known = self.known
        polar = {Role.MODULUS, Role.PHASE} <= known.keys() and Role.REAL not in known
        parts = (Role.MODULUS, Role.PHASE) if polar else (Role.REAL, Role.IMAGINARY)
        roles = (Role.FREQUENCY, *parts)
        first, second, third = self._columns_for([{role} for role in roles], [self.swept_column])
        negated = self.headings[third].lstrip().startswith(("-", "−"))
        negated |= roles[2] in known and known[roles[2]][1].negated
        form = ("polar-deg" if polar else "re-im", negated)
        shape = evident_form(*(self.cells.columns[k] for k in (first, second, third)))
        if shape and (not known.keys() & PART_ROLES or shape[0] == form[0]):
            form = shape
        return ColumnMapping((first, second, third), *form, *self.stated_units(first, second))

    def guess_log(self) -> LogMapping:
        count = min(len(self.headings), 3)
        wanted = [TIME_ROLES, VOLTAGE_ROLES, CURRENT_ROLES][-count:]
        # An unknown name may still end in a telling unit.
        hints = [
            next((k for k in range(len(self.headings)) if self.stated_unit(k, units)), None)
            for units in (TIME_UNITS, VOLTAGE_UNITS, CURRENT_UNITS)
        ]
        hints[0] = min(self.cells.clocks, default=hints[0])
        return self.with_stated_units(LogMapping(self._columns_for(wanted, hints[-count:])))

    def _columns_for(self, wanted: list[set[Role]], hints: Sequence[int | None]) -> tuple[int, ...]:
        """The column that is headed as each; for the others, the first that are left."""
        known = self.known
        found = [
            next((known[r][0] for r in Role if r in roles and r in known), None) for roles in wanted
        ]
        for place, hint in enumerate(hints):
            if found[place] is None and hint not in found:
                found[place] = hint
        left = (k for k in range(len(self.headings)) if k not in found)
        spare = iter(sorted(left, key=lambda k: bool(np.isnan(self.cells.columns[k]).all())))
        return tuple(next(spare) if k is None else k for k in found)

    def stated_units(self, frequency: int, impedance: int) -> tuple[str, str]:
        """The units in the headings of two columns; Hz and Ω where they state none."""
        meanings = dict(enumerate(self.meanings))
        f, z = meanings.get(frequency), meanings.get(impedance)
        rates = (name for name, factor in FREQUENCY_UNITS.items() if f and f.factor == factor)
        sizes = (
            name
            for name, (_, factor) in IMPEDANCE_UNITS.items()
            if z
            and (z.factor, z.per_area) == (factor, name.endswith("cm2"))
            and (z.kind is Qualifier.ADMITTANCE) == name.endswith("siemens")
        )
        return next(rates, "Hz"), next(sizes, "ohm")

    def stated_unit(self, column: int, units: Mapping[str, object]) -> str | None:
        """The unit at the end of a heading, which may be clear although the name is not."""
        heading = self.headings[column] if 0 <= column < len(self.headings) else ""
        text = heading.replace("²", "2").replace("^", "").replace("µ", "u").rstrip(")] ")
        fitting = (unit for unit in units if re.search(rf"[(\[/_ ]{unit}$", text))
        return max(fitting, key=len, default=None)

    def with_stated_units(self, mapping: LogMapping) -> LogMapping:
        *time, voltage, current = mapping.columns
        return replace(
            mapping,
            time_unit=(time and self.stated_unit(time[0], TIME_UNITS)) or mapping.time_unit,
            voltage_unit=self.stated_unit(voltage, VOLTAGE_UNITS) or mapping.voltage_unit,
            current_unit=self.stated_unit(current, CURRENT_UNITS) or mapping.current_unit,
        )

    def _other_units(self, mapping: AnyMapping) -> list[str]:
        """Those that the headings state, where they contradict the mapping."""
        if isinstance(mapping, LogMapping):
            headed = self.with_stated_units(mapping)
            units = [headed.time_unit, headed.voltage_unit, headed.current_unit]
            return [] if headed == mapping else units[-len(mapping.columns) :]
        stated = self.stated_units(*mapping.columns[:2])
        if stated in (("Hz", "ohm"), (mapping.frequency_unit, mapping.impedance_unit)):
            return []
        return [stated[0], IMPEDANCE_UNITS[stated[1]][0]]

    def mapped(self, mapping: AnyMapping) -> ParsedTable:
        if max(mapping.columns) >= len(self.headings):
            raise InputError(f"The table has only {len(self.headings)} columns.")
        chosen = dict(zip(mapping.columns, mapping.meanings(), strict=True))
        if any(chosen[k].role is not Role.TIME for k in self.cells.clocks & chosen.keys()):
            raise InputError("A column of clock times or dates can only be the time.")
        meanings = [chosen.get(k) for k in range(len(self.headings))]
        titles = [text or f"column {k + 1}" for k, text in enumerate(self.headings)]
        table = named_columns(titles, meanings, self.cells)
        if units := self._other_units(mapping):
            table.notes.append(f"The headings state other units: {listed(units)}.")
        return table


class MappingNeededError(InputError):
    """The window asks with a dialog; the command line has flags."""

    def __init__(self, reason: str, table: UnnamedTable, is_log: bool) -> None:
        super().__init__(reason)
        self.table, self.is_log = table, is_log
