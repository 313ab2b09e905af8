"""From named columns to a DC log."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from eisbreaker.io.readers.asking.mapping import NO_ANSWERS, Answers, LogMapping
from eisbreaker.io.readers.read import Contents, read_file
from eisbreaker.io.readers.reading import ParsedTable
from eisbreaker.io.readers.tables.timing import held_steps, repeats_itself
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import counted
from eisbreaker.models.voltage.logs.log import Log

_MOST_ATTEMPTS, _LEAST_ROWS = 4, 4
_ONE_ELECTRODE = (
    "The counter electrode's voltage is zero in every row. If a reference electrode was used, the "
    "voltage is one electrode's and not the whole cell's."
)


def read_log(path: Path, answers: Answers = NO_ANSWERS) -> Log:
    return log_in(read_file(path, replace(answers, wanted=LogMapping)))


def read_logs(path: Path, answers: Answers = NO_ANSWERS) -> list[Log]:
    return logs_in(read_file(path, replace(answers, wanted=LogMapping)))


def log_in(contents: Contents) -> Log:
    """For a caller that takes one log: the longest, as an aborted attempt is the shorter."""
    logs = logs_in(contents)
    log = max(logs, key=lambda log: 0 if log.time is None else float(np.ptp(log.time)))
    which = "first" if log is logs[0] else f"longest (number {logs.index(log) + 1})"
    more = f"The file holds {len(logs)} logs or curves, and only the {which} was used."
    return _noting(log, [more]) if logs[1:] else log


def logs_in(contents: Contents) -> list[Log]:
    """The file's voltages and currents, less any rows that belong to a spectrum.

    Each sheet, and each table that does not carry on the time of the one before, is its own log.
    """
    runs: list[list[ParsedTable]] = []
    for table in (attempt for whole in contents.tables for attempt in _attempts(whole)):
        if runs and _continues(runs[-1], table):
            runs[-1].append(table)
        else:
            runs.append([table])
    logs, problems = [], []
    for run in runs:
        try:
            logs.append(log_of(_joined(run)))
        except InputError as error:
            problems.append((run[0], error))
    if not logs:
        raise problems[0][1]
    lost = [
        (f"The sheet “{table.source.sheet}”" if table.source.sheet else "A table")
        + f" was left out. {error}"
        for table, error in problems
        if table.get(Role.FREQUENCY) is None
    ]
    return [_noting(log, lost) for log in logs] if lost else logs


def _noting(log: Log, notes: list[str]) -> Log:
    return replace(log, source=replace(log.source, notes=(*log.source.notes, *notes)))


def _attempts(table: ParsedTable) -> list[ParsedTable]:
    """A test that was started again may carry on under the same headings."""
    time = table.get(Role.TIME)
    if time is None or table.get(Role.FREQUENCY) is not None:
        return [table]
    edges = np.r_[0, np.flatnonzero(np.diff(time) < 0) + 1, time.size]
    # Many or brief stretches are rather steps with clocks of their own, or rows in disorder.
    if not 1 < edges.size - 1 <= _MOST_ATTEMPTS or np.diff(edges).min() < _LEAST_ROWS:
        return [table]
    said = f"The time starts again, so the rows were read as {edges.size - 1} logs."
    source = replace(table.source, notes=(*table.source.notes, said))
    return [
        replace(table, columns={key: c[a:b] for key, c in table.columns.items()}, source=source)
        for a, b in pairwise(edges)
    ]


def _continues(run: list[ParsedTable], table: ParsedTable) -> bool:
    before, after = run[-1].get(Role.TIME), table.get(Role.TIME)
    if (
        before is None
        or after is None
        or table.apart
        or run[-1].columns.keys() != table.columns.keys()
    ):
        return False
    # A cycler goes on in "Detail_1" when the sheet "Detail" is full.
    first, sheet = run[0].source.sheet, table.source.sheet
    is_overflow = sheet.rstrip("0123456789") in (f"{first}_", first.rpartition("_")[0] + "_")
    is_full = before.size > 30_000
    return (sheet == first or (is_overflow and is_full)) and not (after[:1] < before[-1:]).any()


def _joined(run: list[ParsedTable]) -> ParsedTable:
    columns = {key: np.concatenate([t.columns[key] for t in run]) for key in run[0].columns}
    notes = dict.fromkeys(note for table in run for note in table.source.notes)
    return ParsedTable(columns, source=replace(run[0].source, notes=tuple(notes)))


def log_of(table: ParsedTable) -> Log:
    voltage, counter = table.cell_and_counter
    time, step, frequency = map(table.get, (Role.TIME, Role.STEP, Role.FREQUENCY))
    current, per_area = table.current, table.get(Role.CURRENT) is None
    if frequency is not None and (frequency == 0).sum() < 2:
        raise InputError("The file holds spectra but no DC records.")
    if voltage is None or current is None:
        lacking = "voltage" if voltage is None else "current"
        raise InputError(f"The file has no {lacking} column with a unit, which a DC log needs.")
    if not voltage.any():
        raise InputError("The voltage is zero in every row: it was not recorded.")
    direct = np.ones(voltage.size, bool) if frequency is None else frequency == 0
    kept = direct & np.isfinite(
        [c for c in (voltage, current, time, counter) if c is not None]
    ).all(axis=0)
    # A column that changes in most rows counts the rows and not the steps.
    if step is not None and np.count_nonzero(np.diff(step)) > step.size / 2:
        step = None
    time, counter, step = (
        None if c is None else np.nan_to_num(c[kept]) for c in (time, counter, step)
    )
    log = Log(voltage[kept], current[kept], time, counter, step, per_area, table.source)
    # Rows that lack a voltage have been spoken of already.
    if dropped := int((direct & ~kept & np.isfinite(voltage)).sum()):
        log = _noting(log, [f"Left out {counted(dropped, 'row')} with no time or current."])
    is_unrecorded = counter is None and table.get(Role.COUNTER_VOLTAGE) is not None
    if is_unrecorded and table.get(Role.CELL_VOLTAGE) is None:
        log = _noting(log, [_ONE_ELECTRODE])
    return _as_curve(log) if time is None else log


def _as_curve(log: Log) -> Log:
    """With no time each row counts as a settled point, so a step's transient must go."""
    steps = held_steps(log.voltage, log.current)
    if not steps:
        note = (
            "The rows repeat their current as a log over time does, but there is no time that can "
            "be read, so each row counts as a settled point."
        )
        return _noting(log, [note]) if repeats_itself(log.current) else log

    def ends(values: Floats) -> Floats:
        return np.array([values[rows][-max(values[rows].size // 10, 1) :].mean() for rows in steps])

    counter = None if log.counter is None else ends(log.counter)
    curve = Log(ends(log.voltage), ends(log.current), None, counter, None, log.per_area, log.source)
    said = (
        f"The rows hold {len(steps)} steps but no time, so the end of each is taken as its point."
    )
    return _noting(curve, [said])
