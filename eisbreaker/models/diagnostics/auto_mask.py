"""A mask for a named model: the screening's, and what that model cannot describe."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Flags, Floats
from eisbreaker.models.base.errors import FitError
from eisbreaker.models.base.spectrum import Mask, Spectrum, between
from eisbreaker.models.base.thresholds import LEAST_POINTS, NEGLIGIBLE, STRAY
from eisbreaker.models.base.units import format_value
from eisbreaker.models.base.wording import counted
from eisbreaker.models.circuits.element import AtDc
from eisbreaker.models.circuits.limits import dc_limit
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on
from eisbreaker.models.diagnostics.points import chosen_mask
from eisbreaker.models.diagnostics.screening import leading, screening_of
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.fits.fit import fit_spectrum
from eisbreaker.models.fitting.solver.smoothing import smoothed
from eisbreaker.models.fitting.solver.statistics import has_structure

# An arc that tops out above this frequency is taken for kinetics, not for mass transport.
_SLOW_HZ = 5.0


def suggest_mask(
    spectrum: Spectrum,
    model: Model,
    held: Mapping[str, float] | None = None,
    base: Mask | None = None,
) -> Mask:
    """Adds to `base`. The result's reasons are empty when there is nothing to leave out."""
    proposal = _Proposal(spectrum, model, dict(held or {}), base or Mask())
    with np.errstate(all="ignore"):
        proposal.drop_screened()
        proposal.drop_inductive_end()
        proposal.drop_drift(slow_end=False)
        proposal.drop_transport_tail()
        proposal.drop_drift(slow_end=True)
    return replace(proposal.mask, reasons=tuple(proposal.reasons))


