"""A report as the tables of a workbook or a CSV file. Text is never written as a formula."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from eisbreaker.io.disk.own_files import MARK
from eisbreaker.io.display.plain.table import Plain, Table, inert
from eisbreaker.io.display.series.series_views import Series, series_table
from eisbreaker.io.display.spectrum.breakdown_views import breakdown_table, electrode_table
from eisbreaker.io.display.spectrum.fit_views import (
    Facts,
    cell_facts,
    data_table,
    method_facts,
    parameter_numbers,
    source_facts,
)
from eisbreaker.io.display.spectrum.side_by_side import cell_answers
from eisbreaker.io.display.spectrum.split_views import arc_table, split_numbers, usable_split
from eisbreaker.io.reports.comparison_pages import mean_sections
from eisbreaker.io.reports.content import FactList, Section, Text
from eisbreaker.io.reports.series_pages import check_texts, trend_section
from eisbreaker.io.reports.spectrum_pages import answer, findings
from eisbreaker.io.reports.what_if_pages import what_if_blocks
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.project import Project


def csv_of(tables: list[Table], decimal_comma: bool = False) -> bytes:
    """One table under the other, each below its title. The byte-order mark is for Excel."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";" if decimal_comma else ",")

    def cell(value: Plain) -> Plain:
        if isinstance(value, str):
            return inert(value)
        return str(value).replace(".", ",") if decimal_comma and value is not None else value

    writer.writerows([[MARK], []])
    for table in tables:
        writer.writerow([inert(table.title)])
        writer.writerows(map(cell, row) for row in table.flat())
        writer.writerow([])
    return stream.getvalue().encode("utf-8-sig", "replace")


def tables_of(
    project: Project, series: Series, cover: Facts, changes: list[Section], voltage: list[Section]
) -> list[Table]:
    several = len(series.analyses) > 1
    tables = [series_table(series, full=True)] if several else []
    named = ((a.entry.name, table) for a in series.analyses for table in _spectrum_tables(a))
    tables += _joined(named, several)
    remarks = cover + [("Check", text.text) for text in check_texts(series, 0) if not several]
    for section in (
        *changes,
        *mean_sections(project, series.analyses),
        *([trend_section(series)] if several else []),
    ):
        tables += section.data
        remarks += [
            (section.title, block.text) for block in section.blocks if isinstance(block, Text)
        ]
        remarks += [
            fact for block in section.blocks if isinstance(block, FactList) for fact in block.facts
        ]
    for section in voltage:
        tables += [block for block in (*section.blocks, *section.data) if isinstance(block, Table)]
        for block in section.blocks:
            if isinstance(block, Text) and block.kind != "heading":
                remarks.append((section.title, block.text))
            elif isinstance(block, FactList):
                remarks += [(f"{section.title}, {name}", value) for name, value in block.facts]
    predicted = _case_tables(project, series.analyses)
    rows = [
        (each.entry.name, own.title, own.amount.value, own.amount.low, own.amount.high, own.unit)
        for each in series.analyses
        for own in each.quantities.values()
    ]
    headings = ("Spectrum", "Quantity", "Value", "95% low", "95% high", "Unit")
    # Sheets that are new come last, since scripts find the others by their place.
    newer = [Table("Quantities", headings, rows)] if rows else []
    return [
        *tables,
        Table("Report", ("Item", "Value"), remarks),
        *newer,
        *_joined(predicted, several),
    ]


def _case_tables(project: Project, analyses: Sequence[Analysis]) -> Iterator[tuple[str, Table]]:
    """Each under the name of the spectrum, or of the mean, that it starts from."""
    if not (with_cases := [each for each in analyses if each.entry.cases]):
        return
    cells = cell_answers(analyses, project.groupings.repeats)
    for each in with_cases:
        name = next((cell.name for cell in cells if each in cell.sweeps), each.entry.name)
        blocks = what_if_blocks(project, analyses, each)
        yield from ((name, block) for block in blocks if isinstance(block, Table))


def _joined(tables: Iterable[tuple[str, Table]], several: bool) -> Iterator[Table]:
    """With several spectra, tables of one kind are joined under a column that names each."""
    by_title: dict[tuple[str, ...], list[tuple[str, Table]]] = {}
    for name, table in tables:
        by_title.setdefault((table.title, *table.columns), []).append((name, table))
    for (title, *columns), parts in by_title.items():
        rows = [(name, *row) for name, table in parts for row in table.rows]
        yield Table(title, ("Spectrum", *columns), rows) if several else parts[0][1]


def _spectrum_tables(analysis: Analysis) -> list[Table]:
    facts = [("Answer", sentence)] if (sentence := answer(analysis)) else []
    facts += [(text.kind.capitalize(), text.text) for text in findings(analysis)]
    split = analysis.split if analysis.is_usable else None
    facts += [*method_facts(analysis), *cell_facts(analysis), *source_facts(analysis.entry)]
    tables = (
        split_numbers(split) if split else None,
        arc_table(usable_split(analysis)),
        parameter_numbers(analysis.fit) if analysis.fit else None,
        breakdown_table(analysis.breakdown) if analysis.breakdown else None,
        electrode_table(analysis),
        Table("Method and source", ("Item", "Value"), facts),
        data_table(analysis),
    )
    return [table for table in tables if table is not None]
