"""The summary and the trends that open a report on several spectra."""

from collections import Counter

from eisbreaker.io.display.series_charts import bars_chart, overlay_chart, parts_chart, trend_chart
from eisbreaker.io.display.series_views import (
    GROUPS,
    Series,
    fit_state,
    series_table,
    split_columns,
)
from eisbreaker.io.display.table import Table
from eisbreaker.io.reports.content import Block, Section, Text, row_of
from eisbreaker.models.base.wording import listed
from eisbreaker.models.study.series import OHMIC, TRANSFER

_MOST_TRENDS = 12


def series_sections(series: Series) -> list[Section]:
    condition, table = series.likely_condition, series_table(series)
    states = Counter(map(fit_state, series.analyses))
    tally = listed(f"{count} {state}" for state, count in states.items())
    summary: list[Block] = [
        Text(f"{len(series.analyses)} spectra: {tally}.", "answer"),
        *row_of(parts_chart(series, condition), height_mm=72, full_width=True),
    ]
    results = split_columns(series) or (OHMIC, TRANSFER)
    wanted = (
        "Spectrum",
        "Electrode",
        condition,
        *results,
        "Grade",
        *["Verdict"] * bool(table.doubtful),
    )
    kept = [table.columns.index(name) for name in wanted if name in table.columns]
    rows = [[row[k] for k in kept] for row in table.rows]
    summary.append(
        Table("Summary", [table.columns[k] for k in kept], rows, doubtful=table.doubtful)
    )
    grouped = {title for parts in GROUPS.values() for title in parts}
    titles = [t for t in series.plottable if t not in grouped and not t.startswith("ASR, ")]
    if any(analysis.fit and analysis.fit.automatic for analysis in series.analyses):
        # Auto may choose another circuit for each spectrum, so its parameters make no trend.
        titles = []
    charts = [trend_chart(series, title, condition) for title in titles[:_MOST_TRENDS]]
    trends = row_of(overlay_chart(series, condition, per_area=True), height_mm=75, full_width=True)
    trends += row_of(bars_chart(series, condition), height_mm=65, full_width=True)
    for first in range(0, len(charts), 2):
        trends += row_of(*charts[first : first + 2], height_mm=54)
    return [Section("Series summary", summary), Section("Trends", trends)]
