"""From flags to the spectra that files hold, and to answers about their columns."""

from argparse import Namespace
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from eisbreaker.app.cli.console import Console, UsageError, as_usage
from eisbreaker.io.readers.asking.mapping import Answers, AnyMapping, ColumnMapping, LogMapping
from eisbreaker.io.readers.asking.remembered import remember_mapping, remembered_mappings
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.choosing import answers_by_file, chosen_entries, files_in
from eisbreaker.io.readers.read import read_spectra
from eisbreaker.io.sources.measurements import read_blank
from eisbreaker.models.base.errors import InputError, explanation
from eisbreaker.models.base.spectrum import MAIN_CHANNEL, Mask, Source
from eisbreaker.models.study.changes.subtraction import subtracted
from eisbreaker.models.study.project.project import Entry, Unread, entries_for

_SPECTRUM_FLAGS = ("polar", "frequency_unit", "impedance_unit")
_LOG_FLAGS = ("time_unit", "voltage_unit", "current_unit")


def answers_from(options: Namespace, console: Console, for_log: bool = False) -> Answers:
    own, other = (_LOG_FLAGS, _SPECTRUM_FLAGS) if for_log else (_SPECTRUM_FLAGS, _LOG_FLAGS)
    if stray := next((flag for flag in other if getattr(options, flag, None)), None):
        cause = "is not for a DC log" if for_log else "needs --log"
        raise UsageError(f"--{stray.replace('_', '-')} {cause}.")
    if not any(getattr(options, flag) for flag in ("columns", "negated", *own)):
        return Answers(remembered=remembered_mappings())

    def remember(heading_line: str, mapping: AnyMapping) -> None:
        if remember_mapping(heading_line, mapping):
            console.message(
                "These columns are remembered for unclear files with the same headings."
            )

    with as_usage():
        given = (_log_mapping if for_log else _spectrum_mapping)(options)
    return Answers(given, remembered_mappings(), remember=remember)


def _columns(options: Namespace) -> tuple[int, ...]:
    try:
        return tuple(int(part) - 1 for part in (options.columns or "").split(","))
    except ValueError:
        return ()


def _spectrum_mapping(options: Namespace) -> ColumnMapping:
    if len(columns := _columns(options)) != 3:
        raise UsageError("Give --columns as three numbers, such as --columns 1,2,3.")
    return ColumnMapping(
        (columns[0], columns[1], columns[2]),
        f"polar-{options.polar}" if options.polar else "re-im",
        options.negated,
        options.frequency_unit or "Hz",
        options.impedance_unit or "ohm",
    )


def _log_mapping(options: Namespace) -> LogMapping:
    if len(columns := _columns(options)) not in (2, 3) or not options.current_unit:
        raise UsageError(
            "Give the columns of time, voltage and current, or only the last two, and the unit of "
            "the current, such as --columns 1,2,3 --current-unit mA."
        )
    units = options.time_unit or "s", options.voltage_unit or "V", options.current_unit
    return LogMapping(columns, options.negated, *units)


def with_advice(error: Exception) -> Exception:
    """What the window would ask, the command line takes as flags."""
    if not isinstance(error, MappingNeededError):
        return error
    flags = "--columns and --current-unit" if error.is_log else "--columns"
    return InputError(f"{error} Name the columns with {flags}; see --help.")


def _entries_by_file(
    options: Namespace, console: Console, channel: str | None
) -> Iterator[tuple[Path, list[Entry] | Exception]]:
    """Each file's chosen spectra less any blank, or why there are none."""
    files = [*filter(None, [options.blank]), *files_in(options.files)]
    batch = answers_by_file(files, answers_from(options, console))
    with as_usage():
        mask = Mask(options.fmin, options.fmax)
        blank = read_blank(*batch.pop(0)) if options.blank else None
    for file, own in batch:
        try:
            entries = entries_for(read_spectra(file, own))
            tell_notes((entry.spectrum.source for entry in entries), console)
            chosen = chosen_entries(entries, options.sweep, options.channel or channel)
            chosen = [replace(entry, mask=mask) for entry in chosen]
            if blank:
                # The blank may lie in the folder of the spectra.
                is_blank = chosen[0].spectrum.source.sha256 == blank[0].source.sha256
                if is_blank and file not in options.files:
                    continue
                chosen = [subtracted(entry, *blank) for entry in chosen]
        except Exception as error:  # noqa: BLE001 (one file must not stop the others)
            yield file, with_advice(error)
        else:
            yield file, chosen


def read_entries(
    options: Namespace, console: Console, first: int = 0
) -> tuple[list[Entry], list[Unread]]:
    """The chosen spectra, and the files that failed, in their places counted from `first`."""
    entries, unread = list[Entry](), []
    for file, found in _entries_by_file(options, console, MAIN_CHANNEL):
        if isinstance(found, Exception):
            unread.append(Unread(first + len(entries), str(file), explanation(found)))
        else:
            entries += found
    return entries, unread


def each_entry(
    options: Namespace, console: Console, channel: str | None = MAIN_CHANNEL
) -> Iterator[Entry]:
    """A file that fails is recorded in its turn. `channel` None means all by default."""
    for file, found in _entries_by_file(options, console, channel):
        if isinstance(found, Exception):
            console.file_error(file, found)
        else:
            yield from found


def tell_notes(sources: Iterable[Source], console: Console) -> None:
    places = ((", ".join(filter(None, (s.file, s.sheet))), s.notes) for s in sources)
    for line in dict.fromkeys(f"{place}: {note}" for place, notes in places for note in notes):
        console.message(line)
