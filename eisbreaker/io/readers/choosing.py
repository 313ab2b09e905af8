"""Of many files: which a folder stands for, which an answer is for, which spectra are wanted."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from eisbreaker.io.disk.files import is_file
from eisbreaker.io.disk.own_files import is_own_report
from eisbreaker.io.disk.paths import paths_under, reachable
from eisbreaker.io.readers.asking.mapping import Answers, LogMapping
from eisbreaker.io.readers.asking.unnamed import MappingNeededError
from eisbreaker.io.readers.read import read_file
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import counted, listed, natural_key
from eisbreaker.models.study.project.project import Entry

_NOT_DATA = {
    *(".pdf", ".png", ".svg", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".emf"),
    *(".doc", ".docx", ".ppt", ".pptx", ".odt", ".rtf", ".md", ".html", ".opj", ".opju"),
    *(".toml", ".eisb", ".mps", ".mpl", ".mgr", ".sta", ".ini", ".py", ".ipynb", ".m", ".exe"),
    *(".db", ".lnk", ".url", ".tmp", ".bak", ".part", ".lock", ".zip", ".7z", ".rar"),
}
# Hidden files, Office's lock files, and what Windows and macOS leave in folders.
_LITTER = re.compile(
    r"(?i)[.$]|~\$|__MACOSX$|__pycache__$|Icon\r|(readme|licen[cs]e)(\.txt)?$|.*~$"
)


def files_in(paths: Iterable[Path]) -> list[Path]:
    """The paths, with each folder or wildcard replaced by its files in natural order."""
    found = []
    for path in paths:
        if reachable(path).is_dir():
            found += _in_order(_measurements_under(path)) or [path]
        # The Windows shell leaves `*.mpt` to the program.
        elif set("*?") & set(str(path).removeprefix(path.anchor)) and not path.exists():
            found += list(dict.fromkeys(_matches(path))) or [path]
        else:
            found.append(path)
    return found


def chosen_entries(entries: list[Entry], sweep: int | None, channel: str | None) -> list[Entry]:
    """None stands for all."""
    chosen = [e for e in entries if not channel or e.spectrum.channel.lower() == channel.lower()]
    if not chosen:
        present = listed(dict.fromkeys(entry.spectrum.channel for entry in entries))
        raise InputError(f"There is no channel {channel}, only {present}.")
    sweeps = counted(len({entry.spectrum.sweep for entry in chosen}), "sweep")
    chosen = [entry for entry in chosen if sweep in (None, entry.spectrum.sweep)]
    if not chosen:
        raise InputError(f"There is no sweep {sweep}, only {sweeps}.")
    return chosen


def answers_by_file(files: Sequence[Path], answers: Answers) -> list[tuple[Path, Answers]]:
    """The answer goes to the files that raise a question, and to those headed like them.

    Where none does, it is meant to overrule, and goes to all tables of its kind.
    """
    if answers.given is None or len(files) < 2:
        return [(file, answers) for file in files]
    is_log, plain = isinstance(answers.given, LogMapping), Answers(wanted=type(answers.given))
    asked: set[tuple[str, ...]] = set()
    headings: dict[Path, tuple[str, ...]] = {}
    for file in files:
        # Left to itself, a table with no headings shows by its shape whether it is a spectrum.
        for attempt in (Answers(), replace(plain, always_ask=True)):
            try:
                if bool(read_file(file, attempt).spectra) == is_log:
                    break
            except MappingNeededError as error:
                if is_log and error.table.swept_column is not None:
                    break
                headings[file] = tuple(error.table.headings)
                if not attempt.always_ask:
                    asked.add(headings[file])
                break
            except InputError:
                continue
    meant = {file for file, own in headings.items() if own in asked or not asked} or set(files)
    return [(file, answers if file in meant else replace(answers, given=None)) for file in files]


def _in_order(files: Iterable[Path]) -> list[Path]:
    return sorted(files, key=lambda file: natural_key(str(file)))


def _matches(pattern: Path) -> list[Path]:
    """Square brackets are part of a name, and a range of letters only if no name has them."""
    fixed = Path(pattern.anchor)
    parts = list(pattern.parts[bool(pattern.anchor) :])
    while not set("*?") & set(parts[0]):
        fixed /= parts.pop(0)
    rest = "/".join(part if part == "**" else re.sub(r"\*+", "*", part) for part in parts)
    matches = list(fixed.glob(rest.replace("[", "[[]"))) or list(fixed.glob(rest))
    # An ending that is spelt out is wanted, whatever it is.
    is_named = bool(pattern.suffix) and not set("*?") & set(pattern.suffix)
    found = []
    for match in _in_order(matches):
        if match.is_dir():
            found += [] if _is_litter(match, fixed) else _in_order(_measurements_under(match))
        elif _is_measurement(match, fixed, is_named):
            found.append(match)
    return found


def _is_litter(path: Path, folder: Path) -> bool:
    return any(part != ".." and _LITTER.match(part) for part in path.relative_to(folder).parts)


def _is_measurement(file: Path, folder: Path, is_named: bool = False) -> bool:
    may_be = is_named or file.suffix.lower() not in _NOT_DATA
    return may_be and is_file(file) and not _is_litter(file, folder) and not is_own_report(file)


def _measurements_under(folder: Path) -> list[Path]:
    inside = [file for file in paths_under(folder) if _is_measurement(file, folder)]
    # EC-Lab's text export stands beside the binary file that it was made from.
    exported = {file.with_suffix("") for file in inside if file.suffix.lower() == ".mpt"}
    return [f for f in inside if f.suffix.lower() != ".mpr" or f.with_suffix("") not in exported]
