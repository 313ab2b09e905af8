"""What becomes of a table that no reader understood: an answer, a question or a refusal."""

from eisbreaker.io.readers.asking.mapping import Answers, ColumnMapping, LogMapping
from eisbreaker.io.readers.asking.unnamed import MappingNeededError, UnnamedTable
from eisbreaker.io.readers.reading import ParsedTable, RawFile
from eisbreaker.io.readers.text.headings import CURRENT_ROLES, VOLTAGE_ROLES, has_pair
from eisbreaker.io.readers.text.vocabulary import LOG_HINT, SPECTRUM_HINT, Role
from eisbreaker.models.base.errors import InputError

_WANTED = {
    ColumnMapping: "no impedance spectrum",
    LogMapping: "no DC log",
    None: "no impedance spectrum and no DC log",
}
UNNAMED_SPECTRUM = "The file does not say which columns hold frequency and impedance."


class NothingThereError(InputError):
    """No measurement at all, which in a sheet of a workbook is not worth a word."""


def nothing_there(answers: Answers, cause: str) -> NothingThereError:
    return NothingThereError(f"The file holds {_WANTED[answers.wanted]}: {cause}.")


def hides_a_spectrum(raw: RawFile, logs: list[ParsedTable], answers: Answers) -> bool:
    """Voltage and current also stand beside an impedance whose headings are not understood."""
    if answers.wanted is LogMapping or any(t.get(Role.FREQUENCY) is not None for t in logs):
        return False
    # Reading every column of a long log takes time, so there must be a reason to look.
    if answers.wanted is None and not SPECTRUM_HINT.search(raw.head):
        return False
    unnamed = UnnamedTable.found_in(raw)
    return unnamed is not None and unnamed.swept_column is not None


def answered_table(
    raw: RawFile, answers: Answers, question: str | None, is_open: bool
) -> ParsedTable:
    """`is_open` is for formats whose headings vary, so that any column may be meant."""
    unnamed = UnnamedTable.found_in(raw)
    if unnamed is None:
        if question:
            raise InputError(question)
        raise nothing_there(answers, "it has no table of numbers")
    mapping, line = answers.given, unnamed.heading_line if any(unnamed.headings) else ""
    earlier = (answers.remembered or {}).get(line) if line else None
    if mapping is not None:
        table = unnamed.mapped(mapping)
        table.notes.append(mapping.describe())
        if line:
            answers.remember(line, mapping)
        return table
    if earlier is not None and answers.wanted in (None, type(earlier)):
        table = unnamed.mapped(earlier)
        table.notes.append(f"{earlier.describe()} That was the answer for an earlier file like it.")
        return table
    is_log = unnamed.seems_a_log if answers.wanted is None else answers.wanted is LogMapping
    if question is None and (cause := _why_nothing(unnamed, is_log, is_open)):
        raise nothing_there(answers, cause)
    if not is_log and len(unnamed.headings) < 3:
        raise nothing_there(answers, "it has no table of three or more columns")
    if question is None and not is_log and (mapping := unnamed.bare_spectrum()):
        table = unnamed.mapped(mapping)
        table.notes.append(f"The table has no headings, so its shape decided. {mapping.describe()}")
        return table
    raise MappingNeededError(question or _question(unnamed, is_log), unnamed, is_log)


def _lacking(unnamed: UnnamedTable) -> str:
    """What a table that is headed like a log does not name."""
    roles = unnamed.known.keys()
    has_voltage, has_current = bool(roles & VOLTAGE_ROLES), bool(roles & CURRENT_ROLES)
    if has_voltage == has_current or Role.FREQUENCY in roles:
        return ""
    return "current" if has_voltage else "voltage"


def _why_nothing(unnamed: UnnamedTable, is_log: bool, is_open: bool) -> str:
    """Why no choice of columns could help; empty if one might."""
    if not is_log and unnamed.swept_column is not None:
        return ""
    roles, lacking = set(unnamed.known), _lacking(unnamed)
    unknown = unnamed.meanings.count(None)
    if has_pair(roles) and not unknown:
        return "it has an impedance but no column of frequency"
    if lacking and (not is_open or unknown < (1 if is_log else 3)):
        return f"{'it has' if is_log else 'it is a DC record with'} no {lacking} column"
    if not is_open and not (is_log and LOG_HINT.search(unnamed.heading_line)):
        sought = "voltage and current" if is_log else "frequency and impedance"
        return f"it has no columns of {sought}"
    return ""


def _question(unnamed: UnnamedTable, is_log: bool) -> str:
    if is_log:
        lacking = _lacking(unnamed)
        sought = f"column holds the {lacking}" if lacking else "columns hold voltage and current"
        return f"The file does not say which {sought}."
    if not any(unnamed.headings):
        return (
            "The table has no headings, so the file does not say which column holds the frequency, "
            "or whether the others are Re and Im, Re and −Im, or modulus and phase."
        )
    return UNNAMED_SPECTRUM
