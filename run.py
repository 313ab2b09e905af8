"""Sets up an isolated environment in .venv, then runs the program or its tests.

python run.py              opens the window on the example
python run.py test         runs the tests, with no display
python run.py ARGUMENTS    passes them to eisbreaker, as in: python run.py fit --help
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
_NEEDED = (3, 11)


def install(extras: str) -> None:
    """Does nothing when the environment already matches the project's files."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT) + extras.encode()).hexdigest()[:16]
    done = ENVIRONMENT / f"installed-{digest}"
    if done.exists():
        return
    print("Setting up .venv. The first time, this takes a few minutes.", file=sys.stderr)
    if subprocess.call([sys.executable, "-m", "venv", str(ENVIRONMENT)], stdout=sys.stderr):
        sys.exit("The environment could not be made. On Debian or Ubuntu, install python3-venv.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "-c", "constraints.txt", "-e", f".{extras}"]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The packages could not be installed. Check the network, and run this again.")
    done.touch()


def test(arguments: list) -> int:
    install("[test]")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from eisbreaker.app.gui.startup.display_check import display_problem

    if problem := display_problem():
        print(f"{problem}\nUntil then, the tests of the window are left out.", file=sys.stderr)
        arguments = ["-p", "no:pytest-qt", "--ignore", "tests/scenarios/window", *arguments]
    return subprocess.call([PYTHON, "-m", "pytest", *arguments], cwd=ROOT)


def main(arguments: list) -> int:
    if sys.version_info < _NEEDED:
        sys.exit("eisbreaker needs Python 3.11 or newer, from python.org.")
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    install("")
    return subprocess.call([PYTHON, "-m", "eisbreaker", *(arguments or ["--example"])])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
