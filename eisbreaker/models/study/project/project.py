"""A user's work as one frozen value. An edit makes a new one, which is all that undo needs."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from eisbreaker.models.base.blank import Blank
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Mask, Source, Spectrum, new_key
from eisbreaker.models.cell.breakdown import Side
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.cell.levers import Case
from eisbreaker.models.channel.settings import PredictionSettings
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.definitions.presets import AUTO
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.split.answer.naming import Assignment
from eisbreaker.models.study.project.conditions import named_conditions
from eisbreaker.models.study.project.groupings import Groupings
from eisbreaker.models.voltage.logs.record import DcEntry

CHANNEL_TITLES = {
    "Z": "working electrode",
    "Zce": "counter electrode",
    "Zwe-ce": "whole cell",
    "ZDrCor": "drift-corrected",
}


@dataclass(frozen=True, eq=False)
class Entry:
    """One spectrum, and all that the user has decided about it."""

    spectrum: Spectrum
    name: str
    key: str = field(default_factory=new_key)
    mask: Mask = field(default_factory=Mask)
    model: Model | None = None
    # The last fit, which may be out of date; see `refitting.current_fit`.
    fit: Fit | None = None
    # Why the last attempt to fit gave nothing.
    failure: str = ""
    side: Side = ""
    # Typed by the user. These go before the file's own.
    conditions: dict[str, float] = field(default_factory=dict)
    row_names: dict[str, str] = field(default_factory=dict)
    # A cell of its own; None for the project's.
    cell: Cell | None = None
    # For the distribution of relaxation times; None to choose it from the data.
    smoothing: float | None = None
    # The breakdown's rows are that distribution's peaks, not the model's parts.
    rows_from_peaks: bool = False
    # Arcs that the user has named.
    assigned: tuple[Assignment, ...] = ()
    # What has been subtracted to give `spectrum`.
    blank: Blank | None = None
    # Shared by the measurements whose cell was confirmed together; see `cells`.
    cell_key: str = ""
    # Changes to the cell that were tried and kept.
    cases: tuple[Case, ...] = ()

    @property
    def source(self) -> Source:
        return self.spectrum.source

    @property
    def measured(self) -> Spectrum:
        return self.blank.measured if self.blank else self.spectrum

    def keeping(self, case: Case) -> "Entry":
        """It takes the place of a case with the same name."""
        cases = {each.name: each for each in (*self.cases, case)}
        return replace(self, cases=tuple(cases.values()))

    @property
    def all_conditions(self) -> dict[str, float]:
        known = self.spectrum.conditions | self.conditions
        return named_conditions(self.spectrum.source.name, known) | known


Measurement = Entry | DcEntry


@dataclass(frozen=True)
class Details:
    sample: str = ""
    operator: str = ""
    notes: str = ""


@dataclass(frozen=True)
class Unread:
    """A file that a command could not read, and how many entries came before it."""

    position: int
    file: str
    error: str


@dataclass(frozen=True, eq=False)
class Project:
    entries: tuple[Entry, ...] = ()
    cell: Cell = field(default_factory=Cell)
    details: Details = field(default_factory=Details)
    # The entry whose fit gives the full cell's intercept and arc.
    full_cell_key: str | None = None
    # Conditions that the user has added, which may have no values yet.
    condition_names: tuple[str, ...] = ()
    logs: tuple[DcEntry, ...] = ()
    # The log whose polarization slope the breakdown is compared with.
    slope_key: str | None = None
    # For the loss stack, in mA with charging positive; None for the GITT log's own.
    stack_current_ma: float | None = None
    # The GITT log for the loss stack; None for the first.
    stack_key: str | None = None
    prediction: PredictionSettings = field(default_factory=PredictionSettings)
    unread: tuple[Unread, ...] = ()
    groupings: Groupings = field(default_factory=Groupings)
    # The one that was last edited, to offer to the next file. It is not stored.
    last_cell: Cell | None = None

    @property
    def is_empty(self) -> bool:
        return not (self.entries or self.logs or self.prediction.shown)

    def log(self, key: str | None) -> DcEntry | None:
        return next((entry for entry in self.logs if entry.key == key), None)

    def replacing_log(self, changed: DcEntry) -> "Project":
        return replace(self, logs=tuple(changed if e.key == changed.key else e for e in self.logs))

    def adding_log(self, entry: DcEntry) -> "Project":
        """The first polarization curve supplies the slope, unless one has been typed in."""
        has_slope = self.slope_key or self.cell_of(entry).full_cell.polarization_asr_mohm_cm2
        supplies = entry.use == "polarization" and not has_slope
        return replace(
            self, logs=(*self.logs, entry), slope_key=entry.key if supplies else self.slope_key
        )

    @cached_property
    def by_key(self) -> dict[str, Entry]:
        return {entry.key: entry for entry in self.entries}

    @property
    def sources(self) -> list[Source]:
        return [each.source for each in self.measurements]

    @property
    def source_files(self) -> set[str]:
        blanks = [e.blank.spectrum.source for e in self.entries if e.blank]
        files = {source.location for source in (*self.sources, *blanks)}
        return files | {each.file for each in self.unread}

    @property
    def measurements(self) -> tuple[Measurement, ...]:
        return *self.entries, *self.logs

    def cell_of(self, entry: Measurement | None) -> Cell:
        return (entry and entry.cell) or self.cell

    def may_be_one_cell(self, one: Measurement | None, other: Measurement) -> bool:
        """They were confirmed together, or else for the same area. None is the project's cell."""
        if (one.cell_key if one else "") == other.cell_key:
            return True
        area = self.cell_of(one).area_cm2
        return area is not None and area == self.cell_of(other).area_cm2

    def are_two_cells(self, one: Measurement, other: Measurement) -> bool:
        """They were confirmed apart, for different areas."""
        known = self.cell_of(one).area_cm2 and self.cell_of(other).area_cm2
        return bool(known) and not self.may_be_one_cell(one, other)

    def full_cell_for(self, entry: Measurement | None) -> Entry | None:
        source = self.by_key.get(self.full_cell_key or "")
        return source if source and self.may_be_one_cell(entry, source) else None

    def slope_for(self, entry: Measurement | None) -> DcEntry | None:
        curve = self.log(self.slope_key)
        return curve if curve and self.may_be_one_cell(entry, curve) else None

    def adding(self, entries: Iterable[Entry]) -> "Project":
        return replace(self, entries=(*self.entries, *entries))

    def replacing(self, changed: Mapping[str, Entry]) -> "Project":
        return replace(self, entries=tuple(changed.get(e.key, e) for e in self.entries))

    def changing(self, keys: Iterable[str], change: Callable[[Entry], Entry]) -> "Project":
        return self.replacing({key: change(self.by_key[key]) for key in keys})

    def rereading(self, spectra: list[Spectrum]) -> "Project":
        """Another reading of a file. Each sweep keeps what the user has decided about it."""
        location, channels = spectra[0].source.location, {s.channel for s in spectra}
        old = {
            (e.spectrum.sweep, e.spectrum.channel): e
            for e in self.entries
            if e.spectrum.source.location == location and e.spectrum.channel in channels
        }
        kept, new = {}, []
        file = next((m for m in self.measurements if m.source.location == location), None)
        for entry in entries_for(spectra):
            spectrum = entry.spectrum
            if (was := old.pop((spectrum.sweep, spectrum.channel), None)) is None:
                new.append(
                    replace(entry, cell=file.cell, cell_key=file.cell_key) if file else entry
                )
                continue
            same_points = np.array_equal(was.measured.frequency, spectrum.frequency)
            mask = was.mask if same_points else Mask()
            alike = same_points and was.measured.area_normalised == spectrum.area_normalised
            blank = replace(was.blank, measured=spectrum) if was.blank and alike else None
            spectrum = blank.corrected() if blank else spectrum
            kept[was.key] = replace(
                was, spectrum=spectrum, blank=blank, mask=mask, fit=None, failure=""
            )
        return self.replacing(kept).removing({e.key for e in old.values()}).adding(new)

    def removing(self, keys: Collection[str]) -> "Project":
        return replace(
            self,
            entries=tuple(entry for entry in self.entries if entry.key not in keys),
            logs=tuple(entry for entry in self.logs if entry.key not in keys),
            full_cell_key=None if self.full_cell_key in keys else self.full_cell_key,
            slope_key=None if self.slope_key in keys else self.slope_key,
            groupings=self.groupings.without(keys),
        )


def entries_for(spectra: list[Spectrum]) -> list[Entry]:
    """New entries for the spectra of one file."""
    sweeps = Counter(sheet for sheet, _ in {(s.source.sheet, s.sweep) for s in spectra})
    entries = []
    for spectrum in spectra:
        parts = [spectrum.source.stem or "Spectrum"]
        if len(sweeps) > 1:
            parts.append(spectrum.source.sheet)
        if sweeps[spectrum.source.sheet] > 1:
            parts.append(f"sweep {spectrum.sweep}")
        if spectrum.channel != MAIN_CHANNEL:
            parts.append(CHANNEL_TITLES.get(spectrum.channel, spectrum.channel))
        side: Side = "full" if spectrum.channel == "Zwe-ce" else ""
        entries.append(Entry(spectrum, ", ".join(parts), model=AUTO, side=side))
    return entries
