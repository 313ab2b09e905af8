"""Opening a file: recognise its format by content, read it, and say where it came from."""

import hashlib
import re
from dataclasses import dataclass, replace
from pathlib import Path

from eisbreaker.io.disk.files import read_bytes
from eisbreaker.io.readers.asking.bare import evident_form
from eisbreaker.io.readers.asking.mapping import NO_ANSWERS, Answers, ColumnMapping
from eisbreaker.io.readers.asking.questions import (
    UNNAMED_SPECTRUM,
    NothingThereError,
    answered_table,
    hides_a_spectrum,
    nothing_there,
)
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.reading import (
    MAX_FILE_BYTES,
    ParsedFile,
    ParsedTable,
    RawFile,
    Reader,
    UnclearColumnsError,
    started,
)
from eisbreaker.io.readers.sweeps import spectra_in
from eisbreaker.io.readers.tables.damage import blank_unrecorded_voltages
from eisbreaker.io.readers.tables.finding import read_tables
from eisbreaker.io.readers.tables.workbook import is_workbook, sheets_as_text
from eisbreaker.io.readers.vendors import (
    autolab,
    biologic_binary,
    biologic_text,
    cyclers,
    foreign,
    gamry,
    headed_text,
    ivium,
    palmsens,
    scribner,
    versastudio,
    zahner,
    zplot,
)
from eisbreaker.models.base.errors import InputError, faults_contained
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Source, Spectrum


def _start_of(raw: RawFile) -> dict[str, str]:
    """A header such as LabVIEW's has a line for the date and one for the time."""
    date, time = (raw.header_value(rf"(?:Start )?{label}", 40) for label in ("Date", "Time"))
    return started(date, time)


PLAIN = Reader("Table", lambda _: True, lambda raw: ParsedFile(read_tables(raw), _start_of(raw)))
READERS = (
    biologic_binary.READER,
    zahner.READER,
    biologic_text.READER,
    scribner.READER,
    zplot.READER,
    gamry.READER,
    versastudio.READER,
    headed_text.CH_INSTRUMENTS,
    zahner.TEXT,
    headed_text.RELAXIS,
    palmsens.SESSION,
    palmsens.CSV,
    autolab.NOVA,
    autolab.P00,
    autolab.DFR,
    ivium.READER,
    *cyclers.READERS,
    PLAIN,
)
# How the examples and `simulate` mark their files. The bare word is also in "simulated sea water".
_SIMULATED = re.compile(r"(?m)Simulated by .*Not a measurement|,Z,Simulated\s*$")
_MAX_NOTES = 10


@dataclass(frozen=True)
class Contents:
    source: Source
    spectra: list[Spectrum]
    # The named columns, which may also hold DC records.
    tables: list[ParsedTable]


def read_file(
    path: Path, answers: Answers = NO_ANSWERS, progress: Progress = no_progress
) -> Contents:
    if path.is_dir():
        raise InputError("The folder holds no measurement files.")
    data = read_bytes(path, MAX_FILE_BYTES)
    return read_data(data, Source(str(path), location=str(path.absolute())), answers, progress)


def read_spectra(path: Path, answers: Answers = NO_ANSWERS) -> list[Spectrum]:
    answers = replace(answers, wanted=ColumnMapping)
    contents = read_file(path, answers)
    if not contents.spectra:
        raise nothing_there(answers, "it has only voltage and current against time or each other")
    return contents.spectra


