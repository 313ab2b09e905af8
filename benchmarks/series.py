"""Many files through the command line, start-up included, and the reports on them.

usage: series.py [FOLDER] [--counts N...] [--only command|reports|sharing]

The spectra in FOLDER are taken in turn until there are enough; with none, they are simulated.
"""

import common

# isort: split
import argparse
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import cycle, islice
from pathlib import Path

import numpy as np

from eisbreaker.io.readers.choosing import files_in
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.io.reports.report import write_report
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Source, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import AUTO, model_named
from eisbreaker.models.study.changes.batch import fit_sharing
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Entry, Project

CIRCUIT = "L0-R0-p(R1,CPE1)-p(R2,CPE2)"
_COMMAND = f"""
import contextlib, os, sys
from eisbreaker.app.main import main
with contextlib.redirect_stdout(open(os.devnull, "w")):
    assert main(sys.argv[1:]) < 2
print({common.PEAK_MB})
"""


def spectra_in(folder: Path) -> list[Spectrum]:
    """Those of the main channel that are long enough to fit."""
    spectra = []
    for file in files_in([folder]):
        with suppress(InputError):
            spectra += [s for s in read_spectra(file) if s.channel == MAIN_CHANNEL and s.size >= 20]
    if not spectra:
        raise SystemExit(f"{folder} holds no spectra.")
    return spectra


def some_spectra(source: Path | None, count: int) -> list[Spectrum]:
    if source is not None:
        return list(islice(cycle(spectra_in(source)), count))
    rng = np.random.default_rng(1)
    return [common.simulated(CIRCUIT, rng)[0] for _ in range(count)]


def write_files(folder: Path, spectra: list[Spectrum]) -> None:
    folder.mkdir()
    for number, spectrum in enumerate(spectra):
        table = np.c_[spectrum.frequency, spectrum.z.real, spectrum.z.imag]
        header = "frequency_hz,z_real_ohm,z_imag_ohm"
        np.savetxt(folder / f"{number}.csv", table, "%.8g", ",", header=header, comments="")


def command(root: Path, spectra: list[Spectrum]) -> None:
    count = len(spectra)
    folder, project = root / str(count), root / f"{count}.eisb"
    write_files(folder, spectra)
    fit = ["fit", folder, "--area", 1]
    for title, words in (
        ("by Auto to a workbook", [*fit, "--report", root / f"{count}.xlsx"]),
        ("by the two-arc circuit, saved", [*fit, "--model", CIRCUIT, "--save", project]),
        ("from that project to a full PDF", ["show", project, "--report", root / f"{count}.pdf"]),
    ):
        start = time.perf_counter()
        peak = common.in_new_process(_COMMAND, *words, "--json")
        took = time.perf_counter() - start
        print(f"{count} spectra {title}: {took:.1f} s, peak {peak} MB in the main process")
    print(f"  project opens in {common.seconds(partial(load_project, project)):.2f} s")


def reports(root: Path, spectra: list[Spectrum], counts: list[int]) -> None:
    """CPU time from fitted spectra to the file. Each is a fresh copy, of which nothing is known."""
    cell = Cell(area_cm2=1)
    fits = [fitted(Entry(spectrum, "", model=AUTO), cell) for spectrum in spectra]

    def cpu_seconds(count: int, suffix: str) -> float:
        entries = []
        for number, entry in enumerate(islice(cycle(fits), count)):
            own = replace(entry.spectrum, source=Source(f"{number}.csv"), conditions={})
            fit = entry.fit and replace(entry.fit, spectrum=own)
            entries.append(Entry(own, f"Spectrum {number}", model=AUTO, fit=fit))
        start = time.process_time()
        write_report(Project(tuple(entries), cell), entries, root / f"{count}{suffix}")
        return time.process_time() - start

    for suffix in (".xlsx", ".pdf"):
        # The first pays for imports.
        cpu_seconds(1, suffix)
        for count in counts:
            took = cpu_seconds(count, suffix)
            print(f"{suffix} of {count} spectra: {took:.2f} s, {1e3 * took / count:.1f} ms each")


def sharing() -> None:
    model = model_named("R0-p(R1,CPE1)")
    spectra = [common.simulated(model.text, np.random.default_rng(1))[0] for _ in range(2000)]
    entries = [fitted(Entry(spectrum, "", model=model), Cell()) for spectrum in spectra]
    for count in (200, 2000):
        took = common.seconds(partial(fit_sharing, entries[:count], ["CPE1_1"]))
        print(f"{count} fits joined by a shared exponent: {took:.2f} s")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--counts", nargs="+", type=int, default=[100, 1000])
    parser.add_argument("--only", choices=("command", "reports", "sharing"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        for size in options.counts if options.only in (None, "command") else ():
            command(Path(name), some_spectra(options.folder, size))
        if options.only in (None, "reports"):
            found = spectra_in(options.folder) if options.folder else some_spectra(None, 20)
            reports(Path(name), found[:: max(len(found) // 20, 1)], options.counts)
    if options.only in (None, "sharing"):
        sharing()
