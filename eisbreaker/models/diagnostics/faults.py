"""What is wrong with a measurement itself, as findings about the points that a fit uses."""

from collections.abc import Iterator

import numpy as np

from eisbreaker.models.base.arrays import Flags, Floats
from eisbreaker.models.base.finding import Finding, Severity
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.base.thresholds import ACCURACY, HARMONICS, NEGLIGIBLE, PUMP_HZ
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.diagnostics.points import faulty_points
from eisbreaker.models.diagnostics.screening import screening_of

# Noise this many times the rest's is the pump's, once it is well past an instrument's own.
_PUMP_RATIO = 2.5
# An arc rests on about this many points, so one stray moves it by its own size over this.
_POINTS_AN_ARC = 4
# A cell that changes by this share within one sweep has no one resistance.
_HOPELESS_DRIFT = 0.3


NOT_PASSIVE = Finding(
    "negative Re",
    "fatal",
    "The real part is negative at many points, which a passive cell cannot give.",
    "Check that the sense leads are not swapped, and the reference electrode.",
)


def by_shift(share: float) -> Severity:
    """For a fault that could move the answer by this share of the total."""
    return "warning" if share > NEGLIGIBLE else "note"


def _hertz(frequency: float) -> str:
    return format_value(frequency, "Hz", 2)


def _at(spectrum: Spectrum, which: Flags) -> tuple[float, ...]:
    return tuple(spectrum.frequency[which].tolist())


def faults_in(spectrum: Spectrum, used: Flags, step_is_fitted: bool) -> list[Finding]:
    """All but the cables, whose harm depends on the model."""
    screening = screening_of(spectrum)
    if screening.is_active:
        return [NOT_PASSIVE]
    of_cell = used & screening.tested
    found = [
        _amplitude(spectrum, of_cell),
        _drift(spectrum, of_cell),
        _step(spectrum, of_cell, step_is_fitted),
        _noise(spectrum, used & screening.sound),
    ]
    return [*filter(None, found), *_still_in_use(spectrum, used & ~screening.cables)]


def _amplitude(spectrum: Spectrum, used: Flags) -> Finding | None:
    if spectrum.harmonics is None:
        return None
    distorted = used & (spectrum.harmonics > HARMONICS)
    if spectrum.sidebands is not None:
        # Noise and drift fill the harmonics' frequencies too, but also those beside the signal.
        clear = distorted & ~(spectrum.harmonics < 3 * spectrum.sidebands)
        distorted = clear & (clear.sum() > distorted.sum() / 2)
    if distorted.sum() < 3:
        return None
    worst = float(np.median(spectrum.harmonics[distorted]))
    return Finding(
        "amplitude",
        "warning",
        f"The amplitude was too large: at {counted(int(distorted.sum()), 'point')} the cell "
        f"answers with about {worst:.0%} of harmonics, so it was not linear.",
        f"Measure again with 1/{max(round(worst / 0.025), 2)} of the amplitude.",
        _at(spectrum, distorted),
    )


def _drift(spectrum: Spectrum, used: Flags) -> Finding | None:
    verdict = verdict_on(spectrum)
    faulty = verdict.drifting & used
    if (shift := verdict.shift(used)) < NEGLIGIBLE / 3:
        return None
    frequency, whole = spectrum.frequency[faulty], not (used & ~faulty).any()
    severity = "fatal" if shift > _HOPELESS_DRIFT else by_shift(shift)
    harm = f"could move the answer by about {shift:.0%}"
    if verdict.outcome == "distorted":
        sentence = f"The points above {_hertz(frequency.min())} are distorted, which {harm}."
        remedy = "Twist the leads, keep them short, and check the reference electrode."
        return Finding("cables", severity, sentence, remedy, _at(spectrum, faulty), action="mask")
    where = (
        "throughout the sweep" if whole else f"below {_hertz(_slow_edge(spectrum, faulty, used))}"
    )
    return Finding(
        "drift",
        severity,
        f"The cell drifted {where}, which {harm}.",
        "Wait longer at rest before the sweep, and hold the flow and the temperature steady.",
        _at(spectrum, faulty),
        action="" if whole or severity == "note" else "mask",
    )


def _slow_edge(spectrum: Spectrum, faulty: Flags, used: Flags) -> float:
    return float(spectrum.frequency[used & ~faulty].min())


def _step(spectrum: Spectrum, used: Flags, is_fitted: bool) -> Finding | None:
    step = screening_of(spectrum).step
    if step is None or len(set(spectrum.frequency[used] < step.frequency)) < 2:
        return None
    size = abs(step.gain - 1)
    near = np.argsort(np.abs(np.log(spectrum.frequency / step.frequency)))[:2]
    return Finding(
        "range step",
        # Unless it is fitted, the whole jump goes into whichever arc lies there.
        by_shift(size if is_fitted else 2 * size),
        f"The instrument changed its range near {_hertz(step.frequency)}, with a step of "
        f"{size:.1%}" + (", which the model allows for." if is_fitted else "."),
        "A fixed current range avoids it.",
        tuple(spectrum.frequency[near].tolist()),
        action="" if is_fitted else "add",
        option="range-step",
    )


def _noise(spectrum: Spectrum, used: Flags) -> Finding | None:
    noise, slow = screening_of(spectrum).noise, spectrum.frequency < PUMP_HZ
    if not used.any():
        return None
    fast_noise, slow_noise = (_typical(noise[used & part]) for part in (~slow, slow))
    if by_shift(2 * (overall := fast_noise or slow_noise)) != "note":
        return Finding(
            "noise",
            "warning",
            f"The points scatter by about {overall:.0%}, which can hide a small arc.",
            "Use a larger amplitude, or more periods at each frequency.",
        )
    if fast_noise and slow_noise > max(_PUMP_RATIO * fast_noise, ACCURACY):
        return Finding(
            "pump noise",
            by_shift(slow_noise),
            f"The slow points scatter by about {slow_noise:.1%}, as pulses or bubbles make them.",
            "More periods at each frequency, or a damper on a pump, would quieten them.",
            _at(spectrum, used & slow),
        )
    return None


def _typical(noise: Floats) -> float:
    return float(np.median(noise)) if noise.size >= 5 else 0.0


def _still_in_use(spectrum: Spectrum, used: Flags) -> Iterator[Finding]:
    misses = verdict_on(spectrum).residuals
    for each in faulty_points(spectrum, used):
        points = list(each.points)
        # A point that was not even tested is off by its whole size.
        size = 1.0 if misses is None else float(np.nan_to_num(np.abs(misses[points]), nan=1).max())
        sentence, at = f"The fit uses {each.words}.", tuple(spectrum.frequency[points].tolist())
        severity = by_shift(size / _POINTS_AN_ARC)
        yield Finding(each.cause, severity, sentence, each.remedy, at, action="mask")
