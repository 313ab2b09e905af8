"""Which files a folder or a wildcard stands for, and which of a file's spectra are wanted."""

from collections.abc import Iterable
from pathlib import Path

from eisbreaker.io.own_reports import is_own_report
from eisbreaker.models.base.errors import InputError
from eisbreaker.models.base.wording import counted, listed, natural_key
from eisbreaker.models.study.project import Entry

_NOT_DATA = {
    ".pdf",
    ".png",
    ".svg",
    ".jpg",
    ".toml",
    ".eisb",
    ".mps",
    ".mpl",
    ".ini",
    ".md",
    ".docx",
}


def files_in(paths: Iterable[Path]) -> list[Path]:
    """The paths, with each folder or wildcard replaced by its files in natural order."""
    found = []
    for path in paths:
        if path.is_dir():
            found += _in_order(_measurements_under(path)) or [path]
        # The Windows shell leaves `*.mpt` to the program.
        elif set("*?") & set(path.name) and not path.exists():
            matches = _in_order(path.parent.glob(path.name))
            found += files_in(match for match in matches if not is_own_report(match)) or [path]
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


def _in_order(files: Iterable[Path]) -> list[Path]:
    return sorted(files, key=lambda file: natural_key(str(file)))


def _measurements_under(folder: Path) -> list[Path]:
    inside = [
        file
        for file in folder.rglob("*")
        if file.is_file()
        and file.suffix.lower() not in _NOT_DATA
        and not any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
        and not is_own_report(file)
    ]
    # EC-Lab's text export stands beside the binary file that it was made from.
    exported = {file.with_suffix("") for file in inside if file.suffix.lower() == ".mpt"}
    return [f for f in inside if f.suffix.lower() != ".mpr" or f.with_suffix("") not in exported]
