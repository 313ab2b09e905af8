"""Why a fit misses its points, or breaks physics. One cause gives one finding."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.arrays import Complexes
from eisbreaker.models.base.finding import Finding, FindingKind, Severity
from eisbreaker.models.base.thresholds import ACCURACY, HARMFUL_MISFIT, HOPELESS_MISFIT, NEGLIGIBLE
from eisbreaker.models.base.units import format_value
from eisbreaker.models.circuits.arcs import arc_times, relaxations
from eisbreaker.models.circuits.tree import Leaf
from eisbreaker.models.diagnostics.faults import faults_in
from eisbreaker.models.diagnostics.points import left_out
from eisbreaker.models.diagnostics.screening import screening_of
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.fitting.solver.statistics import LOOSE_VALUE, repetition_of
from eisbreaker.models.split.answer.result import Split

# A value that could move by this share is worth a word, if it is determined at all.
_MOVED = 0.1
# A fit spreads a fault over all points, so a few with this share of the misfit are its cause.
_BLAMED = 0.25
# Inductive reactance that a model without an inductor cannot pass off as noise.
_INDUCTIVE = 0.01
# Faults of the points that a misfit can be blamed on.
_OWN_CAUSES: tuple[FindingKind, ...] = ("scatter", "drift", "amplitude", "cables", "negative Re")


def fit_findings(fit: Fit, split: Split | None) -> list[Finding]:
    """About the points and the model."""
    has_step = any(leaf.symbol == "Step" for leaf in fit.model.circuit.leaves)
    found = faults_in(fit.spectrum, fit.used, has_step)
    negative = [each for each in found if each.kind == "negative Re"]
    if negative and fit.rms > HOPELESS_MISFIT:
        return [replace(negative[0], severity="fatal")]
    if any(each.severity == "fatal" for each in found):
        return found
    own = () if fit.automatic else fit.findings
    if severities := {_by_answer(fit, split), _misfit_severity(fit)} - {None}:
        severity: Severity = "fatal" if "fatal" in severities else "warning"
        blamed = _blamed(fit, found, severity)
        found = [blamed, *(each for each in found if each.kind != blamed.kind)]
    return [*found, *own, *_left_out(fit)]


def _left_out(fit: Fit) -> Iterator[Finding]:
    for each in left_out(fit.spectrum, fit.asked_mask) if fit.automatic else ():
        frequencies = tuple(fit.spectrum.frequency[list(each.points)].tolist())
        yield Finding(each.cause, "note", each.sentence, frequencies=frequencies)


def systematic_misfit(misses: Complexes) -> float:
    """The part of the rms misfit that neighbouring points share, and that noise cannot explain."""
    shared = float(np.mean((misses[1:] * misses[:-1].conj()).real))
    chance = 2 * float(np.mean(np.abs(misses) ** 2)) / math.sqrt(2 * misses.size)
    return math.sqrt(shared) if shared > chance else 0.0


def _by_answer(fit: Fit, split: Split | None) -> Severity | None:
    """For a named model that misses its points: how far it is from every model that does not."""
    if split is None or fit.fits_like_auto or not split.by_model[1:]:
        return None
    if systematic_misfit(fit.misses) < ACCURACY or split.total.value <= 0:
        return None
    own, *others = (parts for _, parts in split.by_model)
    # An open end is a lower bound in any case, and is reported as one.
    compared = 3 if split.total.high is not None else 2
    distance = np.abs(np.array(others) - own)[:, :compared].max(axis=1).min() / split.total.value
    return "fatal" if distance > _MOVED else "warning" if distance > NEGLIGIBLE else None


def _misfit_severity(fit: Fit) -> Severity | None:
    misses = fit.misses
    size = systematic_misfit(misses)
    if size < 1.5 * np.median(screening_of(fit.spectrum).noise[fit.used]):
        return None
    if size > HARMFUL_MISFIT:
        return "fatal" if size > HOPELESS_MISFIT else "warning"
    if size < ACCURACY or fit.fits_like_auto:
        return None
    # The furthest that a misfit of this size could push each resistance, were it all to push.
    lever = math.sqrt(2 * misses.size / repetition_of(misses)) * size / fit.rms
    whole = float(np.abs(fit.spectrum.z[fit.used]).max())
    for estimate, parameter in zip(
        fit.parameters.values(), fit.model.circuit.parameters, strict=True
    ):
        reach = lever * estimate.stderr
        determined = estimate.stderr < LOOSE_VALUE * estimate.value
        if (
            parameter.unit == "Ω"
            and determined
            and reach > max(_MOVED * estimate.value, NEGLIGIBLE * whole)
        ):
            return "warning"
    return None


def _blamed(fit: Fit, faults: list[Finding], severity: Severity) -> Finding:
    """The misfit as a finding about its likeliest cause."""
    spectrum, size = fit.spectrum, systematic_misfit(fit.misses)
    miss = f"{fit.rms:.{int(fit.rms < 0.03)}%}"
    power = np.abs(fit.residuals) ** 2 * fit.used
    cables = screening_of(spectrum).cables & fit.used
    if power[cables].sum() > _BLAMED * power.sum():
        lowest = format_value(spectrum.frequency[cables].min(), "Hz", 3)
        return Finding(
            "cables",
            severity,
            f"From {lowest} up the spectrum shows the cables and not the cell, which makes the "
            f"model miss by {miss}.",
            "Mask that end, and next time twist the leads and keep them short.",
            tuple(spectrum.frequency[cables].tolist()),
            action="mask",
        )
    for fault in faults:
        share = power[np.isin(spectrum.frequency, fault.frequencies)].sum() / power.sum()
        step = screening_of(spectrum).step
        is_step = (
            fault.kind == "range step" and fault.action and step and abs(step.gain - 1) > 2 * size
        )
        if is_step or (fault.kind in _OWN_CAUSES and share > _BLAMED):
            return replace(fault, severity=severity)
    return _missing_part(fit, severity, miss)


def _missing_part(fit: Fit, severity: Severity, miss: str) -> Finding:
    frequency, z = fit.spectrum.frequency[fit.used], fit.spectrum.z[fit.used]
    size = np.abs(fit.residuals[fit.used])
    worst = tuple(frequency[size > fit.rms].tolist())
    if fit.automatic and not fit.fits_like_auto:
        remedy = "Check the cell's values." if fit.held else "Auto finds one that fits."
        sentence = f"With this electrode, the best model misses the data by {miss}."
        return Finding("misfit", severity, sentence, remedy, worst, action="auto")
    if fit.automatic:
        sentence = f"No model of a cell describes this spectrum: the best misses by {miss}."
        remedy = "Mask what is not the cell's, or try a circuit of your own."
        return Finding("misfit", severity, sentence, remedy, worst)
    top = frequency > frequency.max() / 4
    inductive = np.median(z.imag[top] / np.abs(z[top])) > _INDUCTIVE
    is_at_top = np.sum(size[top] ** 2) > 2 * _BLAMED * np.sum(size**2)
    if inductive and is_at_top and not fit.model.circuit.has_inductor:
        sentence = f"The cables' inductance makes the model miss by {miss}."
        remedy, at = "The model needs an inductor.", tuple(frequency[top].tolist())
        return Finding("cables", severity, sentence, remedy, at, action="add", option="inductance")
    sentence = f"The model misses the data by {miss}"
    if severity == "fatal":
        sentence += ", so do not act on its values"
    return Finding(
        "misfit", severity, f"{sentence}.", "Auto finds one that fits.", worst, action="auto"
    )


def physics_findings(fit: Fit, split: Split | None) -> Iterator[Finding]:
    """Where a named model's own words for its parts cannot be true."""
    if fit.is_wholly_automatic:
        return
    values = {name: estimate.value for name, estimate in fit.parameters.items()}
    layers, diffusions = dict[str, float](), dict[str, float]()
    for block in fit.model.circuit.blocks:
        for arc, time in zip(relaxations(block), arc_times(block, values), strict=True):
            is_diffusion = isinstance(arc.node, Leaf) and bool(
                arc.node.element.is_diffusion or arc.sizes
            )
            (diffusions if is_diffusion else layers)[arc.key] = time
    own = next(iter(layers), "") if fit.model.kind != "circuit" else ""
    named = {each.arc.key: each for each in split.arcs} if split else {}
    layer = named.get(own)
    is_transport = layer and layer.name.part == "transport" and not layer.name.alternative
    if layer and is_transport and layer.name.basis != "user":
        sentence = (
            f"The model's “double layer” of {format_value(layer.arc.capacitance, 'F', 2)} is no "
            f"double layer: that arc is mass transport, since {layer.name.why}."
        )
    elif 0 < min(diffusions.values(), default=0) < min(layers.values(), default=0) < math.inf:
        sentence = (
            "The model's diffusion is faster than its double layer, which physics rules out: the "
            "two have taken each other's arcs."
        )
    else:
        return
    remedy = "Auto gives each process its own part."
    yield Finding("impossible value", "warning", sentence, remedy, action="auto")
