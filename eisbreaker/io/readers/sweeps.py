"""From named columns to spectra: sweeps, channels, conditions and a check of the reading."""

from dataclasses import replace

import numpy as np

from eisbreaker.io.readers.reading import MAX_SWEEPS, ParsedTable, UnclearColumnsError
from eisbreaker.io.readers.tables.columns import impedance_in
from eisbreaker.io.readers.text.vocabulary import Role
from eisbreaker.models.base.arrays import Array, Complexes, Flags, Floats, Indices
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import CAPACITY, CURRENT, MAIN_CHANNEL, TIME, VOLTAGE, Spectrum
from eisbreaker.models.base.wording import counted
from eisbreaker.models.study.project.conditions import FLOW, TEMPERATURE

_CHANNELS = (MAIN_CHANNEL, "Zce", "Zwe-ce", "ZDrCor")
# Loose enough for a file that was re-saved with three digits.
_TOLERANCE = 0.03


def spectra_in(table: ParsedTable, first_sweep: int) -> list[Spectrum]:
    """Adds to the table's notes whatever it has to assume."""
    frequency = table.get(Role.FREQUENCY)
    channels = {name: z for name in _CHANNELS if (z := impedance_in(table, name)) is not None}
    if frequency is None or MAIN_CHANNEL not in channels:
        return []
    if negative := int((frequency < 0).sum()):
        table.notes.append(f"Left out {counted(negative, 'row')} with a negative frequency.")
    rows = np.flatnonzero((frequency > 0) & np.isfinite(channels[MAIN_CHANNEL]))
    if not rows.size:
        return []
    _cross_check(table, rows, channels[MAIN_CHANNEL])
    labels, marks = table.get(Role.CHANNEL), table.get(Role.PER_AREA)
    spectra: list[Spectrum] = []
    sweep = first_sweep - 1
    whole, counter = table.cell_and_counter
    # Without the counter electrode's potential, only a column of the cell's own gives the whole.
    whole = table.get(Role.CELL_VOLTAGE) if counter is None else whole
    voltages = {"Zce": counter, "Zwe-ce": whole}
    for part in _sweeps(table, frequency, rows, channels[MAIN_CHANNEL]):
        # The program's own CSV lists a sweep's other channels under its main one.
        label = labels[part[0]].strip() if labels is not None else MAIN_CHANNEL
        extra = label in _CHANNELS[1:]
        sweep += not (extra and spectra)
        per_area = table.per_area or (marks is not None and marks[part[0]] == 1)
        main = Spectrum(
            frequency[part],
            channels[MAIN_CHANNEL][part],
            sweep=sweep,
            channel=label if extra else MAIN_CHANNEL,
            area_normalised=bool(per_area),
            conditions=_conditions(table, part, table.voltage),
        )
        spectra.append(_with_distortion(main, table, part))
        spectra += [
            replace(
                main,
                z=z[part],
                channel=name,
                conditions=_conditions(table, part, voltages.get(name, table.voltage)),
            )
            for name, z in channels.items()
            if name != MAIN_CHANNEL and np.isfinite(z[part]).all()
        ]
    return spectra


def _with_distortion(spectrum: Spectrum, table: ParsedTable, rows: Indices) -> Spectrum:
    """At each point, that of the signal with more harmonics: the cell's answer, not the drive."""
    pairs = ((Role.VOLTAGE_THD, Role.VOLTAGE_NSD), (Role.CURRENT_THD, Role.CURRENT_NSD))
    columns = [table.get(role) for pair in pairs for role in pair]
    if columns[0] is None and columns[2] is None:
        return spectrum
    # EC-Lab writes −1 where it has computed none.
    found = np.nan_to_num(
        [np.full(rows.size, -1.0) if c is None else c[rows] for c in columns], nan=-1
    )
    chosen = np.where(found[0] > found[2], found[:2], found[2:])
    harmonics, sidebands = np.where(chosen < 0, np.nan, chosen)
    return replace(spectrum, harmonics=harmonics, sidebands=sidebands)


def _cross_check(table: ParsedTable, rows: Indices, z: Complexes) -> None:
    """Where the file also gives modulus or phase, they must tell the same story."""
    modulus, phase = table.get(Role.MODULUS), table.get(Role.PHASE)
    odd = np.zeros(rows.size, bool)
    with np.errstate(all="ignore"):
        if modulus is not None:
            odd = np.abs(modulus[rows] - np.abs(z[rows])) > _TOLERANCE * np.abs(z[rows])
            if odd.mean() > 0.5:
                raise UnclearColumnsError("The modulus column disagrees with the other columns.")
        if phase is not None:
            angle = np.angle(z[rows])
            telling = np.abs(np.sin(angle)) > 0.01
            opposed = telling & (np.sin(angle) * np.sin(phase[rows]) < 0)
            if opposed.sum() > 0.5 * telling.sum():
                raise UnclearColumnsError(
                    "The phase and the imaginary part have opposite signs, so one of the two "
                    "headings lacks its minus."
                )
            odd |= opposed
    if odd.any():
        table.notes.append(
            f"At {counted(int(odd.sum()), 'point')} the file's modulus or phase disagrees with "
            "its real and imaginary parts, which were used."
        )


