"""From files to two runs under load that a project has marked for comparison."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from eisbreaker.io.readers.choosing import files_in
from eisbreaker.io.readers.read import read_file
from eisbreaker.io.sources.measurements import measurements_in, read_curves
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.study.states.pairing import is_stepped, with_curves
from eisbreaker.models.voltage.logs.record import DcEntry
from eisbreaker.models.voltage.logs.steps import MIN_STEPS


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
