"""The simulated examples that come with the program."""

from dataclasses import replace
from pathlib import Path

from eisbreaker.io.readers.logs import read_log
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.io.stored.cell_file import load_cell
from eisbreaker.models.base.spectrum import Mask
from eisbreaker.models.cell.breakdown import Side
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.presets import model_named
from eisbreaker.models.study.project.project import Details, Entry, Project, entries_for
from eisbreaker.models.voltage.logs.record import DcEntry

FOLDER = Path(__file__).parents[2] / "resources" / "examples"
FLOWS_ML_MIN = (5, 10, 20, 40)


def flow_series_example() -> Project:
    """A felt cell at four flow rates, as untidy as a measurement, with nothing chosen."""
    entries = (
        replace(entry, name=f"{flow} mL/min (simulated)", conditions={"Flow (mL/min)": flow})
        for flow in FLOWS_ML_MIN
        for entry in entries_for(read_spectra(FOLDER / f"simulated-felt-{flow:02}mLmin.mpt"))
    )
    details = Details("Simulated flow cell", notes="Simulated; not a measurement.")
    return Project(tuple(entries), Cell(area_cm2=5.0), details)


def flow_cell_example() -> Project:
    """The paper's clean cell, with its own model and mask, and its whole cell description."""
    (half,), (whole,) = (
        read_spectra(FOLDER / f"simulated-{n}.mpt") for n in ("cathode", "full-cell")
    )
    cathode = Entry(half, "Cathode (simulated)", mask=Mask(fmin=2.8), model=model_named("porous"))
    full = Entry(
        whole, "Full cell (simulated)", mask=Mask(fmin=2.8), model=model_named("porous+second-arc")
    )
    curve = DcEntry(
        read_log(FOLDER / "simulated-polarization.mpt"), "Polarization (simulated)", "polarization"
    )
    return Project(
        (replace(cathode, side="positive"), replace(full, side="full")),
        load_cell(FOLDER / "flow-cell.toml"),
        Details("Simulated H₂–Br₂ flow cell", notes="Simulated from Alfisi et al. 2022."),
        full_cell_key=full.key,
    ).adding_log(curve)


def battery_example() -> Project:
    """A zinc–bromine cell with all that the loss stack needs, ready to fit."""
    sides: tuple[Side, ...] = ("positive", "negative")
    entries = (
        replace(entry, model=model_named("randles"), side=side)
        for side in sides
        for entry in entries_for(read_spectra(FOLDER / f"simulated-{side}.mpt"))
    )
    details = Details("Simulated zinc–bromine cell", notes="Simulated; not a measurement.")
    gitt = DcEntry(read_log(FOLDER / "simulated-gitt.mpt"), "GITT (simulated)", "gitt")
    return Project(tuple(entries), load_cell(FOLDER / "battery.toml"), details).adding_log(gitt)
