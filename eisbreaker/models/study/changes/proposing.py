"""The type of cell that a spectrum and its file suggest, for the user to confirm."""

import math
from functools import lru_cache

import numpy as np

from eisbreaker.models.base.spectrum import CURRENT, VOLTAGE
from eisbreaker.models.cell.types import likeliest
from eisbreaker.models.cell.types.declaration import CellType, Clues
from eisbreaker.models.split.answer.laws import limits_of
from eisbreaker.models.study.project.conditions import TEMPERATURE
from eisbreaker.models.study.project.project import Entry


@lru_cache(maxsize=64)
def proposed_type(entry: Entry, last: str | None = None) -> CellType:
    """`last` is the type that the user confirmed before."""
    spectrum, conditions = entry.spectrum, entry.all_conditions
    source, ohmic, climb = spectrum.source, float(np.abs(spectrum.z).min()), 0.0
    if spectrum.size > 3 and ohmic > 0:
        limits = limits_of(spectrum, np.ones(spectrum.size, bool))
        ohmic = min(limits.most_ohmic, limits.end)
        climb = (
            math.degrees(math.atan2(limits.height, limits.end - ohmic)) if limits.climbs else 0.0
        )
    clues = Clues(
        f"{source.name} {source.format}",
        ohmic,
        climb,
        float(spectrum.frequency.min()),
        abs(conditions.get(CURRENT, 0.0)) / 1e3,
        abs(conditions.get(VOLTAGE, 0.0)),
        conditions.get(TEMPERATURE, 25.0),
    )
    return likeliest(clues, last)
