"""The Kramers–Kronig test, the distribution of relaxation times and the channel models."""

import common

# isort: split
from functools import partial

import numpy as np

from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.channel.chemistry import hydrogen_bromine
from eisbreaker.models.channel.nernst_planck import NernstPlanck
from eisbreaker.models.channel.prediction import (
    REFERENCE_CHANNEL,
    boundary_layer_curve,
    nernst_planck_curve,
)
from eisbreaker.models.diagnostics.drt import drt_of
from eisbreaker.models.diagnostics.kramers_kronig import verdict_on


def diagnostics() -> None:
    rng = np.random.default_rng(1)
    sound = [common.simulated("L0-R0-p(R1,CPE1)-p(R2,CPE2)", rng)[0] for _ in range(41)]
    drift = 1 + 0.3 * sound[0].frequency[-1] / sound[0].frequency
    drifting = [Spectrum(spectrum.frequency, spectrum.z * drift) for spectrum in sound]
    for title, work, spectra in (
        ("Kramers–Kronig, sound", verdict_on, sound),
        ("Kramers–Kronig, drifting", verdict_on, drifting),
        ("relaxation times", lambda spectrum: drt_of(spectrum, Mask()), sound),
    ):
        times = [common.seconds(partial(work, spectrum)) for spectrum in spectra]
        print(f"{title}: {1e3 * np.median(times):.1f} ms")


def channel() -> None:
    cell = Cell.checked({"temperature_k": 298, "channel": REFERENCE_CHANNEL})
    took = common.seconds(partial(boundary_layer_curve, cell), 21)
    print(f"boundary-layer curve: {1e3 * took:.1f} ms")
    usual, fine = (NernstPlanck(cell.channel, hydrogen_bromine(), 298, k) for k in (1, 6))
    print(
        f"Nernst–Planck, one voltage: {1e3 * common.seconds(partial(usual.solve, 0.9), 5):.0f} ms"
    )
    print(
        f"Nernst–Planck, 25 points: {common.seconds(partial(nernst_planck_curve, cell), 3):.2f} s"
    )
    gaps = [
        usual.solve(v).mean_current / fine.solve(v).mean_current - 1
        for v in (1.22, 1.05, 1.0, 0.9, 0.7)
    ]
    print(f"largest gap to a grid six times as fine: {np.abs(gaps).max():.2%}")


if __name__ == "__main__":
    diagnostics()
    channel()
