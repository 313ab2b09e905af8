"""Simulated flow cells with a known split, and the faults that a real bench adds to them."""

from dataclasses import dataclass

import numpy as np

from eisbreaker.models.base.spectrum import Mask, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.analysis.analysis import analyse
from eisbreaker.models.study.changes.refitting import fitted
from eisbreaker.models.study.project.project import Entry, Project

AREA = 5.0
SWEEP = np.geomspace(5e4, 0.02, 65)
TO_A_MEGAHERTZ = np.geomspace(1e6, 0.02, 78)


@dataclass(frozen=True)
class FlowCell:
    """In ohms and farads. The electrode is a ladder of slices, unlike the program's formula."""

    series: float = 0.08
    liquid: float = 0.06
    reaction: float = 0.03
    layer: float = 0.02
    alpha: float = 0.92
    transport: float = 0.06
    transport_s: float = 2.0

    def electrode(self, s):
        slices = 300
        wall = (1 / self.reaction + self.layer * s**self.alpha) / slices
        z = 1 / wall
        for _ in range(slices - 1):
            z = 1 / (wall + 1 / (z + self.liquid / slices))
        return z + self.liquid / slices / 2

    def impedance(self, frequency=SWEEP):
        s = 2j * np.pi * frequency
        root = np.sqrt(s * self.transport_s)
        layer = (1 - np.exp(-2 * root)) / (1 + np.exp(-2 * root)) / root
        return self.series + self.electrode(s) + self.transport * layer

    @property
    def truth(self):
        """Ohmic, activation and transport in mΩ·cm²."""
        return 1e3 * AREA * np.array([self.series, self.electrode(0.0), self.transport])

    @classmethod
    def drawn(cls, rng):
        factors = np.exp(rng.uniform(-1, 1, 6))
        usual = cls()
        names = ("series", "liquid", "reaction", "layer", "transport", "transport_s")
        sizes = {name: getattr(usual, name) * k for name, k in zip(names, factors, strict=True)}
        return cls(**sizes, alpha=rng.uniform(0.82, 1))


def with_cables(z, frequency):
    s = 2j * np.pi * frequency
    return (z + 4e-8 * s) * np.exp(5e-8 * s)


def with_step(z, frequency, gain=1.02):
    return z * np.where(frequency < 14, gain, 1)


def with_mains(z, frequency):
    return z * np.where(np.arange(z.size) == np.abs(frequency - 50).argmin(), 1 + 0.05j, 1)


def with_drift(z, frequency, growth=0.15):
    elapsed = np.cumsum(1 + 2 / frequency)
    return z * (1 + growth * elapsed / elapsed[-1])


def measured(z, frequency=SWEEP, noise=0.001, pump=1.0, seed=0, **fields):
    scatter = np.random.default_rng(seed).normal(0, noise, (frequency.size, 2)) @ (1, 1j)
    return Spectrum(frequency, z * (1 + scatter * np.where(frequency < 1, pump, 1)), **fields)


def untidy(cell, seed=0):
    """With cables, a range step, mains and a pulsing pump all at once."""
    f = TO_A_MEGAHERTZ
    z = with_mains(with_step(with_cables(cell.impedance(f), f), f), f)
    return measured(z, f, pump=5, seed=seed)


def analysed(spectrum, model="auto", mask=None, cell=None, **fields):
    cell = cell or Cell(area_cm2=AREA)
    entry = Entry(spectrum, "simulated", mask=mask or Mask(), model=model_named(model), **fields)
    entry = fitted(entry, cell)
    return analyse(Project((entry,), cell), entry)


def kinds(analysis):
    return sorted(finding.kind for finding in analysis.findings)


def values(split):
    return np.array([amount.value for amount in split.parts.values()])


def holds(split, truth):
    pairs = zip(split.parts.values(), truth, strict=True)
    return [amount.low <= true <= (amount.high or np.inf) for amount, true in pairs]
