"""A new Wine prefix on a screen of its own, worked by keyboard."""

import os
import shutil
import struct
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

_Found = TypeVar("_Found")
WINE, SERVER = "/usr/lib/wine/wine64", "/usr/lib/wine/wineserver"
_PATIENCE_S = 300
# Windows' own font is missing, and Qt would fall back on one with serifs. 9 points, as a LOGFONT.
_FONT = struct.pack("<5i8x64s", -12, 0, 0, 0, 400, "DejaVu Sans".encode("utf-16-le")).hex()


class ProofError(Exception):
    pass


def wait_for(look: Callable[[], _Found], what: str) -> _Found:
    deadline = time.monotonic() + _PATIENCE_S
    while not (found := look()):
        if time.monotonic() > deadline:
            raise ProofError(f"Waited in vain for {what}.")
        time.sleep(0.5)
    return found


class Wine:
    def __init__(self, folder: Path, display: str) -> None:
        self.prefix = folder / "prefix"
        self.drive = self.prefix / "drive_c"
        # Wine links Documents to the home folder, so that must not be the real one.
        (folder / "home").mkdir()
        self.environment = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder / "home"),
            "LANG": "C.UTF-8",
            "DISPLAY": display,
            "WINEPREFIX": str(self.prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "ucrtbase,mscms=n,b;winedbg.exe,winemenubuilder.exe=d;mscoree=",
        }

    def boot(self, system_libraries: Iterable[Path]) -> None:
        """The libraries are those that Windows has and Wine lacks."""
        self.run("winecfg", "-v", "win10")
        self.set(r"HKCU\Software\Wine\X11 Driver", "Managed", "N")
        for use in ("MessageFont", "MenuFont", "IconFont", "StatusFont"):
            self.set(r"HKCU\Control Panel\Desktop\WindowMetrics", use, _FONT, "REG_BINARY")
        self.settle()
        for library in system_libraries:
            shutil.copy(library, self.drive / "windows" / "system32")

    def path(self, path: Path) -> str:
        """As Windows writes it."""
        inside = path.is_relative_to(self.drive)
        return (f"C:/{path.relative_to(self.drive)}" if inside else f"Z:{path}").replace("/", "\\")

    def run(self, *words: str | Path, status: int | None = 0) -> str:
        done = subprocess.run(
            [WINE, *words],
            env=self.environment,
            cwd=self.prefix.parent,
            input="",
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=10 * _PATIENCE_S,
        )
        if status not in (None, done.returncode):
            raise ProofError(f"{words} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
        return done.stdout

    @contextmanager
    def started(
        self, *words: str | Path, folder: Path | None = None, largest_file: int | None = None
    ) -> Iterator[subprocess.Popen[bytes]]:
        """Its input ends with the block. Past `largest_file` bytes, it meets a full disk."""
        limit = ["prlimit", f"--fsize={largest_file}"] if largest_file else []
        with subprocess.Popen(
            [*limit, WINE, *words],
            env=self.environment,
            cwd=folder or self.prefix.parent,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # As in Python, the limit then fails the write and does not end the program.
            restore_signals=False,
        ) as program:
            yield program

    def switch_off(self) -> None:
        subprocess.run([SERVER, "-k"], env=self.environment)

    def double_click(self, path: Path) -> None:
        quiet = subprocess.DEVNULL
        command = [WINE, "start", self.path(path)]
        subprocess.run(
            command, env=self.environment, stdin=quiet, stdout=quiet, stderr=quiet, check=True
        )

    def merge_file_types(self, *keys: str) -> None:
        """Windows shows a user's own file types under HKCR by itself. Wine 8 does not."""
        for key in keys:
            self.run("reg", "copy", rf"HKCU\Software\Classes\{key}", rf"HKCR\{key}", "/s", "/f")

    def set(self, key: str, name: str, value: str, kind: str = "REG_SZ") -> None:
        self.run("reg", "add", key, "/v", name, "/t", kind, "/d", value, "/f")

    def settle(self) -> None:
        """Waits until every program has ended, and the registry is on disk."""
        subprocess.run([SERVER, "-w"], env=self.environment, timeout=_PATIENCE_S, check=True)

    def registry(self, hive: str) -> str:
        """All of "user" or "system"."""
        self.settle()
        return (self.prefix / f"{hive}.reg").read_text(errors="replace")

    def focus(self, title: str) -> None:
        """Waits for a window whose title matches this pattern."""
        search = ("search", "--onlyvisible", "--name", title)
        found = wait_for(lambda: self._xdotool(*search).split(), f"a window called {title}")
        self._xdotool("sleep", "2", "windowfocus", found[-1], "sleep", "1")

    def click_title_bar(self) -> None:
        """With no window manager, nothing else makes an inactive window active again."""
        self._xdotool("mousemove", "600", "12", "click", "1", "sleep", "1")

    def press(self, *keys: str) -> None:
        for key in keys:
            self._xdotool("key", key)
            time.sleep(1)

    def enter(self, text: str) -> None:
        self.press("Home", "shift+End")
        self._xdotool("type", text)
        self.press("Return")

    def photograph(self, path: Path) -> None:
        subprocess.run(["import", "-window", "root", path], env=self.environment, check=True)

    def _xdotool(self, *words: str) -> str:
        command = ["xdotool", *words]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout


@contextmanager
def clean_wine(folder: Path) -> Iterator[Wine]:
    # With -r, keys do not repeat, however long a busy machine holds one down.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-noreset", "-r"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as screen:
        assert screen.stdout
        wine = Wine(folder, f":{int(screen.stdout.readline())}")
        try:
            yield wine
        finally:
            wine.switch_off()
            screen.terminate()
