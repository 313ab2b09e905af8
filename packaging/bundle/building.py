"""The whole build: the program's folder, then the setup and the zip that hold it."""

import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

from bundle.launchers import COMPILER, RESOURCE_COMPILER, compile_launchers
from bundle.licences import collect_licences
from bundle.project import ICON, PARTS, VERSION, BuildError, version_numbers
from bundle.pruning import prune
from bundle.runtime import PACKAGES, install_program, precompile, unpack_python

_TOOLS = ("makensis", COMPILER, RESOURCE_COMPILER)
_COMMON_LICENCES = Path("/usr/share/common-licenses")
_ABOUT_SETTINGS = (
    "While this folder exists, eisbreaker keeps its preferences and recovery copies here.\r\n"
    "Without it, they go to the user's own folder, as with an installed eisbreaker.\r\n"
)


def build(embeddable: Path, output: Path, compressed: bool = True) -> tuple[Path, Path]:
    """Returns the setup and the portable zip."""
    if missing := [tool for tool in _TOOLS if not shutil.which(tool)]:
        raise BuildError(
            f"The build needs {', '.join(missing)}. On Debian or Ubuntu:\n"
            "  sudo apt install nsis gcc-mingw-w64-x86-64-win32"
        )
    setup = output / f"eisbreaker-{VERSION}-setup.exe"
    portable = output / f"eisbreaker-{VERSION}-portable.zip"
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        program = work / "eisbreaker"
        _assemble(embeddable, program, work)
        _write_setup(program, work / setup.name, compressed)
        _write_zip(program, work / portable.name, compressed)
        # Only now, so that a failed build leaves nothing that looks finished.
        output.mkdir(parents=True, exist_ok=True)
        for path in (setup, portable):
            shutil.move(work / path.name, path)
    return setup, portable


def _assemble(embeddable: Path, program: Path, work: Path) -> None:
    runtime = program / "runtime"
    packages = runtime / PACKAGES
    compile_launchers(program, unpack_python(embeddable, runtime), work)
    install_program(packages, work)
    collect_licences(packages, runtime / "LICENSE.txt", _COMMON_LICENCES, program / "licences")
    whole = _size(packages)
    prune(packages)
    print(f"Packages: {whole / 1e6:.0f} MB, of which {_size(packages) / 1e6:.0f} MB are kept.")
    precompile(packages)
    print(f"With Python and bytecode: {_size(program) / 1e6:.0f} MB.", flush=True)


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def _write_setup(program: Path, setup: Path, compressed: bool) -> None:
    values = {
        "PROGRAM": program,
        "SETUP": setup,
        "ICON": ICON,
        "VERSION": VERSION,
        "VERSION_NUMBERS": ".".join(version_numbers(VERSION)),
        "SIZE_KB": _size(program) // 1024,
        "COMPRESSED": int(compressed),
    }
    defines = [f"-D{name}={value}" for name, value in values.items()]
    subprocess.run(["makensis", "-V2", "-WX", *defines, str(PARTS / "setup.nsi")], check=True)


def _write_zip(program: Path, portable: Path, compressed: bool) -> None:
    method = zipfile.ZIP_DEFLATED if compressed else zipfile.ZIP_STORED
    with zipfile.ZipFile(portable, "w", method, strict_timestamps=False) as archive:
        for path in sorted(filter(Path.is_file, program.rglob("*"))):
            archive.write(path, path.relative_to(program.parent))
        archive.writestr(f"{program.name}/settings/README.txt", _ABOUT_SETTINGS)
