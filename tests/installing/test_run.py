"""run.py, with pip's part played by what pip prints in each case."""

import importlib.util
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DONE = (0, "Successfully installed")


def conflict(pin):
    return 1, f"    The user requested (constraint) {pin}\nERROR: ResolutionImpossible: for help"


def absent(requirement):
    return 1, f"ERROR: No matching distribution found for {requirement}"


@pytest.fixture
def script(tmp_path):
    spec = importlib.util.spec_from_file_location("run", ROOT / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.ROOT = tmp_path
    module.ENVIRONMENT = tmp_path / ".venv"
    module.ENVIRONMENT.mkdir()
    (tmp_path / "pyproject.toml").touch()
    (tmp_path / "constraints.txt").write_text("# Tested\nPySide6_Essentials==6.1\nscipy==1.2\n")
    return module


def with_pip(script, *answers):
    """Returns the list that gets the pins of each attempt."""
    attempts = []

    def pip(command):
        assert " --only-binary :all: " in " ".join(command)
        attempts.append(Path(command[command.index("-c") + 1]).read_text().split())
        return answers[len(attempts) - 1]

    script.run = pip
    return attempts


def test_only_the_pin_without_a_wheel_is_given_up(script, capsys):
    attempts = with_pip(script, conflict("pyside6-essentials==6.1"), DONE)
    script.install_packages("")
    assert attempts == [["PySide6_Essentials==6.1", "scipy==1.2"], ["scipy==1.2"]]
    assert "pyside6-essentials does not suit Python" in capsys.readouterr().err


def test_a_conflict_that_names_no_pin_gives_up_all(script):
    attempts = with_pip(script, (1, "ERROR: Packages require a different Python."), DONE)
    script.install_packages("")
    assert attempts[1] == []


@pytest.mark.parametrize(("newest", "advice"), [((3, 0), "too new"), ((9, 0), "macOS 13")])
def test_with_no_version_at_all_it_says_what_is_needed(script, newest, advice):
    script.NEWEST = newest
    with_pip(script, conflict("scipy==1.2"), absent("scipy>=1.1"), absent("scipy>=1.1"))
    with pytest.raises(SystemExit, match=f"version of scipy for Python .*{advice}") as stopped:
        script.install_packages("")
    assert "python.org" in str(stopped.value) and "network" not in str(stopped.value)


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        ("Retrying (Retry(total=0, connect=None)\n" + absent("scipy")[1], "Check the network"),
        (absent("setuptools>=77")[1], "Check the network"),
        ("Retry(total=0) SSL: CERTIFICATE_VERIFY_FAILED", "certificate was refused"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("HINT: this system does not have Windows Long Path support", "path is too long"),
        ("OSError: [WinError 5] Zugriff verweigert", "cannot be written"),
        ("Retrying (Retry(total=4)\nSomething unheard of", "(?s)unheard of.*lines above"),
    ],
)
def test_other_failures_get_their_own_cause_and_no_second_attempt(script, printed, cause):
    attempts = with_pip(script, (1, printed))
    with pytest.raises(SystemExit, match=cause):
        script.install_packages("")
    assert len(attempts) == 1


def test_the_environment_is_made_anew_only_for_another_python(script):
    made = []
    script.make_environment = lambda afresh: made.append(afresh)
    script.install_packages = lambda extras: None
    for python, extras in (("3.15", ""), ("3.15", ""), (sys.version, "[test]"), ("", "")):
        script.environment_python = lambda python=python: python
        script.install(extras)
    assert made == [True, False, True]


def test_an_old_python_is_told_which_to_get(script):
    script.OLDEST = (9, 0)
    with pytest.raises(SystemExit, match=r"needs a 64-bit Python 9\.0 .* from python\.org"):
        script.main([])
