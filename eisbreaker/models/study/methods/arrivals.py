"""Spectra that come in while an experiment runs: fitted by a method, and merged into a project."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Source, Spectrum
from eisbreaker.models.study.changes.cells import newcomer, placed
from eisbreaker.models.study.changes.subtraction import subtracted
from eisbreaker.models.study.methods.method import Method, applied
from eisbreaker.models.study.project.project import Entry, Project, entries_for
from eisbreaker.models.study.states.pairing import with_measurements

# What the user has said of a sweep, and no method sets.
_KEPT_BY_A_GROWN_SWEEP = ("name", "conditions", "assigned", "side", "cases", "cell", "cell_key")


def arriving(project: Project, files: Sequence[list[Spectrum]], channel: str) -> list[Entry]:
    """Entries for what the project lacks. A sweep that has grown has the key of its old entry."""
    present: dict[tuple[str, int, str], list[Entry]] = {}
    for entry in project.entries:
        present.setdefault(_place(entry.spectrum), []).append(entry)
    entries = []
    for spectra in files:
        wanted = [s for s in spectra if s.channel.lower() == channel.lower()] or spectra
        for entry in entries_for(wanted):
            spectrum = entry.spectrum
            if spectrum.sweep > 1 and ", sweep " not in entry.name:
                stem, comma, rest = entry.name.partition(", ")
                entry = replace(entry, name=f"{stem}, sweep {spectrum.sweep}{comma}{rest}")
            old = next((e for e in present.get(_place(spectrum), ()) if _begins(spectrum, e)), None)
            if old is None:
                # Also where the file has been written over: the earlier measurement is kept.
                entries.append(entry)
            elif old.measured.size < spectrum.size:
                entries.append(replace(entry, key=old.key))
    return entries


def _place(spectrum: Spectrum) -> tuple[str, int, str]:
    return spectrum.source.location, spectrum.sweep, spectrum.channel


def _begins(spectrum: Spectrum, entry: Entry) -> bool:
    """Whether the two start alike. The last point read may have been half written."""
    count = max(min(spectrum.size, entry.measured.size) - 1, 1)
    return np.array_equal(spectrum.z[:count], entry.measured.z[:count])


def treated(
    entries: Sequence[Entry],
    method: Method,
    blank: tuple[Spectrum, str] | None = None,
    progress: Progress = no_progress,
) -> tuple[list[Entry], list[str]]:
    """Fitted by the method. One that the blank does not suit is left out, with the reason."""
    ready, problems = [], []
    for entry in entries:
        if blank and entry.source.sha256 == blank[0].source.sha256 != "":
            continue
        try:
            ready.append(subtracted(entry, *blank) if blank else entry)
        except InputError as error:
            problems.append(f"{entry.name} is left out. {error}")
    # Spectra that come one at a time cannot share a parameter.
    alone, scratch = replace(method, shared=frozenset()), Project(tuple(ready), method.cell)
    return list(applied(alone, scratch, list(scratch.by_key), progress).entries), problems


def forerunner(project: Project, folder: Path, arrival: Entry | None = None) -> Entry | None:
    """The last spectrum from its file, else from beside that, else from the watched folder."""
    own = arrival.source.location if arrival else ""
    folders = [Path(own).parent, folder.absolute()] if own else [folder.absolute()]
    for start in filter(None, (own, *(str(each).rstrip(os.sep) + os.sep for each in folders))):
        for entry in reversed(project.entries):
            if entry.source.location.startswith(start):
                return entry
    return None


def merged_from(folder: Path, key: str, project: Project, arrivals: Sequence[Entry]) -> Project:
    """A folder is confirmed once: they share the cell of its earlier files, or else wait."""
    cell, ready = newcomer(project)[0], []
    for entry in arrivals:
        earlier = forerunner(project, folder, entry)
        share = (earlier.cell, earlier.cell_key) if earlier else (cell, key if cell else "")
        ready += placed([entry], *share)
    return merged(project, ready)


def merged(project: Project, arrivals: Sequence[Entry]) -> Project:
    """Each follows the other sweeps of its file. One that has grown keeps what was typed."""
    files = {entry.source.location for entry in project.entries}
    grown, new, growing = {}, [], {}
    for entry in arrivals:
        source = entry.source
        if (old := project.by_key.get(entry.key)) is not None:
            kept = {name: getattr(old, name) for name in _KEPT_BY_A_GROWN_SWEEP}
            grown[entry.key] = replace(entry, **kept)
        else:
            new.append(entry)
        if source.location in files:
            # A file that still grows has no checksum that will last.
            growing[source.location] = replace(source, sha256="")
    project = with_sources(project.replacing(grown), growing)
    project = with_measurements(project, with_sources(Project(tuple(new)), growing).entries, [])
    count = len(project.entries) - len(new)
    last = {entry.source.location: k for k, entry in enumerate(project.entries[:count])}

    def place(pair: tuple[int, Entry]) -> int:
        number, entry = pair
        return number if number < count else last.get(entry.source.location, number)

    return replace(
        project, entries=tuple(e for _, e in sorted(enumerate(project.entries), key=place))
    )


def with_sources(project: Project, sources: Mapping[str, Source]) -> Project:
    """By location. An entry whose checksum is already that one stays as it is."""

    def renewed(entry: Entry) -> Entry:
        source = sources.get(entry.source.location)
        if source is None or source.sha256 == entry.source.sha256:
            return entry
        source = replace(entry.source, sha256=source.sha256)
        spectrum = replace(entry.spectrum, source=source)
        blank = entry.blank and replace(
            entry.blank, measured=replace(entry.measured, source=source)
        )
        fit = entry.fit and replace(entry.fit, spectrum=spectrum)
        return replace(entry, spectrum=spectrum, blank=blank, fit=fit)

    return replace(project, entries=tuple(map(renewed, project.entries)))
