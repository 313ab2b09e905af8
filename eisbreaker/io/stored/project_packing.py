"""Between a Project and its stored form."""

from typing import Generic, TypeVar

import numpy as np

from eisbreaker.io.stored.project_schema import (
    FORMAT,
    VERSION,
    Span,
    StoredBlank,
    StoredFit,
    StoredLog,
    StoredProject,
    StoredSpectrum,
)
from eisbreaker.models.base.arrays import Array, Floats
from eisbreaker.models.base.blank import Blank
from eisbreaker.models.base.progress import Progress, no_progress, reporting
from eisbreaker.models.base.spectrum import Source, Spectrum
from eisbreaker.models.cell.description import Cell
from eisbreaker.models.fitting.definitions.model import Model
from eisbreaker.models.fitting.fits.result import Fit
from eisbreaker.models.study.project.project import Entry, Project
from eisbreaker.models.voltage.logs.log import Log
from eisbreaker.models.voltage.logs.record import DcEntry
from eisbreaker.version import __version__

_Item = TypeVar("_Item")


class _Shelf(Generic[_Item]):
    """Stores once what many entries share."""

    def __init__(self) -> None:
        self.items: list[_Item] = []
        self._places: dict[int, int] = {}

    def place(self, item: _Item) -> int:
        if id(item) not in self._places:
            if not self.items or self.items[-1] != item:
                self.items.append(item)
            self._places[id(item)] = len(self.items) - 1
        return self._places[id(item)]


class Packer:
    def __init__(self, project: Project, progress: Progress = no_progress) -> None:
        self._parts: list[bytes] = []
        self._count = 0
        self._sources, self._models, self._cells = _Shelf[Source](), _Shelf[Model](), _Shelf[Cell]()
        self._cells.place(project.cell)
        spectra = list(map(self._spectrum, reporting(project.entries, progress)))
        logs = list(map(self._log, project.logs))
        self.stored = StoredProject.model_construct(
            format=FORMAT,
            version=VERSION,
            written_by=f"eisbreaker {__version__}",
            details=project.details,
            sources=self._sources.items,
            models=self._models.items,
            cells=self._cells.items,
            spectra=spectra,
            logs=logs,
            condition_names=project.condition_names,
            full_cell_key=project.full_cell_key,
            slope_key=project.slope_key,
            stack_key=project.stack_key,
            stack_current_ma=project.stack_current_ma,
            prediction=project.prediction,
            unread=project.unread,
            groupings=project.groupings,
        )
        self.numbers = b"".join(self._parts)

    def _span(self, array: Array) -> Span:
        data = array.astype("<c16" if np.iscomplexobj(array) else "<f8").tobytes()
        self._parts.append(data)
        first, self._count = self._count, self._count + len(data) // 8
        return first, self._count - first

    def _spectrum(self, entry: Entry) -> StoredSpectrum:
        spectrum = entry.measured
        return StoredSpectrum(
            key=entry.key,
            name=entry.name,
            source=self._sources.place(spectrum.source),
            sweep=spectrum.sweep,
            channel=spectrum.channel,
            area_normalised=spectrum.area_normalised,
            frequency=self._span(spectrum.frequency),
            z=self._span(spectrum.z.astype(complex)),
            harmonics=None if spectrum.harmonics is None else self._span(spectrum.harmonics),
            sidebands=None if spectrum.sidebands is None else self._span(spectrum.sidebands),
            measured_conditions=spectrum.conditions,
            conditions=entry.conditions,
            electrode=entry.side,
            mask=entry.mask,
            model=None if entry.model is None else self._models.place(entry.model),
            cell=None if entry.cell is None else self._cells.place(entry.cell),
            fit=None if entry.fit is None else self._fit(entry.fit),
            failure=entry.failure,
            row_names=entry.row_names,
            smoothing=entry.smoothing,
            rows_from_peaks=entry.rows_from_peaks,
            assigned=entry.assigned,
            blank=None if entry.blank is None else self._blank(entry.blank),
            cell_key=entry.cell_key,
            cases=entry.cases,
        )

    def _blank(self, blank: Blank) -> StoredBlank:
        return StoredBlank(
            name=blank.name,
            source=self._sources.place(blank.spectrum.source),
            frequency=self._span(blank.spectrum.frequency),
            z=self._span(blank.spectrum.z.astype(complex)),
            series=self._span(blank.series),
        )

    def _fit(self, fit: Fit) -> StoredFit:
        return StoredFit(
            mask=fit.mask,
            model=self._models.place(fit.model),
            held=fit.held,
            values=self._span(fit.values),
            error_factor=self._span(fit.error_factor),
            bic=fit.bic,
            findings=fit.findings,
            shared=tuple(sorted(fit.shared)),
            provisional=fit.provisional,
            intervals=fit.intervals,
            automatic=fit.automatic,
            survey=fit.plausible,
            has_former_names=fit.has_former_names,
        )

    def _log(self, entry: DcEntry) -> StoredLog:
        log = entry.log
        time, counter, step = (
            None if a is None else self._span(a) for a in (log.time, log.counter, log.step)
        )
        return StoredLog(
            key=entry.key,
            name=entry.name,
            source=self._sources.place(log.source),
            use=entry.use,
            per_area=log.per_area,
            voltage=self._span(log.voltage),
            current=self._span(log.current),
            time=time,
            counter=counter,
            step=step,
            region_a=entry.region_a,
            reference_drift_v=entry.reference_drift_v,
            ohmic_asr_mohm_cm2=entry.ohmic_asr_mohm_cm2,
            reversible_v=entry.reversible_v,
            tafel_region_a=entry.tafel_region_a,
            cell=None if entry.cell is None else self._cells.place(entry.cell),
            cell_key=entry.cell_key,
        )


