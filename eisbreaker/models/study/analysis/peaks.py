"""A peak of the relaxation times has no name of its own: it takes that of its arc."""

import math

from eisbreaker.models.diagnostics.drt import Peak
from eisbreaker.models.split.answer.result import NamedArc, Split

# A depressed arc spreads its relaxation times over about this many decades to either side.
_REACH = 1.5


def arc_of(peak: Peak, split: Split | None) -> NamedArc | None:
    """The arc that covers the peak's time. An open end covers all that is slower."""

    def decades_from(named: NamedArc) -> float:
        slower = math.log10(peak.tau / named.arc.tau)
        return abs(slower if named.arc.end == "closed" else min(slower, 0))

    arcs = split.arcs if split else ()
    alike = (named for named in arcs if (named.arc.resistance < 0) == peak.is_loop)
    nearest = min(alike, key=decades_from, default=None)
    return nearest if nearest and decades_from(nearest) <= _REACH else None
