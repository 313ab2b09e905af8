import time
from dataclasses import replace

import numpy as np
import pytest
from support import FREQUENCY, arc, command, noisy

import eisbreaker
from eisbreaker.io.sources.watching import FolderWatch
from eisbreaker.io.stored.project_file import load_project
from eisbreaker.models.study.methods.arrivals import arriving, merged
from eisbreaker.models.study.project.project import Project

HEADER = "frequency_hz,z_real_ohm,z_imag_ohm\n"


def rows(ohmic):
    points = zip(FREQUENCY, noisy(ohmic + arc(2, 1e-3)).z, strict=True)
    return [f"{f:.6e},{z.real:.6e},{z.imag:.6e}\n" for f, z in points]


class Bench:
    def __init__(self, folder):
        self.folder, self.now, self.project, self.problems = folder, time.time(), Project(), []
        self.watch = FolderWatch(folder, clock=lambda: self.now)
        self.look()

    def write(self, name, *lines, mode="a"):
        with (self.folder / name).open(mode) as stream:
            stream.writelines(lines)
        return self.look()

    def look(self, later=2):
        self.now += later
        news = self.watch.look()
        self.problems += news.problems
        self.project = merged(self.project, arriving(self.project, news.files, "Z"))
        return [(entry.name, entry.spectrum.size) for entry in self.project.entries]


@pytest.fixture
def bench(tmp_path):
    return Bench(tmp_path)


def test_a_growing_file_gives_each_sweep_once_and_never_half_a_number(bench):
    first, second = rows(1), rows(2)
    assert bench.write("run.csv", HEADER) == []
    # The row ends within its last number, which would read a hundred times too large.
    assert bench.write("run.csv", *first[:20], first[20][:-5]) == [("run", 20)]
    key = bench.project.entries[0].key
    assert bench.write("run.csv", first[20][-5:], *first[21:], *second[:40]) == [("run", 71)]
    assert bench.write("other.csv", HEADER, *rows(3)) == [("run", 71), ("other", 71)]
    assert bench.write("run.csv", *second[40:]) == [
        ("run", 71),
        ("run, sweep 2", 71),
        ("other", 71),
    ]
    one, two, _ = bench.project.entries
    assert one.key == key and one.spectrum.source.sha256 == two.spectrum.source.sha256
    assert np.allclose(one.spectrum.z, noisy(1 + arc(2, 1e-3)).z, rtol=1e-5)
    assert len(bench.look(1000)) == 3 and not bench.problems


def test_a_sweep_that_grows_keeps_the_electrode_that_it_was_given(bench):
    bench.write("run.csv", HEADER, *rows(1)[:20])
    bench.project = bench.project.changing(
        bench.project.by_key, lambda entry: replace(entry, side="negative")
    )
    assert bench.write("run.csv", *rows(1)[20:]) == [("run", 71)]
    assert bench.project.entries[0].side == "negative"


def test_a_short_sweep_and_a_last_line_with_no_end_are_taken_once_the_file_rests(bench):
    bench.write("a.csv", HEADER, *rows(1))
    assert len(bench.write("b.csv", HEADER, "".join(rows(2)[:40]).strip())) == 1
    assert bench.look(60)[1] == ("b", 40)


def test_nothing_is_lost_or_comes_back_and_a_bad_file_is_named_once(bench):
    bench.write("a.csv", HEADER, *rows(1))
    assert len(bench.write("a.csv", HEADER, *rows(2), "\n", mode="w")) == 2
    bench.project = Project()
    assert bench.write("a.csv", *rows(3)) == [("a, sweep 2", 71)]
    bench.write("letter.txt", "Dear colleague\n")
    assert not bench.problems
    bench.look(60), bench.look(60)
    assert [path.name for path, _ in bench.problems] == ["letter.txt"]


def test_a_folder_that_is_away_for_a_while_is_followed_on(tmp_path):
    (folder := tmp_path / "drive").mkdir()
    bench = Bench(folder)
    folder.rename(tmp_path / "away")
    bench.look(), bench.look()
    (tmp_path / "away").rename(folder)
    assert bench.write("a.csv", HEADER, *rows(1)) == [("a", 71)] and len(bench.problems) == 1


def test_the_command_and_python_fit_what_arrives(capsys, tmp_path):
    (tmp_path / "1.csv").write_text(HEADER + "".join(rows(1)))
    seen = []
    for results in eisbreaker.watch(tmp_path, "randles", until_quiet_s=0.2):
        seen.append(results.parameters.query("name == 'R0'").value.round(1).tolist())
        if len(seen) == 1:
            (tmp_path / "2.csv").write_text(HEADER + "".join(rows(2)))
    assert seen == [[1], [1, 2]]
    outputs = ["--save", tmp_path / "run.eisb", "--report", tmp_path / "run.csv", "--json"]
    status, records, _ = command(
        capsys, "watch", tmp_path, "--model", "randles", "--until-quiet", 0.1, *outputs
    )
    assert status == 0 and len(records) == len(load_project(tmp_path / "run.eisb").entries) == 2
