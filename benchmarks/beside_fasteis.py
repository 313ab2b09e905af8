"""Fits and Auto beside fasteis, in turns on one core. Needs the benchmark extra.

usage: beside_fasteis.py [FOLDER] [--repeats N]

With a folder, it takes every spectrum in it twice: whole, and with the points that Auto keeps.
Without one, it takes simulated spectra of the circuits for which fasteis needs no starting values.
"""

import common

# isort: split
import argparse
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import fasteis
import numpy as np

from eisbreaker.io.readers.read import read_spectra
from eisbreaker.models.base.errors import FitError, InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Mask, Spectrum
from eisbreaker.models.diagnostics.points import chosen_mask
from eisbreaker.models.fitting.definitions.model import Setting
from eisbreaker.models.fitting.definitions.presets import AUTO, model_named
from eisbreaker.models.fitting.fits.fit import fit_spectrum
from eisbreaker.models.fitting.fits.survey import CellFacts
from eisbreaker.models.split.choosing.choice import fit_auto

TWO_ARCS = "L0-R0-p(R1,CPE1)-p(R2,CPE2)"
CIRCUITS = (
    "R0-p(R1,C1)",
    "R0-p(R1,CPE1)",
    "R0-p(R1-W1,CPE1)",
    TWO_ARCS,
    "R0-p(R1,CPE1)-p(R2-Wo2,CPE2)",
)
EACH = 40
# A sum of squares within this factor of the lower of the two counts as the best fit.
AS_GOOD = 1.02


def compare(text: str, spectrum: Spectrum, repeats: int) -> list[float]:
    """The least CPU time in ms of ours, fasteis and Auto, then which fits are the best.

    Ours keeps exponents above 0.3 and fasteis does not, so ours is also judged without that bound.
    """
    frequency, z = spectrum.frequency, spectrum.z
    # Each gets a copy, so that nothing that is remembered about a spectrum can help it.
    programs: list[Callable[[], object]] = [
        lambda: (fit := fit_spectrum(replace(spectrum), model_named(text)), fit.parameters)[0],
        lambda: fasteis.Circuit(text.replace("p(", "(")).fit(frequency, z).circuit,
        lambda: fit_auto(replace(spectrum), Mask(), AUTO, CellFacts()),
    ]
    times, results = np.empty((len(programs), repeats)), [None] * len(programs)
    for k, repeat in np.ndindex(times.shape):
        start = time.process_time()
        results[k] = programs[k]()
        times[k, repeat] = time.process_time() - start
    model = model_named(text)
    exponents = np.array(model.circuit.names)[model.circuit.is_exponent].tolist()
    unbound = replace(model, settings=dict.fromkeys(exponents, Setting(lower=0.001)))
    fits = [*results[:2], fit_spectrum(spectrum, unbound)]
    curves = np.array([fit.impedance(frequency) for fit in fits])
    misfits = np.sum(np.abs(curves / z - 1) ** 2, axis=1)
    ours, peer, free = np.nan_to_num(misfits, nan=np.inf)
    pairs = (ours, peer), (peer, ours), (free, peer), (peer, free)
    return [*1e3 * times.min(axis=1), *(one <= AS_GOOD * other for one, other in pairs)]


def compared(text: str, spectra: list[Spectrum], repeats: int) -> np.ndarray:
    rows = []
    for spectrum in spectra:
        try:
            rows.append(compare(text, spectrum, repeats))
        except FitError as error:
            print(f"left out {spectrum.source.name}: {error}")
    return np.array(rows).reshape(-1, 7)


def report(title: str, table: np.ndarray) -> None:
    if not len(table):
        return
    ours, peer, auto = np.median(table[:, :3], axis=0)
    means, found = table[:, :2].mean(axis=0), table[:, 3:].sum(axis=0)
    print(
        f"{title:30}{len(table):8}{ours:8.1f}{peer:8.1f}{auto:8.1f}{means[0]:8.1f}{means[1]:8.1f}"
        f"{np.count_nonzero(table[:, 0] <= table[:, 1]):8}"
        + "".join(f"{count:8.0f}" for count in found),
        flush=True,
    )


def spectra_in(folder: Path) -> Iterator[Spectrum]:
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        try:
            spectra = read_spectra(path)
        except InputError:
            continue
        yield from (s for s in spectra if s.channel == MAIN_CHANNEL and not s.source.simulated)


def only(spectrum: Spectrum, mask: Mask) -> Spectrum:
    used = mask.used(spectrum)
    return Spectrum(spectrum.frequency[used], spectrum.z[used], spectrum.source)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--repeats", type=int, default=2)
    arguments = parser.parse_args()
    rng = np.random.default_rng(1)
    compare(TWO_ARCS, common.simulated(TWO_ARCS, rng)[0], 1)
    print(f"{'':38}{'median ms':^24}{'mean ms':^16}{'ours':>8}{'best fit':^16}{'any exponent':^16}")
    heads = (
        "spectra",
        "ours",
        "fasteis",
        "Auto",
        "ours",
        "fasteis",
        "first",
        *["ours", "fasteis"] * 2,
    )
    print(" " * 30 + "".join(f"{head:>8}" for head in heads))
    if arguments.folder is None:
        for text in CIRCUITS:
            spectra = [common.simulated(text, rng)[0] for _ in range(EACH)]
            report(text, compared(text, spectra, arguments.repeats))
        return
    if not (spectra := list(spectra_in(arguments.folder))):
        parser.error(f"{arguments.folder} holds no measured spectrum that can be read")
    kept = [only(spectrum, chosen_mask(spectrum, Mask())) for spectrum in spectra]
    whole = [only(spectrum, Mask()) for spectrum in spectra]
    for title, group in (("whole sweeps", whole), ("the points that Auto keeps", kept)):
        report(title, table := compared(TWO_ARCS, group, arguments.repeats))
        # The time that fasteis takes spans a factor of 100, so its best cases get a row too.
        report("  fasteis's quickest quarter", table[table[:, 1].argsort()[: len(table) // 4]])


if __name__ == "__main__":
    main()
