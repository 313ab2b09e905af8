"""What stands between a split and a decision, judged by how far it could move the answer."""

import math
from collections.abc import Iterator

import numpy as np

from eisbreaker.models.base.finding import Finding, Severity
from eisbreaker.models.base.thresholds import (
    COVERAGE,
    LEAST_POINTS,
    NEGLIGIBLE,
    ROUGH,
    THERMAL_V,
    USELESS,
)
from eisbreaker.models.base.units import format_value
from eisbreaker.models.cell.losses import PARTS, Part
from eisbreaker.models.diagnostics.faults import NOT_PASSIVE
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.readings import Arc, Flaw
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.masked import MASKED_TAIL, Readings
from eisbreaker.models.split.answer.naming import Circumstances, Name
from eisbreaker.models.split.answer.ranges import ends_before_transport
from eisbreaker.models.split.answer.result import PART_TITLES, Split
from eisbreaker.models.split.answer.wording import size_text

# An arc is symmetric only to about a tenth, which matters once this share is unseen.
_EXTRAPOLATED = 0.25
_FLAWS: dict[Flaw, tuple[str, str]] = {
    "few points": (
        "Too few points are in use to tell the losses apart.",
        f"Use at least {LEAST_POINTS}, from about 100 kHz down to 0.05 Hz.",
    ),
    "shorted": (
        "The spectrum is that of a wire: the cell looks shorted.",
        "Check that the electrodes do not touch, and that the sense leads are on the cell.",
    ),
    "open": (
        "The spectrum is that of the leads' own capacitance: the cell looks disconnected.",
        "Check the clips, and that the cell is filled.",
    ),
    "noise": (
        "The spectrum is noise, with no curve under it.",
        "Check the connections, and measure with a larger amplitude.",
    ),
    "no arc": (
        "The spectrum has no arc, only a resistance, so there is nothing to split.",
        "Check the connections, and sweep a wider range of frequencies.",
    ),
}


def flaw_finding(fit: Fit, known: Circumstances) -> Finding | None:
    flaw = fit.plausible.flaw if fit.plausible else ""
    if flaw == "no arc" and _arc_hides_in_noise(fit, known):
        return None
    if flaw == "negative Re":
        return NOT_PASSIVE
    return Finding(flaw, "fatal", *_FLAWS[flaw]) if flaw else None


def _arc_hides_in_noise(fit: Fit, known: Circumstances) -> bool:
    """Under load the reaction's arc shrinks as 1/current, until a noisy sweep cannot show it."""
    noise = screening_of(fit.spectrum).noise[fit.used] * np.abs(fit.spectrum.z[fit.used])
    return bool(known.current and THERMAL_V / abs(known.current) < 4 * np.median(noise))


def split_findings(split: Split, fit: Fit, readings: Readings) -> Iterator[Finding]:
    causes = [
        *_slow_end(split, fit, readings),
        *_masked(split, fit, readings),
        *_unnamed(split, fit),
    ]
    yield from causes
    widest = max(PARTS, key=lambda part: split.parts[part].half_width)
    if (share := split.width) > ROUGH and not any(each.matters for each in causes):
        yield Finding(
            "wide range",
            "fatal" if share > USELESS else "warning",
            f"Models that fit equally well disagree on the {PART_TITLES[widest].lower()} part by "
            f"±{share:.0%} of the total.",
            "Sweep further at both ends, with short, twisted leads.",
        )


def _near(fit: Fit, low: float, high: float) -> tuple[float, ...]:
    frequency = fit.spectrum.frequency
    return tuple(frequency[(frequency >= low) & (frequency <= high)].tolist())


def _masked(split: Split, fit: Fit, readings: Readings) -> Iterator[Finding]:
    if readings.at_mask is None or not split.total.at_least:
        return
    edge, size = readings.at_mask.slowest_hz, split.total.at_least
    # An older project knows of the masked points only how far they reach.
    is_vague = not readings.plausible and size > NEGLIGIBLE * split.total.value
    yield Finding(
        "masked tail",
        "warning" if is_vague else "note",
        f"The hatched {size_text(size, split)} lie in the points masked below "
        f"{format_value(edge, 'Hz', 2)}.",
        frequencies=_near(fit, 0, 0.999 * edge),
        action="unmask",
    )


