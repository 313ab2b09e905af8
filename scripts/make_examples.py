"""Writes the simulated examples into the package. Run: python scripts/make_examples.py"""

from pathlib import Path

import numpy as np

from eisbreaker.models.arrays import Complexes, Floats
from eisbreaker.models.fitting.presets import model_named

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

[full_cell]
polarization_asr_mohm_cm2 = 262
"""


def write_export(name: str, title: str, columns: dict[str, Floats]) -> None:
    """A file laid out like an EC-Lab text export, which says that it is simulated."""
    header = ["", title, "", "Comments : Simulated by scripts/make_examples.py. Not a measurement."]
    lines = ["EC-Lab ASCII FILE", f"Nb header lines : {len(header) + 3}", *header]
    lines.append("\t".join(columns))
    lines += ["\t".join(f"{v:.6E}" for v in row) for row in zip(*columns.values(), strict=True)]
    (FOLDER / name).write_bytes("\n".join([*lines, ""]).encode("cp1252"))


def spectrum_columns(frequency: Floats, z: Complexes, seed: int) -> dict[str, Floats]:
    noise = np.random.default_rng(seed).normal(0, 0.002, (z.size, 2)) @ (1, 1j)
    z = z * (1 + noise)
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


if __name__ == "__main__":
    flow_cell()
