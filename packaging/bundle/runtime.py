"""Python for Windows, with the program and its dependencies in it."""

import compileall
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import distributions
from pathlib import Path
from py_compile import PycInvalidationMode

from bundle.project import PARTS, PINS, ROOT, BuildError

PACKAGES = "packages"
_X86_64 = b"PE\0\0\x64\x86"
_OWN_VERSION = "{}.{}".format(*sys.version_info)


def unpack_python(embeddable: Path, runtime: Path) -> str:
    """Returns the name of Python's library."""
    advice = 'Take "Windows embeddable package (64-bit)" from python.org.'
    if not zipfile.is_zipfile(embeddable):
        raise BuildError(f"{embeddable} is missing or is no zip file. {advice}")
    with zipfile.ZipFile(embeddable) as archive:
        names = archive.namelist()
        found = next(filter(None, (re.fullmatch(r"python3(\d+)\._pth", n) for n in names)), None)
        if not found or "python.exe" not in names:
            raise BuildError(f"{embeddable} is not an embeddable Python. {advice}")
        if _X86_64 not in archive.read("python.exe")[:1024]:
            raise BuildError(f"{embeddable} is for another processor. {advice}")
        if (version := f"3.{found[1]}") != _OWN_VERSION:
            raise BuildError(
                f"{embeddable} is Python {version}, which cannot read the bytecode of this "
                f"Python {_OWN_VERSION}. Run the build with Python {version}."
            )
        archive.extractall(runtime)
    stem = f"python3{found[1]}"
    # With no "import site", nothing that another Python on the PC has installed can leak in.
    (runtime / found[0]).write_text(f"{stem}.zip\n.\n{PACKAGES}\n", encoding="utf-8")
    shutil.copy(PARTS / "eisbreaker_start.py", runtime)
    return f"{stem}.dll"


def fetch_uv(work: Path) -> Path:
    """pip cannot do its job: it would leave out what is required on Windows only."""
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--only-binary", ":all:"]
    subprocess.run([*pip, "--target", work / "tools", "-c", PINS, "uv"], check=True)
    return work / "tools" / "bin" / "uv"


def install_for_windows(uv: Path, target: Path, *wanted: str | Path) -> None:
    command: list[str | Path] = [uv, "pip", "install", "--quiet", "--python", sys.executable]
    command += ["--python-platform", "x86_64-pc-windows-msvc", "--only-binary", ":all:"]
    command += ["--link-mode", "copy", "--target", target, "-c", PINS]
    subprocess.run([*command, *wanted], check=True)


def install_program(packages: Path, work: Path) -> None:
    uv = fetch_uv(work)
    # Built from a copy, so that no stale build folder can add to it.
    source = work / "source"
    for name in ("eisbreaker", "docs"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    wheel = ["build", "--quiet", "--wheel", "--python", sys.executable]
    subprocess.run([uv, *wheel, "--out-dir", work / "wheel", source], check=True)
    install_for_windows(uv, packages, *(work / "wheel").glob("*.whl"))
    if loose := unpinned(packages, PINS.read_text(encoding="utf-8")):
        raise BuildError(f"Only tested versions are shipped. Pin in constraints.txt: {loose}")


def unpinned(packages: Path, constraints: str) -> list[str]:
    def plain(name: str) -> str:
        return re.sub(r"[-_.]+", "-", name).lower()

    known = {"eisbreaker", *map(plain, re.findall(r"^([\w.-]+)==", constraints, re.M))}
    installed = distributions(path=[str(packages)])
    return sorted(f"{d.name}=={d.version}" for d in installed if plain(d.name) not in known)


def precompile(packages: Path) -> None:
    """Or the first start would take several times as long, and every start in a read-only folder.

    The bytecode is not checked against the source, since unpacking changes the dates of files.
    Qt's own modules get none, so that replacing them takes effect.
    """
    compileall.compile_dir(
        packages,
        quiet=1,
        rx=re.compile(rf"{PACKAGES}[/\\](PySide6|shiboken6)[/\\]"),
        stripdir=str(packages),
        invalidation_mode=PycInvalidationMode.UNCHECKED_HASH,
    )
