"""Which spectra were measured at the steps of which polarization curve."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, reduce
from itertools import takewhile
from pathlib import PureWindowsPath

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import CURRENT, MAIN_CHANNEL, TIME, VOLTAGE, Source
from eisbreaker.models.study.project.conditions import milliamperes_in
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.states.named_currents import folder_of
from eisbreaker.models.study.states.states import with_found_repeats
from eisbreaker.models.study.states.tolerance import current_under_load
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.logs.record import DcEntry
from eisbreaker.models.voltage.logs.steps import MIN_STEPS, steps_of

FROM_SPECTRA = "The mean current and voltage of each spectrum"
# How far a spectrum's mean may lie from its step. A sweep takes minutes, in which the quantity
# that is not controlled creeps; a voltage that is known alone must be the controlled one.
_CURRENT_SHARE, _CREEP_V, _HELD_V = 0.1, 0.05, 0.005
# Less of the highest current than this is an instrument's offset at rest.
_REST = 0.002
Pairs = list[tuple[Entry, int]]


def file_of(source: Source) -> tuple[str, str, str]:
    """Each sheet of a workbook counts as a file."""
    return source.location, source.sha256, source.sheet


def _whole_cells(entries: Iterable[Entry]) -> list[Entry]:
    """Of each sweep, the channel that spans the cell."""
    by_sweep: dict[object, Entry] = {}
    for entry in entries:
        spectrum = entry.spectrum
        place = file_of(spectrum.source), spectrum.sweep
        if entry.side == "full":
            by_sweep[place] = entry
        elif not entry.side and spectrum.channel == MAIN_CHANNEL:
            by_sweep.setdefault(place, entry)
    return list(by_sweep.values())


def _nearest_step(entry: Entry, log: Log, area_cm2: float | None) -> tuple[float, int] | None:
    """How far the spectrum is from its step, where 1 is the most allowed, and that step."""
    try:
        steps = steps_of(log)
    except InputError:
        return None
    if steps.counter is not None and entry.side != "full":
        return None
    conditions, gaps = entry.all_conditions, []
    milliamperes, volts = milliamperes_in(conditions, area_cm2), conditions.get(VOLTAGE)
    area = area_cm2 if log.per_area else 1.0
    if milliamperes is not None and area is not None:
        # Files differ in the sign that they give a discharge.
        size = np.abs(steps.current) * area
        allowed = _CURRENT_SHARE * size + _REST * size.max() + 1e-12
        gaps.append(np.abs(size - abs(milliamperes) / 1e3) / allowed)
    if volts is not None:
        # With a reference electrode, a spectrum's voltage may be the working electrode's.
        either = [steps.voltage, steps.voltage + (0 if steps.counter is None else steps.counter)]
        gaps.append(np.abs(np.array(either) - volts).min(axis=0) / (_CREEP_V if gaps else _HELD_V))
    if not gaps:
        return None
    gap = np.linalg.norm(gaps, axis=0)
    order = gap.copy()
    if steps.time is not None and TIME in conditions and _same_file(entry, log):
        # A run that goes up and down again has each current twice.
        order += np.abs(steps.time - conditions[TIME]) / np.ptp(steps.time)
    step = int(np.where(gap <= 1, order, np.inf).argmin())
    return (float(gap[step]), step) if gap[step] <= 1 else None


def _same_file(entry: Entry, log: Log) -> bool:
    return file_of(entry.spectrum.source) == file_of(log.source)


def _common_start(names: Sequence[str]) -> str:
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    return "".join(letters[0] for letters in alike)


def _strangeness(one: Source, other: Source) -> tuple[bool, int]:
    """Files of one run lie in one folder, and their names begin alike."""
    return folder_of(one) != folder_of(other), -len(_common_start([one.name, other.name]))


@lru_cache(maxsize=2)
def _all_pairs(project: Project) -> dict[str, Pairs]:
    """A spectrum goes with the curve in its own file, or else with the one that it fits best."""
    curves = [each for each in project.logs if each.use == "polarization"]
    pairs: dict[str, Pairs] = {curve.key: [] for curve in curves}
    for entry in _whole_cells(project.entries) if curves else ():
        own = [curve for curve in curves if _same_file(entry, curve.log)]
        source, area = entry.spectrum.source, project.cell_of(entry).area_cm2
        found = [
            ((*_strangeness(source, curve.log.source), *match), curve)
            for curve in own or curves
            if not project.are_two_cells(entry, curve)
            and (match := _nearest_step(entry, curve.log, area))
        ]
        # A curve that was made from the spectra must not keep them from a measured one.
        for made in (True, False):
            alternatives = [f for f in found if (f[1].log.source.format == FROM_SPECTRA) == made]
            if alternatives:
                (*_, step), curve = min(alternatives, key=lambda alternative: alternative[0])
                pairs[curve.key].append((entry, step))
    return {curve.key: _believed(curve.log, pairs[curve.key]) for curve in curves}


def _believed(log: Log, pairs: Pairs) -> Pairs:
    """Any spectrum at rest fits any curve, so it needs more to show that it is of this cell."""
    if own := [pair for pair in pairs if _same_file(pair[0], log)]:
        return own
    return pairs if _is_under_load(log, pairs) else [p for p in pairs if p[0].side == "full"]


def _is_under_load(log: Log, pairs: Pairs) -> bool:
    if not pairs:
        return False
    size = np.abs(steps_of(log).current)
    return any(size[step] > _REST * size.max() for _, step in pairs)


def paired(project: Project, curve: DcEntry) -> Pairs:
    """The spectra of a curve of the project, each with the number of its step."""
    return _all_pairs(project).get(curve.key, [])


def stepless(project: Project, curve: DcEntry) -> list[Entry]:
    """Spectra under load beside those of a curve, which fit no step of any curve."""
    pairs = _all_pairs(project)
    taken = {entry.key for own in pairs.values() for entry, _ in own}
    folders = {folder_of(entry.source) for entry, _ in pairs.get(curve.key, [])}
    own = any(_same_file(entry, curve.log) for entry, _ in pairs.get(curve.key, []))
    return [
        entry
        for entry in ([] if own else _whole_cells(project.entries))
        if entry.key not in taken and folder_of(entry.source) in folders
        if current_under_load(entry) and not project.are_two_cells(entry, curve)
    ]


def has_spectra_under_load(project: Project, curve: DcEntry) -> bool:
    return _is_under_load(curve.log, paired(project, curve))


def has_two_curves(project: Project) -> bool:
    return sum(entry.use == "polarization" for entry in project.logs) > 1


def is_stepped(entry: DcEntry) -> bool:
    """Whether a log is a polarization curve, and not just the rests or holds around spectra."""
    try:
        size = np.sort(steps_of(entry.log).current)
    except InputError:
        return False
    distinct = 1 + int((np.diff(size) > 0.01 * np.abs(size[1:]) + _REST * np.ptp(size)).sum())
    return entry.use == "polarization" and distinct > MIN_STEPS


def with_measurements(
    project: Project, entries: Sequence[Entry], logs: Sequence[DcEntry]
) -> Project:
    return with_curves(with_found_repeats(project.adding(entries), entries), entries, logs)


def with_curves(project: Project, entries: Sequence[Entry], logs: Sequence[DcEntry]) -> Project:
    """Adds the logs, and a curve for each run that has no log and some of these entries."""
    slope_key = project.slope_key
    project = reduce(Project.adding_log, logs, project)
    measured = [c for c in project.logs if c.log.source.format != FROM_SPECTRA]
    holds = [curve for curve in measured if _misses_its_spectra(project, curve)]
    taken = {e.key for curve in measured if curve not in holds for e, _ in paired(project, curve)}
    # Beside a reference electrode, a file's main channel and its voltage are one electrode's.
    halved = {file_of(curve.source) for curve in measured if curve.log.counter is not None}
    free = [
        entry
        for entry in _whole_cells(project.entries)
        if entry.key not in taken and (entry.side == "full" or file_of(entry.source) not in halved)
    ]
    new = {entry.key for entry in entries}
    for run in _runs([e for e in free if {CURRENT, VOLTAGE} <= e.all_conditions.keys()]):
        if any(entry.key in new for entry in run):
            project = _with_curve_of(project, run)
    project = replace(project, logs=tuple(sorted(project.logs, key=holds.__contains__)))
    # Each of those spectra has a slope of its own, so no one slope suits their breakdowns.
    curve = project.log(project.slope_key)
    if curve and curve.key != slope_key:
        # A curve in A/cm² can be paired only once the area is known.
        awaits_area = curve.log.per_area and any(map(current_under_load, project.entries))
        if awaits_area or has_spectra_under_load(project, curve):
            project = replace(project, slope_key=slope_key)
    return project


def _misses_its_spectra(project: Project, curve: DcEntry) -> bool:
    """As brief, unsettled holds before the sweeps do. The spectra then make the better curve."""
    own = sum(_same_file(entry, curve.log) for entry in _whole_cells(project.entries))
    return curve.use == "polarization" and len(paired(project, curve)) < own / 2


def _state(entries: Sequence[Entry], name: str) -> Floats:
    return np.array([entry.all_conditions[name] for entry in entries])


def _runs(entries: Sequence[Entry]) -> Iterator[list[Entry]]:
    """A file with several currents is a run; so are a folder's files with like names."""
    files, folders = (defaultdict[object, list[Entry]](list) for _ in range(2))
    for entry in entries:
        files[file_of(entry.spectrum.source)].append(entry)
    for own in files.values():
        if _is_a_curve(own):
            yield own
        else:
            folders[folder_of(own[0].spectrum.source)] += own
    for own in folders.values():
        yield from filter(_is_a_curve, _by_name(own))


