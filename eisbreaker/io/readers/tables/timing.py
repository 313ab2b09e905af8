"""One running time from whatever clocks a log has, and the signs of a log that has lost them."""

import numpy as np

from eisbreaker.io.readers.reading import ParsedTable, UnclearColumnsError
from eisbreaker.io.readers.text.vocabulary import TIME_HINT, Role
from eisbreaker.models.base.arrays import Flags, Floats, Indices
from eisbreaker.models.base.dates import DAY
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.base.wording import counted
from eisbreaker.models.voltage.logs.log import noise_of

# Dates are written to the second, so two of them can differ from a stopwatch by this much.
_DATE_SLACK = 2.0
# No test runs for ten years, so more seconds than this are a date.
_LONGEST_TEST = 3e8
# Fewer rows cannot show which of them is the odd one.
_LEAST_ROWS = 8
# A ready curve may give each point a few times over; a log dwells for longer.
_LEAST_HELD_ROWS, _LEAST_STEPS = 4, 3


def settle_time(table: ParsedTable, clocks: set[Role]) -> None:
    """Leaves one column of time. `clocks` are the roles that were written as clock or date."""
    is_timed_log = table.get(Role.TIME) is not None and table.get(Role.FREQUENCY) is None
    time, within, dates = (
        _filled(table.columns.pop((role, MAIN_CHANNEL), None))
        for role in (Role.TIME, Role.STEP_TIME, Role.DATE)
    )
    if dates is not None and Role.DATE not in clocks:
        dates = _counted_dates(dates)
    if time is not None:
        time = _without_strays(table, time, may_run=True)
    elif within is not None:
        within = _without_strays(table, within, may_run=False)
    elif dates is not None:
        dates = _without_strays(table, dates, may_run=True)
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
        table.columns[Role.TIME, MAIN_CHANNEL] = time - first if first > _LONGEST_TEST else time
        # A clock on the wall also goes back, when summer time ends, and repeats nothing.
        if is_timed_log and first <= _LONGEST_TEST:
            _drop_repeated_stretches(table, time)


def check_missing_time(table: ParsedTable, unknown: list[str]) -> None:
    """Asks for the time of a log that has a column which could be it."""
    current = table.current
    if current is None or not all(table.get(r) is None for r in (Role.TIME, Role.FREQUENCY)):
        return
    likely = next(filter(TIME_HINT.search, unknown), None)
    if unknown and repeats_itself(current):
        held = "current"
    elif likely and table.voltage is not None and held_steps(table.voltage):
        held = "voltage"
    else:
        return
    raise UnclearColumnsError(
        f"The rows repeat their {held} as a log over time does, but "
        + (f"“{likely}” is not understood as a time." if likely else "no heading names a time.")
    )


def _new_steps(table: ParsedTable) -> Flags | None:
    """For each gap between two rows, whether the instrument began a step there."""
    steps = table.get(Role.STEP)
    steps = table.get(Role.CYCLE) if steps is None else steps
    return None if steps is None else np.diff(steps) != 0


def _without_strays(table: ParsedTable, time: Floats, may_run: bool) -> Floats:
    """Mends the odd reading after which the clock carries on as if nothing had happened.

    A step's own clock can look so after a short step, so most falls must, or it be within a step.
    """
    falls = np.flatnonzero(np.diff(time) < 0) + 1
    if not falls.size or time.size < _LEAST_ROWS or table.get(Role.FREQUENCY) is not None:
        return time
    padded = np.r_[time, np.nan, np.nan]
    before = time[falls - 1]
    one = (padded[falls + 1] > before) | ((falls == time.size - 1) & (time[falls] == 0))
    two = ~one & (padded[falls + 2] > before) & (padded[falls + 1] == time[falls])
    ahead = ~one & ~two & (padded[falls - 2] < time[falls])
    odd = one | two | ahead
    if not (may_run and odd.mean() > 0.5 and falls.size < 0.4 * time.size):
        new_step = _new_steps(table)
        odd &= False if new_step is None else ~new_step[falls - 1]
    strays = np.r_[falls[odd & ~ahead], falls[odd & two] + 1, falls[odd & ahead] - 1]
    if not strays.size:
        return time
    sound = np.setdiff1d(np.flatnonzero(np.isfinite(time)), strays)
    mended = time.copy()
    mended[strays] = np.interp(strays, sound, time[sound])
    table.notes.append(
        f"The time is out of line in {counted(strays.size, 'row')}, and was taken from the rows "
        "before and after."
    )
    return mended


