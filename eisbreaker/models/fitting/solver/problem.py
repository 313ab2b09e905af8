"""The weighted least-squares problem, evaluated for many sets of coordinates at once."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.base.errors import FitError
from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.base.wording import counted
from eisbreaker.models.fitting.definitions.model import Model, Weighting
from eisbreaker.models.fitting.solver.smoothing import noise_of
from eisbreaker.models.fitting.solver.space import Space

# Where a part is near zero, its noise would set its weight and bias the fit.
_PROPORTIONAL_FLOOR = 0.05
# At their best, instruments are accurate to this share of |Z|, so no model needs to do better.
MODEL_FLOOR = 0.001


@dataclass(frozen=True)
class Problem:
    """Points run from high frequency to low. `weights` alternates real and imaginary parts."""

    space: Space
    omega: Floats
    z: Complexes
    weights: Floats

    @classmethod
    def of(
        cls, spectrum: Spectrum, mask: Mask, model: Model, held: Mapping[str, float]
    ) -> "Problem":
        used = np.flatnonzero(mask.used(spectrum))
        if not used.size:
            raise FitError("Every point is masked: unmask some to fit.")
        used = used[np.argsort(-spectrum.frequency[used], kind="stable")]
        omega, z = 2 * np.pi * spectrum.frequency[used], spectrum.z[used]
        modulus = np.abs(z)
        sizes = np.concatenate([omega, modulus])
        if sizes.min() < 1e-20 or sizes.max() > 1e20:
            raise FitError("The spectrum holds values outside 1e-20 to 1e20: mask those points.")
        space = Space(model, held, omega, modulus)
        needed = max(space.free.size, 3)
        if (distinct := 1 + int(np.count_nonzero(omega[1:] != omega[:-1]))) < needed:
            advice = "unmask more or choose" if used.size < spectrum.size else "measure more or use"
            raise FitError(
                f"Too few points: {counted(space.free.size, 'free parameter')} need at least "
                f"{needed} frequencies and there are {distinct}, so {advice} a simpler model."
            )
        return cls(space, omega, z, _weights(omega, z, model.weighting))

    @property
    def degrees_of_freedom(self) -> int:
        return self.weights.size - self.space.free.size

    def thinned(self, count: int) -> "Problem":
        """About `count` points spread over the same range."""
        if self.omega.size <= count * 1.3:
            return self
        kept = np.rint(np.arange(count) * ((self.omega.size - 1) / (count - 1))).astype(int)
        weights = self.weights.reshape(-1, 2).take(kept, 0).ravel()
        return Problem(self.space, self.omega[kept], self.z[kept], weights)

    def rows(self, x: Floats) -> Floats:
        """(free + 1, 2·point) at one place: the Jacobian's columns, and last the residuals."""
        # A solution is judged, ranked and given its errors from the same table.
        place, rows = self._last[0]
        if place != x.tobytes():
            rows = self._unweighted(x[None])[:, 0] * self.weights
            rows.flags.writeable = False
            self._last[0] = x.tobytes(), rows
        return rows

    def residuals(self, x: Floats) -> Complexes:
        return np.asarray(self.rows(x)[-1].view(complex))

    def normal(self, x: Floats) -> Floats:
        """(set, free + 1, free + 1): JᵀJ, bordered by Jᵀr, with the misfit in the corner."""
        rows = self._unweighted(x)
        # At this size BLAS multiplies two arrays three times as fast as one by itself.
        normal: Floats = (rows * self._squares).transpose(1, 0, 2) @ rows.transpose(1, 2, 0)
        return normal

    @cached_property
    def _last(self) -> list[tuple[bytes | None, Floats]]:
        return [(None, self.weights)]

    @cached_property
    def _squares(self) -> Floats:
        return self.weights * self.weights

    def _unweighted(self, x: Floats) -> Floats:
        space = self.space
        values = space.values(x)
        table = np.empty((len(values) + 1, len(x), self.omega.shape[-1]), complex)
        if len(x) == 1 and self.omega.ndim == 1:
            # Plain numbers are quicker than arrays of one.
            z = space.evaluator(self.omega, values[:, 0], table[:-1, 0])
        else:
            z = space.evaluator(self.omega, values[:, :, None], table[:-1])
        np.subtract(z, self.z, out=table[-1])
        if not space.all_free:
            table = np.concatenate([space.free_slopes(table[:-1], values), table[-1:]])
        return table.view(float)


def accuracy_at(frequency: Floats) -> Floats:
    """As a share of |Z|. Data sheets give 0.1% at low frequency, and about 1% at 300 kHz."""
    return np.asarray(MODEL_FLOOR * np.minimum(np.sqrt(1 + frequency / 3e3), 15))


def _weights(omega: Floats, z: Complexes, weighting: Weighting) -> Floats:
    modulus = np.repeat(np.abs(z), 2)
    if weighting == "noise":
        noise = np.hypot(noise_of(omega[::-1], z[::-1])[::-1], accuracy_at(omega / (2 * np.pi)))
        return np.asarray(MODEL_FLOOR / np.repeat(noise, 2) / modulus)
    if weighting == "unit":
        # One common factor leaves the fit unchanged and keeps the misfit near 1 at any scale.
        return np.full(modulus.size, 1 / np.sqrt(np.mean(modulus**2)))
    if weighting == "proportional":
        return np.asarray(1 / np.maximum(np.abs(z.view(float)), _PROPORTIONAL_FLOOR * modulus))
    return np.asarray(1 / modulus)
