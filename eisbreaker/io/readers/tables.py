"""Finding tables by their headings, and reading them into named columns."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from eisbreaker.io.readers.grid import MAX_LINE, Cells, Grid, heading_splits, row_separator, split
from eisbreaker.io.readers.headings import IMPEDANCE_ROLES, Meaning, Role, meanings_of
from eisbreaker.io.readers.numbers import is_number
from eisbreaker.io.readers.reading import RawFile, Table
from eisbreaker.models.arrays import Array
from eisbreaker.models.errors import InputError
from eisbreaker.models.spectrum import MAIN_CHANNEL
from eisbreaker.models.wording import counted, listed

_SPECTRUM_HINT = re.compile(r"(?i)fr[eé]q|hz|\bf\b")
_LOG_HINT = re.compile(r"(?i)current|\b[ij]\b|[ij]_")
_STARTS_AS_ROW = re.compile(r"[\s\"]{0,40}[+-]?[\d.]")
_TEXT_ROLES = (Role.FILE, Role.CHANNEL)
_MAX_CANDIDATES = 100_000


class UnclearColumnsError(InputError):
    """The file has a table, but does not say enough about its columns."""


@dataclass(frozen=True)
class Headed:
    """A heading line, by its index among the lines, and the ways to split it."""

    index: int
    splits: list[tuple[str, list[str]]]


def holds_spectrum(roles: set[Role]) -> bool:
    parts = {Role.REAL, Role.IMAGINARY} <= roles or {Role.MODULUS, Role.PHASE} <= roles
    return parts and Role.FREQUENCY in roles


def holds_log(roles: set[Role]) -> bool:
    return Role.VOLTAGE in roles and bool({Role.CURRENT, Role.CURRENT_DENSITY} & roles)


def read_tables(raw: RawFile, start: int = 0, stop: int | None = None) -> list[Table]:
    """Every table of spectra between two lines; failing that, every table of DC records."""
    stop = len(raw.lines) if stop is None else stop
    for hint, suits in ((_SPECTRUM_HINT, holds_spectrum), (_LOG_HINT, holds_log)):
        heads = list(_heading_lines(raw.lines, start, stop, hint, suits))
        ends = [head.index for head in heads[1:]] + [stop]
        tables = [_table(raw, head, end) for head, end in zip(heads, ends, strict=False)]
        if heads and not any(tables):
            raise InputError("The file has headings but no rows under them: it may be cut off.")
        if heads:
            return [table for table in tables if table]
    return []


def _heading_lines(
    lines: list[str], start: int, stop: int, hint: re.Pattern[str], suits: Callable[..., bool]
) -> Iterator[Headed]:
    tried = 0
    for index in range(start, stop):
        line = lines[index]
        if len(line) > MAX_LINE or _STARTS_AS_ROW.match(line) or not hint.search(line):
            continue
        if (tried := tried + 1) > _MAX_CANDIDATES:
            return
        if row_separator(line):
            continue
        splits = [
            (separator, headings)
            for separator, headings in heading_splits(line)
            if suits({meaning.role for meaning in meanings_of(headings) if meaning})
        ]
        if splits:
            yield Headed(index, splits)


def first_row(lines: list[str], start: int, stop: int) -> tuple[int, str] | None:
    """The index and the separator of the first row of numbers."""
    found = ((k, row_separator(lines[k])) for k in range(start, min(stop, start + 20_000)))
    return next(((k, separator) for k, separator in found if separator), None)


def lacking_dc_column(raw: RawFile, is_plain: bool) -> str | None:
    """What keeps a table that looks like a DC log from being one."""
    for line in raw.lines[:400]:
        for _, headings in heading_splits(line) if len(line) < MAX_LINE else ():
            meanings = meanings_of(headings)
            roles = {meaning.role for meaning in meanings if meaning}
            has = roles & {Role.VOLTAGE, Role.CURRENT, Role.CURRENT_DENSITY}
            # In a plain table, three unknown columns could still be a spectrum.
            may_be_spectrum = Role.FREQUENCY in roles or (is_plain and meanings.count(None) >= 3)
            if Role.TIME in roles and has and not may_be_spectrum:
                lacking = "current" if Role.VOLTAGE in has else "voltage"
                return f"it has no {lacking} column with a unit"
    return None


def _table(raw: RawFile, head: Headed, stop: int) -> Table | None:
    lines = raw.lines
    if (found := first_row(lines, head.index + 1, stop)) is None:
        return None
    start, separator = found
    if (own := head.splits[0][0]) != " " and sum(map(is_number, split(lines[start], own))) >= 2:
        separator = own
    # The next table's own header is not a run of broken rows.
    while stop < len(lines) and not row_separator(lines[stop - 1]):
        stop -= 1
    grid = Grid(lines, start, stop, separator)
    fitting = [cells for _, cells in head.splits if grid.filled_width <= len(cells) <= grid.width]
    fitting = fitting or [kept for _, full in head.splits if (kept := _provable(full, grid))]
    if not fitting:
        raise UnclearColumnsError(
            f"Line {head.index + 1} has {len(head.splits[0][1])} headings but the rows have "
            f"{grid.filled_width} values, so they do not line up: the file is cut off or edited."
        )
    between = [split(line, separator) for line in lines[head.index + 1 : start] if line.strip()]
    headings = _with_units(fitting[0], between[0] if between else [])
    meanings = meanings_of(headings)
    cells = grid.read(
        [k for k, meaning in enumerate(meanings) if meaning and meaning.role not in _TEXT_ROLES],
        [k for k, meaning in enumerate(meanings) if meaning and meaning.role in _TEXT_ROLES],
        raw.progress,
    )
    for k in range(head.index + 1, start):
        if _STARTS_AS_ROW.match(lines[k]) and separator in lines[k].strip(" \t,;"):
            cells.broken.append(k + 1)
    return named_columns(headings, meanings, cells)


def _provable(headings: list[str], grid: Grid) -> list[str]:
    """EC-Lab can name more columns than it writes.

    The surplus follows an empty heading where the rows end. Failing that, the headings up to the
    last impedance are kept, if the modulus and the phase are among them to confirm the reading.
    """
    if headings[grid.filled_width : grid.filled_width + 1] == [""]:
        return headings[: grid.filled_width]
    meanings = meanings_of(headings[: grid.width])
    needed = {Role.FREQUENCY, Role.PHASE, *IMPEDANCE_ROLES}
    found = {k: meaning.role for k, meaning in enumerate(meanings) if meaning}
    if len(headings) <= grid.width or not needed <= set(found.values()):
        return []
    return headings[: max(k for k, role in found.items() if role in needed) + 1]


def _with_units(headings: list[str], below: list[str]) -> list[str]:
    """Joins a line of units under the headings to them."""
    units = [cell.strip(" ()[]") for cell in below]
    if not any(re.fullmatch(r"(?i)[km]?hz|m?[av]|[km]?(?:ohms?|Ω)", unit) for unit in units):
        return headings
    units += [""] * (len(headings) - len(units))
    return [
        f"{heading} ({unit})" if unit.strip("#-") and not _states_unit(heading) else heading
        for heading, unit in zip(headings, units, strict=False)
    ]


def _states_unit(heading: str) -> bool:
    meaning = meanings_of([heading])[0]
    return meaning is not None and meaning.has_unit


def named_columns(headings: list[str], meanings: list[Meaning | None], cells: Cells) -> Table:
    table = Table()
    chosen = _chosen_columns(headings, meanings, cells)
    for key, (position, meaning) in chosen.items():
        values = cells.columns[position]
        if meaning.role not in _TEXT_ROLES:
            with np.errstate(over="ignore"):
                values = values * ((meaning.factor or 1.0) * (-1 if meaning.negated else 1))
        table.columns[key] = values
    main = {role: chosen[role, MAIN_CHANNEL] for role, c in chosen if c == MAIN_CHANNEL}
    needed = _needed_roles(set(main))
    for role in needed:
        if main[role][1].factor is None:
            raise UnclearColumnsError(f"The unit of “{headings[main[role][0]]}” is not clear.")
        if cells.lines.size and np.isnan(cells.columns[main[role][0]]).all():
            raise InputError(f"No cell under “{headings[main[role][0]]}” holds a plain number.")
    for key, (_, meaning) in chosen.items():
        if meaning.factor is None:
            del table.columns[key]
    _settle_units(table, [main[role][1] for role in needed])
    whole = np.isfinite([table.columns[role, MAIN_CHANNEL] for role in needed]).all(axis=0)
    if Role.FREQUENCY in needed:
        # DC records may leave the impedance cells empty, and the frequency too.
        frequency = table.columns[Role.FREQUENCY, MAIN_CHANNEL]
        blank = np.isnan([table.columns[role, MAIN_CHANNEL] for role in needed]).all(axis=0)
        has_dc = Role.VOLTAGE in main and np.isfinite(table.columns[Role.VOLTAGE, MAIN_CHANNEL])
        frequency[blank & has_dc] = 0
        whole |= frequency == 0
    table.columns = {key: values[whole] for key, values in table.columns.items()}
    if dropped := sorted([*cells.broken, *cells.lines[~whole].tolist()]):
        shown = listed([*map(str, dropped[:4]), *["more"] * (len(dropped) > 4)])
        table.notes.append(
            f"Left out {counted(len(dropped), 'incomplete or damaged row')} (line {shown})."
        )
    if cells.notation.assumed:
        table.notes.append("The commas were taken as decimal marks, not as marks of thousands.")
    return table


def _chosen_columns(
    headings: list[str], meanings: list[Meaning | None], cells: Cells
) -> dict[tuple[Role, str], tuple[int, Meaning]]:
    chosen: dict[tuple[Role, str], tuple[int, Meaning]] = {}
    for position, meaning in enumerate(meanings):
        if meaning is None:
            continue
        first, earlier = chosen.setdefault((meaning.role, meaning.channel), (position, meaning))
        essential = meaning.role in (Role.FREQUENCY, Role.REAL, Role.IMAGINARY)
        if first != position and essential and not _agree(cells, first, earlier, position, meaning):
            raise UnclearColumnsError(
                f"Both “{headings[first]}” (column {first + 1}) and “{headings[position]}” "
                f"(column {position + 1}) could be the {meaning.role.value}."
            )
    return chosen


def _agree(cells: Cells, first: int, one: Meaning, second: int, other: Meaning) -> bool:
    """Whether two columns hold one quantity, perhaps negated or multiplied by the area."""

    def signed(position: int, meaning: Meaning) -> Array:
        return cells.columns[position] * (meaning.factor or 1) * (-1 if meaning.negated else 1)

    with np.errstate(all="ignore"):
        same = np.allclose(signed(first, one), signed(second, other), 1e-2, 0, equal_nan=True)
    return same or one.per_area != other.per_area


def _needed_roles(roles: set[Role]) -> list[Role]:
    if holds_spectrum(roles):
        cartesian = {Role.REAL, Role.IMAGINARY} <= roles
        parts = [Role.REAL, Role.IMAGINARY] if cartesian else [Role.MODULUS, Role.PHASE]
        return [Role.FREQUENCY, *parts]
    if not holds_log(roles):
        raise UnclearColumnsError("The headings do not name a frequency and an impedance.")
    current = Role.CURRENT if Role.CURRENT in roles else Role.CURRENT_DENSITY
    return [Role.VOLTAGE, current]


def _settle_units(table: Table, needed: list[Meaning]) -> None:
    impedances = [meaning for meaning in needed if meaning.role in IMPEDANCE_ROLES]
    if len({(meaning.per_area, meaning.has_unit) for meaning in impedances}) > 1 and any(
        meaning.per_area or meaning.factor != 1 for meaning in impedances
    ):
        raise UnclearColumnsError("The real and the imaginary part do not state the same unit.")
    table.per_area = any(meaning.per_area for meaning in impedances)
    phase = table.get(Role.PHASE)
    unitless = any(meaning.role is Role.PHASE and not meaning.has_unit for meaning in needed)
    if unitless and phase is not None and not (np.abs(phase) > np.radians(np.pi)).any():
        raise UnclearColumnsError("The phase has no unit, and could be in degrees or in radians.")
