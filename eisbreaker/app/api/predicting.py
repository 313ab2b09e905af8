"""What a change to the cell would win, from Python."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import pandas as pd

from eisbreaker.app.api import arguments
from eisbreaker.app.api.functions import Results, _checked
from eisbreaker.io.display.series.lever_laws import scope_in
from eisbreaker.io.reports.what_if_pages import what_if_record
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.cell.levers import Case


@dataclass(frozen=True, eq=False)
class WhatIf:
    """What `what_if` returns. The fields are the keys of the command's JSON."""

    sentence: str
    levers: pd.DataFrame
    left_out: pd.DataFrame
    change: dict[str, Any]
    predicted: dict[str, Any]
    best_thickness_um: dict[str, Any]
    voltage_v: dict[str, Any] | None
    peak_power_w_cm2: dict[str, Any] | None
    held: list[str]
    warnings: list[str]
    # The same results with the case kept, for `report` and for the next case.
    results: Results


def what_if(
    results: Results,
    changes: Mapping[str, str | float] | None = None,
    *,
    spectrum: int = 1,
    ocv_v: float | None = None,
    current_ma_cm2: float | None = None,
    name: str = "",
) -> WhatIf:
    """Ranks the levers of one spectrum, counted from 1, and predicts `changes` made together.

    A change is a factor ("x0.5"), a value with its unit ("465um") or a number in the lever's unit.
    """
    project, analyses = _checked(results)._project, {a.entry.key: a for a in results._analyses}
    if (place := arguments.number("spectrum", spectrum)) not in range(1, len(analyses) + 1):
        raise InputError(f"spectrum must be a whole number from 1 to {len(analyses)}.")
    if not isinstance(changes, Mapping | None):
        raise InputError('changes must be a dict, such as {"thickness": "x0.5"}.')
    texts = {
        arguments.text("A lever's name", lever): str(arguments.number(lever, value))
        if isinstance(value, Real)
        else arguments.text(lever, value)
        for lever, value in (changes or {}).items()
    }
    case = Case.checked(
        {
            "name": arguments.text("name", name) or ", ".join(map("=".join, texts.items())),
            "changes": texts,
            "ocv_v": arguments.number("ocv_v", ocv_v),
            "current_ma_cm2": arguments.number("current_ma_cm2", current_ma_cm2),
        }
    )
    entry = project.entries[int(place or 1) - 1]
    record = what_if_record(scope_in(project, entry, lambda each: analyses[each.key]), case)
    columns = ["name", "description", "asr_mohm_cm2", "low", "high"]
    return WhatIf(
        record["sentence"],
        pd.DataFrame(record["levers"], columns=columns),
        pd.DataFrame(record["left_out"], columns=["name", "reason"]),
        record["change"],
        record["predicted"],
        record["best_thickness_um"],
        record.get("voltage_v"),
        record.get("peak_power_w_cm2"),
        record["held"],
        record["warnings"],
        Results(project.replacing({entry.key: entry.keeping(case)})) if texts else results,
    )
