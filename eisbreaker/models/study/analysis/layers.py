"""The breakdown as views that each add up: the measured spectrum, and the full cell around it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from eisbreaker.models.base.estimate import Estimate, Uncertain, nominal
from eisbreaker.models.base.units import ASR_UNIT
from eisbreaker.models.cell.breakdown import (
    COLLECTOR,
    SERIES_REST,
    Breakdown,
    Row,
    half_cell_layers,
)
from eisbreaker.models.cell.inputs import inputs_of
from eisbreaker.models.cell.losses import Part
from eisbreaker.models.split.answer.result import PART_TITLES, Split
from eisbreaker.models.study.analysis.analysis import Analysis

# A difference below this share of the total does not show in three digits.
_ROUNDING = 5e-4
_ELECTRODE = ("high_frequency", "activation")


@dataclass(frozen=True)
class Layers:
    """`rows` sum to `total`, and so do `rows_by_phase` where there are any."""

    title: str
    breakdown: Breakdown
    # The answer whose three parts the rows sum to, if they do.
    split: Split | None = None


def layers_of(analysis: Analysis) -> list[Layers]:
    """The spectrum's own view, and then the full cell's if its values complete a half cell."""
    whole, split = analysis.breakdown, analysis.split
    if whole is None:
        return []
    own, title = whole.half_cell(), "Inside the three parts"
    if analysis.entry.rows_from_peaks:
        split, title = None, "By the peaks of the relaxation times"
    if split is not None:
        own = _summing_to(own, split, analysis)
    if not whole.completing:
        return [Layers(title, own, split)]
    # Only an automatic model's rows hold the masked points already.
    lacks_tail = split and split.total.at_least and analysis.fit and not analysis.fit.automatic
    return [
        Layers(f"{title}: this half cell", own, split),
        Layers("The full cell" + (", without the hatched part" if lacks_tail else ""), whole),
    ]


def _summing_to(fitted: Breakdown, split: Split, analysis: Analysis) -> Breakdown:
    """The fitted rows, with what the answer counts past the points in use as rows of its own."""
    grain, names = _ROUNDING * abs(split.total.value), analysis.entry.row_names
    is_masked = not analysis.used[analysis.entry.spectrum.frequency.argmin()]
    where = "masked points" if is_masked else "open end"
    rows: list[Row] = []
    for part, amount in split.parts.items():
        own = [row for row in fitted.rows if row.process == part]
        rows += _filling(
            own, part, amount.value - amount.at_least, grain, bool(fitted.rows_by_phase)
        )
        if amount.at_least > 0:
            asr, name = Estimate(amount.at_least, 0.0, ASR_UNIT), f"{PART_TITLES[part]}, {where}"
            rows.append(
                Row(
                    f"{part}_beyond",
                    name,
                    asr,
                    "measured",
                    part,
                    hatched=True,
                    is_open=amount.high is None,
                )
            )
    rows = [replace(row, name=names.get(row.key, row.name)) for row in rows]
    total = replace(fitted.total, value=split.total.value)
    rest = fitted.unexplained
    if rest is not None:
        rest = replace(rest, value=rest.value + fitted.total.value - total.value)
        # The slope need not reach as far as a tail that was measured at rest.
        rest = None if rest.value < 0 and split.total.at_least else rest
    by_phase = _by_phase(rows, fitted)
    return replace(fitted, rows=tuple(rows), rows_by_phase=by_phase, total=total, unexplained=rest)


def _filling(
    rows: Sequence[Row], part: Part, size: float, grain: float, has_phases: bool
) -> list[Row]:
    """One part's rows. What the answer counts elsewhere comes off the slowest of them."""
    gap = size - sum(row.asr.value for row in rows)
    if gap > grain and len(rows) == 1 and gap < rows[0].asr.stderr and not has_phases:
        # As between the mean of repeats' rows and their common answer: no loss of its own.
        return [replace(rows[0], asr=replace(rows[0].asr, value=size))]
    if gap > grain:
        name = f"Other {PART_TITLES[part].lower()}" if rows else PART_TITLES[part]
        return [*rows, Row(f"{part}_rest", name, Estimate(gap, 0.0, ASR_UNIT), "fitted", part)]
    kept: list[Row] = []
    for row in reversed(rows):
        if gap >= -grain or row.asr.value <= 0:
            kept.insert(0, row)
            continue
        left = row.asr.value + gap
        gap = min(left, 0.0)
        if left > grain:
            kept.insert(0, replace(row, asr=replace(row.asr, value=left), note=""))
    return kept


def _by_phase(rows: Sequence[Row], fitted: Breakdown) -> tuple[Row, ...]:
    """Empty unless the answer counts the electrode's two rows whole."""
    electrode = [row for row in fitted.rows if row.key in _ELECTRODE]
    if not fitted.rows_by_phase or any(row not in rows for row in electrode):
        return ()
    others = [row for row in rows if row not in electrode]
    first = sum(row.process == "ohmic" for row in others)
    return (*others[:first], *fitted.phases, *others[first:])


def series_split(analysis: Analysis) -> dict[str, Uncertain]:
    """One electrode's ohmic resistance as collector, electrolyte and the rest."""
    cell = analysis.cell
    area = inputs_of(cell).area_for(analysis.entry.spectrum.area_normalised)
    if analysis.losses is None or area is None:
        return {}
    layers = {
        x.name: inputs_of(cell).layer_asr(x) for x in half_cell_layers(cell, analysis.entry.side)
    }
    known = {name: asr / 1e3 / area for name, asr in layers.items() if asr is not None}
    if COLLECTOR in known:
        # It was measured in ohms, and so owes nothing to the area.
        known[COLLECTOR] = nominal(known[COLLECTOR])
    return (
        known | {SERIES_REST: analysis.losses.high_frequency - sum(known.values())} if known else {}
    )
