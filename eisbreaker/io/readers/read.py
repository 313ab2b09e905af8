"""Opening a file: recognise its format by content, read it, and say where it came from."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from eisbreaker.io.files import read_bytes
from eisbreaker.io.readers.reading import MAX_FILE_BYTES, RawFile, Reader, Reading, Table
from eisbreaker.io.readers.sweeps import spectra_in
from eisbreaker.io.readers.tables.columns import UnclearColumnsError
from eisbreaker.io.readers.tables.finding import lacking_dc_column, read_tables
from eisbreaker.io.readers.tables.mapping import ColumnMapping, MappingNeededError, UnnamedTable
from eisbreaker.io.readers.tables.workbook import is_workbook, sheets_as_text
from eisbreaker.io.readers.vendors import (
    autolab,
    biologic_binary,
    biologic_text,
    gamry,
    headed_text,
    ivium,
    palmsens,
    versastudio,
    zplot,
)
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.progress import Progress, no_progress
from eisbreaker.models.base.spectrum import Source, Spectrum

PLAIN = Reader("Table", lambda _: True, lambda raw: Reading(read_tables(raw)))
READERS = (
    biologic_binary.READER,
    biologic_text.READER,
    zplot.READER,
    gamry.READER,
    versastudio.READER,
    headed_text.CH_INSTRUMENTS,
    headed_text.ZAHNER,
    headed_text.RELAXIS,
    palmsens.SESSION,
    palmsens.CSV,
    autolab.NOVA,
    autolab.P00,
    autolab.DFR,
    ivium.READER,
    PLAIN,
)
# How the examples and `simulate` mark their files. The bare word is also in "simulated sea water".
_SIMULATED = re.compile(r"(?m)Simulated by .*Not a measurement|,Z,Simulated\s*$")
NO_SPECTRUM = "The file holds no impedance spectrum"


@dataclass(frozen=True)
class Contents:
    source: Source
    spectra: list[Spectrum]
    # The named columns, which may also hold DC records.
    tables: list[Table]


@dataclass(frozen=True)
class Answers:
    """What the user has said about columns: for this file, and earlier by heading line."""

    given: ColumnMapping | None = None
    remembered: Mapping[str, ColumnMapping] | None = None
    # Ask even where the file seems clear.
    always_ask: bool = False


NO_ANSWERS = Answers()


def read_file(
    path: Path, answers: Answers = NO_ANSWERS, progress: Progress = no_progress
) -> Contents:
    if path.is_dir():
        raise InputError("The folder holds no measurement files.")
    data = read_bytes(path, MAX_FILE_BYTES)
    return read_data(data, Source(str(path), location=str(path.absolute())), answers, progress)


def read_spectra(path: Path, answers: Answers = NO_ANSWERS) -> list[Spectrum]:
    contents = read_file(path, answers)
    if not contents.spectra:
        raise InputError(f"{NO_SPECTRUM}, only voltage and current against time or each other.")
    return contents.spectra


def read_data(
    data: bytes, source: Source, answers: Answers = NO_ANSWERS, progress: Progress = no_progress
) -> Contents:
    raw = RawFile(data, progress)
    if not data.strip():
        raise InputError("The file is empty.")
    parts = sheets_as_text(raw) if is_workbook(raw) else [raw]
    source = replace(source, sha256=hashlib.sha256(data).hexdigest())
    spectra: list[Spectrum] = []
    tables: list[Table] = []
    problems: list[InputError] = []
    for part in parts:
        try:
            reader, reading, found = _read_part(
                part, answers, spectra[-1].sweep + 1 if spectra else 1
            )
        except InputError as error:
            problems.append(error)
            continue
        spectra += [replace(s, conditions=reading.conditions | s.conditions) for s in found]
        tables += reading.tables
        source = replace(
            source,
            format=reader.format + " in a workbook" * (part is not raw),
            metadata=reading.metadata,
            suggested_area_cm2=reading.area_cm2,
            simulated=bool(_SIMULATED.search(part.head)),
        )
    if not tables:
        asks = [error for error in problems if isinstance(error, MappingNeededError)]
        raise next(iter(asks + problems), InputError("The workbook has no sheets."))
    notes = [note for table in tables for note in table.notes]
    notes += [f"A sheet was left out. {e}" for e in problems if not str(e).startswith(NO_SPECTRUM)]
    source = replace(source, notes=tuple(dict.fromkeys(notes))[:10])
    return Contents(source, [replace(spectrum, source=source) for spectrum in spectra], tables)


def _read_part(
    raw: RawFile, answers: Answers, first_sweep: int
) -> tuple[Reader, Reading, list[Spectrum]]:
    reader = next(reader for reader in READERS if reader.recognises(raw))
    doubt = "Choose how to read it." if answers.always_ask else None
    chooses = answers.given is not None or answers.always_ask
    if chooses and reader is biologic_binary.READER:
        raise InputError("A .mpr file names its own columns and units, so they cannot be chosen.")
    if not chooses:
        try:
            reading = reader.read(raw)
            if reading.tables:
                return reader, reading, _spectra(reading, first_sweep, reader is PLAIN)
        except UnclearColumnsError as error:
            if reader not in (PLAIN, autolab.NOVA):
                raise
            doubt = str(error)
        if doubt is None and (lacking := lacking_dc_column(raw, is_plain=reader is PLAIN)):
            raise InputError(f"{NO_SPECTRUM} and no DC log: {lacking}.")
        if doubt is None and reader is not PLAIN:
            raise InputError(f"{NO_SPECTRUM}: it has no columns of frequency and impedance.")
    reading = Reading([_mapped_table(raw, answers, doubt)])
    spectra = _spectra(reading, first_sweep, False)
    if not spectra:
        raise InputError(f"{NO_SPECTRUM}: no row has a frequency above zero.")
    return PLAIN, reading, spectra


def _spectra(reading: Reading, sweep: int, check_sign: bool) -> list[Spectrum]:
    spectra: list[Spectrum] = []
    for table in reading.tables:
        found = spectra_in(table, spectra[-1].sweep + 1 if spectra else sweep)
        if check_sign and found and (found[0].z.imag > 0).mean() > 0.7:
            table.notes.append(
                "By its heading the imaginary part is inductive almost everywhere; "
                "if the column really holds −Im, read the file again with that choice."
            )
        spectra += found
    if not spectra and all(table.voltage is None for table in reading.tables):
        raise InputError(f"{NO_SPECTRUM}: no whole row has a frequency above zero.")
    return spectra


def _mapped_table(raw: RawFile, answers: Answers, doubt: str | None) -> Table:
    unnamed = UnnamedTable.found_in(raw)
    if unnamed is None:
        raise InputError(doubt or f"{NO_SPECTRUM}: it has no table of three or more columns.")
    mapping = answers.given or (answers.remembered or {}).get(unnamed.heading_line)
    if mapping is not None:
        table = unnamed.mapped(mapping)
        table.notes.append(mapping.describe())
        return table
    if doubt or not unnamed.is_plainly_a_spectrum():
        raise MappingNeededError(
            doubt or "The file does not say which columns hold frequency and impedance.", unnamed
        )
    table = unnamed.mapped(ColumnMapping())
    table.notes.append(
        "The table has no headings: it was assumed to hold frequency in Hz, then Re and Im in Ω."
    )
    return table
