"""`eisbreaker.fit` beside fasteis, in turns on one core. Needs the benchmark extra.

usage: beside_fasteis.py [FOLDER ...] [--type TYPE] [--repeats N]

With folders, it takes every spectrum in them twice: whole, and with the points that Auto keeps.
A file whose name starts with a type of cell is of that type, and any other of --type.
With none, it takes simulated spectra of the circuits for which fasteis needs no starting values.
"""

import common

# isort: split
import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import fasteis
import numpy as np
import pandas as pd

import eisbreaker
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Mask, Spectrum
from eisbreaker.models.cell.types import cell_types
from eisbreaker.models.circuits.parser import parse_circuit
from eisbreaker.models.diagnostics.points import chosen_mask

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
# A run that lasts longer is timed well enough by one.
LONG_MS = 200


def compare(text: str, spectrum: Spectrum, mask: Mask, repeats: int) -> dict[str, float]:
    """The least CPU time in ms of each program, and which fits are the best."""
    used, circuit = mask.used(spectrum), parse_circuit(text)
    frequency, z = spectrum.frequency[used], spectrum.z[used]
    points = {"frequency_hz": frequency, "z_real_ohm": z.real, "z_imag_ohm": z.imag}
    table = pd.DataFrame(points | ({} if _is_one_way(frequency) else {"sweep": 1}))
    programs: dict[str, Callable[[], Any]] = {
        "ours": lambda: eisbreaker.fit(table, text).parameters,
        "fasteis": lambda: fasteis.Circuit(text.replace("p(", "(")).fit(frequency, z).circuit,
        "Auto": lambda: eisbreaker.fit(table, area_cm2=1).split,
    }
    times, results = dict.fromkeys(programs, np.inf), {}
    for name, program in programs.items():
        for _ in range(repeats):
            start = time.process_time()
            results[name] = program()
            times[name] = min(times[name], 1e3 * (time.process_time() - start))
            if times[name] > LONG_MS:
                break
    if results["ours"].empty:
        return {}
    curves = [circuit.impedance(results["ours"]["value"].to_numpy(), frequency)]
    curves.append(results["fasteis"].impedance(frequency))
    misfits = np.sum(np.abs(np.array(curves) / z - 1) ** 2, axis=1)
    ours, peer = np.nan_to_num(misfits, nan=np.inf)
    return times | {"ours best": ours <= AS_GOOD * peer, "fasteis best": peer <= AS_GOOD * ours}


def _is_one_way(frequency: np.ndarray) -> bool:
    return np.unique(np.sign(np.diff(frequency))).size == 1


def summary(rows: list[dict[str, float]]) -> dict[str, float]:
    """Times count where fasteis finds the best fit. A ratio above 1 is in our favour."""
    table = pd.DataFrame(filter(None, rows))
    counted = table[table["fasteis best"]]
    ours, peer, auto = counted[["ours", "fasteis", "Auto"]].median()
    return {
        "spectra": len(table),
        "ours ms": ours,
        "fasteis ms": peer,
        "ratio": peer / ours,
        "worst": (counted["fasteis"] / counted["ours"]).min(),
        "Auto ms": auto,
        "Auto/fasteis": auto / peer,
    } | table[["ours best", "fasteis best"]].sum().to_dict()


def report(title: str, groups: dict[str, list[dict[str, float]]]) -> None:
    table = pd.DataFrame([summary(rows) for rows in groups.values()], index=list(groups))
    print(f"\n{title}\n{table.round(2).to_string()}", flush=True)


def spectra_in(folders: list[Path]) -> Iterator[Spectrum]:
    for path in sorted(path for folder in folders for path in folder.rglob("*") if path.is_file()):
        try:
            spectra = read_spectra(path)
        except eisbreaker.InputError:
            continue
        if "simulated" not in path.name:
            yield from (s for s in spectra if s.channel == MAIN_CHANNEL and not s.source.simulated)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--type", default="flow")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    rng, repeats = np.random.default_rng(1), arguments.repeats
    compare(TWO_ARCS, common.simulated(TWO_ARCS, rng)[0], Mask(), 1)
    if not arguments.folders:
        drawn = {text: [common.simulated(text, rng)[0] for _ in range(EACH)] for text in CIRCUITS}
        groups = {t: [compare(t, s, Mask(), repeats) for s in own] for t, own in drawn.items()}
        report("Simulated spectra", groups)
        return
    by_type: dict[str, list[Spectrum]] = {}
    for spectrum in spectra_in(arguments.folders):
        key = next(filter(spectrum.source.name.startswith, cell_types()), arguments.type)
        by_type.setdefault(key, []).append(spectrum)
    if not by_type:
        parser.error("the folders hold no measured spectrum that can be read")
    masks: dict[str, Callable[[Spectrum], Mask]] = {
        "Whole sweeps": lambda _: Mask(),
        "The points that Auto keeps": lambda spectrum: chosen_mask(spectrum, Mask()),
    }
    for title, mask_of in masks.items():
        groups = {
            key: [compare(TWO_ARCS, s, mask_of(s), repeats) for s in spectra]
            for key, spectra in by_type.items()
        }
        report(title, groups)


if __name__ == "__main__":
    main()