def _by_name(entries: list[Entry]) -> list[list[Entry]]:
    """Parts the files by the first word or number in their names that leaves whole curves."""
    words = [re.findall(r"\d+|[^\W\d_]+", entry.spectrum.source.name) for entry in entries]
    for place in range(min(map(len, words))):
        groups = defaultdict(list)
        for entry, own in zip(entries, words, strict=True):
            groups[own[place]].append(entry)
        runs = list(groups.values())
        if runs[1:] and all(map(_is_a_curve, runs)):
            spans = np.array([np.sort(_state(run, CURRENT))[[0, -1]] for run in runs])
            # Two runs cover the same currents; the mA and the A steps of one run do not.
            if spans[:, 0].max() < spans[:, 1].min():
                return runs
    return [entries]


def _is_a_curve(entries: Sequence[Entry]) -> bool:
    """The voltage must follow the current about as the spectra say, and not the state of charge."""
    amperes, volts = _state(entries, CURRENT) / 1e3, _state(entries, VOLTAGE)
    size = np.sort(np.abs(amperes))
    if (np.diff(size) > 0.02 * size[1:] + _REST * size[-1]).sum() < MIN_STEPS - 1:
        return False
    if np.ptp(volts) < 0.01 or abs(np.corrcoef(amperes, volts)[0, 1]) < 0.5:
        return False
    ends = [e.spectrum.z.real.max() for e in entries if not e.spectrum.area_normalised]
    return not ends or bool(np.ptp(volts) / np.ptp(amperes) < 10 * max(ends))


def _with_curve_of(project: Project, run: Sequence[Entry]) -> Project:
    """A curve that was made from some of these spectra grows, and keeps the user's choices."""
    sources = [entry.spectrum.source for entry in run]
    folder = folder_of(sources[0])
    stem = _common_start([PureWindowsPath(source.name).stem for source in sources])
    if len(set(map(file_of, sources))) > 1:
        stem = re.sub(r"[\W_]+\d*$", "", stem)
        source = Source(f"{folder.name}/{stem}*", location=str(folder / f"{stem}*"))
        stem = f"{folder.name} {stem}".strip()
    else:
        source = replace(sources[0], notes=())
    source = replace(source, format=FROM_SPECTRA, simulated=sources[0].simulated)
    log = Log(_state(run, VOLTAGE), _state(run, CURRENT) / 1e3, source=source)
    for old in (each for each in project.logs if each.log.source.format == FROM_SPECTRA):
        if np.isin(log.voltage, old.log.voltage).sum() >= MIN_STEPS:
            return project.replacing_log(replace(old, log=log))
    curve = DcEntry(
        log, stem or "Spectra", "polarization", cell=run[0].cell, cell_key=run[0].cell_key
    )
    return replace(project, logs=(*project.logs, curve))