def _slow_end(split: Split, fit: Fit, readings: Readings) -> Iterator[Finding]:
    lowest = readings.limits.slowest_hz
    end = next((each for each in split.arcs if each.arc.end != "closed"), None)
    if end is not None and end.arc.key == MASKED_TAIL and not readings.plausible:
        return
    if split.type.endless and not split.has_dc_limit:
        return
    if end is not None and end.arc.end != "beyond":
        how = "like a capacitor" if end.arc.end == "blocking" else "at about 45°"
        yield Finding(
            "no DC limit",
            "warning",
            f"At {format_value(lowest, 'Hz', 2)} the spectrum still climbs {how}, so only the "
            "losses before that are given.",
            "If it is a battery or a blocking cell, say so. For any other, measure down to "
            f"{_decade_below(lowest / 10)}.",
            _near(fit, lowest, 5 * lowest),
        )
    elif end is not None or ends_before_transport(fit):
        wanted = min(lowest / 10, 0.1) if end is not None else 0.05
        what = "the slowest arc has closed" if end else "mass transport can show"
        ends = "sweep ends" if lowest == fit.spectrum.frequency.min() else "sound points end"
        yield Finding(
            "ends early",
            "warning",
            f"The {ends} at {format_value(lowest, 'Hz', 2)}, before {what}, so the total is "
            "a lower bound.",
            f"Measure down to {_decade_below(wanted)}.",
            _near(fit, lowest, 5 * lowest),
        )
    elif (unseen := 1 - readings.limits.end / (readings.own.total or math.inf)) > _EXTRAPOLATED / 2:
        yield Finding(
            "ends early",
            "warning" if unseen > _EXTRAPOLATED else "note",
            f"The slowest arc has not closed by {format_value(lowest, 'Hz', 2)}, so {unseen:.0%} "
            "of the total is the model's continuation of it.",
            f"Measure down to {_decade_below(lowest / 5)}.",
            _near(fit, lowest, 5 * lowest),
        )


def _decade_below(frequency: float) -> str:
    decade = 10.0 ** math.floor(math.log10(frequency))
    return format_value(decade * max(k for k in (1, 2, 5) if k * decade <= 1.001 * frequency), "Hz")


def _unnamed(split: Split, fit: Fit) -> Iterator[Finding]:
    """One finding, for the arc of which most is uncertain; its severity goes by all of them."""
    sizes = {
        each: each.asr_mohm_cm2 * each.name.share for each in split.arcs if each.name.alternative
    }
    sizes = {each: size for each, size in sizes.items() if size > 0}
    if not sizes:
        return
    most, size = max(sizes, key=sizes.__getitem__), sum(sizes.values())
    apex, name = most.arc.apex_hz, most.name
    severity: Severity = "warning" if size > NEGLIGIBLE * split.total.value else "note"
    arc, at = f"the arc at {format_value(apex, 'Hz', 2)}", _near(fit, apex / 5, apex * 5)
    if name.basis == "load":
        sentence = f"Under load, {size_text(size, split)} of {arc} may be transport."
        yield Finding(
            "no current", severity, sentence, "The file gives no current.", at, action="current"
        )
        return
    yield Finding(
        "unnamed arc",
        severity,
        f"{size_text(sizes[most], split)} of {arc} may be {PART_TITLES[name.part].lower()} "
        f"or {PART_TITLES[name.alternative or name.part].lower()}: {name.why}.",
        f"{split.type.deciding}.",
        at,
        action="assign",
        option=f"{apex:.6g}",
    )


def contradiction(arc: Arc, named: Part, by_series: Name) -> Finding:
    """The user's name for an arc stands, but the series' evidence against it is said."""
    return Finding(
        "trend against name",
        "warning",
        f"The arc at {format_value(arc.apex_hz, 'Hz', 2)} is counted as "
        f"{PART_TITLES[named].lower()}, but {by_series.why}.",
        f"The series makes it {PART_TITLES[by_series.part].lower()}.",
        action="assign",
        option=f"{arc.apex_hz:.6g}",
    )


def area_finding(split: Split, relative: float) -> Finding | None:
    """`split` is without the area's error, which is this share of the area."""
    own, added = split.total.half_width / split.total.value, COVERAGE * relative
    if added <= own:
        return None
    return Finding(
        "input error",
        "note",
        f"The area's error dominates the total's range: ±{added:.0%}, against ±{own:.1%} from the "
        "spectrum. It leaves the shares as they are.",
        "Measure the area more closely to narrow it.",
    )
