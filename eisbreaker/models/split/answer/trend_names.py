"""Naming an arc by how it moves through a series: only transport follows the flow."""

import math
from collections.abc import Sequence
from typing import Literal

import numpy as np

from eisbreaker.models.base.line_fit import fit_line
from eisbreaker.models.base.thresholds import (
    FOLLOWS_FLOW,
    FOLLOWS_TAFEL,
    GROWS,
    IGNORES_FLOW,
    SAME_ARC,
)
from eisbreaker.models.fitting.fits.readings import Arc, Reading
from eisbreaker.models.split.answer.naming import Name

Varied = Literal["flow", "current"]
# Conditions must span this ratio before a slope means anything.
_LEAST_SPAN = 1.5


def power_of(arc: Arc, series: Sequence[tuple[float, Reading]]) -> float | None:
    """The arc's resistance goes as the condition to this power. None if the series cannot say."""
    points = []
    for condition, reading in series:
        twins = [
            each
            for each in reading.arcs
            if each.resistance > 0 and _distance(each, arc) < math.log(SAME_ARC)
        ]
        if twins and condition > 0 and all(each.end == "closed" for each in twins):
            # Another model may describe the same process as two arcs.
            points.append((math.log(condition), math.log(sum(each.resistance for each in twins))))
    if len(points) < max(2, len(series) / 2):
        return None
    x, y = np.array(points).T
    if np.ptp(x) < math.log(_LEAST_SPAN):
        return None
    line = fit_line(x, y)
    scatter = float(np.abs(y - line.curve(x)).max())
    return float(line.terms[1]) if scatter < 0.1 + 0.25 * np.ptp(y) else None


def _distance(one: Arc, other: Arc) -> float:
    return abs(math.log(one.capacitance / other.capacitance))


def name_by_trend(arc: Arc, varied: Varied, series: Sequence[tuple[float, Reading]]) -> Name | None:
    """`series` has each spectrum's flow rate or current with its reading, this one's included."""
    if arc.resistance <= 0 or (power := power_of(arc, series)) is None:
        return None
    if varied == "flow" and power < FOLLOWS_FLOW:
        return Name("transport", "it falls with the flow rate", basis="trend")
    if varied == "flow" and abs(power) < IGNORES_FLOW:
        return Name("activation", "it does not follow the flow rate", basis="trend")
    if varied == "current" and power < FOLLOWS_TAFEL:
        return Name("activation", "it falls about as 1/current", basis="trend")
    if varied == "current" and power > GROWS:
        return Name("transport", "it grows with the current", basis="trend")
    return None
