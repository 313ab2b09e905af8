"""The program's own folder, and the paths that Windows treats differently."""

import ntpath
import os
import re
import sys
from pathlib import Path

from eisbreaker.models.base.errors import InputError

# Windows stops at 260 characters, and a draft's or a backup's name needs some of them.
_LONG = 220
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³]) *(\..*)?", re.I)
# A colon would not fail: it hides the content in a side stream of another file.
_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]')


def data_folder() -> Path:
    """For preferences, logs and autosaves. EISBREAKER_HOME moves it, for a portable copy."""
    if moved := os.environ.get("EISBREAKER_HOME"):
        return Path(moved)
    variable, usual = {
        "win32": ("LOCALAPPDATA", "AppData/Local"),
        "darwin": ("", "Library/Application Support"),
    }.get(sys.platform, ("XDG_DATA_HOME", ".local/share"))
    return Path(os.environ.get(variable) or Path(os.path.expanduser("~"), usual), "eisbreaker")  # noqa: PTH111 (Path.home raises without a home)


def reachable(path: Path) -> Path:
    """The path in a form that the system opens, however long it is."""
    return Path(extended(ntpath.abspath(path))) if _is_long(path) else path


def paths_under(folder: Path) -> list[Path]:
    """Windows would otherwise leave out, without a word, what lies deeper than its limit."""
    root = Path(extended(ntpath.abspath(folder))) if sys.platform == "win32" else folder
    return [folder / path.relative_to(root) for path in root.rglob("*")]


def _is_long(path: Path) -> bool:
    return sys.platform == "win32" and len(str(path.absolute())) > _LONG


def extended(absolute: str) -> str:
    if absolute.startswith(("\\\\?\\", "\\\\.\\")):
        return absolute
    return "\\\\?\\" + (f"UNC{absolute[1:]}" if absolute.startswith("\\\\") else absolute)


def check_name(path: Path) -> None:
    if sys.platform == "win32" and (fault := windows_objection(path.name)):
        raise InputError(f"{path.name} cannot be written: {fault}.")


def windows_objection(name: str) -> str:
    if device := _DEVICE.fullmatch(name):
        return f"Windows keeps the name {device[1].upper()} for a device"
    if letter := _FORBIDDEN.search(name):
        return f"Windows allows no “{letter[0]}” in a name"
    return ""
