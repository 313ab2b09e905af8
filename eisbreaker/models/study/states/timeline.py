"""When the spectra of a series were measured, on one clock."""

from collections.abc import Sequence

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.dates import DAY, dates_in_name, moments_of
from eisbreaker.models.base.spectrum import TIME
from eisbreaker.models.study.project.project import Entry

_YEAR = 360 * DAY


def times_of(entries: Sequence[Entry]) -> Floats:
    """Seconds, and NaN where they are not known. A time that the user typed stands as it is.

    Each file counts from its own start, so several files need the moments at which they started:
    those that they state, or else the dates in their names.
    """
    sources = [entry.spectrum.source for entry in entries]
    elapsed = np.array([entry.spectrum.conditions.get(TIME, np.nan) for entry in entries])
    typed = np.array([entry.conditions.get(TIME, np.nan) for entry in entries])
    if len({(each.location, each.file, each.sha256, each.sheet) for each in sources}) > 1:
        # The user's zero is not known, so the files' times cannot stand beside typed ones.
        if np.isfinite(typed).any():
            return typed
        starts = np.array([moments_of(source.metadata.get("Started", "")) for source in sources])
        since = np.nan_to_num(elapsed)
        elapsed = _on_one_clock(starts.T + since)
        if not np.nan_to_num(elapsed).any():
            elapsed = _by_names([source.name for source in sources], since)
    return np.where(np.isnan(typed), elapsed, typed)


def _by_names(names: Sequence[str], since: Floats) -> Floats:
    """From the first date that differs between the names, as a batch's date does not."""
    for dates in zip(*map(dates_in_name, names), strict=False):
        days, clock = np.array([each[1] for each in dates]).T, np.array([each[2] for each in dates])
        readings = days[np.isfinite(days).all(axis=1)] + clock
        if (spans := np.ptp(readings, axis=1)).any():
            # Read from the wrong end, days become years.
            likely = (spans < _YEAR) | (spans < 3 * spans.min())
            return _on_one_clock(readings[likely] + since)
    return np.full(len(names), np.nan)


def _on_one_clock(readings: Floats) -> Floats:
    """`readings` has a row for each order in which the dates can be read."""
    whole: list[Floats] = [times - times.min() for times in readings if np.isfinite(times).all()]
    if whole and np.allclose(whole[0], whole, rtol=0, atol=1):
        return whole[0]
    return np.full(readings.shape[1], np.nan)
