"""From a table's cells and the meanings of its headings to named columns in known units."""

import re
from dataclasses import replace

import numpy as np

from eisbreaker.io.readers.reading import ParsedTable, UnclearColumnsError
from eisbreaker.io.readers.tables.damage import refuse_lost_decimals
from eisbreaker.io.readers.tables.timing import settle_time
from eisbreaker.io.readers.text.grid import Cells
from eisbreaker.io.readers.text.headings import (
    CURRENT_ROLES,
    PART_ROLES,
    TIME_ROLES,
    VOLTAGE_ROLES,
    Meaning,
    has_pair,
)
from eisbreaker.io.readers.text.units import IMPEDANCE_ROLES, MEASURED_ROLES
from eisbreaker.io.readers.text.vocabulary import Qualifier, Role
from eisbreaker.models.base.arrays import Array, Complexes
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.base.wording import counted, listed

TEXT_ROLES = (Role.FILE, Role.CHANNEL, Role.STATE)
_DISCHARGE = re.compile(r"(?i)d$|dch|.*(?:dchg|dis ?ch|放电|entlad|d.charge|descarga)")
# A current below this share of the usual one is an instrument's reading at rest.
_AT_REST = 0.03


def holds_spectrum(roles: set[Role]) -> bool:
    return has_pair(roles) and Role.FREQUENCY in roles


def parts_among(roles: set[Role]) -> list[Role]:
    """Re and Im go before modulus and phase."""
    cartesian = [Role.REAL, Role.IMAGINARY]
    return cartesian if roles.issuperset(cartesian) else [Role.MODULUS, Role.PHASE]


def holds_log(roles: set[Role]) -> bool:
    return bool(VOLTAGE_ROLES & roles) and bool(CURRENT_ROLES & roles)


def named_columns(headings: list[str], meanings: list[Meaning | None], cells: Cells) -> ParsedTable:
    table = ParsedTable()
    # A clock's cells state their own unit.
    meanings = [
        m if not m or k not in cells.clocks else _as_clock(m) for k, m in enumerate(meanings)
    ]
    chosen, ambiguous = _chosen_columns(headings, _in_use(meanings, cells), cells)
    for key, (position, meaning) in chosen.items():
        values = cells.columns[position]
        table.columns[key] = values if meaning.role in TEXT_ROLES else _scaled(values, meaning)
    main = {role: chosen[role, MAIN_CHANNEL] for role, c in chosen if c == MAIN_CHANNEL}
    if Role.CURRENT_DENSITY in main and Role.CURRENT in main and not main[Role.CURRENT][1].factor:
        del main[Role.CURRENT]
    needed = _needed_roles(set(main))
    if _confirms_itself(table):
        ambiguous = {
            role: question for role, question in ambiguous.items() if role not in PART_ROLES
        }
    table.notes += _notes_about(needed, main, ambiguous, headings)
    for role in needed:
        k, meaning = main[role]
        if meaning.factor is None:
            raise UnclearColumnsError(f"The unit of “{headings[k]}” is not clear.")
        if cells.lines.size and np.isnan(cells.columns[k]).all():
            raise InputError(f"No cell under “{headings[k]}” holds a plain number.")
        refuse_lost_decimals(role, cells.columns[k], meaning.factor)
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
    settle_time(table, {role for role, (k, _) in main.items() if k in cells.clocks})
    _sign_by_state(table)
    if main[needed[1]][1].kind is Qualifier.ADMITTANCE:
        _invert(table)
    if dropped := sorted([*cells.broken, *cells.lines[~whole].tolist()]):
        shown = listed([*map(str, dropped[:4]), *(["more"] if len(dropped) > 4 else [])])
        table.notes.append(
            f"Left out {counted(len(dropped), 'incomplete or damaged row')} (line {shown})."
        )
    if cells.notation.assumed:
        table.notes.append(
            f"“{cells.notation.mark}” was taken as the decimal mark, not as a mark of thousands."
        )
    return table


def _in_use(meanings: list[Meaning | None], cells: Cells) -> list[Meaning | None]:
    """Without the columns that were left empty, if the others still make up a measurement."""
    filled = [
        m if m and (m.role in TEXT_ROLES or m.role is Role.TIME or _has_numbers(cells, k)) else None
        for k, m in enumerate(meanings)
    ]
    roles = {m.role for m in filled if m and m.channel == MAIN_CHANNEL}
    if holds_spectrum(roles):
        return filled
    if holds_log(roles) and not has_pair(roles):
        return [None if m and m.role in (Role.FREQUENCY, *PART_ROLES) else m for m in filled]
    return meanings


def _has_numbers(cells: Cells, column: int) -> bool:
    return bool(np.isfinite(cells.columns[column]).any())


def _confirms_itself(table: ParsedTable) -> bool:
    """Re and Im that agree with the modulus are the instrument's, whatever was added to them."""
    real, imaginary, modulus = map(table.get, (Role.REAL, Role.IMAGINARY, Role.MODULUS))
    if real is None or imaginary is None or modulus is None:
        return False
    with np.errstate(all="ignore"):
        agrees = np.isclose(np.hypot(real, imaginary), modulus, rtol=1e-2, atol=0)
    return bool(agrees.sum() > 0.9 * np.isfinite(modulus).sum())


def _as_clock(meaning: Meaning) -> Meaning | None:
    return replace(meaning, factor=1.0, has_unit=True) if meaning.role in TIME_ROLES else None


