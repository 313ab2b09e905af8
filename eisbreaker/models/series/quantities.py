"""Many spectra side by side: their conditions, and every number that their fits give."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.dates import dates_in_name
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.cell.porous import QUANTITIES
from eisbreaker.models.fitting.fits.result import unit_of
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.analysis.layers import series_split
from eisbreaker.models.study.project.conditions import conditions_in_name, number_in, stem_of
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.study.states.timeline import times_of

OHMIC, TRANSFER, TOTAL = "Ohmic resistance RΩ", "Charge transfer Rct", "Total ASR"
NUMBER, IN_NAME = "Number in the list", "Number in the name"
# A minus counts only where it cannot be a hyphen; 0p5 is how file names spell 0.5.
_IN_NAME = re.compile(r"(?:(?<![^\W_])-)?\d{1,15}(?:[.,p]\d{1,15})?")
_FEW_FILES = 5


def numbers_in_name(entry: Entry) -> list[float]:
    return [*map(number_in, _IN_NAME.findall(stem_of(entry.spectrum.source.name)))]


def unexplained_number(entries: Sequence[Entry]) -> int | None:
    """The place of a number that tells like-named files apart, and that no condition explains."""
    files = {entry.spectrum.source.name: entry for entry in entries}
    if len({_IN_NAME.sub("#", stem_of(name)) for name in files}) != 1:
        return None
    stated = [{**conditions_in_name(name), **entry.conditions} for name, entry in files.items()]
    if any(each != stated[0] for each in stated):
        return None
    columns = [set(column) for column in zip(*map(numbers_in_name, files.values()), strict=False)]
    name = stem_of(next(iter(files)))
    if np.isfinite(times_of(entries)).all():
        dates = [range(place.start, place.stop) for place, *_ in dates_in_name(name)]
        for k, number in enumerate(_IN_NAME.finditer(name)):
            if any(number.end() - 1 in date for date in dates):
                columns[k] = set()
    # A long run of 1, 2, 3 only counts the files.
    sizes = [
        len(each) if len(each) <= _FEW_FILES or max(each) - min(each) != len(each) - 1 else 0
        for each in columns
    ]
    return sizes.index(max(sizes)) if max(sizes, default=0) > 1 else None


def with_condition(project: Project, name: str, place: int = -1) -> Project:
    """With a new column: empty, or filled with the number at this place in each file's name."""

    def filled(entry: Entry) -> Entry:
        found = numbers_in_name(entry)[place : place + 1] if place >= 0 else []
        return replace(entry, conditions=entry.conditions | {name: found[0]}) if found else entry

    names = tuple(dict.fromkeys([*project.condition_names, name]))
    return replace(project.changing(project.by_key, filled), condition_names=names)


def condition_names(entries: Sequence[Entry], typed: Sequence[str] = ()) -> list[str]:
    return list(dict.fromkeys([*typed, *(name for e in entries for name in e.all_conditions)]))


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
        found |= {
            fit.model.label(name): fit.parameters[name] for name in analysis.listed_parameters
        }
    return found


def split_title(part: str) -> str:
    return f"RΩ, {part.lower()}"


def has_mixed_models(entries: Iterable[Entry]) -> bool:
    """Whether spectra that a trend shows as one series were fitted with different circuits."""
    circuits = {(e.side, e.spectrum.channel, e.model.name) for e in entries if e.model is not None}
    return len(circuits) > len({key[:2] for key in circuits})
