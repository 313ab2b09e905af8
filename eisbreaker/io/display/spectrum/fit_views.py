"""A fit and its inputs, as tables."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from eisbreaker.io.display.plain.table import Table, Value, shown_as
from eisbreaker.models.base.estimate import Estimate
from eisbreaker.models.base.spectrum import Source
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import listed
from eisbreaker.models.cell.breakdown import SIDE_TITLES
from eisbreaker.models.cell.description import Electrode, Layer
from eisbreaker.models.circuits.element import Element
from eisbreaker.models.fitting.definitions.presets import friendly_title
from eisbreaker.models.fitting.fits.result import MISFIT_DEFINITION, Fit
from eisbreaker.models.split.choosing.suggest import Suggestion
from eisbreaker.models.study.analysis.analysis import Analysis
from eisbreaker.models.study.project.project import CHANNEL_TITLES, Entry

WEIGHTINGS = {
    "modulus": "modulus: each point divided by |Z|",
    "unit": "unit: every point alike, in ohms",
    "proportional": "proportional: Re and Im each divided by its own size",
    "noise": "noise: each point by the scatter near it and an instrument's accuracy there",
}
CHI_SQUARED = "Σ|ΔZ/Z|²/(2N − P)"
CHI_SQUARED_TERMS = "ΔZ is the fit less the data, at N points, with P free parameters"
Facts = list[tuple[str, str]]


def percent(share: float) -> str:
    return f"{100 * share:.{2 if abs(share) < 0.01 else 1}f}%".replace("-", "−")


def chi_squared(fit: Fit) -> float:
    """Reduced, and weighted by the modulus whatever the fit's weights, so that fits compare."""
    return fit.rms**2 * fit.points_used / max(2 * fit.points_used - fit.free_count, 1)


def error_percent(estimate: Estimate) -> float | None:
    """The standard error over the value. None for a value that was not fitted."""
    if not estimate.stderr:
        return None
    return 100 * estimate.stderr / abs(estimate.value) if estimate.value else math.inf


def shown_error(estimate: Estimate) -> Value:
    if (error := error_percent(estimate)) is None:
        return None
    return shown_as(error, "> 100%" if error > 100 else f"{format_value(error, digits=2)}%")


def parameter_table(
    fit: Fit, with_names: bool = False, only: Collection[str] | None = None
) -> Table:
    """For reading, with χ² as its last line. The names are those that flags and formulas use."""
    names = [name for name in fit.parameters if only is None or name in only]
    table = _parameters(fit, names, with_names)
    errors = (shown_error(fit.parameters[name]) for name in names)
    rows = [(*row[:2], error, *row[2:]) for row, error in zip(table.rows, errors, strict=True)]
    columns, chi = (*table.columns[:2], "Error", *table.columns[2:]), chi_squared(fit)
    last = ("χ²", shown_as(chi, f"{chi:.2e}"), None, CHI_SQUARED, *[""] * (len(columns) - 4))
    return replace(table, columns=columns, rows=[*rows, last])


def parameter_numbers(fit: Fit) -> Table:
    """For spreadsheets."""
    table = _parameters(fit, list(fit.parameters), with_names=True)
    errors = map(error_percent, fit.parameters.values())
    rows = [(*row, error) for row, error in zip(table.rows, errors, strict=True)]
    return replace(table, columns=(*table.columns, "Error (%)"), rows=rows)


def _parameters(fit: Fit, names: list[str], with_names: bool) -> Table:
    columns: dict[str, list[Value]] = {
        "Parameter": [fit.model.label(name) for name in names],
        "Value": [fit.parameters[name] for name in names],
        "Status": [status_text(fit, name) for name in names],
    }
    if fit.intervals:
        columns["95% interval"] = [_interval(fit, name) for name in names]
    if with_names:
        columns["Name"] = list(names)
    flagged = frozenset(k for k, name in enumerate(names) if name in fit.flagged)
    rows = list(zip(*columns.values(), strict=True))
    return Table("Parameters", list(columns), rows, flagged=flagged, positive=True)


def element_key(fit: Fit) -> list[str]:
    """What the symbols of a circuit stand for, beyond R, C and L."""
    names: dict[Element, list[str]] = {}
    for leaf in fit.model.circuit.leaves:
        if not leaf.own_names and leaf.symbol not in ("R", "C", "L"):
            names.setdefault(leaf.element, []).append(leaf.name)
    return [
        f"{listed(own)}: {element.title}."
        + "".join(f" {p.label} is the {p.meaning}." for p in element.parameters)
        for element, own in names.items()
    ]


def status_text(fit: Fit, name: str) -> str:
    if fit.automatic and name == "R_ext" and fit.status(name) == "fixed":
        return "mean of the models that fit"
    spelled = {"cell": "from the cell", "tied": f"= {fit.model.setting(name).constraint}"}
    return spelled.get(fit.status(name), fit.status(name))


def _interval(fit: Fit, name: str) -> str:
    if name not in fit.intervals:
        return ""
    unit = fit.parameters[name].unit
    low, high = (end if end is None else format_value(end, unit) for end in fit.intervals[name])
    if low and high:
        return f"{low} to {high}"
    return f"at least {low}" if low else f"at most {high}" if high else "any value fits"