def _is_resumed(time: Floats, falls: Indices) -> Flags:
    """Whether the clock goes back by a small part of its run, and not to its start."""
    return np.asarray(time[falls] - np.nanmin(time) > time[falls - 1] - time[falls])


def _drop_repeated_stretches(table: ParsedTable, time: Floats) -> None:
    """A resumed test goes on from its last saved state. The rows that lead on are kept."""
    falls = np.flatnonzero(np.diff(time) < 0) + 1
    if not falls.size or not _is_resumed(time, falls).all():
        return
    to_come = np.full(time.size, np.inf)
    to_come[falls - 1] = time[falls]
    repeated = time >= np.minimum.accumulate(to_come[::-1])[::-1]
    if repeated.mean() < 0.5:
        table.columns = {key: column[~repeated] for key, column in table.columns.items()}
        table.notes.append(
            f"The time goes back to {time[falls[0]]:g} s, as when a test is resumed. Left out the "
            f"{counted(int(repeated.sum()), 'earlier row')} of the stretch that it repeats."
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
    table: ParsedTable, time: Floats | None, within: Floats | None, dates: Floats | None
) -> Floats | None:
    """Adds up a clock that starts again with each step."""
    own = within if time is None else time
    assert own is not None
    gaps = np.diff(own)
    new_step = _new_steps(table)
    new_step = np.zeros(gaps.size, bool) if new_step is None else new_step
    restarts: Flags = gaps < 0
    if not restarts.any():
        return own
    dated = dates is not None and _runs_on(dates) and not (np.diff(dates) < 0).any()
    resumed = _is_resumed(own, np.flatnonzero(restarts) + 1).mean() > 0.5
    is_step_clock = time is None or (not resumed and (dated or new_step[restarts].mean() > 0.5))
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


def repeats_itself(values: Floats) -> bool:
    """A curve has a new value in nearly every row; a log repeats it."""
    repeats = np.abs(np.diff(values)) <= 2e-3 * np.abs(values[1:])
    if repeats.size < 10 or repeats.mean() < 0.6:
        return False
    # A fine ramp hardly moves from row to row either, but it passes through its whole range.
    passes = np.ptp(values) > 0.1 * np.abs(values).max() and np.histogram(values, 20)[0].all()
    return not passes or bool(held_steps(values))


def held_steps(*signals: Floats) -> list[slice]:
    """The rows of each step, by the signal that is flattest within them. Empty for a curve."""
    # On a ramp that is cut at random, a stretch rises as much as lies between two of them.
    steps, least = list[slice](), 0.25
    for values in signals:
        if values.size < _LEAST_HELD_ROWS * _LEAST_STEPS:
            continue
        jumps = np.abs(np.diff(values)) > max(6 * noise_of(values), 1e-3 * float(np.ptp(values)))
        edges = np.r_[0, np.flatnonzero(jumps) + 1, values.size]
        long = np.flatnonzero(np.diff(edges) >= _LEAST_HELD_ROWS)
        if long.size < _LEAST_STEPS or np.diff(edges)[long].sum() < 0.7 * values.size:
            continue
        own = [slice(edges[k], edges[k + 1]) for k in long]
        height = np.median(np.abs(np.diff([values[rows].mean() for rows in own])))
        spread = np.median([np.ptp(values[rows]) for rows in own])
        if spread < least * height:
            steps, least = own, float(spread / height)
    return steps
