"""Simulated cells under load, with known losses and a spectrum at each step."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.io.sources.measurements import read_curves
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.study.analysis.load_run import load_run, with_step_fits
from eisbreaker.models.study.project.project import Project

AREA = 5.0
HEADINGS = "freq/Hz\tRe(Z)/Ohm\t-Im(Z)/Ohm\ttime/s\t<Ewe>/V\t<I>/mA\n"


@dataclass(frozen=True)
class LoadedCell:
    """Butler–Volmer kinetics and a limiting current. In V, A/cm² and Ω·cm²."""

    way: int
    reversible: float
    tafel: float
    exchange: float
    ohmic: float
    # The transport loss is −spread·ln(1 − (j/limit)^order).
    spread: float
    limit: float
    order: int
    steps: tuple[float, ...]
    # A membrane that dries: the ohmic ASR grows by this times j².
    drying: float = 0.0
    capacitance: float = 0.06

    def asr(self, j):
        return self.ohmic + self.drying * j**2

    def losses(self, j):
        return {
            "ohmic": j * self.asr(j),
            "activation": self.tafel / np.log(10) * np.arcsinh(j / 2 / self.exchange),
            "transport": -self.spread * np.log(1 - (j / self.limit) ** self.order),
        }

    def voltage(self, j):
        return self.reversible + self.way * sum(self.losses(j).values())

    def impedance(self, j, frequency):
        s, low, high = 2j * np.pi * frequency, self.losses(j), self.losses(j + 1e-8)
        fast, slow = ((high[k] - low[k]) / 1e-8 for k in ("activation", "transport"))
        arcs = 1 / (1 / fast + self.capacitance * s**0.92) + slow / (1 + 0.6 * s)
        return (self.asr(j) + arcs) / AREA + 1e-8 * s

    def rows(self, hold=12, spectra=True, noise=0.003, seed=0, slowest=0.03):
        """The text of each step: `hold` samples at its current, then its spectrum."""
        rng, time = np.random.default_rng(seed), 0
        sweep = np.geomspace(3e4, slowest, 40 * spectra)
        for j in self.steps:
            z = self.impedance(j, sweep) * (1 + rng.normal(0, noise, (sweep.size, 2)) @ (1, 1j))
            volts, text = self.voltage(j) + rng.normal(0, 3e-4), ""
            for f, point in zip([0] * hold + [*sweep], [0j] * hold + [*z], strict=True):
                time += 2
                row = f, point.real, -point.imag, time, volts, 1e3 * self.way * j * AREA
                text += "\t".join(f"{value + 0:.7e}" for value in row) + "\n"
            yield text

    def write(self, path, **options):
        path.write_text(HEADINGS + "".join(self.rows(**options)))
        return path

    def write_each(self, folder, stem, **options):
        """A file for each spectrum, and no log."""
        folder.mkdir(exist_ok=True)
        for j, text in zip(self.steps, self.rows(hold=0, **options), strict=True):
            (folder / f"{stem}_{1e3 * j * AREA:.0f}mA.txt").write_text(HEADINGS + text)
        return folder


ELECTROLYSER = LoadedCell(
    1, 1.229, 0.05, 2e-7, 0.12, 0.1, 4.0, 2, (0.02, 0.04, 0.08, 0.15, 0.3, 0.6, 1.2, 1.8, 2.4)
)
FUEL_CELL = LoadedCell(
    -1, 1.229, 0.07, 1e-7, 0.06, 0.09, 2.0, 2, (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.9, 1.3, 1.6)
)
# Its kinetics are so fast that it never leaves their linear range by much.
FLOW_BATTERY = LoadedCell(
    -1, 1.4, 0.118, 0.2, 0.5, 0.04, 0.6, 1, (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4), capacitance=0.01
)


def opened(*paths, **cell):
    """The fitted project, and a run for each of its curves."""
    project = read_curves(paths, Project(cell=Cell(area_cm2=AREA, **cell))).project
    project = with_step_fits(project)
    return project, [load_run(project, entry) for entry in project.logs]
