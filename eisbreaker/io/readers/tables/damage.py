"""Numbers that parse well and still cannot be what was measured."""

import numpy as np

from eisbreaker.io.readers.reading import ParsedTable, UnclearColumnsError
from eisbreaker.io.readers.text.headings import CURRENT_ROLES, VOLTAGE_ROLES
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted

# Impedance analysers for cells stop below 100 MHz, and test stands at about 1 kV.
_HIGHEST_HZ, _HIGHEST_V = 1e9, 1000.0
_LOST = (
    "the numbers seem to have lost their decimal point, as when a spreadsheet takes it for a mark "
    "of thousands. Open the instrument's own file instead."
)


def refuse_lost_decimals(role: Role, written: Floats, factor: float) -> None:
    """`written` are the cells' own values, and `factor` leads from them to Hz, Ω or V."""
    if role in CURRENT_ROLES or role is Role.PHASE:
        return
    sizes = np.abs(written[np.isfinite(written) & (written != 0)])
    if not sizes.size:
        return
    if role is Role.FREQUENCY and (sizes * factor >= _HIGHEST_HZ).sum() > max(sizes.size / 10, 1):
        raise InputError(f"The frequency reaches {sizes.max() * factor:.3g} Hz: {_LOST}")
    if _has_gap(sizes) or _leaps(sizes, role is Role.FREQUENCY):
        raise InputError(f"The {role.value} jumps by powers of ten from row to row: {_LOST}")
    if role in VOLTAGE_ROLES and (usual := float(np.median(sizes)) * factor) > _HIGHEST_V:
        raise UnclearColumnsError(
            f"The voltage is about {format_value(usual, 'V', 3)}: either it is in mV, or {_LOST}"
        )


def _has_gap(sizes: Floats) -> bool:
    """0.998 cannot be taken for thousands and stays, while 1.012 becomes 1012."""
    large = sizes[sizes >= 1]
    if large.size in (0, sizes.size) or large.min() < 1000 or (large % 1).any():
        return False
    return np.unique(large).size > 3


def _leaps(sizes: Floats, is_frequency: bool) -> bool:
    """Each number is multiplied by ten for every decimal that it had, and their count varies."""
    large = sizes[sizes >= 1]
    if large.size < 8 or (large % 1).any() or np.median(large) < (2e6 if is_frequency else 1000):
        return False
    decades = np.diff(np.log10(large))
    # Between sweeps a value returns in one leap, and always in the same direction.
    if is_frequency:
        return bool(min((decades > 0).sum(), (decades < 0).sum()) > max(large.size / 15, 2))
    tenfold = (np.abs(decades) > 0.8) & (np.abs(decades - decades.round()) < 0.1)
    return bool(min((decades[tenfold] > 0).sum(), (decades[tenfold] < 0).sum()) >= 2)


def blank_unrecorded_voltages(table: ParsedTable) -> None:
    """EC-Lab can write zeros for a voltage that it did not record."""
    if table.get(Role.TIME) is None:
        return
    for role in (*VOLTAGE_ROLES, Role.COUNTER_VOLTAGE):
        voltage = table.get(role)
        if voltage is None or not (zero := voltage == 0).any() or not (np.abs(voltage) > 0).any():
            continue
        edges = np.flatnonzero(np.diff(np.r_[False, zero, False])).reshape(-1, 2)
        sizes = np.r_[np.nan_to_num(np.abs(voltage)), 0.0]
        # A true voltage comes to zero by degrees, or is held there and scatters about it.
        leap = np.maximum(sizes[edges[:, 0] - 1], sizes[edges[:, 1]])
        abrupt = leap > max(0.5 * float(np.median(sizes[sizes > 0])), 0.01)
        # One written to the millivolt could hide its scatter, but would not stay so to the end.
        if np.allclose(sizes, sizes.round(3), rtol=0, atol=1e-7):
            abrupt &= (edges[:, 1] == voltage.size) & (leap > 0.5 * sizes.max())
        if abrupt.any():
            marks = np.zeros(voltage.size + 1, int)
            marks[edges[abrupt]] = 1, -1
            unrecorded = np.cumsum(marks)[:-1] > 0
            table.columns[role, MAIN_CHANNEL] = np.where(unrecorded, np.nan, voltage)
            table.notes.append(
                f"The {role.value} drops to exactly zero in {counted(int(unrecorded.sum()), 'row')}"
                f" of {voltage.size:,}, as when it was not recorded. Those zeros were not used."
            )
