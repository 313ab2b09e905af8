"""From files to a project's spectra, curves and blank."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from eisbreaker.io.readers.asking.mapping import NO_ANSWERS, Answers, LogMapping
from eisbreaker.io.readers.batch import answers_by_file
from eisbreaker.io.readers.choosing import chosen_entries, files_in
from eisbreaker.io.readers.logs import logs_in
from eisbreaker.io.readers.read import Contents, read_file, read_spectra
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Spectrum
from eisbreaker.models.study.project.project import Entry, Project, entries_for
from eisbreaker.models.study.states.pairing import is_stepped, with_measurements
from eisbreaker.models.voltage.logs.record import DcEntry, dc_entry_for

NO_CURVE = (
    "There is no polarization curve: that takes a log of steps, or spectra at three or more "
    "currents whose files give the current and the voltage."
)


def _log_entries(contents: Contents) -> list[DcEntry]:
    """Several logs of one file are told apart by their sheets, or else by their numbers."""
    entries = [dc_entry_for(log) for log in logs_in(contents)]
    sheets = [entry.log.source.sheet for entry in entries]
    if len(entries) == 1:
        return entries
    parts = (
        s if sheets.count(s) == 1 and s else f"{s} {k}".strip() for k, s in enumerate(sheets, 1)
    )
    return [replace(e, name=f"{e.name}, {part}") for e, part in zip(entries, parts, strict=True)]


@faults_contained()
def measurements_in(contents: Contents) -> tuple[list[Entry], list[DcEntry]]:
    """A file's spectra and logs. Rows between spectra count only if they are steps or pulses."""
    if not contents.spectra:
        return [], _log_entries(contents)
    try:
        logs = _log_entries(contents)
    except InputError:
        logs = []
    return entries_for(contents.spectra), [e for e in logs if e.use == "gitt" or is_stepped(e)]


@dataclass(frozen=True)
class OpenedCurves:
    project: Project
    # Those of the project's logs that came from the files.
    keys: list[str]
    unread: list[tuple[Path, InputError]]


def read_curves(
    paths: Sequence[Path], project: Project, answers: Answers = NO_ANSWERS
) -> OpenedCurves:
    """Adds the files to the project, for a caller who has said that they are of polarization."""
    entries, logs, unread = list[Entry](), list[DcEntry](), []
    for file, given in answers_by_file(files_in(paths), replace(answers, wanted=LogMapping)):
        try:
            spectra, own = measurements_in(read_file(file, given))
        except InputError as error:
            unread.append((file, error))
            continue
        entries += spectra
        logs += [replace(entry, use="polarization") for entry in own]
    # The hold before each spectrum may have a file of its own, which is no curve.
    logs = list(filter(is_stepped, logs)) if entries else logs
    grown = with_measurements(project, entries, logs)
    keys = [entry.key for entry in grown.logs if entry not in project.logs]
    if entries and not keys:
        unread.append((paths[0], InputError(NO_CURVE)))
    return OpenedCurves(grown, keys, unread)


def read_blank(path: Path, answers: Answers = NO_ANSWERS) -> tuple[Spectrum, str]:
    """With its name. Of several sweeps it is the last, by which the contacts have settled."""
    try:
        *_, entry = chosen_entries(entries_for(read_spectra(path, answers)), None, MAIN_CHANNEL)
    except InputError as error:
        raise InputError(f"The blank {path}: {error}") from None
    return entry.spectrum, entry.name
