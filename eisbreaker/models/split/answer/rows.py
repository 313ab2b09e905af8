"""The detailed rows as the inside of the three parts."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace

from eisbreaker.models.base.estimate import Uncertain, nominal, uncertain
from eisbreaker.models.base.thresholds import COVERAGE
from eisbreaker.models.cell.breakdown import Breakdown, Row
from eisbreaker.models.cell.losses import FittedLosses, Loss, losses_of
from eisbreaker.models.fitting.fits.readings import OPEN_END, Reading
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.quantities import pore_resistance
from eisbreaker.models.split.answer.result import PART_TITLES, Split


def automatic_losses(
    fit: Fit, split: Split, readings: Sequence[Reading], electrode: str
) -> FittedLosses:
    """Each part whole, unless the electrode's or the pores' share of it can be told."""
    ohmic, activation, transport = _parts(split)
    own: tuple[Loss, ...] = ()
    by_phase: tuple[Loss, ...] = ()
    pore = next((each for each in split.arcs if each.arc.key == "Electrode"), None)
    if fit.has_cell_rails and pore and pore.name.part == "activation" and pore.arc.share == 1:
        inside = losses_of(fit, electrode)
        own, by_phase = inside.losses[:2], inside.by_phase
        ohmic, activation = ohmic - own[0].resistance, activation - own[1].resistance
    elif split.type.pores and (pores := pore_resistance(readings)):
        size = min(readings[0].pore_loss, nominal(activation))
        loss = uncertain(size, size * pores.half_width / pores.value / COVERAGE)
        own, activation = (Loss("pores", split.type.pores, loss, "activation"),), activation - loss
    rest = (
        Loss(
            "other_activation" if by_phase else "activation",
            "Other activation" if by_phase else "Reaction" if own else "Activation",
            activation,
            "activation",
        ),
        Loss("transport", PART_TITLES["transport"], transport, "transport"),
    )
    kept = (
        loss
        for loss in rest
        if abs(nominal(loss.resistance)) > 1e-9 * split.total.value / split.scale
    )
    return FittedLosses(ohmic, (*own, *kept), by_phase, series_name="" if by_phase else "Ohmic")


def _parts(split: Split) -> list[Uncertain]:
    """In ohms. An error of a border moves its two neighbours in opposite ways."""
    sizes = {part: amount.value / split.scale for part, amount in split.parts.items()}
    scale = 1 / split.scale / COVERAGE
    whole, slow = split.total.half_width, split.parts["transport"].half_width
    widths = (split.parts["ohmic"].half_width, math.sqrt(max(slow**2 - whole**2, 0)), whole)
    first, second, end = (uncertain(0.0, scale * width) for width in widths)
    if not sizes["transport"]:
        return [sizes["ohmic"] + first, sizes["activation"] - first + end, 0.0]
    return [
        sizes["ohmic"] + first,
        sizes["activation"] - first + second,
        sizes["transport"] - second + end,
    ]


def named_as(
    breakdown: Breakdown, losses: FittedLosses, split: Split, renamed: Collection[str]
) -> Breakdown:
    """A named model's rows keep their values, and take their names from the split."""
    parts = {each.arc.key: each.name.part for each in split.arcs}
    arcs = {loss.key: loss.arc for loss in losses.losses if loss.arc}
    titles = {loss.name for loss in losses.losses}

    def named(row: Row) -> Row:
        part = parts.get(arcs[row.key], parts.get(OPEN_END)) if row.key in arcs else None
        if part in (None, row.process):
            return row
        stem = row.name.removesuffix(", activation")
        name = f"{stem}, {PART_TITLES[part].lower()}"
        is_own = row.key in renamed or row.name not in titles
        return replace(row, process=part, name=row.name if is_own else name)

    rows = tuple(map(named, breakdown.rows))
    # The view by phase takes the electrode's arc for its reaction.
    unchanged = all(
        a == b for a, b in zip(rows, breakdown.rows, strict=True) if a.key == "activation"
    )
    by_phase = tuple(map(named, breakdown.rows_by_phase))
    notes = (
        ()
        if unchanged
        else ("The electrode's values take its arc for activation, which it is not.",)
    )
    return replace(breakdown, rows=rows, rows_by_phase=by_phase, notes=(*breakdown.notes, *notes))
