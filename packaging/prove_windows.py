"""Builds the setup, and tries it in a new Wine prefix, from installing to uninstalling.

python packaging/prove_windows.py SPECTRUM --area CM2

It borrows Python and Windows' own libraries from the folder that scripts/under_wine.py sets up.
What it builds is for this trial alone, and is deleted. docs/windows.md has the details.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from bundle.building import build
from bundle.project import ROOT, VERSION, BuildError
from proof.steps import Proof
from proof.wine import WINE, ProofError, clean_wine

_TOOLS = (WINE, "Xvfb", "xdotool", "import", "pdftotext", "prlimit")
_BESIDE_PYTHON = ("ucrtbase.dll", "mscms.dll")
_IN_THE_PREFIX = ("icuuc.dll", "bcryptprimitives.dll")


def arguments() -> argparse.Namespace:
    lender = os.environ.get("EISBREAKER_WINE") or Path(tempfile.gettempdir(), "eisbreaker-wine")
    parser = argparse.ArgumentParser(description="Tries the Windows setup under Wine.")
    parser.add_argument("spectrum", type=Path, help="a file that opens with no question")
    parser.add_argument("--area", required=True, metavar="CM2", help="its electrode's area")
    parser.add_argument("--borrow", type=Path, default=lender, help="default: %(default)s")
    parser.add_argument("--built", type=Path, help="try the setup and the zip in this folder")
    parser.add_argument("--compress", action="store_true", help="as for a release; slow")
    parser.add_argument("--pictures", type=Path, default=ROOT / "build" / "proof")
    return parser.parse_args()


def repacked(python: Path, archive: Path) -> Path:
    with zipfile.ZipFile(archive, "w") as embeddable:
        for file in python.iterdir():
            if file.is_file() and file.name not in _BESIDE_PYTHON:
                embeddable.write(file, file.name)
    return archive


def prove(options: argparse.Namespace, folder: Path) -> None:
    if missing := [tool for tool in _TOOLS if not shutil.which(tool)]:
        raise ProofError(
            f"This needs {', '.join(missing)}. On Debian:\n"
            "  sudo apt install wine64 xvfb xdotool imagemagick poppler-utils fonts-dejavu-core"
        )
    if not options.spectrum.is_file():
        raise ProofError(f"There is no file {options.spectrum}.")
    python = next((file.parent for file in options.borrow.glob("*/python3*._pth")), None)
    if python is None:
        raise ProofError(f"There is no Python in {options.borrow}. Run scripts/under_wine.py.")
    if options.built:
        names = (f"eisbreaker-{VERSION}-{end}" for end in ("setup.exe", "portable.zip"))
        setup, portable = (options.built.resolve() / name for name in names)
    else:
        setup, portable = build(repacked(python, folder / "python.zip"), folder, options.compress)
    print(*(f"{file.name}: {file.stat().st_size / 1e6:.1f} MB" for file in (setup, portable)))
    pictures = options.pictures.resolve()
    pictures.mkdir(parents=True, exist_ok=True)
    system = options.borrow / "prefix/drive_c/windows/system32"
    with clean_wine(folder) as wine:
        wine.boot([*(python / n for n in _BESIDE_PYTHON), *(system / n for n in _IN_THE_PREFIX)])
        proof = Proof(wine, setup, options.spectrum, options.area, pictures)
        try:
            proof.install()
            proof.make_a_report_in_the_window()
            proof.fail_to_upgrade()
            proof.upgrade()
            proof.load_everything()
            proof.uninstall()
            proof.use_the_portable_zip(portable)
        except (ProofError, subprocess.SubprocessError) as error:
            wine.photograph(pictures / "failure.png")
            logs = "".join(log.read_text("utf-8") for log in wine.drive.rglob("errors.log"))
            raise ProofError(f"{logs}{error}\nThe screen: {pictures / 'failure.png'}") from None
    print(f"The setup works under Wine. Look at the window and the report in {pictures}.")


def main() -> None:
    options = arguments()
    with tempfile.TemporaryDirectory() as folder:
        try:
            prove(options, Path(folder))
        except (BuildError, ProofError, subprocess.SubprocessError) as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