def _brief(title: str) -> str:
    for long, short in (
        ("cable inductance", "cable"),
        ("constant-phase interface", "CPE"),
        (" circuit", ""),
    ):
        title = title.replace(long, short)
    return title.replace("Porous electrode", "Porous")


def suggestion_table(suggestions: list[Suggestion], with_names: bool = False) -> Table:
    """The names are those that --model takes."""
    titles = (
        s.fit.model.name if with_names else _brief(friendly_title(s.fit.model)) for s in suggestions
    )
    rows = [
        (title, percent(s.fit.rms), round(s.behind), s.reason)
        for title, s in zip(titles, suggestions, strict=True)
    ]
    return Table("Suggested models", ("Model", "Misfit", "Behind by", "Why"), rows)


def data_table(analysis: Analysis) -> Table:
    spectrum = analysis.entry.spectrum
    unit = "Ω·cm²" if spectrum.area_normalised else "Ω"
    used = np.where(analysis.used, "yes", "no")
    columns = {"Frequency (Hz)": spectrum.frequency, f"Re Z ({unit})": spectrum.z.real}
    columns |= {f"Im Z ({unit})": spectrum.z.imag, "Used": used}
    if fit := analysis.fit:
        curve = fit.impedance(spectrum.frequency)
        columns |= {f"Fitted Re ({unit})": curve.real, f"Fitted Im ({unit})": curve.imag}
        columns |= {"Residual Re (%)": 100 * fit.residuals.real}
        columns |= {"Residual Im (%)": 100 * fit.residuals.imag}
    return Table.of_columns("Data and fit", columns)


def file_facts(source: Source) -> Facts:
    return [
        ("Source file", source.name + (" (simulated data)" if source.simulated else "")),
        *([("SHA-256", source.sha256)] if source.sha256 else []),
        ("Read as", source.format),
        *source.metadata.items(),
    ]


def source_facts(entry: Entry) -> Facts:
    spectrum = entry.spectrum
    channel = f"{spectrum.channel} ({CHANNEL_TITLES.get(spectrum.channel, 'other')})"
    return [
        *file_facts(spectrum.source),
        ("Spectrum", f"sweep {spectrum.sweep}, channel {channel}"),
        *([("Electrode", SIDE_TITLES[entry.side])] if entry.side else []),
        *[(name, format_value(value)) for name, value in entry.all_conditions.items()],
    ]


def method_facts(analysis: Analysis) -> Facts:
    entry, fit = analysis.entry, analysis.fit
    area = format_value(analysis.cell.area_cm2, "cm²") if analysis.cell.area_cm2 else "not given"
    facts = [
        ("Area", "already in the file's values" if entry.spectrum.area_normalised else area),
        (
            "Mask",
            " ".join([f"Uses {analysis.mask.describe(entry.spectrum)}.", *analysis.mask.reasons]),
        ),
    ]
    if (blank := entry.blank) is not None:
        source = blank.spectrum.source
        checksum = f" (SHA-256 {source.sha256[:16]}…)" if source.sha256 else ""
        facts.append(
            ("Subtracted", f"the short or blank “{blank.name}” of {source.name}{checksum}")
        )
    if fit is None:
        return facts
    bounds = [
        f"{fit.model.label(name)} from {setting.lower or 0:g} to {setting.upper or np.inf:g}"
        for name, setting in fit.model.settings.items()
        if setting.lower is not None or setting.upper is not None
    ]
    weighting = WEIGHTINGS[fit.model.weighting]
    return [
        ("Model", friendly_title(fit.model) + (", chosen by Auto" if fit.automatic else "")),
        *facts,
        *([("Bounds", "; ".join(bounds))] if bounds and not fit.automatic else []),
        ("Weighting", f"{weighting}; robust loss" if fit.model.robust else weighting),
        ("Misfit", f"{percent(fit.rms)}, where {MISFIT_DEFINITION}"),
        ("χ²", f"{chi_squared(fit):.2e} = {CHI_SQUARED}, where {CHI_SQUARED_TERMS}"),
        ("Errors", "± is one standard error, from the scatter of the points about the fit"),
    ]


def cell_facts(analysis: Analysis) -> Facts:
    """The inputs that the breakdown's calculated rows rest on."""
    cell, electrode = analysis.cell, analysis.cell.electrode

    def described(*parts: tuple[str, float | None, str]) -> str:
        known = (f"{name} {value:g} {unit}".strip() for name, value, unit in parts if value)
        return ", ".join(known)

    facts = [("Electrolyte", described(("", cell.conductivity_ms_cm, "mS/cm")))]
    parts: list[Electrode | Layer] = [electrode, *cell.layer]
    for part in parts:
        pores = described(
            ("", part.thickness_um, "µm"),
            ("porosity", part.porosity, ""),
            ("tortuosity", part.tortuosity, ""),
            ("dry ASR", electrode.solid_asr() if part is electrode else None, "mΩ·cm²"),
            (
                "n =",
                electrode.electrons if part is electrode else None,
                f"at {cell.temperature_k:g} K",
            ),
        )
        facts.append((part.name, pores))
    full = described(
        ("high frequency", _rounded(cell.full_cell.high_frequency_asr_mohm_cm2), "mΩ·cm²"),
        ("arc", _rounded(cell.full_cell.arc_asr_mohm_cm2), "mΩ·cm²"),
    )
    return [fact for fact in (*facts, ("Full cell", full)) if fact[1]]


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.4g}")
