"""One running time from whatever clocks a log has."""

import numpy as np

from eisbreaker.io.readers.reading import Table, UnclearColumnsError
from eisbreaker.io.readers.text.headings import Role
from eisbreaker.io.readers.text.vocabulary import TIME_HINT
from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.dates import DAY
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL

# Dates are written to the second, so two of them can differ from a stopwatch by this much.
_DATE_SLACK = 2.0
# No test runs for ten years, so more seconds than this are a date.
_LONGEST_TEST = 3e8


def settle_time(table: Table, clocks: set[Role]) -> None:
    """Leaves one column of time. `clocks` are the roles that were written as clock or date."""
    is_timed_log = table.get(Role.TIME) is not None and table.get(Role.FREQUENCY) is None
    time, within, dates = (
        _filled(table.columns.pop((role, MAIN_CHANNEL), None))
        for role in (Role.TIME, Role.STEP_TIME, Role.DATE)
    )
    if dates is not None and Role.DATE not in clocks:
        dates = _counted_dates(dates)
    if time is not None and Role.TIME in clocks:
        time = _past_midnight(time, dates)
    if time is None and within is None:
        time = None if dates is None or not _runs_on(dates) else _past_midnight(dates, None)
    elif time is None or (np.diff(time) < 0).any():
        time = _joined_steps(table, time, within, dates)
    if time is None and is_timed_log and table.voltage is not None and table.voltage.size:
        raise InputError("The time column holds neither numbers nor clock times nor dates.")
    if time is not None:
        first = time[np.isfinite(time)][0]
        table.columns[Role.TIME, MAIN_CHANNEL] = time - first * (first > _LONGEST_TEST)


def doubt_missing_time(table: Table, unknown: list[str]) -> None:
    """Without its time, a log would pass for a ready polarization curve."""
    current = table.get(Role.CURRENT)
    current = table.get(Role.CURRENT_DENSITY) if current is None else current
    if current is None or not all(table.get(r) is None for r in (Role.TIME, Role.FREQUENCY)):
        return
    # A curve has a new current in nearly every row; a log repeats it.
    repeats = np.abs(np.diff(current)) <= 2e-3 * np.abs(current[1:])
    if repeats.size < 10 or repeats.mean() < 0.6:
        return
    if unknown:
        likely = next(filter(TIME_HINT.search, unknown), None)
        raise UnclearColumnsError(
            "The rows repeat their current as a log over time does, but "
            + (f"“{likely}” is not understood as a time." if likely else "no heading names a time.")
        )
    table.notes.append(
        "The rows repeat their current as a log over time does, but there is no time that can be "
        "read, so each row counts as a settled point."
    )


def _filled(column: Floats | None) -> Floats | None:
    return column if column is not None and np.isfinite(column).any() else None


def _runs_on(dates: Floats) -> bool:
    """Whether they time the rows, and do not just give the day of the measurement."""
    return bool((np.nan_to_num(dates) % DAY).any() and np.nanmax(dates) > np.nanmin(dates))


def _counted_dates(numbers: Floats) -> Floats | None:
    """A spreadsheet's days, or Unix seconds or milliseconds, told apart by their size."""
    for low, high, factor in ((3e4, 7e4, DAY), (5e8, 4e9, 1), (5e11, 4e12, 1e-3)):
        if low < np.nanmedian(numbers) < high:
            return numbers * factor
    return None


def _past_midnight(time: Floats, dates: Floats | None) -> Floats:
    """A time of day starts again at midnight, which a column of days or the leap itself shows."""
    if np.nanmax(time) >= DAY:
        return time
    if dates is not None and not _runs_on(dates):
        return time + dates
    steps = np.diff(time, prepend=time[0])
    # A step's own clock also falls back, but not from the last hour of a day.
    return time + DAY * np.cumsum(steps < 3600 - DAY)


def _joined_steps(
    table: Table, time: Floats | None, within: Floats | None, dates: Floats | None
) -> Floats | None:
    """Adds up a clock that starts again with each step."""
    steps = table.get(Role.STEP)
    steps = table.get(Role.CYCLE) if steps is None else steps
    own = within if time is None else time
    assert own is not None
    gaps = np.diff(own)
    new_step = np.zeros(gaps.size, bool) if steps is None else np.diff(steps) != 0
    restarts: Flags = gaps < 0
    if not restarts.any():
        return own
    dated = dates is not None and _runs_on(dates) and not (np.diff(dates) < 0).any()
    is_step_clock = time is None or dated or new_step[restarts].all()
    if not is_step_clock or table.get(Role.FREQUENCY) is not None:
        return own
    # In a step's first row the clock has not run longer than it does between rows.
    restarts |= new_step & (own[1:] <= np.nanmax(gaps))
    gaps[restarts] = own[1:][restarts]
    if dated and dates is not None:
        paused = restarts & (np.diff(dates) > gaps + _DATE_SLACK)
        gaps[paused] = np.diff(dates)[paused]
    table.notes.append("The time starts again with each step, so the steps were put end to end.")
    joined: Floats = np.nancumsum(np.r_[own[0], gaps])
    return np.where(np.isnan(own), np.nan, joined)
