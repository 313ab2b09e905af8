"""Several spectra or curves under one line of headings."""

from dataclasses import replace

import numpy as np

from eisbreaker.io.readers.reading import ParsedTable
from eisbreaker.io.readers.tables.columns import agree, holds_spectrum, named_columns, parts_among
from eisbreaker.io.readers.text.grid import Cells
from eisbreaker.io.readers.text.headings import (
    CURRENT_ROLES,
    PART_ROLES,
    VOLTAGE_ROLES,
    Meaning,
)
from eisbreaker.io.readers.text.vocabulary import Qualifier, Role
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.base.wording import listed


def tables_in(
    headings: list[str], meanings: list[Meaning | None], cells: Cells
) -> list[ParsedTable]:
    groups = _groups(meanings, cells)
    if len(groups) < 2:
        return [named_columns(headings, meanings, cells)]
    tables = []
    for leader, group in groups.items():
        own = [m if k in group else None for k, m in enumerate(meanings)]
        # A shorter measurement leaves its cells empty.
        if (filled := np.flatnonzero(np.isfinite(cells.columns[leader]))).size:
            rows = np.arange(cells.lines.size) <= filled[-1]
            tables.append(replace(named_columns(headings, own, cells.only(rows)), apart=True))
    if len(tables) > 1:
        places = listed(f"“{headings[k]}” (column {k + 1})" for k in list(groups)[:4])
        tables[0].notes.append(
            f"{len(tables)} measurements stand side by side and were read from left to right, "
            f"starting with {places}."
        )
    return tables or [named_columns(headings, meanings, cells)]


def _groups(meanings: list[Meaning | None], cells: Cells) -> dict[int, set[int]]:
    """Each measurement's columns, by the position of its real part, modulus or voltage."""
    known = {k: m for k, m in enumerate(meanings) if m and m.kind is not Qualifier.UNIT}
    places: dict[tuple[Role, str], list[int]] = {}
    for k, meaning in known.items():
        peers = (m.rank for m in known.values() if m.role is meaning.role)
        if meaning.rank == min(peers):
            places.setdefault((meaning.role, meaning.channel), []).append(k)
    main = {role: ks for (role, channel), ks in places.items() if channel == MAIN_CHANNEL}
    own, shared = _essential_roles(main)
    leaders = main[own[0]] if own else []
    count = len(leaders)
    if count < 2 or any(len(main[role]) != count for role in own):
        return {}
    if any(len(main[role]) not in (1, count) for role in shared):
        return {}
    groups: dict[int, set[int]] = {leader: set() for leader in leaders}
    labels = [known[k].label for k in leaders]
    for (role, _), columns in places.items():
        # Names pair the columns where they have them, and otherwise their order does.
        if sorted(known[k].label for k in columns) == sorted(set(labels)):
            columns.sort(key=lambda k: labels.index(known[k].label))
        for number, k in enumerate(columns):
            if len(columns) == count:
                groups[leaders[number]].add(k)
            elif role in shared or (k < leaders[0] and role not in PART_ROLES):
                for group in groups.values():
                    group.add(k)
            else:
                groups[max((at for at in leaders if at < k), default=leaders[0])].add(k)

    def repeats_the_first(leader: int) -> bool:
        """As the same values times the area do, or a copy made for a chart."""
        pairs = ((main[role][0], main[role][leaders.index(leader)]) for role in own)
        if known[leader].per_area != known[leaders[0]].per_area:
            return True
        return all(agree(cells, a, known[a], b, known[b], 1e-6) for a, b in pairs)

    return {k: group for k, group in groups.items() if k == leaders[0] or not repeats_the_first(k)}


def _essential_roles(main: dict[Role, list[int]]) -> tuple[list[Role], list[Role]]:
    """Those of which each measurement needs a column of its own, and those that they may share."""
    if holds_spectrum(set(main)):
        return parts_among(set(main)), [Role.FREQUENCY]
    voltages = [role for role in VOLTAGE_ROLES if role in main]
    currents = [role for role in main if role in CURRENT_ROLES]
    currents = [Role.CURRENT] if Role.CURRENT in currents else currents
    if len(voltages) != 1 or not currents:
        return [], []
    # Over time, one current beside several voltages is one cell with several probes.
    if Role.TIME in main:
        return [*voltages, *currents], [Role.TIME]
    return voltages, currents
