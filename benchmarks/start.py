"""From the start of a process to its first answer, for checkouts of the program in turns.

usage: start.py FILE [CHECKOUT ...] [--repeats N]

The window needs a display. Its answer is the first paint after the spectrum has a fit.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

MAIN = "import sys; from eisbreaker.app.main import main; main(sys.argv[1:])"
COMMAND = f"{MAIN}; import time; print(time.time(), time.process_time())"
WINDOW = f"""
import os, time
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def look():
    for window in QApplication.topLevelWidgets():
        if hasattr(window, "document") and any(e.fit for e in window.document.project.entries):
            QApplication.processEvents()
            window.repaint()
            print(time.time(), time.process_time(), flush=True)
            os._exit(0)
    QTimer.singleShot(10, look)

run = QApplication.exec
QApplication.exec = lambda *_: (look(), run())[1]
{MAIN}
"""


def timed(code: str, words: list[str], checkout: Path, cache: str) -> tuple[float, float]:
    """Seconds on the wall and of the CPU, with compiled modules as an installation has them."""
    with tempfile.TemporaryDirectory() as home:
        settings = {"PYTHONPATH": str(checkout), "PYTHONPYCACHEPREFIX": cache}
        settings |= {"PYTHONDONTWRITEBYTECODE": "", "XDG_CACHE_HOME": cache}
        settings |= dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"), home)
        start = time.time()
        output = subprocess.check_output(
            [sys.executable, "-c", code, *words], cwd=home, env=os.environ | settings, timeout=120
        )
    end, cpu = map(float, output.split()[-2:])
    return end - start, cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("checkouts", nargs="*", type=Path, default=[Path(__file__).parents[1]])
    parser.add_argument("--repeats", type=int, default=7)
    arguments = parser.parse_args()
    file, checkouts = str(arguments.file.resolve()), [c.resolve() for c in arguments.checkouts]
    jobs = {"command line": (COMMAND, ["fit", file, "--area", "5"]), "window": (WINDOW, [file])}
    with tempfile.TemporaryDirectory() as cache:
        for title, job in jobs.items():
            turns = range(1 + arguments.repeats)
            # The first turn compiles the modules.
            times = [[timed(*job, checkout, cache) for checkout in checkouts] for _ in turns][1:]
            for checkout, (wall, cpu) in zip(checkouts, np.median(times, axis=0), strict=True):
                print(f"{title:14}{wall:6.2f} s, {cpu:5.2f} s of CPU  {checkout}", flush=True)


if __name__ == "__main__":
    main()
