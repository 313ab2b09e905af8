"""The Nernst–Planck equations across the channel, as finite volumes, and their Newton solution.

The unknowns at each node are the logarithms of the basic species and the potential in RT/F.
The equations are the balance of each family, and electroneutrality. Fluxes are in mol/L·cm/s.
"""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.constants import FARADAY
from eisbreaker.models.channel.chemistry import Chemistry, Reaction

# A/cm² for a flux of 1 mol/L·cm/s of single charges.
AMPERES = FARADAY / 1e3
# Stands for none at all, which has no logarithm.
TRACE = 1e-10
_MAX_ITERATIONS = 60


class NotConvergedError(ArithmeticError):
    pass


@dataclass(frozen=True, eq=False)
class Wall:
    """A reaction at an electrode, as arrays over the unknowns of one node."""

    # The families made for each A/cm² of reduction.
    yields: Floats
    drive_slopes: Floats
    standard: float
    factors: Floats
    orders: Floats

    @classmethod
    def of(cls, reaction: Reaction, chemistry: Chemistry, thermal_v: float) -> "Wall":
        made = chemistry.by_basic(reaction.makes) / reaction.electrons
        factors = np.array([factor for factor, _ in reaction.exchange])
        orders = np.array([[*chemistry.by_basic(powers), 0] for _, powers in reaction.exchange])
        return cls(
            made / AMPERES, np.r_[-made, 1], reaction.standard_v / thermal_v, factors, orders
        )

    def drive(self, node: Floats, potential: float) -> Floats:
        """The overpotential that drives the reduction, in RT/F."""
        return np.asarray(node @ self.drive_slopes + self.standard - potential)

    def rate(self, node: Floats, potential: float) -> tuple[float, Floats]:
        """The reduction current, and its derivatives by the node's unknowns."""
        terms, drive = 2 * self.factors * np.exp(self.orders @ node), self.drive(node, potential)
        exchange, sinh = terms.sum(), np.sinh(drive)
        slopes = sinh * (terms @ self.orders) + exchange * np.cosh(drive) * self.drive_slopes
        return float(exchange * sinh), slopes


class Equations:
    def __init__(self, chemistry: Chemistry, y: Floats, thermal_v: float) -> None:
        self.composition = chemistry.composition
        self.log_constants = np.log([species.constant for species in chemistry.species])
        self.charges = np.array([float(species.charge) for species in chemistry.species])
        self.diffusivities = np.array([species.diffusivity for species in chemistry.species])
        self.conductance = self.diffusivities / np.diff(y)[:, None]
        self.cathode, self.anode = (
            Wall.of(r, chemistry, thermal_v) for r in (chemistry.cathode, chemistry.anode)
        )
        self.size = self.composition.shape[1] + 1
        self._pairs = np.einsum("sk,sm->skm", self.composition, self.composition).reshape(
            len(self.charges), -1
        )
        self._band_places(y.size)

    def _band_places(self, nodes: int) -> None:
        """Where the blocks of each node and its neighbours lie in LAPACK's band storage."""
        self.width = 2 * self.size - 1
        side, node, equation, unknown = np.indices((3, nodes, self.size, self.size))
        rows, columns = node * self.size + equation, (node + side - 1) * self.size + unknown
        self._inside = (columns >= 0) & (columns < nodes * self.size)
        self._places = (2 * self.width + rows - columns)[self._inside], columns[self._inside]

    def concentrations(self, unknowns: Floats) -> Floats:
        return np.asarray(np.exp(self.log_constants + unknowns[..., :-1] @ self.composition.T))

    def fluxes(self, unknowns: Floats) -> Floats:
        """(face, species), toward the anode."""
        c, field = self.concentrations(unknowns), np.diff(unknowns[:, -1])[:, None] * self.charges
        return np.asarray(-self.conductance * (c[1:] - c[:-1] + field * (c[1:] + c[:-1]) / 2))

    def equilibrium(self, totals: Floats) -> Floats:
        """The logarithms of the basic species that give these family totals, at each node."""
        logs = np.log(totals)
        for _ in range(200):
            c = np.exp(self.log_constants + logs @ self.composition.T)
            sums = c @ self.composition
            slopes = (c @ self._pairs).reshape(*logs.shape, -1) / sums[..., None]
            step = np.linalg.solve(slopes, np.log(totals / sums)[..., None])[..., 0]
            logs += np.clip(step, -2, 2)
            if np.abs(step).max() < 1e-12:
                break
        return logs

    def solve(self, guess: Floats, rate: Floats, history: Floats, potential: float) -> Floats:
        """One step along the channel, in which each family changes by rate·(total − history)."""
        from scipy.linalg.lapack import dgbsv

        unknowns = guess.copy()
        for _ in range(_MAX_ITERATIONS):
            residual, blocks = self._linearised(unknowns, rate, history, potential)
            # Rows differ by many powers of ten, and pivoting needs them alike.
            scale = 1 / np.abs(blocks[1]).max(axis=2)
            band = np.zeros((3 * self.width + 1, unknowns.size), order="F")
            band[self._places] = (blocks * scale[..., None])[self._inside]
            *_, step, failed = dgbsv(
                self.width, self.width, band, -(residual * scale).ravel(), overwrite_ab=True
            )
            if failed or not np.isfinite(step).all():
                break
            step = step.reshape(unknowns.shape)
            step /= max(np.abs(step[:, -1]).max() / 2, 1)
            # The balances are nearly linear in the concentrations, so the step is taken in those.
            unknowns[:, :-1] += np.log1p(np.maximum(step[:, :-1], -0.99))
            unknowns[:, -1] += step[:, -1]
            if np.abs(step).max() < 1e-4:
                return unknowns
        raise NotConvergedError

    def _linearised(
        self, unknowns: Floats, rate: Floats, history: Floats, potential: float
    ) -> tuple[Floats, Floats]:
        """The residuals (node, equation), and their derivatives by each of three nodes."""
        composition, count, c = self.composition, self.size - 1, self.concentrations(unknowns)
        residual, blocks = np.empty_like(unknowns), np.zeros((3, len(c), self.size, self.size))
        residual[:, :-1] = rate[:, None] * (c @ composition - history)
        residual[:, -1] = c @ self.charges
        blocks[1, :, :-1, :-1] = ((rate[:, None] * c) @ self._pairs).reshape(-1, count, count)
        blocks[1, :, -1, :-1] = (c * self.charges) @ composition
        half_field = np.diff(unknowns[:, -1])[:, None] * self.charges / 2
        from_left = self.conductance * c[:-1] * (1 - half_field)
        from_right = -self.conductance * c[1:] * (1 + half_field)
        flux = (from_left + from_right) @ composition
        by_field = (self.conductance * self.charges * (c[1:] + c[:-1]) / 2) @ composition
        left, right = (
            np.concatenate(
                [(part @ self._pairs).reshape(-1, count, count), sign * by_field[..., None]], axis=2
            )
            for part, sign in ((from_left, 1), (from_right, -1))
        )
        residual[:-1, :-1] += flux
        residual[1:, :-1] -= flux
        blocks[1, :-1, :-1] += left
        blocks[2, :-1, :-1] = right
        blocks[0, 1:, :-1] = -left
        blocks[1, 1:, :-1] -= right
        for node, wall, electrode in ((0, self.cathode, potential), (-1, self.anode, 0.0)):
            current, slopes = wall.rate(unknowns[node], electrode)
            residual[node, :-1] -= wall.yields * current
            blocks[1, node, :-1] -= np.outer(wall.yields, slopes)
        return residual, blocks
