"""Runs the tests with Python for Windows and the pinned Windows wheels, under Wine.

    python scripts/under_wine.py --python EMBEDDABLE.zip --runtime ucrtbase.dll   # once
    python scripts/under_wine.py                                # all tests
    python scripts/under_wine.py -m eisbreaker --example        # or any arguments for Python

docs/windows.md says what it needs.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = Path(os.environ.get("EISBREAKER_WINE") or Path(tempfile.gettempdir(), "eisbreaker-wine"))
PYTHON, PACKAGES, PREFIX = HOME / "python", HOME / "packages", HOME / "prefix"
SYSTEM, READY = PREFIX / "drive_c" / "windows" / "system32", HOME / "ready"
COMPILER = "x86_64-w64-mingw32-gcc"
ENVIRONMENT = {
    "WINEDEBUG": "-all",
    **os.environ,
    # The wheels come uncompiled, and each process would compile them again.
    "PYTHONDONTWRITEBYTECODE": "",
    "WINEPREFIX": str(PREFIX),
    # Microsoft's C runtime before Wine's, and no debugger or installer that waits for a click.
    "WINEDLLOVERRIDES": "ucrtbase=n,b;mscms=n,b;winedbg.exe=d;mscoree=d;mshtml=d",
}
RANDOM_BYTES = """
__declspec(dllimport) unsigned char SystemFunction036(void *buffer, unsigned long size);
__declspec(dllexport) int ProcessPrng(void *buffer, unsigned long long size) {
    return SystemFunction036(buffer, size);
}
"""


def wine() -> str:
    # Debian keeps the 64-bit loader off the path; its `wine` asks for the 32-bit one.
    folders = os.pathsep.join(["/usr/lib/wine", os.environ["PATH"]])
    found = shutil.which("wine64", path=folders) or shutil.which("wine")
    return found or sys.exit("Wine is not installed.")


def set_up(archive: Path, runtime: Path) -> None:
    if not shutil.which(COMPILER):
        sys.exit(f"{COMPILER} is not installed: on Debian it is in gcc-mingw-w64-x86-64-win32.")
    READY.unlink(missing_ok=True)
    shutil.rmtree(PYTHON, ignore_errors=True)
    with zipfile.ZipFile(archive) as embeddable:
        embeddable.extractall(PYTHON)
    shutil.copyfile(runtime, PYTHON / "ucrtbase.dll")
    install_wheels()
    subprocess.run([wine(), "winecfg", "-v", "win10"], env=ENVIRONMENT, check=True)
    supply_missing_libraries()
    READY.write_text(recipe(), encoding="utf-8")


def path_file() -> Path:
    """Such as python311._pth. It alone sets where an embeddable Python looks for modules."""
    return next(PYTHON.glob("python3*._pth"))


def recipe() -> str:
    return (ROOT / "constraints.txt").read_text(encoding="utf-8")


def install_wheels() -> None:
    shutil.rmtree(PACKAGES, ignore_errors=True)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    # pip judges markers by this system, so it would leave out what is needed only on Windows.
    wanted = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    wanted += ["colorama", "tzdata"]
    target = ["--platform=win_amd64", f"--python-version={path_file().stem[6:]}"]
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--only-binary=:all:"]
    pinned = ["--constraint", str(ROOT / "constraints.txt")]
    subprocess.run([*pip, *target, f"--target={PACKAGES}", *pinned, *wanted], check=True)


def supply_missing_libraries() -> None:
    """Stand-ins for parts of Windows 10 that the wheels link to and Wine 8 lacks."""
    converters = re.findall(
        rb"\0((?:ucnv|UCNV)_\w+)(?=\0)", (PACKAGES / "PySide6" / "Qt6Core.dll").read_bytes()
    )
    colours = ["OpenColorProfileW", "CloseColorProfile", "GetColorProfileFromHandle"]
    unavailable = {
        SYSTEM / "icuuc.dll": sorted({name.decode() for name in converters}),
        PYTHON / "mscms.dll": [*colours, "WcsCreateIccProfile"],
    }
    sources = {
        library: "".join(f"__declspec(dllexport) long long {n}() {{ return 0; }}\n" for n in names)
        for library, names in unavailable.items()
    }
    for library, source in (sources | {SYSTEM / "bcryptprimitives.dll": RANDOM_BYTES}).items():
        build = [COMPILER, "-shared", "-o", str(library), "-xc", "-", "-ladvapi32"]
        subprocess.run(build, input=source, text=True, check=True)


def run(arguments: list[str]) -> int:
    folders = ["Z:" + str(folder).replace("/", "\\") for folder in (ROOT, PACKAGES)]
    lines = [f"{path_file().stem}.zip", ".", *folders, "import site"]
    # Another run may be reading it.
    if path_file().read_text(encoding="utf-8").splitlines() != lines:
        path_file().write_text("\n".join(lines), encoding="utf-8")
    call = [wine(), str(PYTHON / "python.exe"), *arguments]
    # Under Wine, Python fails on standard streams that are a terminal or a file.
    pipes = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(call, 0, env=ENVIRONMENT, stdin=subprocess.DEVNULL, **pipes) as python:
        messages = threading.Thread(target=relay, args=(python.stderr, sys.stderr.buffer))
        messages.start()
        relay(python.stdout, sys.stdout.buffer)
        messages.join()
    return python.returncode


def relay(source, sink) -> None:
    while chunk := source.read(1 << 16):
        sink.write(chunk)
        sink.flush()


def main(words: list[str]) -> int:
    if words[:1] and words[0].partition("=")[0] in ("--python", "--runtime", "--help", "-h"):
        layout = argparse.RawDescriptionHelpFormatter
        parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
        parser.add_argument("--python", type=Path, required=True, help="the embeddable package")
        parser.add_argument("--runtime", type=Path, required=True, help="Microsoft's ucrtbase.dll")
        options = parser.parse_args(words)
        set_up(options.python, options.runtime)
        return 0
    if not READY.exists():
        sys.exit(f"Nothing is set up in {HOME} yet: see --help.")
    if READY.read_text(encoding="utf-8") != recipe():
        READY.write_text("", encoding="utf-8")
        install_wheels()
        READY.write_text(recipe(), encoding="utf-8")
    return run(words or ["-m", "pytest", "-q", "-p", "no:cacheprovider", str(ROOT / "tests")])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
