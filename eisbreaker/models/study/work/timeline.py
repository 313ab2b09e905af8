"""When the spectra of a series were measured, on one clock."""

from collections.abc import Sequence

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.dates import moments_of
from eisbreaker.models.base.spectrum import TIME
from eisbreaker.models.study.work.project import Entry


def times_of(entries: Sequence[Entry]) -> Floats:
    """Seconds, and NaN where they are not known. A time that the user typed stands as it is.

    Each file counts from its own start, so several files need the moments at which they started.
    """
    sources = [entry.spectrum.source for entry in entries]
    elapsed = np.array([entry.spectrum.conditions.get(TIME, np.nan) for entry in entries])
    typed = np.array([entry.conditions.get(TIME, np.nan) for entry in entries])
    if len({(source.location, source.sha256, source.sheet) for source in sources}) > 1:
        # The user's zero is not known, so the files' times cannot stand beside typed ones.
        if np.isfinite(typed).any():
            return typed
        starts = np.array([moments_of(source.metadata.get("Started", "")) for source in sources])
        elapsed = _on_one_clock(starts.T + np.nan_to_num(elapsed))
    return np.where(np.isnan(typed), elapsed, typed)


def _on_one_clock(readings: Floats) -> Floats:
    """`readings` has a row for dates read month first, and one for day first."""
    whole: list[Floats] = [times - times.min() for times in readings if np.isfinite(times).all()]
    if whole and np.allclose(whole[0], whole[-1], rtol=0, atol=1):
        return whole[0]
    return np.full(readings.shape[1], np.nan)
