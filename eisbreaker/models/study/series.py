"""Many spectra side by side: their conditions, and every number that their fits give."""

import re
from collections.abc import Iterable, Sequence

from eisbreaker.models.base.estimate import Estimate, Uncertain
from eisbreaker.models.cell.breakdown import SERIES_REST, half_cell_layers
from eisbreaker.models.cell.inputs import inputs_of
from eisbreaker.models.cell.porous import QUANTITIES
from eisbreaker.models.fitting.result import unit_of
from eisbreaker.models.study.analysis import Analysis
from eisbreaker.models.study.project import Entry

OHMIC, TRANSFER, TOTAL = "Ohmic resistance RΩ", "Charge transfer Rct", "Total ASR"
NUMBER = "Number in the list"
# A minus counts only where it cannot be a hyphen; 0p5 is how file names spell 0.5.
_IN_NAME = re.compile(r"(?:(?<![^\W_])-)?\d{1,15}(?:[.,p]\d{1,15})?")


def numbers_in_name(entry: Entry) -> list[float]:
    stem = re.sub(r"\.[A-Za-z]\w{0,9}$", "", entry.spectrum.source.name)
    return [float(re.sub("[,p]", ".", text)) for text in _IN_NAME.findall(stem)]


def condition_names(entries: Sequence[Entry], typed: Sequence[str] = ()) -> list[str]:
    return list(dict.fromkeys([*typed, *(name for e in entries for name in e.all_conditions)]))


def series_split(analysis: Analysis) -> dict[str, Uncertain]:
    """One electrode's ohmic resistance as collector, electrolyte and the rest."""
    cell = analysis.cell
    area = inputs_of(cell).area_for(analysis.entry.spectrum.area_normalised)
    if analysis.losses is None or area is None:
        return {}
    layers = {
        x.name: inputs_of(cell).layer_asr(x) for x in half_cell_layers(cell, analysis.entry.side)
    }
    known = {name: asr / 1e3 / area for name, asr in layers.items() if asr is not None}
    return (
        known | {SERIES_REST: analysis.losses.high_frequency - sum(known.values())} if known else {}
    )


def quantities_of(analysis: Analysis) -> dict[str, Estimate]:
    """Every derived value and then every fitted one, by its title."""
    fit, losses, found = analysis.fit, analysis.losses, dict[str, Estimate]()
    if losses is not None:
        unit = unit_of("Ω", analysis.entry.spectrum.area_normalised)
        derived = {OHMIC: losses.high_frequency, TRANSFER: losses.total("activation")}
        derived |= {split_title(name): value for name, value in series_split(analysis).items()}
        found |= {title: Estimate.of(value, unit) for title, value in derived.items()}
    for key, value in analysis.electrode.items():
        # The breakdown's rows already have the electrode's resistances.
        if not key.endswith("asr_mohm_cm2"):
            found[QUANTITIES[key][0]] = value
    if (breakdown := analysis.breakdown) is not None:
        found |= {
            f"ASR, {row.name}": row.asr for row in (*breakdown.rows, *breakdown.rows_by_phase)
        }
        found[TOTAL] = breakdown.total
    if fit is not None:
        found |= {fit.model.label(name): value for name, value in fit.parameters.items()}
    return found


def split_title(part: str) -> str:
    return f"RΩ, {part.lower()}"


def has_mixed_models(entries: Iterable[Entry]) -> bool:
    """Whether spectra that a trend shows as one series were fitted with different circuits."""
    circuits = {(e.side, e.spectrum.channel, e.model.name) for e in entries if e.model is not None}
    return len(circuits) > len({key[:2] for key in circuits})
