"""What the user should know about the losses under load."""

from collections.abc import Iterator

import numpy as np

from eisbreaker.models.base.finding import Finding
from eisbreaker.models.base.line_fit import fit_line
from eisbreaker.models.base.wording import counted
from eisbreaker.models.voltage.load.losses import Losses
from eisbreaker.models.voltage.load.reference import starts_bent
from eisbreaker.models.voltage.load.resistances import USUAL_GAP
from eisbreaker.models.voltage.load.tafel import LEAST_DECADES, LEAST_STEPS
from eisbreaker.models.voltage.load.wording import density_text


def findings_of(losses: Losses) -> Iterator[Finding]:
    if (impossible := _impossible(losses)) is not None:
        yield impossible
        return
    if (unexplained := losses.parts.get("unexplained")) is None:
        yield from _slope_against_spectra(losses)
    else:
        yield Finding(
            "unexplained",
            "warning",
            f"The curve loses {1e3 * unexplained.value[-1]:.0f} mV more than the spectra account "
            "for, and they show no such transport.",
            "Check that the voltage is the whole cell's, from the same leads as the spectra. If it "
            "is, the cell drifted or something is slower than the sweeps: measure to a lower "
            "frequency.",
        )
    yield from _tafel(losses)
    j, loss = losses.branch.density, losses.overpotential.value
    if losses.reference.basis == "extended" and starts_bent(j, loss):
        yield Finding(
            "reversible voltage",
            "warning",
            f"With no step at rest, the losses count from {losses.reference.volts:.3f} V, "
            "where the curve points at zero current. Activation may be larger.",
            "Enter the reversible voltage.",
        )
    rest, slack = losses.remainder, 0.02 * losses.total.value[-1]
    if rest is not None and rest.value[-1] < -max(rest.half_width[-1], slack):
        yield Finding(
            "negative transport",
            "warning",
            f"The highest step loses {-1e3 * rest.value[-1]:.0f} mV less than its ohmic and "
            "activation parts predict. Transport is shown as zero, and activation is cut to fit.",
            "The cell may have warmed or wetted under load, or the ohmic ASR may be too large.",
        )
    if (losses.branch.level_of < 0).any():
        way = "charge" if losses.branch.way > 0 else "discharge"
        yield Finding("one way", "note", f"Only the steps on {way} are split into losses.")


def _impossible(losses: Losses) -> Finding | None:
    loaded = losses.branch.density > 0
    loss, uncertainty = losses.overpotential.value[loaded], losses.overpotential.half_width[loaded]
    slack = uncertainty[-1] + 0.02 * np.ptp(losses.total.value)
    if loss[-1] < loss[0] - slack:
        return Finding(
            "ohmic too large",
            "fatal",
            "The ohmic ASR is larger than the slope of the whole curve, which cannot be.",
            "Check its value and the area, and that the spectra are of this cell.",
        )
    if loss[0] < -slack and losses.reference.basis == "typed":
        side = "above" if losses.branch.way > 0 else "below"
        return Finding(
            "reversible voltage",
            "fatal",
            f"The reversible voltage lies {side} the curve, so the losses would be negative.",
            "Correct it, or leave it empty.",
        )
    return None


def _slope_against_spectra(losses: Losses) -> Iterator[Finding]:
    """A spectrum ends at the slope of the curve, if both are of one steady cell."""
    known = np.isfinite(losses.slopes.value)
    if not known.any():
        return
    totals = [each.split.total for each, k in zip(losses.spectra, known, strict=True) if k]
    total, low, high = np.array([(a.value, a.low, a.high or np.inf) for a in totals]).T
    slope = 1e3 * losses.slopes.value[known]
    # An ohmic ASR that changes with the current tilts the curve, too slowly for a spectrum to see.
    levels, currents = np.array(losses.levels_of_spectra)[known], losses.branch.density
    tilt = np.abs(currents * np.gradient(losses.ohmic_asr.value, currents))[levels]
    slack = 1e3 * (losses.slopes.scatter[known] + tilt) + USUAL_GAP * np.abs(slope)
    steeper, flatter = slope - slack > high, slope + slack < low
    odd, gap = steeper | flatter, slope / np.maximum(total, 1e-9) - 1
    steps = counted(slope.size, "step")
    # One in twenty leaves its range by chance, and a single bad spectrum has its own grade.
    if odd.sum() <= slope.size / 5:
        usual = np.median(gap)
        yield Finding(
            "slope",
            "note",
            f"The curve's slope agrees with the spectrum's total at {(~odd).sum()} of {steps}; "
            f"it is typically {abs(usual):.0%} {'higher' if usual > 0 else 'lower'}.",
        )
        return
    is_steeper = steeper.sum() >= flatter.sum()
    which, side = (steeper, "above") if is_steeper else (flatter, "below")
    j = currents[levels[which]]
    where = " to ".join(dict.fromkeys(map(density_text, (j[0], j[-1]))))
    yield Finding(
        "slope",
        "warning",
        f"At {which.sum()} of {steps} ({where}) the curve's slope is about "
        f"{abs(np.median(gap[which])):.0%} {side} the spectrum's total.",
        "Something is slower than the sweep, or the cell drifted: measure to a lower frequency, "
        "and check that both use the same voltage leads."
        if is_steeper
        else "The cell changed between steps, as by warming, or the steps were too short: hold "
        "each for longer, and check that the spectra are of this cell.",
    )


def _tafel(losses: Losses) -> Iterator[Finding]:
    if (tafel := losses.tafel) is not None:
        if not tafel.is_straight:
            yield Finding(
                "tafel",
                "warning",
                "The chosen Tafel region is bent or short, so its slope is only an apparent one.",
                "Do not quote it as the catalyst's.",
            )
        return
    loaded = losses.branch.density > 0
    j, loss = losses.branch.density[loaded], losses.overpotential.value[loaded]
    remedy = f"For one, add steps below {density_text(j[0])}."
    if j.size < LEAST_STEPS or np.log10(j[-1] / j[0]) < LEAST_DECADES:
        why = f"that takes {LEAST_STEPS} steps over half a decade of current"
    elif not starts_bent(j, loss):
        why, remedy = "the loss rises as a resistor's from the first step on", ""
    else:
        end = max(int(np.searchsorted(j, j[0] * 10**LEAST_DECADES)), LEAST_STEPS - 1)
        halves = (slice(end // 2 + 1), slice(end // 2, end + 1))
        first, last = (fit_line(np.log10(j[half]), loss[half]).terms[1] for half in halves)
        why = "no half decade of current is straight and sure enough"
        if last > 1.15 * first > 0:
            why = (
                f"the slope keeps rising, from {1e3 * first:.0f} to {1e3 * last:.0f} mV a decade "
                f"by {density_text(j[end])}"
            )
        # A cell so near equilibrium has no Tafel region further down either.
        if losses.reference.basis != "water" and loss[0] < 2 * abs(first):
            remedy = ""
    yield Finding("tafel", "note", f"No Tafel region: {why}.", remedy)
    if losses.remainder is None:
        yield Finding(
            "not split",
            "note",
            "Activation and transport cannot be told apart.",
            "That takes a Tafel region, or spectra at three steps or more.",
        )
