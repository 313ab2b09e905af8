"""Fits beside impedance.py, on the same spectra and one core. Needs the benchmark extra."""

import common

# isort: split
import time
import warnings
from functools import partial

import numpy as np
from impedance.models.circuits import CustomCircuit

from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.fitting.fits.fit import fit_spectrum

CIRCUITS = (
    "R0-p(R1,C1)",
    "R0-p(R1,CPE1)",
    "R0-p(R1-W1,CPE1)",
    "R0-p(CPE1,R1-p(R2,CPE2))",
    "L0-R0-p(R1,CPE1)-p(R2,CPE2)",
    "R0-p(R1,CPE1)-p(R2-Wo2,CPE2)",
    "L0-R0-p(R1,CPE1)-p(R2,CPE2)-Ws3",
    "L0-R0-p(R1,CPE1)-p(R2,CPE2)-p(R3,CPE3)",
)
EACH = 20
cpu_seconds = partial(common.seconds, clock=time.process_time)


def compare(text: str, spectrum: Spectrum, truth: np.ndarray) -> list[float]:
    model, fits = model_named(text), []
    ours = cpu_seconds(lambda: fits.append(fit_spectrum(spectrum, model)))
    refit = cpu_seconds(partial(fit_spectrum, spectrum, model, Mask(fmin=0.014), near=fits[0]))
    start = np.where(model.circuit.is_exponent, np.minimum(1.5 * truth, 0.99), 1.5 * truth)
    peer = CustomCircuit(text, initial_guess=start.tolist())
    theirs = cpu_seconds(partial(peer.fit, spectrum.frequency, spectrum.z, weight_by_modulus=True))
    curves = fits[0].impedance(spectrum.frequency), peer.predict(spectrum.frequency)
    misfits = np.array([np.sum(np.abs(curve / spectrum.z - 1) ** 2) for curve in curves])
    return [1e3 * ours, 1e3 * theirs, 1e3 * refit, *(misfits <= 1.02 * misfits.min())]


def main() -> None:
    warnings.simplefilter("ignore")
    rng, everything = np.random.default_rng(1), []
    compare(CIRCUITS[0], *common.simulated(CIRCUITS[0], rng))
    print(f"{'median ms':42}{'ours':>8}{'peer':>8}{'refit':>8}")
    for text in CIRCUITS:
        results = [compare(text, *common.simulated(text, rng)) for _ in range(EACH)]
        everything += results
        print(f"{text:42}" + "".join(f"{t:8.1f}" for t in np.median(results, axis=0)[:3]))
    table = np.array(everything)
    ours, theirs, refit = np.median(table[:, :3], axis=0)
    print(f"{'all':42}{ours:8.1f}{theirs:8.1f}{refit:8.1f}   {theirs / ours:.0f} times faster")
    print(f"slowest refit {table[:, 2].max():.1f} ms")
    print(
        f"within 2% of the better fit: ours {table[:, 3].mean():.0%}, peer {table[:, 4].mean():.0%}"
    )
    model = model_named(CIRCUITS[4])
    for points in (71, 710, 7100):
        spectra = [
            common.simulated(CIRCUITS[4], np.random.default_rng(k), points)[0] for k in range(EACH)
        ]
        times = [cpu_seconds(partial(fit_spectrum, spectrum, model)) for spectrum in spectra]
        print(f"{points} points: {1e3 * np.median(times):.1f} ms")


if __name__ == "__main__":
    main()
