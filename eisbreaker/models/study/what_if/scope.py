"""What can be predicted for a fitted cell, and from which starting point."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.amount import Amount, around
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import Breakdown
from eisbreaker.models.cell.levers import Lever
from eisbreaker.models.cell.losses import FINITE_PARTS, Part
from eisbreaker.models.cell.what_if import LossModel
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.split.answer.wording import finite
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.what_if.assembly import Assembly, SeriesLaw


@dataclass(frozen=True, eq=False)
class Scope:
    analysis: Analysis
    # What the predictions start from: the spectrum's split, or the full cell around a half cell.
    now: Split
    is_full_cell: bool
    model: LossModel
    levers: Mapping[str, Lever]
    # By lever: why it is left out, and what would unlock it.
    left_out: Mapping[str, str]
    held: tuple[str, ...]
    # The levers rest on values of the cell, and none of those has an error.
    takes_inputs_as_exact: bool

    def lever(self, name: str) -> Lever:
        if name in self.levers:
            return self.levers[name]
        for lever in self.levers.values():
            if name.casefold() in (lever.name.casefold(), lever.title.casefold()):
                return lever
        if why := self.left_out.get(name):
            raise InputError(f"“{name}” cannot be predicted. {why}")
        known = listed(f"“{each}”" for each in self.levers) if self.levers else "none"
        raise InputError(f"This cell has no lever or layer called “{name}”. It has {known}.")


@lru_cache(maxsize=16)
def scope_of(analysis: Analysis, laws: tuple[SeriesLaw, ...] = ()) -> Scope:
    """Raises an InputError where there is no answer to start from."""
    fit, split, rows = analysis.fit, analysis.split, analysis.breakdown
    if fit is not None and analysis.area_cm2 is None:
        raise InputError("A prediction needs the electrode's area.")
    if fit is None or split is None or rows is None or not analysis.is_usable:
        why = analysis.entry.failure or (analysis.reason if fit else "It has not been fitted.")
        raise InputError(f"There is no usable result to predict from. {why}")
    now = _full_cell(analysis, split, rows) if rows.completing else split
    closed: dict[Part, Amount] = {part: finite(now.parts[part], split) for part in FINITE_PARTS}
    now = replace(now, parts=now.parts | closed)
    found = Assembly(analysis, fit, split)
    for part, amount in now.parts.items():
        found.variants.add_range(part, amount)
    found.add_electrode()
    found.add_layers(rows)
    if found.has_pores:
        found.add_other_electrode(rows)
    found.add_laws(laws)
    found.add_parts(now)
    model = found.model()
    count = analysis.cell.cells or 1
    held = (*found.held, *([f"All values are for one of the {count} cells."] if count > 1 else []))
    is_exact = bool(found.has_pores or model.layers) and not found.variants.has_input_errors
    return Scope(
        analysis, now, bool(rows.completing), model, found.levers, found.left_out, held, is_exact
    )


def _full_cell(analysis: Analysis, split: Split, rows: Breakdown) -> Split:
    def given(value: float, stderr: float | None) -> Amount:
        amount = around(value, COVERAGE * (stderr or 0.0))
        return replace(amount, low=max(amount.low, 0.0))

    full, parts = analysis.cell.full_cell, dict(split.parts)
    if full.high_frequency_asr_mohm_cm2 is not None:
        parts["ohmic"] = given(
            full.high_frequency_asr_mohm_cm2, full.high_frequency_stderr_mohm_cm2
        )
    if full.arc_asr_mohm_cm2 is not None:
        parts["activation"] = given(full.arc_asr_mohm_cm2, full.arc_stderr_mohm_cm2)
    own = parts["transport"]
    # As in the breakdown's view of the full cell, which a named model's masked points are not in.
    counted = sum(row.asr.value for row in rows.rows if row.process == "transport")
    if own.at_least and counted < own.value - own.at_least / 2:
        parts["transport"] = Amount(counted, min(own.low, counted), counted)
    value = sum(each.value for each in parts.values())
    below = float(np.linalg.norm([a.value - a.low for a in parts.values()]))
    above = [None if a.high is None else a.high - a.value for a in parts.values()]
    high = None if None in above else value + float(np.linalg.norm(np.array(above)))
    return replace(split, parts=parts, total=Amount(value, value - below, high))
