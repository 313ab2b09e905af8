"""Reading and fitting many files with the command line, start-up included."""

import common

# isort: split
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.presets import model_named
from eisbreaker.models.study.batch import fit_sharing
from eisbreaker.models.study.project import Entry
from eisbreaker.models.study.refitting import fitted

CIRCUIT = "L0-R0-p(R1,CPE1)-p(R2,CPE2)"
_COMMAND = f"""
import contextlib, os, sys
from eisbreaker.app.main import main
with contextlib.redirect_stdout(open(os.devnull, "w")):
    assert main(sys.argv[1:]) == 0
print({common.PEAK_MB})
"""


def write_files(folder: Path, count: int) -> None:
    folder.mkdir()
    rng = np.random.default_rng(1)
    for number in range(count):
        spectrum, _ = common.simulated(CIRCUIT, rng)
        table = np.c_[spectrum.frequency, spectrum.z.real, spectrum.z.imag]
        header = "frequency_hz,z_real_ohm,z_imag_ohm"
        np.savetxt(folder / f"{number}.csv", table, "%.8g", ",", header=header, comments="")


def measure(root: Path, count: int) -> None:
    folder, project, peaks = root / str(count), root / f"{count}.eisb", []
    write_files(folder, count)
    job = ["fit", folder, "--model", CIRCUIT, "--area", 1, "--json", "--save", project]
    took = common.seconds(lambda: peaks.append(common.in_new_process(_COMMAND, *job)))
    print(f"{count} spectra fitted and saved: {took:.1f} s, peak {peaks[0]} MB in the main process")
    print(f"  project opens in {common.seconds(partial(load_project, project)):.2f} s")


def sharing() -> None:
    model = model_named("R0-p(R1,CPE1)")
    spectra = [common.simulated(model.text, np.random.default_rng(1))[0] for _ in range(2000)]
    entries = [fitted(Entry(spectrum, "", model=model), Cell()) for spectrum in spectra]
    for count in (200, 2000):
        took = common.seconds(partial(fit_sharing, entries[:count], ["CPE1_1"]))
        print(f"{count} fits joined by a shared exponent: {took:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for size in (1000, 10_000):
            measure(Path(name), size)
    sharing()
