"""The rows and the electrode's values of repeated sweeps, as their mean."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.cell.breakdown import Breakdown, Row
from eisbreaker.models.split.answer.result import Split
from eisbreaker.models.study.analysis.analysis import Analysis


def mean_analysis(sweeps: Sequence[Analysis], split: Split) -> Analysis | None:
    """The first sweep's, with the mean's answer, rows and electrode.

    None where the sweeps have different rows, of which there is no mean.
    """
    breakdowns = [sweep.breakdown for sweep in sweeps if sweep.breakdown]
    keys = {
        tuple(row.key for row in (*b.rows, *b.rows_by_phase, *b.own_series)) for b in breakdowns
    }
    if len(keys) != 1 or len(breakdowns) < len(sweeps):
        return None
    shared = [key for key in sweeps[0].electrode if all(key in m.electrode for m in sweeps)]
    electrode = {key: _mean([sweep.electrode[key] for sweep in sweeps]) for key in shared}
    return replace(sweeps[0], answer=split, breakdown=_breakdown(breakdowns), electrode=electrode)


def _mean(estimates: Sequence[Estimate]) -> Estimate:
    """The sweeps share their model and the cell's values, so their errors do not average out."""
    values = np.array([each.value for each in estimates])
    own = np.mean([each.stderr for each in estimates])
    stderr = np.hypot(own, values.std(ddof=1) / np.sqrt(values.size))
    return replace(estimates[0], value=float(values.mean()), stderr=float(stderr))


def _optional(estimates: Sequence[Estimate | None]) -> Estimate | None:
    known = [each for each in estimates if each is not None]
    return _mean(known) if len(known) == len(estimates) else None


def _rows(sweeps: Sequence[Sequence[Row]]) -> tuple[Row, ...]:
    alike = zip(*sweeps, strict=True)
    return tuple(replace(rows[0], asr=_mean([row.asr for row in rows])) for rows in alike)


def _breakdown(sweeps: Sequence[Breakdown]) -> Breakdown:
    return replace(
        sweeps[0],
        rows=_rows([each.rows for each in sweeps]),
        rows_by_phase=_rows([each.rows_by_phase for each in sweeps]),
        own_series=_rows([each.own_series for each in sweeps]),
        total=_mean([each.total for each in sweeps]),
        own_total=_optional([each.own_total for each in sweeps]),
        unexplained=_optional([each.unexplained for each in sweeps]),
    )
