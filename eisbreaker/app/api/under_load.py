"""The Python API for polarization curves. Names, arguments and columns are a promise."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from eisbreaker.app.api import arguments
from eisbreaker.app.api.arguments import PathLike
from eisbreaker.io.reports.load_records import run_record
from eisbreaker.io.reports.series_records import under_load_record
from eisbreaker.io.sources.measurements import NO_CURVE, read_curves
from eisbreaker.models.base.errors import InputError, OwnFaultError
from eisbreaker.models.base.wording import counted
from eisbreaker.models.series.comparison import ComparisonResult, curves_compared
from eisbreaker.models.study.analysis.load_run import load_run, with_choices, with_step_fits
from eisbreaker.models.study.project.project import Project


class LoadChanges:
    """Two runs at a common current: `sentence`, `changed`, `current_ma_cm2` and `warnings`."""

    def __init__(self, _comparison: ComparisonResult) -> None:
        self._record = record = under_load_record(_comparison) or {}
        self.sentence: str = record["sentence"]
        self.changed: list[str] = record["changed"]
        self.current_ma_cm2: float = record["current_ma_cm2"]
        self.warnings: list[str] = record["warnings"]

    def __repr__(self) -> str:
        return f"<LoadChanges: {self.sentence}>"

    @property
    def changes(self) -> pd.DataFrame:
        """A row for each loss and for the voltage: after less before, with its 95% range."""
        return pd.DataFrame(self._record["changes"])


class Curves:
    """What `polarization` returns. The columns are the command's JSON keys, with their signs."""

    def __init__(self, _project: Project) -> None:
        self._project = _project
        self._runs = [load_run(_project, entry) for entry in _project.logs]
        self._records = [run_record(run) for run in self._runs]

    def __repr__(self) -> str:
        return f"<Curves: {counted(len(self._runs), 'curve')}>"

    @property
    def summary(self) -> pd.DataFrame:
        """A row for each curve."""
        frame = pd.DataFrame(self._records).drop(columns=["points", "findings"])
        return frame.set_index("name").reset_index()

    @property
    def points(self) -> pd.DataFrame:
        """A row for each step."""
        return self._each("points")

    @property
    def findings(self) -> pd.DataFrame:
        """A row for each finding."""
        columns = ["name", "kind", "severity", "sentence", "remedy"]
        return self._each("findings").reindex(columns=columns)

    def compared_with(self, after: "Curves", current_ma_cm2: float | None = None) -> LoadChanges:
        """Each side must be one curve. The current is by default the highest that both reach."""
        if not isinstance(after, Curves) or self._runs[1:] or after._runs[1:]:
            raise InputError("Each side must be what `polarization` returns for one curve.")
        at = arguments.number("current_ma_cm2", current_ma_cm2)
        return LoadChanges(curves_compared(self._runs[0], after._runs[0], at))

    def _each(self, key: str) -> pd.DataFrame:
        return pd.DataFrame([{"name": r["name"]} | row for r in self._records for row in r[key]])


def polarization(
    files: PathLike | Iterable[PathLike],
    *,
    cell: PathLike | Mapping[str, Any] | None = None,
    area_cm2: float | None = None,
    ohmic_asr_mohm_cm2: float | None = None,
    reversible_v: float | None = None,
    tafel_region_ma_cm2: tuple[float, float] | None = None,
) -> Curves:
    """The polarization curves in files or folders, each with the losses that its spectra give."""
    paths = [arguments.path("Each file", each) for each in arguments.several(files)]
    found = read_curves(paths, Project(cell=arguments.cell_from(cell, area_cm2)))
    for file, problem in found.unread:
        if (file in paths and not isinstance(problem, OwnFaultError)) or not found.keys:
            raise InputError(f"{file}: {problem}")
        warnings.warn(f"Left out {file}: {problem}", stacklevel=2)
    if not found.keys:
        raise InputError(NO_CURVE)
    ohmic = arguments.number("ohmic_asr_mohm_cm2", ohmic_asr_mohm_cm2)
    reversible, region = arguments.number("reversible_v", reversible_v), None
    if tafel_region_ma_cm2 is not None:
        ends = arguments.several(tafel_region_ma_cm2)
        region = [arguments.number("tafel_region_ma_cm2", end) or 0.0 for end in ends]
        if len(region) != 2:
            raise InputError("tafel_region_ma_cm2 must be a pair, (low, high).")
    project = found.project
    logs = (with_choices(e, project.cell, ohmic, reversible, region) for e in project.logs)
    return Curves(with_step_fits(replace(project, logs=tuple(logs))))
