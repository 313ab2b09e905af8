"""The part of a report that is about one spectrum."""

from contextlib import suppress
from dataclasses import replace

from eisbreaker.io.display.breakdown_views import (
    breakdown_chart,
    breakdown_table,
    distribution_chart,
    dry_chart,
    electrode_notes,
    electrode_table,
)
from eisbreaker.io.display.diagnostic_views import (
    cut_chart,
    drt_chart,
    kramers_kronig_chart,
    peak_table,
    zhit_chart,
)
from eisbreaker.io.display.fit_tables import (
    cell_facts,
    element_key,
    method_facts,
    parameter_table,
    percent,
    source_facts,
)
from eisbreaker.io.display.spectrum_charts import spectrum_charts
from eisbreaker.io.reports.content import Beside, Block, Drawing, FactList, Figure, Text, row_of
from eisbreaker.models.analysis import Analysis
from eisbreaker.models.diagnostics.cut_scan import scan_cut
from eisbreaker.models.diagnostics.drt import drt_of
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.errors import InputError


def findings(analysis: Analysis) -> list[Text]:
    """What a reader should know first."""
    entry, fit = analysis.entry, analysis.fit
    if analysis.breakdown is not None:
        first = Text(analysis.breakdown.headline, "finding")
    elif fit is not None:
        missing = " There is no breakdown, as no area was given." * (analysis.area_cm2 is None)
        first = Text(f"The model fits with a misfit of {percent(fit.rms)}.{missing}", "finding")
    else:
        first = Text(f"There is no fit. {entry.failure or 'No model was chosen.'}", "warning")
    texts = [first, *(Text(warning, "warning") for warning in analysis.warnings)]
    if fit is not None and not analysis.warnings:
        texts.append(Text("The fit has no warnings."))
    verdict = verdict_on(entry.spectrum)
    concerns = verdict.outcome == "cannot judge" or verdict.spoils(entry.mask.used(entry.spectrum))
    masked = " Those points are masked." * bool(verdict.drifting.any() and not concerns)
    texts.append(
        Text(f"Kramers–Kronig test: {verdict.sentence}{masked}", "warning" if concerns else "note")
    )
    return texts + [Text(note, "warning") for note in entry.spectrum.source.notes]


def _diagnostic_blocks(analysis: Analysis) -> list[Block]:
    entry, spectrum = analysis.entry, analysis.entry.spectrum
    blocks = row_of(
        kramers_kronig_chart(spectrum, verdict_on(spectrum)), zhit_chart(spectrum), height_mm=46
    )
    if analysis.fit is not None and entry.mask.fmin is not None:
        blocks += row_of(cut_chart(scan_cut(analysis.fit)), height_mm=52, full_width=True)
    with suppress(InputError):
        drt = drt_of(spectrum, entry.mask, entry.smoothing)
        blocks += [
            Beside(Figure(((drt_chart(drt),),), 46, 89), peak_table(drt)),
            *map(Text, drt.warnings),
        ]
    return [Text("Diagnostics", "heading"), *blocks] if blocks else []


def spectrum_blocks(analysis: Analysis, with_diagnostics: bool) -> list[Block]:
    blocks: list[Block] = [*findings(analysis)]
    if (breakdown := analysis.breakdown) is not None:
        chart = replace(breakdown_chart(breakdown), has_legend=False)
        figure = Figure(((chart,),), height_mm=70 if breakdown.rows_by_phase else 46, width_mm=62)
        blocks += [Text("Where the resistance lies", "heading")]
        blocks += [Beside(figure, breakdown_table(breakdown), 0.35), *map(Text, breakdown.notes)]
    nyquist, *bode = spectrum_charts([analysis], per_area=True)
    figure = Figure(
        ((nyquist,), tuple(bode if analysis.fit else bode[:2])),
        height_mm=86 if with_diagnostics else 74,
    )
    blocks += [Text("Spectrum and fit", "heading"), figure]
    if (fit := analysis.fit) is not None:
        drawing = Drawing(fit.model.circuit.root)
        blocks += [Text("Parameters", "heading"), Beside(drawing, parameter_table(fit), 0.38)]
        blocks += map(Text, element_key(fit))
    if (electrode := electrode_table(analysis)) is not None:
        depth = distribution_chart(analysis)
        blocks.append(Text("Electrode", "heading"))
        blocks.append(Beside(Figure(((depth,),), 56, 96), electrode, 0.55) if depth else electrode)
        blocks += map(Text, electrode_notes(analysis))
        blocks += row_of(dry_chart(analysis.cell.electrode), height_mm=44)
    source = source_facts(analysis.entry)
    hashes = [fact for fact in source if fact[0] == "SHA-256"]
    method, rest = (
        [*method_facts(analysis), *cell_facts(analysis)],
        [f for f in source if f not in hashes],
    )
    blocks += [
        Text("Method and source", "heading"),
        Beside(FactList(method), FactList(rest), 0.53),
        FactList(hashes),
    ]
    return blocks + (_diagnostic_blocks(analysis) if with_diagnostics else [])
