"""Slips of the hand, other programs and a full disk lose nothing."""

import csv
import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import openpyxl
import pypdf
import pytest
import typst
from support import arc, command, noisy, write_csv

import eisbreaker
from eisbreaker.app.cli.commands import fit as fit_command
from eisbreaker.io.disk.own_files import MARK, is_foreign, is_own_report
from eisbreaker.io.stored.project_file import (
    ChangedOnDiskError,
    load_project,
    open_project,
    save_project,
)
from eisbreaker.models.study.project.project import Details, Project

FIT = ("fit", "--model", "randles")


@pytest.fixture(autouse=True)
def runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed in (1, 2, 3):
        write_csv(Path(f"run{seed}.csv"), noisy(2 + arc(5, 1e-3), seed=seed))


def names_in(project):
    return [entry.name for entry in load_project(Path(project)).entries]


def test_a_forgotten_report_name_replaces_no_measurement(capsys):
    before = Path("run1.csv").read_bytes()
    status, _, message = command(capsys, *FIT, "--report", "run1.csv", "run2.csv")
    assert status == 2 and "--overwrite" in message
    assert "is a source" in command(capsys, *FIT, "run1.csv", "--report=run1.csv", "--overwrite")[2]
    results = eisbreaker.fit("run2.csv", "randles")
    with pytest.raises(eisbreaker.InputError, match="overwrite=True"):
        eisbreaker.report(results, "run1.csv")
    assert Path("run1.csv").read_bytes() == before
    eisbreaker.report(results, "run1.csv", overwrite=True)
    assert command(capsys, *FIT, "run2.csv", "--report", "run3.csv", "--overwrite")[0] == 0
    assert is_own_report(Path("run1.csv")) and is_own_report(Path("run3.csv"))


@pytest.mark.parametrize(
    "output",
    [
        "--report=a.pdf",
        "--report=a.xlsx",
        "--report=a.csv",
        "--save-method=a.toml",
        "--save=a.eisb",
    ],
)
def test_an_own_or_empty_file_is_written_again_and_no_other(capsys, output):
    path = Path(output.partition("=")[2])
    path.write_text("area_cm2 = 5\n")
    assert command(capsys, *FIT, "run1.csv", output)[0] == 2
    assert path.read_text() == "area_cm2 = 5\n"
    path.write_bytes(b"")
    assert command(capsys, *FIT, "run1.csv", output)[0] == 0
    assert path.stat().st_size and not is_foreign(path)


def test_an_output_that_the_user_has_worked_on_is_the_users(capsys):
    outputs = ("--report=a.pdf", "--report=a.xlsx", "--report=a.csv", "--save-method=a.toml")
    command(capsys, *FIT, "run1.csv", *outputs)
    book = openpyxl.load_workbook("a.xlsx")
    book.properties.lastModifiedBy = "Someone in Excel"
    book.save("a.xlsx")
    commented = pypdf.PdfWriter("a.pdf", incremental=True)
    commented.add_metadata({"/Subject": "Checked"})
    commented.write("a.pdf")
    table, method = Path("a.csv"), Path("a.toml")
    table.write_bytes(table.read_bytes().replace(MARK.encode(), f"{MARK},,,".encode()))
    method.write_bytes(method.read_bytes() + b"# as measured\n")
    assert [is_foreign(path) for path in Path().glob("a.*")] == [True] * 4


def test_a_pdf_of_the_first_release_is_known_by_the_rule_under_its_title():
    page = '#set page(paper: "a4", margin: 16mm)\n#block(width: 100%, stroke: (bottom: {}))[Cell]'
    for colour, foreign in (('rgb("#0072B2")', False), ("blue", True)):
        Path("a.pdf").write_bytes(typst.compile(page.format(colour).encode()))
        assert is_foreign(Path("a.pdf")) == foreign


def test_saving_over_another_project_keeps_it_and_says_so(capsys):
    assert command(capsys, *FIT, "run1.csv", "--save", "p.eisb")[2] == ""
    assert "kept as p.backup-1.eisb" in command(capsys, *FIT, "run2.csv", "--save", "p.eisb")[2]
    assert "kept as p.backup-2.eisb" in command(capsys, *FIT, "run3.csv", "--save", "p.eisb")[2]
    assert command(capsys, *FIT, "run1.csv", "--project", "p.eisb", "--save", "p.eisb")[2] == ""
    assert [names_in(path) for path in sorted(Path().glob("*.eisb"))] == [
        ["run1"],
        ["run2"],
        ["run3", "run1"],
    ]


def test_a_command_refuses_to_save_over_what_another_saved_meanwhile(capsys, monkeypatch):
    command(capsys, *FIT, "run1.csv", "--save", "p.eisb")
    project, origin = open_project(Path("p.eisb"))
    theirs = replace(project, details=Details("theirs"))
    monkeypatch.setattr(
        fit_command, "print_project", lambda *_: save_project(theirs, origin.path, origin=origin)
    )
    status, _, message = command(capsys, *FIT, "run2.csv", "--project=p.eisb", "--save=p.eisb")
    assert status == 1 and "has changed it" in message
    assert load_project(origin.path).details.sample == "theirs"


def test_of_saves_at_the_same_moment_exactly_one_succeeds():
    origin, _ = save_project(Project(), Path("p.eisb"))

    def save(name):
        try:
            save_project(Project(details=Details(name)), origin.path, origin=origin)
        except ChangedOnDiskError:
            return None
        return name

    with ThreadPoolExecutor(8) as pool:
        saved = [name for name in pool.map(save, "abcdefgh") if name]
    assert saved == [load_project(origin.path).details.sample]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a process's files")
def test_a_full_disk_is_one_sentence_for_each_output():
    script = (
        "import resource, sys; from eisbreaker.app.main import main\n"
        "import eisbreaker.io.reports.pdf\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)); main(sys.argv[1:])"
    )
    outputs = ["--report=a.xlsx", "--report=a.pdf", "--report=a.csv", "--save=a.eisb"]
    call = [sys.executable, "-B", "-c", script, *FIT, "run1.csv", *outputs]
    lines = subprocess.run(call, capture_output=True, text=True).stderr.lower().splitlines()
    assert [os.strerror(errno.EFBIG).lower() in line for line in lines] == [True] * 4
    assert len(list(Path().iterdir())) == 3


def test_a_closed_pipe_is_silent_and_the_project_is_still_saved():
    call = [sys.executable, "-u", "-m", "eisbreaker", *FIT, "run1.csv", "--save", "p.eisb"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)
    assert names_in("p.eisb") == ["run1"]


def test_a_table_for_an_excel_with_decimal_commas(capsys):
    def cells(name, separator, *flags):
        command(capsys, *FIT, "run1.csv", "--sample", "1.5; a,b", "--report", name, *flags)
        with Path(name).open(encoding="utf-8-sig", newline="") as stream:
            return {row[0]: row[1:] for row in csv.reader(stream, delimiter=separator) if row}

    points, commas = cells("a.csv", ","), cells("b.csv", ";", "--decimal-comma")
    assert commas["100000,0"] == [cell.replace(".", ",") for cell in points["100000.0"]]
    assert commas["Sample"] == ["1.5; a,b"] and not is_foreign(Path("b.csv"))