def _sweeps(table: ParsedTable, frequency: Floats, rows: Indices, z: Complexes) -> list[Indices]:
    cycles = table.get(Role.CYCLE)
    if cycles is not None and _changes(cycles[rows]).sum() > max(rows.size / 2, 3):
        # A label that changes from row to row either counts the rows or interleaves sweeps.
        interleaved = np.unique(cycles[rows]).size <= rows.size / 3
        rows = rows[np.argsort(cycles[rows], kind="stable")] if interleaved else rows
        cycles = cycles if interleaved else None
    relabelled = np.zeros(rows.size - 1, bool)
    for column in (cycles, table.get(Role.FILE), table.get(Role.CHANNEL)):
        if column is not None:
            relabelled |= _changes(column[rows])
    starts = _starts(frequency[rows], relabelled)
    distinct = np.unique(frequency[rows]).size == rows.size
    if len(starts) >= 2 - distinct and not relabelled.any() and (part := _sorted_by(z[rows])):
        table.notes.append(
            f"The rows are sorted by {part} and not by frequency, so they were read as one sweep."
        )
        starts = []
    if len(starts) > max(rows.size / 4, 2) and distinct and not relabelled.any():
        table.notes.append("The frequencies are in no order, so the rows were read as one sweep.")
        starts = []
    if len(starts) >= MAX_SWEEPS:
        raise InputError(f"The file passes the limit of {MAX_SWEEPS:,} sweeps.")
    labelled = set(rows[1:][relabelled].tolist())
    parts = _without_run_ups(table, frequency, np.split(rows, starts), labelled)
    sizes = np.array([part.size for part in parts])
    if (lone := int((sizes == 1).sum())) and sizes.max() > 3:
        table.notes.append(
            f"Read {counted(lone, 'lone row')} as a sweep of its own, as it fits no other."
        )
    return parts


def _without_run_ups(
    table: ParsedTable, frequency: Floats, parts: list[Indices], labelled: set[int]
) -> list[Indices]:
    """Thales goes from a middle frequency to one end, and from there over the whole range."""
    kept, left_out = parts[:1], 0
    for part in parts[1:]:
        lead, sweep = np.log(frequency[kept[-1]]), np.log(frequency[part])
        out, back = lead[-1] - lead[0], sweep[-1] - lead[-1]
        stride = np.abs(np.diff(sweep)).max(initial=0)
        turns = out * back < 0 and abs(sweep[0] - lead[-1]) <= 2 * stride
        # A sweep there and back ends where it began.
        if turns and part[0] not in labelled and abs(back) > abs(out) + 1.5 * stride:
            top = kept[-1][-1:] if sweep[0] != lead[-1] else part[:0]
            left_out += lead.size - top.size
            kept[-1] = np.r_[top, part]
        else:
            kept.append(part)
    if left_out and not table.runs_up:
        table.notes.append(
            f"Left out a run-up of {counted(left_out, 'point')}, which the sweep measures again."
        )
    return kept


def _sorted_by(z: Complexes) -> str:
    """A second sweep would take every part of Z back to where the first began."""
    for name, part in (("Re", z.real), ("Im", z.imag), ("|Z|", np.abs(z)), ("phase", np.angle(z))):
        steps = np.diff(part)
        if np.count_nonzero(steps) > z.size / 2 and ((steps >= 0).all() or (steps <= 0).all()):
            return name
    return ""


def _changes(labels: Array) -> Flags:
    """An empty label is no change."""
    before, after = labels[:-1], labels[1:]
    return np.asarray((before != after) & (before == before) & (after == after))


def _starts(frequency: Floats, relabelled: Flags) -> list[int]:
    """A sweep ends where the direction reverses or a label such as the cycle number changes."""
    starts, direction, steps = [], 0.0, np.diff(np.log(frequency)).tolist()
    for position, (step, is_new) in enumerate(zip(steps, relabelled.tolist(), strict=True), 1):
        if is_new or step * direction < 0:
            # A sweep that turns back on its last frequency starts with the repeat of it.
            turns = not is_new and steps[position - 2] == 0 and abs(step) < 3 * abs(direction)
            starts.append(position - turns)
            direction = step * turns
        else:
            direction = step or direction
    return starts


def _conditions(table: ParsedTable, rows: Indices, voltage: Floats | None) -> dict[str, float]:
    """Time and capacity at the start of the sweep; the DC state as its mean."""
    found = {}
    for name, column, scale, part in (
        (TIME, table.get(Role.TIME), 1, rows[:1]),
        (CAPACITY, table.get(Role.CHARGE), 1, rows[:1]),
        (VOLTAGE, voltage, 1, rows),
        (CURRENT, table.get(Role.CURRENT), 1e3, rows),
        (TEMPERATURE, table.get(Role.TEMPERATURE), 1, rows),
        (FLOW, table.get(Role.FLOW), 1, rows),
    ):
        if column is not None and np.abs(column[part]).max() < 1e100:
            found[name] = scale * float(column[part].mean())
    # An input with no probe on it reads zero, or anything at all.
    if not found.get(TEMPERATURE) or not -200 < found[TEMPERATURE] < 1200:
        found.pop(TEMPERATURE, None)
    return found