@faults_contained()
def read_data(
    data: bytes, source: Source, answers: Answers = NO_ANSWERS, progress: Progress = no_progress
) -> Contents:
    raw = RawFile(data, progress)
    if not data or data.isspace():
        raise InputError("The file is empty.")
    if not any(reader.binary and reader.recognises(raw) for reader in READERS):
        foreign.refuse(raw, source.name)
    parts = cyclers.record_sheets(sheets_as_text(raw)) if is_workbook(raw) else [raw]
    source = replace(source, sha256=hashlib.sha256(data).hexdigest())
    read: list[tuple[Source, ParsedFile, list[Spectrum]]] = []
    problems: dict[str, InputError] = {}
    sweep = 1
    for part in parts:
        try:
            reader, reading, found = _read_part(part, answers, sweep)
        except InputError as error:
            problems[part.sheet] = error
            continue
        sweep = found[-1].sweep + 1 if found else sweep
        own = replace(
            source,
            format=reader.format + (" in a workbook" if part is not raw else ""),
            metadata=reading.metadata,
            suggested_area_cm2=reading.area_cm2,
            simulated=bool(_SIMULATED.search(part.head)),
            sheet=part.sheet,
        )
        read.append((own, reading, found))
    if not read:
        raise min(
            problems.values(), key=_urgency, default=InputError("The workbook has no sheets.")
        )
    left_out = [
        f"The sheet “{sheet}” was left out. {error}"
        for sheet, error in problems.items()
        if not isinstance(error, NothingThereError)
    ]
    spectra: list[Spectrum] = []
    tables: list[ParsedTable] = []
    for own, reading, found in read:
        tables += [replace(t, source=_noted(own, t.notes + left_out)) for t in reading.tables]
        own = _noted(own, [note for table in reading.tables for note in table.notes] + left_out)
        spectra += [
            replace(s, source=own, conditions=reading.conditions | s.conditions) for s in found
        ]
    return Contents(spectra[0].source if spectra else tables[0].source, spectra, tables)


def _noted(source: Source, notes: list[str]) -> Source:
    return replace(source, notes=tuple(dict.fromkeys(notes))[:_MAX_NOTES])


def _urgency(error: InputError) -> tuple[bool, bool, int]:
    """Of a workbook's failures, the one that most likely concerns its measurement."""
    asks = isinstance(error, MappingNeededError)
    rows = error.table.cells.lines.size if isinstance(error, MappingNeededError) else 0
    return isinstance(error, NothingThereError), not asks, -rows


def _read_part(
    raw: RawFile, answers: Answers, first_sweep: int
) -> tuple[Reader, ParsedFile, list[Spectrum]]:
    reader = next(reader for reader in READERS if reader.recognises(raw))
    question = "Choose how to read it." if answers.always_ask else None
    chooses = answers.given is not None or answers.always_ask
    if chooses and reader.binary:
        raise InputError("A binary file names its own columns and units, so they cannot be chosen.")
    is_open = chooses or reader in (PLAIN, *cyclers.READERS)
    if not chooses:
        try:
            reading = reader.read(raw)
            if reading.tables:
                found = _spectra(reading, answers, first_sweep, reader is PLAIN)
                if found or not (is_open and hides_a_spectrum(raw, reading.tables, answers)):
                    return reader, reading, found
                question, answers = UNNAMED_SPECTRUM, replace(answers, wanted=ColumnMapping)
        except UnclearColumnsError as error:
            if reader.binary:
                raise
            question = str(error)
    reading = ParsedFile([answered_table(raw, answers, question, is_open)], _start_of(raw))
    return PLAIN, reading, _spectra(reading, answers, first_sweep, False)


def _spectra(reading: ParsedFile, answers: Answers, sweep: int, check_sign: bool) -> list[Spectrum]:
    spectra: list[Spectrum] = []
    for table in reading.tables:
        blank_unrecorded_voltages(table)
        found = spectra_in(table, spectra[-1].sweep + 1 if spectra else sweep)
        if check_sign and found and (found[0].z.imag > 0).mean() > 0.7:
            z = found[0].z
            shape = evident_form(found[0].frequency, z.real, z.imag)
            if shape == ("re-im", True) and len(reading.tables) == 1:
                raise UnclearColumnsError(
                    "With the sign that its heading gives the imaginary part, no passive cell has "
                    "this spectrum: the column probably holds −Im where it says Im, or the reverse."
                )
            table.notes.append(
                "By its heading the imaginary part is inductive almost everywhere; "
                "if the column really holds −Im, read the file again with that choice."
            )
        spectra += found
    if not spectra and all(table.voltage is None for table in reading.tables):
        raise nothing_there(answers, "no whole row has a voltage, or a frequency above zero")
    return spectra
