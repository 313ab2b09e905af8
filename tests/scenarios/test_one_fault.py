"""A fault in one spectrum costs only that spectrum, which is named."""

import json
import shutil
from pathlib import Path

import pytest
from support import inject_fault

import eisbreaker
from eisbreaker.app.main import main

pytestmark = pytest.mark.usefixtures("examples")
FILES = [f"simulated-felt-{flow}mLmin.mpt" for flow in ("05", "10", "20")]
BAD, FLAGS = "felt-10", ["--area", "5"]
FITTING = "models.study.changes.refitting._fit"
ANALYSING = "models.study.analysis.analysis.splitting_of"


def run(capsys, *words):
    status = main([*words, "--json"])
    out, err = capsys.readouterr()
    return status, json.loads(out), err


@pytest.mark.parametrize("place", [FITTING, ANALYSING])
def test_fit_and_its_reports_keep_the_others(place, monkeypatch, capsys):
    inject_fault(monkeypatch, place, BAD)
    reports = ["--report", "r.pdf", "--report", "r.xlsx", "--report", "r.csv"]
    status, records, message = run(capsys, "fit", *FILES, *FLAGS, *reports)
    assert status == 1 and ["split" in each for each in records] == [True, False, True]
    assert BAD in message and "injected" in records[1]["error"]
    assert len(list(Path().glob("r.*"))) == 3 and "injected" in Path("r.csv").read_text("utf-8")


@pytest.mark.parametrize(
    "place",
    [
        "models.study.analysis.stored_results._fast_end",
        "io.display.series.series_views.quantities_of",
    ],
)
def test_a_trend_goes_on_without_it(place, monkeypatch, capsys):
    inject_fault(monkeypatch, place, BAD)
    _, record, _ = run(capsys, "trend", *FILES, *FLAGS)
    assert any(BAD in text and "injected" in text for text in record["warnings"])


def test_a_fault_in_its_record_or_its_pages_leaves_the_others_theirs(monkeypatch, capsys):
    inject_fault(monkeypatch, "app.cli.outputs.fit_record", BAD)
    inject_fault(monkeypatch, "io.reports.report.verdict_on", BAD)
    reports = ["--report", "r.pdf", "--report", "r.xlsx", "--report", "r.csv"]
    status, records, message = run(capsys, "fit", *FILES, *FLAGS, *reports)
    assert status == 1 and ["split" in each for each in records] == [True, False, True]
    assert message.count("Left out") == len(list(Path().glob("r.*"))) == 3
    assert "Left out: “simulated-felt-10mLmin”" in Path("r.csv").read_text("utf-8")


def test_a_figure_goes_on_without_it(monkeypatch, capsys):
    run(capsys, "fit", *FILES, *FLAGS, "--save", "p.eisb")
    inject_fault(monkeypatch, "io.display.spectrum.spectrum_views.Scale.factor", BAD)
    status, _, message = run(capsys, "plot", "p.eisb", "f.svg")
    assert status == 1 and BAD in message and "felt-20" in Path("f.svg").read_text("utf-8")


def test_a_watch_goes_on_without_it(monkeypatch, capsys):
    Path("run").mkdir()
    for file in FILES:
        shutil.copy(file, "run")
    inject_fault(monkeypatch, "io.readers.read.replace", "felt-05")
    inject_fault(monkeypatch, "app.cli.outputs.fit_record", BAD)
    status, records, message = run(capsys, "watch", "run", *FLAGS, "--until-quiet", "0.1")
    assert status == 1 and ["split" in each for each in records] == [False, True]
    assert "felt-05" in message and BAD in message


def test_python_warns_and_goes_on(monkeypatch):
    inject_fault(monkeypatch, "app.api.functions.verdict_on", BAD)
    with pytest.warns(UserWarning, match=BAD):
        assert len(eisbreaker.check(FILES)) == 2
