"""From named columns to a DC log."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from eisbreaker.io.readers.read import Contents, read_file
from eisbreaker.io.readers.text.headings import Role
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import counted
from eisbreaker.models.dc.log import Log


def read_log(path: Path) -> Log:
    return log_in(read_file(path))


def _cell_and_counter(
    whole: Floats | None, working: Floats | None, counter: Floats | None
) -> tuple[Floats | None, Floats | None]:
    """With a reference electrode, Ewe is one electrode alone. Any two give the third."""
    if counter is not None and not np.isfinite(counter).any():
        counter = None
    if whole is None:
        return working if working is None or counter is None else working - counter, counter
    if counter is None and working is not None and not np.array_equal(working, whole):
        counter = working - whole
    return whole, counter


def log_in(contents: Contents) -> Log:
    """The file's voltage and current, less any rows that belong to a spectrum."""

    def column(role: Role) -> Floats | None:
        parts = [table.get(role) for table in contents.tables]
        present = [part for part in parts if part is not None]
        return np.concatenate(present) if len(present) == len(parts) else None

    voltage, counter = _cell_and_counter(
        *map(column, (Role.CELL_VOLTAGE, Role.VOLTAGE, Role.COUNTER_VOLTAGE))
    )
    current = column(Role.CURRENT)
    per_area = current is None
    current = column(Role.CURRENT_DENSITY) if per_area else current
    if voltage is None or current is None:
        lacking = "voltage" if voltage is None else "current"
        raise InputError(f"The file has no {lacking} column with a unit, which a DC log needs.")
    time, step = column(Role.TIME), column(Role.STEP)
    if time is not None and not np.isfinite(time).any():
        raise InputError("The time column holds no numbers: export elapsed time, not dates.")
    frequency = column(Role.FREQUENCY)
    direct = np.ones(voltage.size, bool) if frequency is None else frequency == 0
    if direct.sum() < 2:
        raise InputError("The file holds spectra but no DC records.")
    kept = direct & np.isfinite(
        [c for c in (voltage, current, time, counter) if c is not None]
    ).all(axis=0)
    source = contents.source
    if (dropped := int((direct & ~kept).sum())) > 1:
        source = replace(
            source, notes=(*source.notes, f"Left out {counted(dropped, 'incomplete row')}.")
        )
    time, counter, step = (
        None if c is None else np.nan_to_num(c[kept]) for c in (time, counter, step)
    )
    return Log(voltage[kept], current[kept], time, counter, step, per_area, source)
