"""The two small programs that start Python: one for the window, one for the command line."""

import shutil
import subprocess
from pathlib import Path

from bundle.project import ICON, PARTS, PROJECT, VERSION, version_numbers

COMPILER, RESOURCE_COMPILER = "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-windres"


def compile_launchers(program: Path, python_library: str, work: Path) -> None:
    for source in (ICON, *PARTS.glob("launcher.*")):
        shutil.copy(source, work)
    (work / "build.h").write_text(
        f'#define VERSION "{VERSION}"\n'
        f"#define VERSION_NUMBERS {','.join(version_numbers(VERSION))}\n"
        f'#define PYTHON_LIBRARY L"{python_library}"\n'
        f'#define WINDOW_ENTRY L"{PROJECT["gui-scripts"]["eisbreaker-window"]}"\n'
        f'#define CONSOLE_ENTRY L"{PROJECT["scripts"]["eisbreaker"]}"\n',
        encoding="utf-8",
    )
    subprocess.run([RESOURCE_COMPILER, "launcher.rc", "resources.o"], cwd=work, check=True)
    (program / "command-line").mkdir()
    # The stack is at least as deep as python.exe's, which Python's recursion limit counts on.
    common = ["-municode", "-Os", "-s", "-Wall", "-Werror", "-Wl,--stack,4194304"]
    for folder, flags in ((program, ["-mwindows", "-DWINDOW"]), (program / "command-line", [])):
        files = ["launcher.c", "resources.o", "-o", str(folder / "eisbreaker.exe")]
        subprocess.run([COMPILER, *common, *flags, *files], cwd=work, check=True)
