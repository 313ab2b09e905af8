"""The part of a report that is about one spectrum."""

from contextlib import suppress
from dataclasses import replace

from eisbreaker.io.display.spectrum.breakdown_views import (
    distribution_chart,
    dry_chart,
    electrode_notes,
    electrode_table,
    layer_views,
)
from eisbreaker.io.display.spectrum.diagnostic_views import (
    cut_chart,
    drt_chart,
    kramers_kronig_chart,
    peak_table,
    zhit_chart,
)
from eisbreaker.io.display.spectrum.fit_views import (
    cell_facts,
    element_key,
    method_facts,
    parameter_table,
    source_facts,
)
from eisbreaker.io.display.spectrum.spectrum_views import spectrum_charts
from eisbreaker.io.display.spectrum.split_views import (
    RANGE_NOTE,
    arc_table,
    quantity_table,
    split_chart,
    split_table,
    usable_split,
)
from eisbreaker.io.reports.content import (
    Beside,
    Block,
    Drawing,
    FactList,
    Figure,
    Text,
    row_of,
    untitled,
    warning_texts,
)
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.diagnostics.cut_scan import scan_cut
from eisbreaker.models.diagnostics.drt import drt_of
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.split.answer.wording import advice, headline
from eisbreaker.models.study.analysis.analysis import Analysis


def findings(analysis: Analysis) -> list[Text]:
    """The grade with its sentence, and then all else that a reader should know."""
    entry, fit = analysis.entry, analysis.fit
    if fit is None and analysis.breakdown is None:
        texts = [Text(f"There is no fit. {entry.failure or 'No model was chosen.'}", "warning")]
    elif analysis.is_uncertain:
        texts = warning_texts(analysis.warnings, analysis.grade)
    else:
        texts = [Text(f"Good. {analysis.reason}", "finding")]
    texts += warning_texts(entry.spectrum.source.notes)
    return texts + [Text(each.text) for each in analysis.findings if not each.matters]


def answer(analysis: Analysis) -> str:
    if not analysis.is_usable:
        return "No usable result."
    return headline(analysis.answer) if analysis.answer else ""


def answer_blocks(analysis: Analysis, has_levers: bool) -> list[Block]:
    """Levers say how much, so they take the place of the general advice."""
    blocks: list[Block] = [Text(sentence, "answer")] if (sentence := answer(analysis)) else []
    if (split := usable_split(analysis)) is None:
        return [*blocks, *findings(analysis)]
    blocks += untitled(split_chart(split), height_mm=29)
    if not has_levers and (sentence := advice(split)):
        blocks.append(Text(sentence, "plain"))
    parts, quantities = split_table(split), quantity_table(analysis)
    return [*blocks, *findings(analysis), Beside(parts, quantities) if quantities else parts]


def _diagnostic_blocks(analysis: Analysis) -> list[Block]:
    entry, spectrum = analysis.entry, analysis.entry.spectrum
    blocks = row_of(
        kramers_kronig_chart(spectrum, verdict_on(spectrum)), zhit_chart(spectrum), height_mm=46
    )
    if analysis.fit is not None and entry.mask.fmin is not None:
        blocks += row_of(cut_chart(scan_cut(analysis.fit)), height_mm=52, full_width=True)
    with suppress(InputError):
        drt = drt_of(spectrum, analysis.mask, entry.smoothing)
        blocks += [
            Beside(Figure(((drt_chart(drt),),), 46, 89), peak_table(drt, analysis.answer)),
            *map(Text, drt.warnings),
        ]
    verdict = Text(f"Kramers–Kronig test: {verdict_on(spectrum).sentence}")
    return [Text("Diagnostics", "heading"), verdict, *blocks] if blocks else []


def spectrum_blocks(
    analysis: Analysis, predictions: list[Block], with_diagnostics: bool
) -> list[Block]:
    blocks = answer_blocks(analysis, bool(predictions))
    nyquist, *bode = spectrum_charts([analysis], per_area=True)
    figure = Figure(
        ((nyquist,), tuple(bode if analysis.fit else bode[:2])),
        height_mm=86 if with_diagnostics else 74,
    )
    blocks += [Text("Spectrum and fit", "heading"), figure]
    if split := usable_split(analysis):
        blocks += [Text("The arcs behind the three parts", "heading")] if split.arcs else []
        blocks += [*filter(None, [arc_table(split)]), Text(RANGE_NOTE)]
    for view in layer_views(analysis):
        height = max(46, 5 * len(view.table.rows) + 8)
        figure = Figure(((replace(view.chart, title=""),),), height_mm=height, width_mm=62)
        blocks += [Text(view.title, "heading"), Beside(figure, view.table, 0.35)]
    blocks += map(Text, analysis.breakdown.notes if analysis.breakdown else ())
    blocks += predictions
    if (fit := analysis.fit) is not None:
        drawing = Drawing(fit.model.circuit.root)
        table = parameter_table(fit, only=analysis.listed_parameters)
        blocks += [Text("Parameters", "heading"), Beside(drawing, table, 0.38)]
        blocks += map(Text, element_key(fit))
    if (electrode := electrode_table(analysis)) is not None:
        depth = distribution_chart(analysis)
        blocks.append(Text("Electrode", "heading"))
        blocks.append(Beside(Figure(((depth,),), 56, 96), electrode, 0.55) if depth else electrode)
        blocks += map(Text, electrode_notes(analysis))
        blocks += row_of(dry_chart(analysis.cell.electrode), height_mm=44)
    source = source_facts(analysis.entry)
    hashes = [fact for fact in source if fact[0] == "SHA-256"]
    method = [*method_facts(analysis), *cell_facts(analysis)]
    rest = [f for f in source if f not in hashes]
    blocks += [
        Text("Method and source", "heading"),
        Beside(FactList(method), FactList(rest), 0.53),
        FactList(hashes),
    ]
    return blocks + (_diagnostic_blocks(analysis) if with_diagnostics else [])
