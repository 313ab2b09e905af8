"""The summary and the trends that open a report on several spectra."""

from collections import Counter

from eisbreaker.io.display.series.comparison_views import YARDSTICK_NOTE
from eisbreaker.io.display.series.series_charts import bars_chart, overlay_chart, trend_chart
from eisbreaker.io.display.series.series_views import GROUPS, Series, fit_state, summary_table
from eisbreaker.io.display.series.trend_views import answers, law_table, parts_chart
from eisbreaker.io.display.spectrum.diagnostic_views import overlaid_drt_chart
from eisbreaker.io.display.spectrum.side_by_side import (
    MOST_BARS,
    CellAnswer,
    quantities_table,
    side_by_side_chart,
)
from eisbreaker.io.display.spectrum.spectrum_views import MOST_IN_LEGEND
from eisbreaker.io.reports.content import Block, Section, Text, finding_texts, in_pairs, row_of
from eisbreaker.io.reports.series_answers import cells_table, series_sentences
from eisbreaker.models.base.wording import listed

_MOST_TRENDS = 12
_TITLE = "Series summary"


def trend_section(series: Series) -> Section:
    """The answer alone, which is all that a spreadsheet needs beside its table."""
    condition = series.likely_condition
    trends = series.trends(condition)
    sentences = enumerate(answers(series, condition))
    blocks: list[Block] = [Text(sentence, "plain" if k else "answer") for k, sentence in sentences]
    if chart := parts_chart(series, condition):
        blocks += [*row_of(chart, height_mm=68, full_width=True), *finding_texts(trends.findings)]
    return Section(_TITLE, blocks, [*filter(None, [law_table(trends)])])


def check_texts(series: Series, place: int) -> list[Text]:
    """Pass or fail, for the head of a spectrum's own page."""
    texts = []
    for each in series.judgements[place : place + 1]:
        is_fine = each.outcome in ("pass", "reference") and not each.is_uncertain
        texts.append(Text(each.text, "finding" if is_fine else "warning"))
    return texts


def series_sections(series: Series, cells: list[CellAnswer], with_trend: bool) -> list[Section]:
    condition = series.likely_condition
    states = Counter(map(fit_state, series.analyses))
    tally = listed(f"{count} {state}" for state, count in states.items())
    is_in_ohms = not series.splits and any(each.split for each in cells)
    summary = [
        *(trend_section(series).blocks if with_trend else ()),
        *([Text(YARDSTICK_NOTE)] if with_trend and series.splits else ()),
        *(_in_ohms(series, cells) if is_in_ohms else ()),
        *filter(None, [quantities_table(cells)]),
        *row_of(overlay_chart(series, condition, per_area=True), height_mm=58, full_width=True),
        Text(f"{len(series.analyses)} spectra: {tally}", "heading"),
        cells_table(series, cells) if is_in_ohms else summary_table(series, condition),
        *_remarks(series),
    ]
    if 0 < len(usable := [a for a in series.analyses if a.is_usable]) <= MOST_IN_LEGEND:
        summary += row_of(overlaid_drt_chart(usable), height_mm=55, full_width=True)
    # Auto may choose another circuit for each spectrum, so its rows and parameters make no trend.
    if any(analysis.fit and analysis.fit.automatic for analysis in series.analyses):
        return [Section(_TITLE, summary)]
    grouped = {title for parts in GROUPS.values() for title in parts}
    titles = [t for t in series.plottable if t not in grouped and not t.startswith("ASR, ")]
    charts = [trend_chart(series, title, condition) for title in titles[:_MOST_TRENDS]]
    trends = row_of(bars_chart(series, condition), height_mm=65, full_width=True)
    trends += in_pairs(charts, height_mm=54)
    return [Section(_TITLE, summary), *([Section("Trends", trends)] if trends else [])]


def _in_ohms(series: Series, cells: list[CellAnswer]) -> list[Block]:
    """With no area there is no trend of the ASR, but the bars can still be compared."""
    chart = side_by_side_chart(cells) if len(cells) <= MOST_BARS else None
    bars = row_of(chart, height_mm=26 + min(8 * len(cells), 90), full_width=True)
    return [Text(series_sentences(series, cells)[-1], "answer"), *bars]


def _remarks(series: Series) -> list[Text]:
    """Why a row is marked. Spectra with one reason are named together."""
    names: dict[str, list[str]] = {}
    for k, analysis in enumerate(series.analyses):
        checks = [
            j.text for j in series.judgements[k : k + 1] if j.outcome == "fail" or j.is_uncertain
        ]
        reason = analysis.reason if analysis.is_uncertain else ""
        verdict = reason if analysis.fit else analysis.entry.failure
        for sentence in filter(None, (*checks, verdict)):
            names.setdefault(sentence, []).append(analysis.entry.name)
    return [Text(f"{'; '.join(each)}: {sentence}") for sentence, each in names.items()]
