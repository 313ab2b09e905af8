"""Simulated spectra and timing. Import this first: it keeps BLAS to one thread."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import subprocess
import sys
import time
from collections.abc import Callable

import numpy as np

from eisbreaker.models.base.arrays import Floats
from eisbreaker.models.base.spectrum import Spectrum
from eisbreaker.models.circuits.parser import parse_circuit


def simulated(text: str, rng: np.random.Generator, points: int = 71) -> tuple[Spectrum, Floats]:
    """A spectrum with 0.5% noise, and its true values. Elements of one number are one process."""
    circuit = parse_circuit(text)
    numbers = [int(leaf.name[-1]) for leaf in circuit.leaves]
    resistances = 10 ** (rng.uniform(-3, 5) + rng.uniform(-0.7, 0.7, max(numbers) + 1))
    gaps = np.arange(max(numbers))
    times = np.r_[1e-6, 10 ** (np.sort(rng.uniform(-4.5, -0.8 * gaps[-1], gaps.size)) + 0.8 * gaps)]
    values = []
    for leaf, k in zip(circuit.leaves, numbers, strict=True):
        slower = 30 if leaf.element.is_diffusion else 1
        values += leaf.element.start(resistances[k], slower * times[k], rng.uniform(0.65, 0.98))
    frequency = np.logspace(5, -2, points)
    noise = rng.normal(0, 0.005, (points, 2)) @ (1, 1j)
    return Spectrum(
        frequency, circuit.impedance(np.array(values), frequency) * (1 + noise)
    ), np.array(values)


def seconds(
    work: Callable[[], object], repeats: int = 1, clock: Callable[[], float] = time.perf_counter
) -> float:
    """The median time, by default on the wall."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return float(np.median(times))


def in_new_process(code: str, *arguments: object) -> str:
    words = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.check_output(words, encoding="utf-8").strip()


# Code for `in_new_process` that gives its peak memory in MB, on Linux.
PEAK_MB = "int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) // 1024"
