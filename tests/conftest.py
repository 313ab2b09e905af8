import os
import shutil
import sys
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
if sys.platform == "win32":
    # There Qt's offscreen platform finds no fonts, and gives every text a false size.
    os.environ["QT_QPA_FONTDIR"] = str(Path(__file__).parents[1] / "eisbreaker/resources/fonts")

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--needs-window", action="store_true", help="fail if no window test ran")


def pytest_sessionfinish(session):
    """Where Qt cannot load, run.py leaves the window's tests out, and all the others pass."""
    config = session.config
    if not config.getoption("--needs-window") or hasattr(config, "workerinput"):
        return
    terminal = config.pluginmanager.get_plugin("terminalreporter")
    if not any("scenarios/window/" in test.nodeid for test in terminal.stats.get("passed", ())):
        terminal.write_line("\nNo test of the window has passed.", red=True)
        session.exitstatus = session.exitstatus or pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True)
def own_home(tmp_path_factory, monkeypatch, request):
    """No test reads or changes what the user has asked the program to remember."""
    home = tmp_path_factory.getbasetemp() / f"home-{id(request.node)}"
    monkeypatch.setenv("EISBREAKER_HOME", str(home))


@pytest.fixture
def examples(tmp_path, monkeypatch):
    """Works in a copy of the example files."""
    from eisbreaker.io.sources.examples import FOLDER  # NumPy must load after the setting above.

    monkeypatch.chdir(shutil.copytree(FOLDER, tmp_path / "examples"))


@pytest.fixture(autouse=True)
def no_hidden_faults(caplog):
    """The program contains a fault in one spectrum, so a test could pass over it."""
    yield
    records = (r for when in ("setup", "call") for r in caplog.get_records(when))
    for error in (r.exc_info[1] for r in records if r.name == "eisbreaker.faults"):
        if "injected" not in str(error):
            raise error