class Unpacker:
    """Raises ValueError or IndexError where the parts do not agree."""

    def __init__(self, stored: StoredProject, numbers: bytes) -> None:
        self._stored, self._numbers = stored, np.frombuffer(numbers, "<f8")
        self.project = Project(
            entries=tuple(map(self._entry, stored.spectra)),
            cell=stored.cells[0],
            details=stored.details,
            full_cell_key=stored.full_cell_key,
            condition_names=stored.condition_names,
            logs=tuple(map(self._log, stored.logs)),
            slope_key=stored.slope_key,
            stack_current_ma=stored.stack_current_ma,
            stack_key=stored.stack_key,
            prediction=stored.prediction,
            unread=stored.unread,
            groupings=stored.groupings,
        )
        known = self.project.by_key
        if len(known) < len(stored.spectra) or stored.full_cell_key not in (None, *known):
            raise ValueError("its spectra's keys do not agree")
        if not stored.groupings.keys <= {*known, *(log.key for log in stored.logs)}:
            raise ValueError("it compares spectra that it does not hold")

    def _array(self, span: Span) -> Floats:
        if sum(span) > self._numbers.size:
            raise ValueError("some of its numbers are missing")
        return self._numbers[span[0] : sum(span)]

    def _entry(self, stored: StoredSpectrum) -> Entry:
        spectrum = Spectrum(
            self._array(stored.frequency),
            self._array(stored.z).view("<c16"),
            self._stored.sources[stored.source],
            stored.sweep,
            stored.channel,
            stored.area_normalised,
            stored.measured_conditions,
            *(span and self._array(span) for span in (stored.harmonics, stored.sidebands)),
        )
        blank = None if stored.blank is None else self._blank(stored.blank, spectrum)
        spectrum = blank.corrected() if blank else spectrum
        return Entry(
            spectrum,
            stored.name,
            key=stored.key,
            mask=stored.mask,
            model=None if stored.model is None else self._stored.models[stored.model],
            fit=None if stored.fit is None else self._fit(stored.fit, spectrum),
            failure=stored.failure,
            side=stored.electrode,
            conditions=stored.conditions,
            row_names=stored.row_names,
            cell=None if stored.cell is None else self._stored.cells[stored.cell],
            smoothing=stored.smoothing,
            rows_from_peaks=stored.rows_from_peaks,
            assigned=stored.assigned,
            blank=blank,
            cell_key=stored.cell_key,
            cases=stored.cases,
        )

    def _blank(self, stored: StoredBlank, measured: Spectrum) -> Blank:
        z, series = (self._array(span).view("<c16") for span in (stored.z, stored.series))
        source, per_area = self._stored.sources[stored.source], measured.area_normalised
        own = Spectrum(self._array(stored.frequency), z, source, area_normalised=per_area)
        return Blank(stored.name, own, measured, series.reshape(measured.size))

    def _fit(self, stored: StoredFit, spectrum: Spectrum) -> Fit:
        model = self._stored.models[stored.model]
        count = len(model.circuit.names)
        return Fit(
            spectrum,
            stored.mask,
            model,
            stored.held,
            self._array(stored.values).reshape(count),
            self._array(stored.error_factor).reshape(count, stored.error_factor[1] // count),
            bic=stored.bic,
            findings=stored.findings,
            shared=frozenset(stored.shared),
            provisional=stored.provisional,
            intervals=stored.intervals,
            automatic=stored.automatic,
            plausible=stored.survey,
            has_former_names=stored.has_former_names,
        )

    def _log(self, stored: StoredLog) -> DcEntry:
        spans = (stored.time, stored.counter, stored.step)
        time, counter, step = (None if span is None else self._array(span) for span in spans)
        voltage, current = self._array(stored.voltage), self._array(stored.current)
        source = self._stored.sources[stored.source]
        log = Log(voltage, current, time, counter, step, stored.per_area, source)
        return DcEntry(
            log,
            stored.name,
            stored.use,
            stored.key,
            stored.region_a,
            stored.reference_drift_v,
            stored.ohmic_asr_mohm_cm2,
            stored.reversible_v,
            stored.tafel_region_a,
            None if stored.cell is None else self._stored.cells[stored.cell],
            stored.cell_key,
        )
