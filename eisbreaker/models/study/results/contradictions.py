"""An arc whose name is at odds with how it moves through a series."""

from collections.abc import Iterator

from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.units import format_asr, format_value
from eisbreaker.models.split.answer.result import PART_TITLES, Split
from eisbreaker.models.split.answer.trend_names import Varied, name_by_trend
from eisbreaker.models.study.results.neighbours import condition_of, neighbours
from eisbreaker.models.study.work.project import Entry, Project

CONTRADICTION = "trend against name"
_VARIED: tuple[Varied, ...] = ("flow", "current")
# Two spectra may differ for any reason; three in a row make a trend.
_LEAST_STEPS = 3
# Models divide a spectrum into small arcs each in their own way, so only large ones are followed.
_LARGE = 0.1


def is_in_series(entry: Entry) -> bool:
    return any(condition_of(entry, varied) for varied in _VARIED)


def contradictions(project: Project, entry: Entry, split: Split) -> Iterator[Finding]:
    for varied in _VARIED:
        if len(series := neighbours(project, entry, varied)) < _LEAST_STEPS:
            continue
        for each in split.arcs:
            large = each.asr_mohm_cm2 > _LARGE * split.total.value
            if not large or each.arc.end != "closed" or each.name.basis == "trend":
                continue
            name = name_by_trend(each.arc, varied, series)
            if name is not None and name.part != each.name.part:
                yield Finding(
                    CONTRADICTION,
                    "warning",
                    f"The arc at {format_value(each.arc.apex_hz, 'Hz', 2)} "
                    f"({format_asr(each.asr_mohm_cm2, 2)}) is counted as "
                    f"{PART_TITLES[each.name.part].lower()}, but {name.why}.",
                    f"Name it {PART_TITLES[name.part].lower()}, unless something else changed "
                    "between these spectra.",
                    action="assign",
                    option=f"{each.arc.apex_hz:.6g}",
                )
