"""Reading a simulated 100 MB Modulo Bat export, and a log of a million rows."""

import common

# isort: split
import tempfile
from pathlib import Path

import numpy as np

_TIMED = f"""
import pathlib, sys, time
from eisbreaker.io.readers.logs import read_log
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.models.voltage.logs.gitt import gitt_of
path, start = pathlib.Path(sys.argv[1]), time.perf_counter()
found = read_spectra(path) if sys.argv[2] == "sweeps" else gitt_of(read_log(path)).pulses
print(len(found), sys.argv[2], f"in {{time.perf_counter() - start:.1f}} s, peak MB", end=" ")
print({common.PEAK_MB})
"""


def write_modulo_bat(path: Path) -> None:
    """60 columns with decimal commas, and a sweep after every 200 DC rows."""
    spectrum, _ = common.simulated("R0-p(R1,CPE1)", np.random.default_rng(1))
    headings = [
        "time/s",
        "Ewe/V",
        "I/mA",
        "freq/Hz",
        *(f"other {k}" for k in range(54)),
        "Re(Z)/Ohm",
        "-Im(Z)/Ohm",
    ]
    table = np.random.default_rng(2).random((271, 60))
    table[:200, [3, 58, 59]] = 0
    table[200:, [3, 58, 59]] = np.c_[spectrum.frequency, spectrum.z.real, -spectrum.z.imag]
    block = "".join("\t".join(f"{v:.7E}" for v in row) + "\r\n" for row in table).replace(".", ",")
    head = "EC-Lab ASCII FILE\r\nNb header lines : 3\r\n" + "\t".join(headings) + "\r\n"
    path.write_bytes((head + block * (100_000_000 // len(block) + 1)).encode())


def write_long_log(path: Path) -> None:
    time = np.arange(1_000_000) * 0.1
    current = 20.0 * (time % 2400 < 1800)
    voltage = 1.7 + 0.009 * current + np.random.default_rng(1).normal(0, 1e-4, time.size)
    header = "time/s\tEwe/V\tI/mA"
    np.savetxt(path, np.c_[time, voltage, current], "%.7E", "\t", header=header, comments="")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for write, kind in ((write_modulo_bat, "sweeps"), (write_long_log, "pulses")):
            write(path := Path(folder, "export.mpt"))
            print(f"{path.stat().st_size / 1e6:.0f} MB:", common.in_new_process(_TIMED, path, kind))
