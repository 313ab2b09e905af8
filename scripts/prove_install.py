"""Installs the program in a clean environment outside the checkout, and runs the main job there.

python scripts/prove_install.py             from a wheel, with the versions in constraints.txt
python scripts/prove_install.py --lowest    with the lowest versions that pyproject.toml allows
python scripts/prove_install.py --git       from this checkout's last commit, as a git URL
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LEFT_OUT = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
# The window from file to report, and each library that reads or writes a file.
MAIN_JOB = ("tests/scenarios/window/test_main_job.py", "tests/io")
IN_THE_WINDOW = """
import eisbreaker
from PySide6.QtWidgets import QApplication
from eisbreaker.app.gui.startup import runtime
from eisbreaker.app.gui.dialogs.help_browser import HelpBrowser
from eisbreaker.app.gui.shell.window import MainWindow
from eisbreaker.io.sources.examples import flow_cell_example

runtime.prepare(QApplication([]))
window = MainWindow()
window.document.reset(flow_cell_example())
assert "Breakdown" in HelpBrowser(window).text.toPlainText()
print(*eisbreaker.__path__)
"""


def run(*command: object, folder: Path) -> str:
    settings = {"QT_QPA_PLATFORM": "offscreen", "EISBREAKER_HOME": str(folder), "PYTHONPATH": ""}
    # The packages come uncompiled, and each process would compile them again.
    environment = os.environ | settings | {"PYTHONDONTWRITEBYTECODE": ""}
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}\nThis failed: {' '.join(words)}")
    return done.stdout


def built_wheel(folder: Path) -> Path:
    # Built from a copy, so that no stale build folder can add to it.
    shutil.copytree(ROOT, folder / "source", ignore=LEFT_OUT)
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "./source", folder=folder)
    return next(folder.glob("*.whl"))


def lowest_versions(folder: Path) -> Path:
    assert all(">=" in each for each in PROJECT["dependencies"]), "a lower bound is missing"
    pins = "\n".join(PROJECT["dependencies"]).replace(">=", "==")
    (folder / "lowest.txt").write_text(pins, encoding="utf-8")
    return folder / "lowest.txt"


def files_of(package: Path) -> set[Path]:
    files = (path.relative_to(package) for path in package.rglob("*") if path.is_file())
    return {file for file in files if "__pycache__" not in file.parts}


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = f"git+{ROOT.as_uri()}" if "--git" in sys.argv else built_wheel(folder).as_uri()
        pins = lowest_versions(folder) if "--lowest" in sys.argv else ROOT / "constraints.txt"
        run(sys.executable, "-m", "venv", "clean", folder=folder)
        tools = folder / "clean" / ("Scripts" if os.name == "nt" else "bin")
        python = tools / "python"
        install = [python, "-m", "pip", "install", "-q", "--no-compile", "-c", pins]
        # At first with nothing that only the tests need.
        run(*install, source, folder=folder)
        package = Path(run(python, "-c", IN_THE_WINDOW, folder=folder).strip())
        assert folder.resolve() in package.resolve().parents, "the checkout was imported"
        # Some modules, such as the types of cell, are only ever found by listing their folder.
        missing = files_of(ROOT / "eisbreaker") - files_of(package)
        assert not missing, f"not installed: {sorted(map(str, missing))}"
        examples = package / "resources" / "examples"
        job = ["fit", examples / "simulated-cathode.mpt", "--model", "porous", "--auto-mask"]
        job += ["--cell", examples / "flow-cell.toml", "--report", "example.pdf"]
        run(tools / "eisbreaker", *job, folder=folder)
        assert (folder / "example.pdf").read_bytes().startswith(b"%PDF")

        run(*install, *PROJECT["optional-dependencies"]["test"], folder=folder)
        shutil.copytree(ROOT / "tests", folder / "tests", ignore=LEFT_OUT)
        shutil.copy(ROOT / "pyproject.toml", folder)
        print(run(python, "-m", "pytest", "-q", "--needs-window", *MAIN_JOB, folder=folder))
    print("The installed program ran the main job.")


if __name__ == "__main__":
    main()
