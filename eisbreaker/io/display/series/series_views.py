"""A series of spectra, and its table."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from eisbreaker.io.display.plain.table import RANGE_ENDS, Table, Value, ranged
from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.spectrum import TIME
from eisbreaker.models.base.units import asr_unit, resistance_unit
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import COLLECTOR, ELECTROLYTE, SERIES_REST
from eisbreaker.models.diagnostics.kramers_kronig import known_verdict
from eisbreaker.models.fitting.definitions.presets import friendly_title
from eisbreaker.models.series.axis import likely_axis
from eisbreaker.models.series.limits import JudgedAs, Judgement, judge_of
from eisbreaker.models.series.quantities import (
    IN_NAME,
    NUMBER,
    OHMIC,
    TRANSFER,
    condition_names,
    numbers_in_name,
    quantities_of,
    split_title,
    unexplained_number,
)
from eisbreaker.models.series.repeats import quoted
from eisbreaker.models.series.trends import Trends, trends_of
from eisbreaker.models.split.answer.result import PART_TITLES, Split
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.stored_results import are_in_ohms
from eisbreaker.models.study.project.project import Project
from eisbreaker.models.study.states.timeline import times_of

# Several quantities that belong on one plot.
GROUPS = {
    "RΩ and Rct": (OHMIC, TRANSFER),
    "RΩ, split": tuple(map(split_title, (COLLECTOR, ELECTROLYTE, SERIES_REST))),
}
CHECK, VERDICT = "Check", "Verdict"
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class Series:
    analyses: Sequence[Analysis]
    typed_conditions: Sequence[str] = ()
    # One for each spectrum, where the project has a reference.
    judgements: Sequence[Judgement] = ()
    against: str = ""
    _trends: dict[str, Trends] = field(default_factory=dict)

    @classmethod
    def of(cls, project: Project, analyses: Sequence[Analysis]) -> "Series":
        judgements = [*filter(None, map(judge_of(project), analyses))]
        return cls(analyses, project.condition_names, judgements, project.groupings.against)

    def trends(self, condition: str) -> Trends:
        if condition not in self._trends:
            self._trends[condition] = trends_of(self.analyses, condition, self.values_of(condition))
        return self._trends[condition]

    @cached_property
    def unexplained_place(self) -> int | None:
        return unexplained_number([analysis.entry for analysis in self.analyses])

    @property
    def axes(self) -> list[str]:
        """All that the series can be plotted against."""
        in_name = [] if self.unexplained_place is None else [IN_NAME]
        return [*self.conditions, *in_name, NUMBER]

    @cached_property
    def conditions(self) -> list[str]:
        entries = [analysis.entry for analysis in self.analyses]
        names = condition_names(entries, self.typed_conditions)
        # The files' own times count only where they can be put on one clock.
        if np.nan_to_num(self.values_of(TIME)).any():
            return list(dict.fromkeys([*names, TIME]))
        return [name for name in names if name != TIME or TIME in self.typed_conditions]

    @cached_property
    def quantities(self) -> list[dict[str, Estimate]]:
        return [quantities_of(analysis) for analysis in self.analyses]

    @cached_property
    def titles(self) -> list[str]:
        return list(dict.fromkeys(title for found in self.quantities for title in found))

    @property
    def plottable(self) -> list[str]:
        groups = [name for name, parts in GROUPS.items() if set(parts) & set(self.titles)]
        return groups + self.titles

    @cached_property
    def splits(self) -> dict[int, Split]:
        """The usable ones, by their place in the series."""
        found = enumerate(
            a.answer if self.in_ohms and not a.waits_for_area else a.split for a in self.analyses
        )
        return {k: split for k, split in found if split and split.is_usable}

    @cached_property
    def in_ohms(self) -> bool:
        return are_in_ohms(self.analyses)

    @cached_property
    def unit(self) -> tuple[float, str]:
        """What to divide the splits by, and the unit that they then have."""
        largest = max((split.total.value for split in self.splits.values()), default=0.0)
        return asr_unit(largest, not self.in_ohms)

    @cached_property
    def is_uncertain(self) -> list[bool]:
        return [a.is_uncertain for a in self.analyses]

    def axis_named(self, words: str | None) -> str:
        """The condition whose name is, or alone has, these words; by default the likely one."""
        if words is None:
            return self.likely_condition
        found = (
            [words] if words in self.axes else [a for a in self.axes if words.lower() in a.lower()]
        )
        if len(found) != 1:
            names = listed(f"“{name}”" for name in self.axes)
            raise InputError(f"“{words}” does not name one condition. These spectra have {names}.")
        return found[0]

    def values_of(self, condition: str) -> Floats:
        if condition == NUMBER:
            return np.arange(1.0, len(self.analyses) + 1)
        if condition == IN_NAME and (place := self.unexplained_place) is not None:
            return np.array([numbers_in_name(a.entry)[place] for a in self.analyses])
        if condition == TIME:
            return times_of([analysis.entry for analysis in self.analyses])
        return np.array([a.entry.all_conditions.get(condition, np.nan) for a in self.analyses])

    @cached_property
    def likely_condition(self) -> str:
        """The one that the user has picked, or else that the experiment seems to vary."""
        if self.against in self.axes:
            return self.against
        values = {name: self.values_of(name) for name in self.axes}
        return likely_axis([analysis.entry for analysis in self.analyses], values)


def fit_state(analysis: Analysis) -> str:
    if analysis.fit is not None:
        return analysis.grade
    if analysis.entry.model is None:
        return "no model"
    return "failed" if analysis.entry.failure else "not fitted"


def split_columns(series: Series, full: bool = False) -> list[str]:
    if not series.splits:
        return []
    titles = (*PART_TITLES.values(), "Total")
    if not full:
        return [f"{title.split()[-1].capitalize()} ({series.unit[1]})" for title in titles]
    unit = resistance_unit(not series.in_ohms)
    return [f"{t}{end} ({unit})" for t in titles for end in RANGE_ENDS]


def _split_cells(place: int, series: Series, full: bool) -> list[Value]:
    if (split := series.splits.get(place)) is None:
        return [None] * len(split_columns(series, full))
    amounts = split.amounts.values()
    if full:
        return [value for a in amounts for value in (a.value, a.low, a.high)]
    return [ranged(amount, 1 / series.unit[0]) for amount in amounts]


def series_table(series: Series, full: bool = False) -> Table:
    """A row for each spectrum: name, electrode, grade, conditions, the split, then the rest."""
    columns = [
        "Spectrum",
        "Electrode",
        "Grade",
        *series.conditions,
        *([CHECK] if series.judgements else []),
        *split_columns(series, full),
        VERDICT,
        *(["Against the reference"] if series.judgements else []),
        *series.titles,
        "Misfit (%)",
        "Mask",
    ]
    if full:
        columns += ["Model", "Warnings", "Kramers–Kronig", "File", "Sweep", "Channel", "SHA-256"]
    rows, times = [], series.values_of(TIME)
    for k, (analysis, found) in enumerate(zip(series.analyses, series.quantities, strict=True)):
        entry, fit, spectrum = analysis.entry, analysis.fit, analysis.entry.spectrum
        verdict, conditions = known_verdict(spectrum), entry.all_conditions
        row: list[Value] = [entry.name, entry.side, fit_state(analysis)]
        conditions |= {TIME: float(times[k])} if np.isfinite(times[k]) else {}
        row += [conditions.get(name) for name in series.conditions]
        row += [judgement.word for judgement in series.judgements[k : k + 1]]
        row += _split_cells(k, series, full)
        row += [analysis.reason if fit else entry.failure]
        row += [judgement.text for judgement in series.judgements[k : k + 1]]
        row += [found.get(title) for title in series.titles]
        row += [round(100 * fit.rms, 3) if fit else None]
        row += [" ".join([f"{analysis.mask.describe(spectrum)}.", *analysis.mask.reasons])]
        if full:
            problems = " ".join([*analysis.warnings, entry.failure, *spectrum.source.notes]).strip()
            row += [
                friendly_title(model) if (model := fit.model if fit else entry.model) else "",
                problems,
                verdict.sentence if verdict else "",
            ]
            row += [spectrum.source.file, spectrum.sweep, spectrum.channel, spectrum.source.sha256]
        rows.append(row)
    states = enumerate(map(fit_state, series.analyses))
    flagged = frozenset(k for k, state in states if state in ("rough", "unusable", "failed"))
    flagged |= {k for k, each in enumerate(series.judgements) if each.outcome == "fail"}
    return Table("Series", columns, rows, flagged=flagged)


def summary_table(series: Series, condition: str) -> Table:
    table, results = series_table(series), split_columns(series) or (OHMIC, TRANSFER)
    sided = any(analysis.entry.side for analysis in series.analyses)
    setting = "" if condition == NUMBER else condition
    wanted = ("Spectrum", "Electrode" if sided else "", setting, *results, "Grade", CHECK)
    kept = [table.columns.index(name) for name in wanted if name in table.columns]
    rows = [[row[k] for k in kept] for row in table.rows]
    return Table("Summary", [table.columns[k] for k in kept], rows, flagged=table.flagged)


def check_tally(series: Series) -> str:
    """How many pass and fail, and which fail. Empty without a reference."""
    counts = Counter(each.outcome for each in series.judgements)
    order: tuple[JudgedAs, ...] = ("pass", "fail", "not judged")
    if not (words := [f"{counts[outcome]} {outcome}" for outcome in order if counts[outcome]]):
        return ""
    judged = [(a.entry, j.outcome) for a, j in zip(series.analyses, series.judgements, strict=True)]
    # A file whose sweeps all fail is named once.
    mixed = {entry.source.name for entry, outcome in judged if outcome != "fail"}
    names = dict.fromkeys(
        entry.name if entry.source.name in mixed else entry.name.partition(", sweep")[0]
        for entry, outcome in judged
        if outcome == "fail"
    )
    which = f" Failed: {quoted(list(names), _MOST_NAMED)}." if names else ""
    return f"Against the reference: {listed(words)}.{which}"
