"""From flags to spectra, masks and cells."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from eisbreaker.app.cli.console import Console, UsageError, as_usage
from eisbreaker.io.readers.choosing import chosen_entries, files_in
from eisbreaker.io.readers.logs import read_log
from eisbreaker.io.readers.read import Answers, read_spectra
from eisbreaker.io.readers.tables.mapping import ColumnMapping, MappingNeededError
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Mask
from eisbreaker.models.dc.record import DcEntry, Use
from eisbreaker.models.study.project import Entry, entries_for


def answers_from(options: Namespace) -> Answers:
    flags = (options.columns, options.polar, options.frequency_unit, options.impedance_unit)
    if not any(flags) and not options.negated:
        return Answers()
    try:
        first, second, third = (int(part) - 1 for part in (options.columns or "").split(","))
    except ValueError:
        raise UsageError("Give --columns as three numbers, such as --columns 1,2,3.") from None
    with as_usage():
        mapping = ColumnMapping(
            (first, second, third),
            f"polar-{options.polar}" if options.polar else "re-im",
            options.negated,
            options.frequency_unit or "Hz",
            options.impedance_unit or "ohm",
        )
    return Answers(mapping)


def entries_by_file(
    options: Namespace, console: Console, channel: str | None = MAIN_CHANNEL
) -> Iterator[tuple[Path, list[Entry] | Exception]]:
    """Each file's chosen spectra, or why there are none. `channel` None means all by default."""
    answers = answers_from(options)
    with as_usage():
        mask = Mask(getattr(options, "fmin", None), getattr(options, "fmax", None))
    for file in files_in(options.files):
        try:
            entries = entries_for(read_spectra(file, answers))
            for note in entries[0].spectrum.source.notes:
                console.message(f"{file}: {note}")
            chosen = chosen_entries(entries, options.sweep, options.channel or channel)
        except MappingNeededError as error:
            yield file, InputError(f"{error} Name the columns with --columns; see --help.")
        except Exception as error:  # noqa: BLE001 (one file must not stop the others)
            yield file, error
        else:
            yield file, [replace(entry, mask=mask) for entry in chosen]


def each_entry(
    options: Namespace, console: Console, channel: str | None = MAIN_CHANNEL
) -> Iterator[Entry]:
    """The chosen spectra of all files. A file that fails is recorded in its turn."""
    for file, found in entries_by_file(options, console, channel):
        if isinstance(found, Exception):
            console.file_error(file, found)
        else:
            yield from found


def log_entry(file: Path, use: Use, console: Console) -> DcEntry:
    log = read_log(file)
    for note in log.source.notes:
        console.message(f"{file}: {note}")
    return DcEntry(log, file.stem, use)
