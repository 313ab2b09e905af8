"""Writes the simulated examples into the package. Run: python scripts/make_examples.py"""

from pathlib import Path

import numpy as np

from eisbreaker.io.sources.examples import FLOWS_ML_MIN
from eisbreaker.models.base.arrays import Complexes, Floats
from eisbreaker.models.cell.description import ZincBromine
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.voltage.stack.zinc_bromine import state_at

FOLDER = Path(__file__).parent.parent / "eisbreaker" / "resources" / "examples"
AREA_CM2, THICKNESS_CM = 0.75, 0.093

FLOW_CELL = """\
# The membraneless H2-Br2 cell of Alfisi et al. 2022, doi:10.1021/acssuschemeng.2c02169.
# The dry points are simulated from that paper's line.
area_cm2 = 0.75
conductivity_ms_cm = 710

[electrode]
name = "Cathode"
thickness_um = 930
porosity = 0.8
electrons = 2
dry = [
{dry}
]

[[layer]]
name = "Separator"
thickness_um = 25
porosity = 0.55

[[layer]]
name = "Contact"
asr_mohm_cm2 = 1.6

[[layer]]
name = "Electrolyte channel"
remainder = true

[supply]
concentration_m = 1.0
flow_ml_min = 1.0
"""
BATTERY = """\
# A simulated zinc-bromine cell, of the size in Knehr et al. 2017, doi:10.1149/2.0821713jes.
area_cm2 = 5.0
conductivity_ms_cm = 110

[positive]
collector_ohm = 0.9
electrolyte_gap_um = 6000

[negative]
collector_ohm = 1.6
electrolyte_gap_um = 6000

[zinc_bromine]
"""


def write_export(name: str, title: str, columns: dict[str, Floats], *facts: str) -> None:
    """A file laid out like an EC-Lab text export, which says that it is simulated."""
    header = ["", title, "", "Comments : Simulated by scripts/make_examples.py. Not a measurement."]
    header += facts
    lines = ["EC-Lab ASCII FILE", f"Nb header lines : {len(header) + 3}", *header]
    lines.append("\t".join(columns))
    lines += ["\t".join(f"{v:.7E}" for v in row) for row in zip(*columns.values(), strict=True)]
    (FOLDER / name).write_bytes("\n".join([*lines, ""]).encode("cp1252"))


def spectrum_columns(
    frequency: Floats, z: Complexes, seed: int, noise: float = 0.002
) -> dict[str, Floats]:
    z = z * (1 + np.random.default_rng(seed).normal(0, noise, (z.size, 2)) @ (1, 1j))
    return {"freq/Hz": frequency, "Re(Z)/Ohm": z.real, "-Im(Z)/Ohm": -z.imag}


def flow_cell() -> None:
    frequency = np.logspace(5, -2, 71)
    s = 2j * np.pi * frequency
    pore = np.array([0, 0.1831, 0.0598, 6.66e-3 / THICKNESS_CM, 0.908 * THICKNESS_CM])
    cathode = model_named("porous").circuit.impedance(pore, frequency)
    transport = 0.04 / (1 + 4.0 * s)
    anode = 0.0169 / (1 + 3e-4 * s)
    for seed, (name, z) in enumerate(
        (
            ("cathode", 0.0529 + cathode + transport),
            ("full-cell", 0.0749 + cathode + anode + transport),
        )
    ):
        columns = spectrum_columns(frequency, z / AREA_CM2, seed)
        write_export(f"simulated-{name}.mpt", "Simulated impedance spectrum", columns)
    thickness = np.array([310, 620, 930, 1240, 1550])
    asr = 1.6 + 625.4e-4 * thickness + np.random.default_rng(3).normal(0, 0.1, thickness.size)
    points = zip(thickness, asr, strict=True)
    dry = "\n".join(f"    {{ thickness_um = {t}, asr_mohm_cm2 = {a:.2f} }}," for t, a in points)
    (FOLDER / "flow-cell.toml").write_text(
        FLOW_CELL.format(dry=dry), encoding="utf-8", newline="\n"
    )