def impedance_in(table: ParsedTable, channel: str) -> Complexes | None:
    real, imaginary = table.get(Role.REAL, channel), table.get(Role.IMAGINARY, channel)
    modulus, phase = table.get(Role.MODULUS, channel), table.get(Role.PHASE, channel)
    with np.errstate(all="ignore"):
        if real is not None and imaginary is not None:
            return np.asarray(real + 1j * imaginary)
        if modulus is not None and phase is not None:
            return np.asarray(modulus * np.exp(1j * phase))
    return None


def _invert(table: ParsedTable) -> None:
    admittance = impedance_in(table, MAIN_CHANNEL)
    assert admittance is not None
    with np.errstate(all="ignore"):
        z = 1 / admittance
    table.columns = {key: c for key, c in table.columns.items() if key[0] not in PART_ROLES}
    table.columns |= ParsedTable.of({Role.REAL: z.real, Role.IMAGINARY: z.imag}).columns
    table.notes.append("The columns hold an admittance, which was turned into an impedance.")


def _sign_by_state(table: ParsedTable) -> None:
    """Some cyclers write the size of the current, and its direction in a column of words."""
    states, current = table.columns.pop((Role.STATE, MAIN_CHANNEL), None), table.get(Role.CURRENT)
    if states is None or current is None:
        return
    words = {word for word in set(states) if _DISCHARGE.match(word.strip())}
    discharging = np.array([word in words for word in states], bool)
    # Sums, so that neither a stale row nor the offset at rest has a say.
    drawn = current[discharging]
    if np.nansum(drawn) <= 0:
        return
    others = current[~discharging & (np.abs(current) > _AT_REST * np.nanmedian(np.abs(drawn)))]
    if (others < 0).sum() > max(others.size / 2, 2):
        current *= -1
        table.notes.append("The current is positive on discharge, so its sign was turned.")
    else:
        current[discharging] = 0 - np.abs(drawn)
        table.notes.append("The current has no sign, so it was made negative on discharge.")


def _scaled(values: Array, meaning: Meaning) -> Array:
    with np.errstate(over="ignore"):
        return values * ((meaning.factor or 1.0) * (-1 if meaning.negated else 1))


def _chosen_columns(
    headings: list[str], meanings: list[Meaning | None], cells: Cells
) -> tuple[dict[tuple[Role, str], tuple[int, Meaning]], dict[Role, str]]:
    """The first column for each quantity, and a sentence for each that has a different second."""
    chosen: dict[tuple[Role, str], tuple[int, Meaning]] = {}
    ambiguous = {}
    known = [(position, meaning) for position, meaning in enumerate(meanings) if meaning]
    for position, meaning in sorted(known, key=lambda pair: (pair[1].factor is None, pair[1].rank)):
        first, earlier = chosen.setdefault((meaning.role, meaning.channel), (position, meaning))
        comparable = meaning.factor is not None and meaning.role in MEASURED_ROLES
        comparable &= first != position and meaning.rank == earlier.rank
        if comparable and not agree(cells, first, earlier, position, meaning):
            ambiguous[meaning.role] = (
                f"Both “{headings[first]}” (column {first + 1}) and “{headings[position]}” "
                f"(column {position + 1}) could be the {meaning.role.value}."
            )
    return chosen, ambiguous


def _notes_about(
    needed: list[Role],
    main: dict[Role, tuple[int, Meaning]],
    ambiguous: dict[Role, str],
    headings: list[str],
) -> list[str]:
    """Notes on a log's columns. For a spectrum's, the user is asked instead."""
    unclear = [ambiguous[role] for role in needed if role in ambiguous]
    # A heading that is only a unit gives no reason to prefer the first column.
    if unclear and (Role.FREQUENCY in needed or main[needed[0]][1].kind is Qualifier.UNIT):
        raise UnclearColumnsError(unclear[0])
    if Role.FREQUENCY in needed:
        return []
    assumed = (
        f"“{headings[main[role][0]]}” has no unit and was taken to be in {unit}."
        for role, unit in ((needed[0], "V"), (Role.TIME, "s"))
        if role in main and not main[role][1].has_unit
    )
    notes = [*(f"{sentence} The first was used." for sentence in unclear), *assumed]
    notes += [
        f"“{headings[main[role][0]]}” is the set value: the file has no measured {role.value}."
        for role in needed
        if main[role][1].kind is Qualifier.APPLIED
    ]
    if (reference := main[needed[0]][1].reference) and Role.COUNTER_VOLTAGE not in main:
        notes.append(f"The voltage is one electrode's against {reference}, not the whole cell's.")
    return notes


def agree(
    cells: Cells, first: int, one: Meaning, second: int, other: Meaning, within: float = 1e-2
) -> bool:
    """Whether two columns hold one quantity, perhaps negated or multiplied by the area."""
    pair = _scaled(cells.columns[first], one), _scaled(cells.columns[second], other)
    with np.errstate(all="ignore"):
        same = np.allclose(*pair, rtol=within, atol=0, equal_nan=True)
    return same or one.per_area != other.per_area


def _needed_roles(roles: set[Role]) -> list[Role]:
    if holds_spectrum(roles):
        return [Role.FREQUENCY, *parts_among(roles)]
    if not holds_log(roles):
        raise UnclearColumnsError("The headings and their units do not make up a measurement.")
    current = Role.CURRENT if Role.CURRENT in roles else Role.CURRENT_DENSITY
    return [Role.CELL_VOLTAGE if Role.CELL_VOLTAGE in roles else Role.VOLTAGE, current]


def _settle_units(table: ParsedTable, needed: list[Meaning]) -> None:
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
