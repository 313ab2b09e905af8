"""Following an experiment from Python."""

import warnings
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from eisbreaker.app.api import arguments
from eisbreaker.app.api.arguments import PathLike
from eisbreaker.app.api.functions import Results
from eisbreaker.io.sources.measurements import read_blank
from eisbreaker.io.sources.watching import FolderWatch, growing_project
from eisbreaker.models.base.spectrum import MAIN_CHANNEL
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.methods.arrivals import treated
from eisbreaker.models.study.methods.method import Method
from eisbreaker.models.study.project.project import Project


def watch(
    folder: PathLike,
    model: str = "auto",
    *,
    cell: PathLike | Mapping[str, Any] | None = None,
    area_cm2: float | None = None,
    channel: str = MAIN_CHANNEL,
    fmin_hz: float | None = None,
    fmax_hz: float | None = None,
    blank: PathLike | None = None,
    until_quiet_s: float | None = None,
) -> Iterator[Results]:
    """The results of all spectra so far, each time that the folder has a new or a longer one.

    It waits in between, and ends once nothing has changed for `until_quiet_s` seconds.
    """
    method = Method(
        model_named(arguments.text("model", model)),
        arguments.cell_from(cell, area_cm2),
        arguments.number("fmin_hz", fmin_hz),
        arguments.number("fmax_hz", fmax_hz),
    )
    short = None if blank is None else read_blank(arguments.path("blank", blank))
    steps = growing_project(
        FolderWatch(arguments.path("folder", folder)),
        Project(cell=method.cell),
        partial(treated, method=method, blank=short),
        arguments.text("channel", channel),
        arguments.number("until_quiet_s", until_quiet_s),
    )
    return _results(steps)


def _results(steps: Iterator[tuple[Project, list[str], list[str]]]) -> Iterator[Results]:
    for project, keys, problems in steps:
        for problem in problems:
            warnings.warn(problem, stacklevel=2)
        if keys:
            yield Results(project)