class _Proposal:
    def __init__(
        self, spectrum: Spectrum, model: Model, held: dict[str, float], mask: Mask
    ) -> None:
        self.spectrum, self.model, self.held, self.mask = spectrum, model, held, mask
        self.verdict = verdict_on(spectrum)
        self.noise = max(self.verdict.noise, 1e-4)
        self.reasons: list[str] = []
        self.has_inductor = model.circuit.has_inductor

    def points(self) -> tuple[Floats, Complexes]:
        """Those still in use, by rising frequency."""
        used = self.mask.used(self.spectrum)
        frequency, first = np.unique(self.spectrum.frequency[used], return_index=True)
        return frequency, self.spectrum.z[used][first]

    def take(self, mask: Mask, reason: str) -> None:
        """Unless too little would be left. `reason` may use {points}."""
        before, after = (int(m.used(self.spectrum).sum()) for m in (self.mask, mask))
        if max(LEAST_POINTS, len(self.model.circuit.names) + 2) <= after < before:
            self.mask = mask
            self.reasons.append(reason.format(points=counted(before - after, "point")))

    def edge(self, frequency: Floats, above: int) -> tuple[float, str]:
        edge = between(frequency[above - 1], frequency[above])
        return edge, format_value(edge, "Hz", 3)

    def drop_screened(self) -> None:
        """As Auto would, but a model that describes the cables keeps them."""
        own, cables = self.mask, screening_of(self.spectrum).cables & self.mask.used(self.spectrum)
        if own.fmax is None and cables.any() and self.has_inductor and self._describes(cables):
            own = replace(own, fmax=float(self.spectrum.frequency.max()))
        chosen = chosen_mask(self.spectrum, own)
        if chosen.reasons:
            is_open = self.mask.fmax is None and chosen.fmax == own.fmax
            self.mask = replace(chosen, fmax=None if is_open else chosen.fmax, reasons=())
            self.reasons += chosen.reasons

    def _describes(self, points: Flags) -> bool:
        """Whether the model fits these points about as well as it fits any."""
        with suppress(FitError):
            fit = fit_spectrum(self.spectrum, self.model, self.mask, self.held)
            return bool(np.abs(fit.residuals[points]).mean() < max(3 * self.noise, STRAY))
        return False

    def drop_inductive_end(self) -> None:
        frequency, z = self.points()
        if z.size < LEAST_POINTS or self.has_inductor:
            return
        if z[-1].imag < 3 * self.noise * abs(z[-1]):
            return
        # Below the crossing the cable still cancels part of the cell's own reactance.
        cable = z[-1].imag * frequency / frequency[-1]
        spoilt = (z.imag > 0) | (cable > np.maximum(0.005 * np.abs(z), -0.5 * z.imag))
        if (first := z.size - leading(spoilt[::-1])) > 0:
            edge, text = self.edge(frequency, first)
            self.take(
                self.mask.with_range(self.mask.fmin, edge),
                f"Left out {{points}} above {text}: the cables' inductance shows there, and the "
                "model has no inductor. Adding one would keep them.",
            )

    def drop_transport_tail(self) -> None:
        frequency, z = self.points()
        ones = dict.fromkeys(self.model.circuit.names, 1.0)
        blocks = dc_limit(self.model.circuit.root, ones)[1] is not AtDc.CONDUCTS
        diffuses = any(leaf.element.is_diffusion for leaf in self.model.circuit.leaves)
        if z.size < LEAST_POINTS or blocks or diffuses:
            return
        with suppress(FitError):
            whole = fit_spectrum(self.spectrum, self.model, self.mask, self.held)
            described = not has_structure(whole.misses)
            valley = _valley_before_tail(frequency, z, self.noise)
            if valley is None or described or whole.rms < 2 * self.noise:
                return
            edge, text = self.edge(frequency, self._clear_of_tail(frequency, valley))
            self.take(
                self.mask.with_range(edge, self.mask.fmax),
                f"Left out {{points}} below {text}: a mass-transport tail follows the arc, and "
                "the model has no diffusion element.",
            )

    def _clear_of_tail(self, frequency: Floats, valley: int) -> int:
        """The tail reaches past the valley: go on, by half a decade at most, while it shows."""
        last = int(np.searchsorted(frequency, 3.2 * frequency[valley]))
        fit = None
        for first in range(valley, min(last, frequency.size - LEAST_POINTS)):
            mask = self.mask.with_range(frequency[first], self.mask.fmax)
            fit = fit_spectrum(self.spectrum, self.model, mask, self.held, fit)
            if abs(fit.misses[:3].mean()) < max(1.5 * self.noise, np.median(np.abs(fit.misses))):
                return first
        return max(min(last, frequency.size - LEAST_POINTS), valley)

    def drop_drift(self, slow_end: bool) -> None:
        frequency, _ = self.points()
        flags = np.isin(frequency, self.spectrum.frequency[self.verdict.drifting])
        count = leading(flags if slow_end else flags[::-1])
        harmless = self.verdict.shift(self.mask.used(self.spectrum)) < NEGLIGIBLE
        if harmless or not 0 < count < flags.size:
            return
        edge, text = self.edge(frequency, count if slow_end else flags.size - count)
        limits = (edge, self.mask.fmax) if slow_end else (self.mask.fmin, edge)
        where = f"below {text}: they drift" if slow_end else f"above {text}: they are distorted"
        reason = f"Left out {{points}} {where}, by the Kramers–Kronig test."
        self.take(self.mask.with_range(*limits), reason)


def _valley_before_tail(frequency: Floats, z: Complexes, noise: float) -> int | None:
    """The dip in the Nyquist plot between the last kinetic arc and all that is slower."""
    from scipy.signal import find_peaks

    log = np.log(frequency)
    # Where the tail overlaps the arc, only the phase may have a dip.
    for curve, scale in ((-z.imag, np.abs(z)), (-np.angle(z), np.ones(z.size))):
        height = smoothed(log, curve, 0.3, 2)[0]
        dips, found = find_peaks(-height, prominence=0)
        dips = dips[found["prominences"] > np.maximum(2 * noise, 0.002) * scale[dips]]
        dips = [dip for dip in dips if height[dip:].max() > 0.01 * scale[dip]]
        for number in range(len(dips) - 1, -1, -1):
            start = dips[number - 1] if number else 0
            top = start + int(height[start : dips[number]].argmax())
            # A closed arc that dwarfs all before it is the main process, however slow.
            main = np.ptp(z.real[start : dips[number]]) > 4 * np.ptp(z.real[dips[number] :])
            if top <= 1 or (frequency[top] < _SLOW_HZ and not main):
                return int(dips[number])
    return None