def flow_series() -> None:
    """A felt cell at four flow rates, as a bench gives it: cables, mains and a pulsing pump."""
    frequency = np.geomspace(1e6, 0.01, 81)
    s = 2j * np.pi * frequency
    felt = model_named("porous+cpe").circuit.impedance(
        np.array([0.062, 0.05, 0.004, 0.022, 0.03, 0.9]), frequency
    )
    for flow in FLOWS_ML_MIN:
        # A boundary layer thins with the flow, and its resistance and its time fall with it.
        thinning = (flow / 5) ** -0.5
        layer = model_named("Ws1").circuit.impedance(
            np.array([0.17 * thinning, 9 * thinning**2]), frequency
        )
        z = (felt + layer + 3.5e-8 * s) * np.exp(9e-8 * s)
        pulses = np.random.default_rng(flow).normal(0, 0.006, (z.size, 2)) @ (1, 1j)
        z *= 1 + pulses * (frequency < 1) + (0.04 - 0.03j) * (np.abs(frequency - 50) < 2)
        columns = spectrum_columns(frequency, z, 50 + flow, noise=0.001)
        title, area = "Simulated impedance spectrum", "Electrode surface area : 5.000 cm²"
        write_export(f"simulated-felt-{flow:02}mLmin.mpt", title, columns, area)


def polarization() -> None:
    """Steps of 20 s on discharge, with the paper's slope and a transport loss beyond it."""
    density = np.repeat(np.arange(0, 2.21, 0.1), 20)
    time = np.arange(float(density.size))
    settled = 0.94 - 0.262 * density - 0.25 * np.maximum(density - 1.2, 0) ** 3
    voltage = settled + 0.012 * (density > 0) * np.exp(-(time % 20) / 2.5)
    voltage += np.random.default_rng(4).normal(0, 4e-4, time.size)
    columns = {"time/s": time, "Ewe/V": voltage, "I/mA": -1e3 * AREA_CM2 * density}
    write_export("simulated-polarization.mpt", "Simulated current steps", columns)


def battery_resistances(capacity: float) -> dict[str, tuple[float, float]]:
    """For each electrode, the ohmic and the charge-transfer resistance in ohms."""
    electrolyte = 0.6 / (0.11 * 5.0)
    return {
        "positive": (0.9 + electrolyte + 0.7 + 0.004 * capacity, 0.5 + 6 / (capacity + 5)),
        "negative": (1.6 + electrolyte + 0.3, 1.6 + 45 / (capacity + 8)),
    }


def battery() -> None:
    (FOLDER / "battery.toml").write_text(BATTERY, encoding="utf-8", newline="\n")
    frequency, capacities = np.logspace(5, 0, 36), np.arange(10, 81, 10)
    for seed, (side, farads) in enumerate((("positive", 8e-4), ("negative", 6e-5))):
        sweeps = []
        for capacity in capacities:
            ohmic, transfer = battery_resistances(capacity)[side]
            z = ohmic + transfer / (1 + 2j * np.pi * frequency * transfer * farads)
            columns = spectrum_columns(frequency, z, 100 * seed + capacity)
            sweeps.append(columns | {"(Q-Qo)/mA.h": np.full(z.size, float(capacity))})
        joined = {name: np.concatenate([sweep[name] for sweep in sweeps]) for name in sweeps[0]}
        write_export(f"simulated-{side}.mpt", "Simulated impedance spectra", joined)
    battery_gitt()


def battery_gitt() -> None:
    """Pulses of 30 min at 20 mA with rests of 10 min: eight on charge, seven on discharge."""
    on, off = np.linspace(0.05, 1800, 31), np.geomspace(0.05, 600, 40)
    parts, start = [], 0.0
    for number, way in enumerate([1] * 8 + [-1] * 7):
        capacity = np.maximum(start + way * np.r_[on, np.full(off.size, 1800)] / 180, 2.0)
        start += 10 * way
        current = np.r_[np.full(on.size, 0.02 * way), np.zeros(off.size)]
        ohms = np.array([[sum(pair) for pair in battery_resistances(q).values()] for q in capacity])
        transport = way * (0.012 + 0.35 / (capacity + 6))
        transport *= np.r_[1 - np.exp(-on / 90), np.exp(-off / 70)]
        ocv = state_at(capacity, ZincBromine(), 298.15, "varying").voltage
        negative = -0.98 - current * ohms[:, 1]
        positive = -0.98 + ocv + current * ohms[:, 0] + transport
        parts.append(
            np.c_[2400 * number + np.r_[on, 1800 + off], positive, negative, 1e3 * current]
        )
    table = np.vstack(parts)
    table[:, 1:3] += np.random.default_rng(5).normal(0, 5e-5, (len(table), 2))
    columns = dict(zip(("time/s", "Ewe/V", "Ece/V", "I/mA"), table.T, strict=True))
    write_export("simulated-gitt.mpt", "Simulated current pulses", columns)


if __name__ == "__main__":
    flow_cell()
    flow_series()
    polarization()
    battery()
