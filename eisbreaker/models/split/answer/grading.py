"""What stands between a split and a decision, judged by how far it could move the answer."""

import math
from collections.abc import Iterator

import numpy as np

from eisbreaker.models.base.finding import NEGLIGIBLE, Finding, Severity
from eisbreaker.models.base.units import format_asr, format_value
from eisbreaker.models.diagnostics.screening import LEAST_POINTS, screening_of
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.fits.survey import Flaw
from eisbreaker.models.split.answer.masked import MASKED_TAIL, Readings
from eisbreaker.models.split.answer.naming import PARTS, Circumstances
from eisbreaker.models.split.answer.ranges import COVERAGE, ends_before_transport
from eisbreaker.models.split.answer.result import PART_TITLES, NamedArc, Split

# As shares of the total. A range as wide as the first still ranks the losses; one as wide as the
# second says nothing.
_ROUGH, _USELESS = 0.12, 0.6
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
    "negative Re": (
        "The real part is negative at many points, which a passive cell cannot give.",
        "Check that the sense leads are not swapped, and the reference electrode.",
    ),
    "no arc": (
        "The spectrum has no arc, only a resistance, so there is nothing to split.",
        "Check the connections, and sweep a wider range of frequencies.",
    ),
}


def flaw_finding(fit: Fit, known: Circumstances) -> Finding | None:
    flaw = fit.survey.flaw if fit.survey else ""
    if flaw == "no arc" and _arc_hides_in_noise(fit, known):
        return None
    return Finding(flaw, "fatal", *_FLAWS[flaw]) if flaw else None


def _arc_hides_in_noise(fit: Fit, known: Circumstances) -> bool:
    """Under load the reaction's arc shrinks as 1/current, until a noisy sweep cannot show it."""
    noise = screening_of(fit.spectrum).noise[fit.used] * np.abs(fit.spectrum.z[fit.used])
    thermal_v = 0.0257
    return bool(known.current and thermal_v / abs(known.current) < 4 * np.median(noise))


def split_findings(
    split: Split, fit: Fit, readings: Readings, explained: bool
) -> Iterator[Finding]:
    """A wide range is reported only where nothing else accounts for it."""
    causes = [
        *_slow_end(split, fit, readings),
        *_masked(split, fit, readings),
        *_unnamed(split, fit),
    ]
    yield from causes
    widest = max(PARTS, key=lambda part: split.parts[part].half_width)
    share = split.width
    if (
        share > _ROUGH
        and (share > _USELESS or not explained)
        and not any(c.matters for c in causes)
    ):
        yield Finding(
            "wide range",
            "fatal" if share > _USELESS else "warning",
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
        f"The hatched {format_asr(size, 2)} lie in the points masked below "
        f"{format_value(edge, 'Hz', 2)}.",
        frequencies=_near(fit, 0, 0.999 * edge),
        action="unmask",
    )


def _slow_end(split: Split, fit: Fit, readings: Readings) -> Iterator[Finding]:
    lowest = readings.limits.slowest_hz
    end = next((each for each in split.arcs if each.arc.end != "closed"), None)
    if end is not None and end.arc.key == MASKED_TAIL and not readings.plausible:
        return
    if end is not None and end.arc.end != "beyond":
        how = "like a capacitor" if end.arc.end == "blocking" else "at about 45°"
        yield Finding(
            "no DC limit",
            "warning",
            f"There is no DC limit: at {format_value(lowest, 'Hz', 2)} the spectrum still climbs "
            f"{how}, so only the finite losses are given.",
            "A battery or a blocking electrode does that. For any other cell, measure down to "
            f"{_decade_below(lowest / 10)}.",
            _near(fit, lowest, 5 * lowest),
        )
    elif end is not None or ends_before_transport(fit):
        wanted = min(lowest / 10, 0.1) if end is not None else 0.05
        what = "the slowest arc has closed" if end else "mass transport can show"
        yield Finding(
            "ends early",
            "warning",
            f"The sweep ends at {format_value(lowest, 'Hz', 2)}, before {what}, so the total is "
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


def _by_share(arc: NamedArc, split: Split) -> Severity:
    return "warning" if abs(arc.asr_mohm_cm2) > NEGLIGIBLE * split.total.value else "note"


def _unnamed(split: Split, fit: Fit) -> Iterator[Finding]:
    for each in split.arcs:
        if each.name.rival and each.asr_mohm_cm2:
            apex = each.arc.apex_hz
            yield Finding(
                "unnamed arc",
                _by_share(each, split),
                f"The arc at {format_value(apex, 'Hz', 2)} ({format_asr(each.asr_mohm_cm2, 2)}) "
                f"cannot be named: {each.name.why}. It is counted as "
                f"{PART_TITLES[each.name.part].lower()}.",
                "Name it if you know it, or measure at a second flow rate: only transport changes.",
                _near(fit, apex / 5, apex * 5),
                action="assign",
                option=f"{apex:.6g}",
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
