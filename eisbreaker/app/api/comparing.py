"""`compare`, and what it returns."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from eisbreaker.app.api import arguments
from eisbreaker.app.api.arguments import AUTO, Data, PathLike, entries_from
from eisbreaker.app.api.under_load import LoadChanges
from eisbreaker.io.reports.records import finding_record
from eisbreaker.io.reports.series_records import changes_record
from eisbreaker.io.sources.measurements import with_curves_of_sides
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.finding import warnings_in
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.series.changes import Changes
from eisbreaker.models.series.comparison import comparison_in, prepared
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.study.project.reference import MEASURES

_COLUMNS = ["part", "asr_mohm_cm2", "low", "high", "before_mohm_cm2", "after_mohm_cm2", "changed"]
_IN_OHMS = ["part", "ohm", "low", "high", "before_ohm", "after_ohm", "changed"]


class Comparison:
    """`sentence`, `changed`, `grade` and `warnings`, and three tables."""

    def __init__(self, _project: Project) -> None:
        self._project, self._found = _project, comparison_in(_project)
        per_area = all(change.per_area for change in self._found.changes.values())
        self._columns = _COLUMNS if per_area else _IN_OHMS
        self.sentence: str = self._found.sentence
        self.changed: list[str] = [part for part in MEASURES if part in self._found.changed]
        self.grade: str = self._found.grade
        self.warnings: list[str] = [*warnings_in(self._found.findings)]
        # For two runs with a spectrum at each step of a polarization curve.
        self.under_load: LoadChanges | None = LoadChanges(self._found) if self._found.load else None

    def __repr__(self) -> str:
        return f"<Comparison: {self.sentence}>"

    @property
    def changes(self) -> pd.DataFrame:
        """A row for each part and the total: after less before, with its 95% range."""
        return pd.DataFrame(_rows(self._found.changes, self.changed), columns=self._columns)

    @property
    def steps(self) -> pd.DataFrame:
        """For two runs, the same at each `setting` of the `condition` that they vary."""
        condition = self._found.condition
        rows = [
            {"condition": condition, "setting": step.setting} | row
            for step in (self._found.steps if condition else ())
            for row in _rows(step.changes)
        ]
        return pd.DataFrame(rows, columns=["condition", "setting", *self._columns])

    @property
    def findings(self) -> pd.DataFrame:
        rows = [finding_record(finding) for finding in self._found.findings]
        return pd.DataFrame(rows, columns=["kind", "severity", "sentence", "remedy"])


def _rows(changes: Changes, changed: Collection[str] = ()) -> list[dict[str, object]]:
    record = changes_record(changes)
    return [
        record[m] | {"part": m, "changed": changes[m].is_real or m in changed} for m in MEASURES
    ]


def compare(
    before: Data,
    after: Data,
    model: str = "auto",
    *,
    cell: PathLike | Mapping[str, Any] | None = None,
    area_cm2: float | None = None,
    area_after_cm2: float | None = None,
    channel: str | None = AUTO,
    sweeps: tuple[int | None, int | None] = (None, None),
) -> Comparison:
    """What changed. Repeats on a side are taken together, and runs are compared step by step."""
    if len(picks := arguments.several(sweeps)) != 2:
        raise InputError("sweeps must be a pair, (before, after).")
    named, first = model_named(arguments.text("model", model)), arguments.cell_from(cell, area_cm2)
    later = first if area_after_cm2 is None else arguments.cell_from(cell, area_after_cm2)
    old, new = (
        [replace(entry, model=named) for entry in entries_from(data, channel, sweep)]
        for data, sweep in zip((before, after), picks, strict=True)
    )
    if any(first.lacks_area_for(entry.spectrum) for entry in (*old, *new)):
        raise InputError("A comparison needs the area: give `area_cm2` or `cell`.")
    files = (data for data in (before, after) if not isinstance(data, pd.DataFrame))
    paths = [arguments.path("Each file", f) for data in files for f in arguments.several(data)]
    return Comparison(with_curves_of_sides(prepared(Project(cell=first), old, new, later), paths))
