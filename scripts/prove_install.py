"""Installs the program in a clean environment outside the checkout, and runs the example to a PDF.

python scripts/prove_install.py          from a wheel
python scripts/prove_install.py --git    from this checkout's last commit, as a git URL
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
IN_THE_WINDOW = """
from PySide6.QtWidgets import QApplication
from eisbreaker.app.gui.startup import runtime
from eisbreaker.app.gui.dialogs.help_browser import HelpBrowser
from eisbreaker.app.gui.shell.window import MainWindow
from eisbreaker.io.sources.examples import FOLDER, flow_cell_example

runtime.prepare(QApplication([]))
window = MainWindow()
window.document.reset(flow_cell_example())
assert "Breakdown" in HelpBrowser(window).text.toPlainText()
print(FOLDER)
"""


def run(*command: object, folder: Path) -> str:
    settings = {"QT_QPA_PLATFORM": "offscreen", "EISBREAKER_HOME": str(folder), "PYTHONPATH": ""}
    words = [str(word) for word in command]
    return subprocess.check_output(words, cwd=folder, env=os.environ | settings, encoding="utf-8")


def built_wheel(folder: Path) -> Path:
    # Built from a copy, so that no stale build folder can add to it.
    left_out = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, folder / "source", ignore=left_out)
    run(sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "./source", folder=folder)
    return next(folder.glob("*.whl"))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = f"git+{ROOT.as_uri()}" if "--git" in sys.argv else built_wheel(folder)
        run(sys.executable, "-m", "venv", "clean", folder=folder)
        tools = folder / "clean" / ("Scripts" if os.name == "nt" else "bin")
        pins = ROOT / "constraints.txt"
        run(
            tools / "python",
            "-m",
            "pip",
            "install",
            "-q",
            "--no-compile",
            "-c",
            pins,
            source,
            folder=folder,
        )
        examples = Path(run(tools / "python", "-c", IN_THE_WINDOW, folder=folder).strip())
        assert folder.resolve() in examples.resolve().parents, "the checkout was imported"
        job = ["fit", examples / "simulated-cathode.mpt", "--model", "porous", "--auto-mask"]
        job += ["--cell", examples / "flow-cell.toml", "--report", "example.pdf"]
        run(tools / "eisbreaker", *job, folder=folder)
        assert (folder / "example.pdf").read_bytes().startswith(b"%PDF")
    print("The installed program ran the example through to a PDF.")


if __name__ == "__main__":
    main()
