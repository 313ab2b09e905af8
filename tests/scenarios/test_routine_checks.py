"""Comparing and checking from the command line and from Python, and what is stored of it."""

from pathlib import Path

import openpyxl
import pytest
from simulated_series import DRIER, USUAL, spectrum_of
from support import command, write_csv

import eisbreaker
from eisbreaker.io.stored.method_file import load_method, save_method
from eisbreaker.io.stored.project_file import load_project

METHOD = Path(__file__).parents[1] / "fixtures" / "method-format-2.toml"


@pytest.fixture
def files(tmp_path):
    cells = {"new": (USUAL, 0), "again": (USUAL, 1), "dry": (DRIER, 0)}
    return [write_csv(tmp_path / f"{name}.csv", spectrum_of(*cell)) for name, cell in cells.items()]


def test_a_comparison_is_printed_saved_and_reported(capsys, files, tmp_path):
    new, _, dry = files
    project, workbook = tmp_path / "change.eisb", tmp_path / "change.xlsx"
    status, record, _ = command(
        capsys, "compare", new, dry, "--area", 5, "--save", project, "--json"
    )
    assert (status, record["changed"]) == (0, ["ohmic"])
    assert record["ohmic"]["low"] < 80 < record["ohmic"]["high"]
    assert load_project(project).groupings.compared
    command(capsys, "show", project, "--report", workbook)
    _, ohmic, *_ = openpyxl.load_workbook(workbook)["Changes"].values
    assert ohmic[3] == pytest.approx(record["ohmic"]["asr_mohm_cm2"])
    change = eisbreaker.compare(new, dry, area_cm2=5)
    assert change.sentence == record["sentence"] and change.changes.changed[0]
    eisbreaker.report(change, tmp_path / "change.pdf")
    assert (tmp_path / "change.pdf").read_bytes().startswith(b"%PDF")


def test_a_method_keeps_the_reference_without_its_file(capsys, files, tmp_path):
    new, again, dry = files
    method, project = tmp_path / "check.toml", tmp_path / "check.eisb"
    flags = ("--area", 5, "--reference", new, "--limit", "ohmic=10%", "--save-method", method)
    _, records, _ = command(capsys, "fit", dry, *flags, "--json")
    assert [record["check"]["outcome"] for record in records] == ["reference", "fail"]
    new.unlink()
    flags = ("--method", method, "--all-together", "--save", project, "--json")
    _, later, _ = command(capsys, "fit", again, dry, *flags)
    assert later[0]["check"]["outcome"] == "pass" and later[1]["check"] == records[1]["check"]
    assert later[0]["together"]["findings"][0]["kind"] == "drift between sweeps"
    assert command(capsys, "show", project, "--json")[1] == later


def test_a_method_of_format_2_opens_whole(capsys, files, tmp_path):
    method = load_method(METHOD)
    limits = {part: limit.text for part, limit in method.reference.limits.items()}
    assert limits == {"ohmic": "10%", "total": "200 mΩ·cm²"} and method.reference.either_way
    save_method(method, tmp_path / "copy.toml")
    assert load_method(tmp_path / "copy.toml") == method
    _, (record,), _ = command(capsys, "fit", files[2], "--method", METHOD, "--json")
    assert record["check"]["failed"] == ["ohmic"]


def test_python_takes_conditions_repeats_and_a_reference(files):
    ages = {"Age (days)": [0, 0, 4]}
    results = eisbreaker.fit(
        files, area_cm2=5, conditions=ages, together="all", reference=files[0], limits={"ohmic": 50}
    )
    assert results.checks.outcome.tolist() == ["reference", "pass", "fail"]
    assert results.together.sweeps.tolist() == [2] * 4
    rates = eisbreaker.trend(results, "age").set_index("part")
    assert rates.low["ohmic"] < 20 < rates.high["ohmic"]
    with pytest.raises(eisbreaker.InputError, match="does not name one condition"):
        eisbreaker.trend(results, "flow")


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("compare new.csv dry.csv", 2, "needs the area"),
        ("compare new.csv gone.csv --area 5", 1, "gone.csv"),
        ("compare new.csv dry.csv --area 5 --sweeps 1 2", 1, "sweep"),
        ("trend new.csv dry.csv", 2, "needs the area"),
        ("fit new.csv --area 5 --limit ohmic=5%", 2, "need a reference"),
        ("fit new.csv --area 5 --reference dry.csv --limit membrane=5%", 2, "is no part"),
        ("fit new.csv --area 5 --reference dry.csv --limit ohmic=-5", 2, "above zero"),
        ("fit new.csv --area 5 --reference gone.csv", 2, "gave no spectrum"),
    ],
)
def test_a_wrong_call_names_its_cause(capsys, files, tmp_path, monkeypatch, words, status, cause):
    monkeypatch.chdir(tmp_path)
    found, _, messages = command(capsys, *words.split())
    assert found == status and cause in messages
