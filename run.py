"""Sets up an isolated environment in .venv, then runs the program or its tests.

python run.py              opens the window on the example
python run.py test         runs the tests, with no display
python run.py ARGUMENTS    passes them to eisbreaker, as in: python run.py fit --help
"""

# An old Python must get as far as the message that it is too old, so the syntax here is plain.
import hashlib
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
# Every version in constraints.txt has a wheel for these, on Windows, macOS and Linux.
OLDEST, NEWEST = (3, 11), (3, 14)
_RIGHT_PYTHON = "the 64-bit Python {}.{} from python.org".format(*NEWEST)

_NO_NETWORK = "The package index cannot be reached. Check the network and any proxy."
# What pip prints, and what it means. The first that matches counts.
_CAUSES = {
    r"No space left|Errno 28|WinError 112|Disk quota": "The disk is full. Free about 2 GB.",
    r"Long Path|WinError 206|File name too long": (
        "This folder's path is too long. Move the folder nearer to the top of the drive."
    ),
    r"WinError (5|32)\b|Permission denied|Read-only file system": (
        "A file cannot be written. Close eisbreaker, or move this folder to one of your own."
    ),
    r"CERTIFICATE_VERIFY_FAILED": (
        "The package index's certificate was refused. Check the PC's clock, or ask whoever runs "
        "your network for the certificate to name in PIP_CERT."
    ),
    # The last retry has failed, a download has broken off, or even setuptools is not to be had.
    r"Retry\(total=0|Max retries exceeded|ReadTimeoutError: |incomplete-download"
    r"|No matching distribution found for setuptools": _NO_NETWORK,
}
_NO_VERSION = r"No matching distribution|ResolutionImpossible|requires? a different Python"


def install(extras: str) -> None:
    """Does nothing when the environment already matches the project's files."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT) + extras.encode()).hexdigest()[:16]
    done, made_by = ENVIRONMENT / f"installed-{digest}", environment_python()
    if done.exists() and made_by:
        return
    print("Setting up .venv. The first time, this takes a few minutes.", file=sys.stderr)
    # Packages that were installed for another Python would not load.
    make_environment(afresh=made_by != sys.version)
    install_packages(extras)
    done.touch()


def environment_python() -> str:
    """Its version. Empty when there is none, or the Python that made it has been removed."""
    status, printed = run([PYTHON, "-I", "-c", "import sys; print(sys.version)"])
    return "" if status else printed.strip()


def make_environment(afresh: bool) -> None:
    status, printed = run([sys.executable, "-m", "venv", *["--clear"] * afresh, str(ENVIRONMENT)])
    if status:
        lacks_venv = re.search(r"ensurepip is not|No module named '?(venv|ensurepip)", printed)
        advice = "This Python lacks venv. On Debian or Ubuntu, install python3-venv."
        stop(printed, advice if lacks_venv else cause_in(printed))


def install_packages(extras: str) -> None:
    """Gives up a tested version only where this Python or system has no wheel of it."""
    text = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    pins = {plain(line): line for line in text.splitlines() if re.match(r"[\w.-]+==", line)}
    chosen = ENVIRONMENT / "constraints.txt"
    # Wheels only: building NumPy or Qt from source would need a compiler, and hours.
    pip = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--only-binary", ":all:"]
    while True:
        chosen.write_text("\n".join(pins.values()), encoding="utf-8")
        status, printed = run([*pip, "-c", str(chosen), "-e", f".{extras}"])
        if not status:
            return
        cause = cause_in(printed)
        if cause or not re.search(_NO_VERSION, printed):
            stop(printed, cause)
        if not pins:
            stop(printed, no_version_advice(printed))
        blamed = sorted(set(map(plain, blamed_in(printed))) & set(pins))
        print(
            f"The tested version of {', '.join(blamed) or 'a package'} does not suit "
            f"{this_python()}. Looking for another.",
            file=sys.stderr,
        )
        pins = {name: pin for name, pin in pins.items() if blamed and name not in blamed}


def plain(requirement: str) -> str:
    """The package's name, in the one spelling that pip takes all others for."""
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def blamed_in(printed: str) -> list:
    return re.findall(r"(?:requested \(constraint\)|distribution found for) ([\w.-]+)", printed)


def cause_in(printed: str) -> str:
    return next((cause for sign, cause in _CAUSES.items() if re.search(sign, printed)), "")


def this_python() -> str:
    system = f"macOS {platform.mac_ver()[0]}" if sys.platform == "darwin" else platform.system()
    bits = 64 if sys.maxsize > 2**32 else 32
    return f"Python {platform.python_version()} ({bits}-bit) on {system}, {platform.machine()}"


def no_version_advice(printed: str) -> str:
    lacking = " and ".join(blamed_in(printed)) or "one of the packages"
    fact = f"There is no ready-made version of {lacking} for {this_python()}."
    if sys.version_info[:2] > NEWEST:
        return f"{fact} This Python is too new: install {_RIGHT_PYTHON}, and run this with it."
    return (
        f"{fact} eisbreaker runs with {_RIGHT_PYTHON} on Windows 10 or later and on macOS 13 or "
        "later, and on a Linux with glibc 2.34 or later."
    )


def run(command: list) -> tuple:
    """The exit status, and all that was printed."""
    try:
        done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    except OSError as error:
        return 1, str(error)
    return done.returncode, done.stdout.decode(errors="replace")


def stop(printed: str, cause: str) -> None:
    last_lines = "\n".join(line[:300] for line in printed.strip().splitlines()[-15:])
    cause = cause or "The lines above say why."
    sys.exit(f"{last_lines}\n\neisbreaker could not be set up. {cause}")


def test(arguments: list) -> int:
    install("[test]")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from eisbreaker.app.gui.startup.display_check import display_problem

    problem = display_problem()
    if problem:
        print(f"{problem}\nUntil then, the tests of the window are left out.", file=sys.stderr)
        arguments = ["-p", "no:pytest-qt", "--ignore", "tests/scenarios/window", *arguments]
    return subprocess.call([PYTHON, "-m", "pytest", *arguments], cwd=ROOT)


def main(arguments: list) -> int:
    if sys.version_info < OLDEST or sys.maxsize < 2**32:
        needed = "a 64-bit Python {}.{} or newer".format(*OLDEST)
        sys.exit(f"eisbreaker needs {needed}. This is {this_python()}. Install {_RIGHT_PYTHON}.")
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    install("")
    return subprocess.call([PYTHON, "-m", "eisbreaker", *(arguments or ["--example"])])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
