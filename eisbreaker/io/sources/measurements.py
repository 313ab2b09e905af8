"""From files to a project's spectra, curves and blank, and to two runs to compare."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from eisbreaker.io.readers.asking.mapping import NO_ANSWERS, Answers, LogMapping
from eisbreaker.io.readers.choosing import answers_by_file, chosen_entries, files_in
from eisbreaker.io.readers.logs import logs_in
from eisbreaker.io.readers.read import Contents, read_file, read_spectra
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.spectrum import CURRENT, MAIN_CHANNEL, VOLTAGE, Spectrum
from eisbreaker.models.study.project.project import Entry, Project, entries_for
from eisbreaker.models.study.states.pairing import is_stepped, with_curves, with_measurements
from eisbreaker.models.voltage.logs.record import DcEntry, dc_entry_for
from eisbreaker.models.voltage.logs.steps import MIN_STEPS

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


def with_curves_of_sides(project: Project, paths: Sequence[Path]) -> Project:
    """Where both marked sides of spectra are runs, adds their curves from the sides' files."""
    sides = [[project.by_key[key] for key in side] for side in project.groupings.compared or ()]
    stated = [[e for e in side if {CURRENT, VOLTAGE} & e.all_conditions.keys()] for side in sides]
    if min(map(len, stated), default=0) < MIN_STEPS:
        return project
    logs = list[DcEntry]()
    for file in files_in(paths):
        # Whoever read the spectra has named the files that cannot be read.
        with suppress(InputError):
            logs += filter(is_stepped, measurements_in(read_file(file))[1])
    return with_curves(project, [entry for side in sides for entry in side], logs)


def with_typed_runs(project: Project, paths: Sequence[Path], ohmic: Sequence[float]) -> Project:
    """Adds two curves, each with one ohmic ASR in mΩ·cm², and marks them as the sides."""
    keys = list[str]()
    for path, asr in zip(paths, ohmic, strict=True):
        found = read_curves([path], project)
        if len(found.keys) != 1:
            problem = str(found.unread[0][1]) if found.unread and not found.keys else ""
            raise InputError(f"{path}: {problem or 'Each side must hold one curve.'}")
        project, keys = found.project, [*keys, *found.keys]
        project = project.replacing_log(replace(project.logs[-1], ohmic_asr_mohm_cm2=asr))
    return replace(project, groupings=replace(project.groupings, compared=((keys[0],), (keys[1],))))
