"""The arcs and the three parts of a provisional fit, quickly enough to follow a drag."""

from dataclasses import replace

from eisbreaker.models.split.answer.masked import readings_of
from eisbreaker.models.split.answer.naming import nearest
from eisbreaker.models.split.answer.ranges import split_of
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.splitting import circumstances_of
from eisbreaker.models.study.project.project import Entry


def preview(last: Analysis, entry: Entry) -> Analysis:
    """`last` with the entry's fit and its split. No other model is asked: show no ranges.

    The findings and the breakdown stay those of `last`, until a whole analysis replaces them.
    """
    fit, before = entry.fit, last.answer
    if fit is None or before is None or fit is last.fit:
        return replace(last, entry=entry, fit=fit, answer=before if fit else None)
    try:
        plausible = fit.plausible and replace(fit.plausible, readings=fit.plausible.readings[:1])
        bare = replace(fit, plausible=plausible, error_factor=fit.error_factor[:, :0])
        known = circumstances_of(entry, bare, last.cell)
        readings = readings_of(bare, known.type)
        settled = {
            k: each.name
            for each in before.arcs
            if each.name.basis in ("user", "trend")
            and (k := nearest(readings.whole.arcs, each.arc.tau)) is not None
        }
        split = split_of(bare, readings, known, settled)
    except ArithmeticError:
        return replace(last, entry=entry)
    graded = replace(split, grade=before.grade, reason=before.reason, largest=None)
    return replace(last, entry=entry, fit=fit, answer=graded)
