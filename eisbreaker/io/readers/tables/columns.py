"""From a table's cells and the meanings of its headings to named columns in known units."""

import numpy as np

from eisbreaker.io.readers.reading import Table
from eisbreaker.io.readers.text.grid import Cells
from eisbreaker.io.readers.text.headings import IMPEDANCE_ROLES, MEASURED_ROLES, Meaning, Role
from eisbreaker.models.base.arrays import Array
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.base.wording import counted, listed

TEXT_ROLES = (Role.FILE, Role.CHANNEL)
VOLTAGE_ROLES = {Role.VOLTAGE, Role.CELL_VOLTAGE}


class UnclearColumnsError(InputError):
    """The file has a table, but does not say enough about its columns."""


def holds_spectrum(roles: set[Role]) -> bool:
    parts = {Role.REAL, Role.IMAGINARY} <= roles or {Role.MODULUS, Role.PHASE} <= roles
    return parts and Role.FREQUENCY in roles


def holds_log(roles: set[Role]) -> bool:
    return bool(VOLTAGE_ROLES & roles) and bool({Role.CURRENT, Role.CURRENT_DENSITY} & roles)


def named_columns(headings: list[str], meanings: list[Meaning | None], cells: Cells) -> Table:
    table = Table()
    chosen, rivals = _chosen_columns(headings, meanings, cells)
    for key, (position, meaning) in chosen.items():
        values = cells.columns[position]
        table.columns[key] = values if meaning.role in TEXT_ROLES else _scaled(values, meaning)
    main = {role: chosen[role, MAIN_CHANNEL] for role, c in chosen if c == MAIN_CHANNEL}
    needed = _needed_roles(set(main))
    table.notes += _doubts_about(needed, main, rivals, headings)
    for role in needed:
        if main[role][1].factor is None:
            # Only a spectrum's columns can be named in a dialog.
            kind = UnclearColumnsError if Role.FREQUENCY in needed else InputError
            raise kind(f"The unit of “{headings[main[role][0]]}” is not clear.")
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
        has_dc = table.voltage is not None and np.isfinite(table.voltage)
        frequency[blank & has_dc] = 0
        whole |= frequency == 0
    table.columns = {key: values[whole] for key, values in table.columns.items()}
    if dropped := sorted([*cells.broken, *cells.lines[~whole].tolist()]):
        shown = listed([*map(str, dropped[:4]), *["more"] * (len(dropped) > 4)])
        table.notes.append(
            f"Left out {counted(len(dropped), 'incomplete or damaged row')} (line {shown})."
        )
    if cells.notation.assumed:
        table.notes.append(
            f"“{cells.notation.mark}” was taken as the decimal mark, not as a mark of thousands."
        )
    return table


def _scaled(values: Array, meaning: Meaning) -> Array:
    with np.errstate(over="ignore"):
        return values * ((meaning.factor or 1.0) * (-1 if meaning.negated else 1))


def _chosen_columns(
    headings: list[str], meanings: list[Meaning | None], cells: Cells
) -> tuple[dict[tuple[Role, str], tuple[int, Meaning]], dict[Role, str]]:
    """The first column for each quantity, and a sentence for each that has a different second."""
    chosen: dict[tuple[Role, str], tuple[int, Meaning]] = {}
    rivals = {}
    known = [(position, meaning) for position, meaning in enumerate(meanings) if meaning]
    for position, meaning in sorted(known, key=lambda pair: pair[1].factor is None):
        first, earlier = chosen.setdefault((meaning.role, meaning.channel), (position, meaning))
        comparable = (
            first != position and meaning.factor is not None and meaning.role in MEASURED_ROLES
        )
        if comparable and not _agree(cells, first, earlier, position, meaning):
            rivals[meaning.role] = (
                f"Both “{headings[first]}” (column {first + 1}) and “{headings[position]}” "
                f"(column {position + 1}) could be the {meaning.role.value}."
            )
    return chosen, rivals


def _doubts_about(
    needed: list[Role],
    main: dict[Role, tuple[int, Meaning]],
    rivals: dict[Role, str],
    headings: list[str],
) -> list[str]:
    """Notes on a log's columns. For a spectrum's, the user is asked instead."""
    contested = [rivals[role] for role in needed if role in rivals]
    if Role.FREQUENCY in needed:
        if contested:
            raise UnclearColumnsError(contested[0])
        return []
    assumed = (
        f"“{headings[main[role][0]]}” has no unit and was taken to be in {unit}."
        for role, unit in ((needed[0], "V"), (Role.TIME, "s"))
        if role in main and not main[role][1].has_unit
    )
    return [*(f"{sentence} The first was used." for sentence in contested), *assumed]


def _agree(cells: Cells, first: int, one: Meaning, second: int, other: Meaning) -> bool:
    """Whether two columns hold one quantity, perhaps negated or multiplied by the area."""
    pair = _scaled(cells.columns[first], one), _scaled(cells.columns[second], other)
    with np.errstate(all="ignore"):
        same = np.allclose(*pair, rtol=1e-2, atol=0, equal_nan=True)
    return same or one.per_area != other.per_area


def _needed_roles(roles: set[Role]) -> list[Role]:
    if holds_spectrum(roles):
        cartesian = {Role.REAL, Role.IMAGINARY} <= roles
        parts = [Role.REAL, Role.IMAGINARY] if cartesian else [Role.MODULUS, Role.PHASE]
        return [Role.FREQUENCY, *parts]
    if not holds_log(roles):
        raise UnclearColumnsError("The headings do not name a frequency and an impedance.")
    current = Role.CURRENT if Role.CURRENT in roles else Role.CURRENT_DENSITY
    return [Role.CELL_VOLTAGE if Role.CELL_VOLTAGE in roles else Role.VOLTAGE, current]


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
